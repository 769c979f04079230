/* Little-endian fields in saved bytes. One description of a layout both writes and reads it, so the
 * two cannot drift apart. */
#ifndef VSI_IO_SAVED_STREAM_H
#define VSI_IO_SAVED_STREAM_H

#include <volsmile/core.h>

#include <stdbool.h>

/* Reads from `source`, or writes to `target`, or with neither only measures. A field is changed
 * only when reading. After a failure nothing more is read, and fields come back as zeros. */
typedef struct vsi_stream {
    const uint8_t *source;
    uint8_t *target;
    size_t size; /* of the source */
    size_t position;
    vs_status status;
} vsi_stream;

static inline bool vsi_stream_is_reading(const vsi_stream *stream)
{
    return stream->source != NULL;
}

/* Fails the stream, with `what` in the message, unless the condition holds. */
void vsi_stream_require(vsi_stream *stream, bool condition, const char *what);

/* Returns the unsigned integer of `width` bytes that was written or read. */
uint64_t vsi_stream_integer(vsi_stream *stream, size_t width, uint64_t value);

/* One byte that is below `limit`: an enum, or a flag. */
unsigned vsi_stream_choice(vsi_stream *stream, unsigned value, unsigned limit);

void vsi_stream_double(vsi_stream *stream, double *value);
void vsi_stream_float(vsi_stream *stream, float *value);

/* Printable UTF-8 that fits `capacity` bytes with its NUL. */
void vsi_stream_text(vsi_stream *stream, char *text, size_t capacity);

/* The length of a list whose items each take at least `saved_size` bytes. A length that the rest
 * of the source cannot hold fails, so a few corrupt bytes cannot ask for much memory. */
size_t vsi_stream_count(vsi_stream *stream, size_t count, size_t saved_size);

/* Zeroed room for a list that is being read; NULL, with the stream failed, if there is none. */
void *vsi_stream_allocate(vsi_stream *stream, size_t count, size_t size);

#endif
