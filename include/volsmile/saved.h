/* Saving smiles and surfaces to bytes, and loading them back exactly.
 *
 * The format is versioned and the same on every platform. Truncated or corrupt bytes give
 * VS_ERROR_FORMAT. Release saved bytes with vs_buffer_free. */
#ifndef VOLSMILE_SAVED_H
#define VOLSMILE_SAVED_H

#include <volsmile/surface.h>

#ifdef __cplusplus
extern "C" {
#endif

VS_API vs_status vs_smile_save(const vs_smile *smile, size_t *size, uint8_t **bytes);
VS_API vs_status vs_smile_load(size_t size, const uint8_t *bytes, vs_smile **smile);

VS_API vs_status vs_surface_save(const vs_surface *surface, size_t *size, uint8_t **bytes);
VS_API vs_status vs_surface_load(size_t size, const uint8_t *bytes, vs_surface **surface);

#ifdef __cplusplus
}
#endif

#endif
