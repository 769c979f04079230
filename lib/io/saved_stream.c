#include "io/saved_stream.h"

#include "core/error.h"
#include "core/memory.h"

#include <string.h>

void vsi_stream_require(vsi_stream *stream, bool condition, const char *what)
{
    if (!condition && stream->status == VS_OK)
        stream->status = VSI_FAIL(VS_ERROR_FORMAT, "the saved bytes are corrupt near byte %zu: %s",
                                  stream->position, what);
}

uint64_t vsi_stream_integer(vsi_stream *stream, size_t width, uint64_t value)
{
    if (vsi_stream_is_reading(stream)) {
        vsi_stream_require(stream, width <= stream->size - stream->position, "a field is cut off");
        if (stream->status != VS_OK)
            return 0;
        value = 0;
        for (size_t i = 0; i < width; i++)
            value |= (uint64_t)stream->source[stream->position + i] << 8 * i;
    } else if (stream->target != NULL) {
        for (size_t i = 0; i < width; i++)
            stream->target[stream->position + i] = (uint8_t)(value >> 8 * i);
    }
    stream->position += width;
    return value;
}

unsigned vsi_stream_choice(vsi_stream *stream, unsigned value, unsigned limit)
{
    value = (unsigned)vsi_stream_integer(stream, 1, value);
    vsi_stream_require(stream, value < limit, "a code is not known");
    return value < limit ? value : 0;
}

/* Processors differ in the sign of the NaN that they make, so all are saved as one. */
void vsi_stream_double(vsi_stream *stream, double *value)
{
    uint64_t bits = 0x7ff8000000000000;
    if (!isnan(*value))
        memcpy(&bits, value, sizeof bits);
    bits = vsi_stream_integer(stream, sizeof bits, bits);
    if (vsi_stream_is_reading(stream))
        memcpy(value, &bits, sizeof bits);
}

void vsi_stream_float(vsi_stream *stream, float *value)
{
    uint32_t bits = 0x7fc00000;
    if (!isnan(*value))
        memcpy(&bits, value, sizeof bits);
    bits = (uint32_t)vsi_stream_integer(stream, sizeof bits, bits);
    if (vsi_stream_is_reading(stream))
        memcpy(value, &bits, sizeof bits);
}

void vsi_stream_text(vsi_stream *stream, char *text, size_t capacity)
{
    const bool reading = vsi_stream_is_reading(stream);
    const size_t length = vsi_stream_count(stream, reading ? 0 : strlen(text), 1);
    vsi_stream_require(stream, length < capacity, "a text is too long");
    if (stream->status != VS_OK)
        return;
    if (reading) {
        memcpy(text, stream->source + stream->position, length);
        text[length] = '\0';
        vsi_make_printable(text);
    } else if (stream->target != NULL) {
        memcpy(stream->target + stream->position, text, length);
    }
    stream->position += length;
}

size_t vsi_stream_count(vsi_stream *stream, size_t count, size_t saved_size)
{
    const uint64_t saved = vsi_stream_integer(stream, 8, count);
    if (vsi_stream_is_reading(stream))
        vsi_stream_require(stream, saved <= (stream->size - stream->position) / saved_size,
                           "a list is longer than the bytes that are left");
    return stream->status == VS_OK ? (size_t)saved : 0;
}

void *vsi_stream_allocate(vsi_stream *stream, size_t count, size_t size)
{
    if (stream->status != VS_OK)
        return NULL;
    void *items = vsi_allocate_zeroed(count, size);
    if (items == NULL)
        stream->status = VS_ERROR_OUT_OF_MEMORY;
    return items;
}
