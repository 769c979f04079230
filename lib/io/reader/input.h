/* A file or a block of memory as a stream of text: unzipped, and recoded to UTF-8 if need be. */
#ifndef VSI_IO_READER_INPUT_H
#define VSI_IO_READER_INPUT_H

#include <volsmile/core.h>

typedef struct vsi_input vsi_input;

/* Reads `bytes`, which are borrowed, or if they are NULL the file at `path`. `encoding` may be "".
 */
vs_status vsi_input_open(const char *path, const uint8_t *bytes, size_t size, const char *encoding,
                         vsi_input **input);
void vsi_input_close(vsi_input *input);

/* Gives up to `size` bytes, which must be 16 or more; a `count` of 0 is the end. */
vs_status vsi_input_read(vsi_input *input, char *text, size_t size, size_t *count);

/* Checks that the file can be read. A pipe can be read only once, so its bytes are delivered, and
 * are yours; for a regular file `bytes` is NULL. */
vs_status vsi_input_probe(const char *path, uint8_t **bytes, size_t *size);

/* Fails unless text in this encoding can be read. */
vs_status vsi_input_check_encoding(const char *encoding);

#endif
