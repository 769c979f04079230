/* Every allocation of the library. A failure gives NULL, with the error message set. */
#ifndef VSI_CORE_MEMORY_H
#define VSI_CORE_MEMORY_H

#include <volsmile/core.h>

#define VSI_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* A count of zero still gives a pointer, so NULL always means failure. */
void *vsi_allocate(size_t count, size_t size);
void *vsi_allocate_zeroed(size_t count, size_t size);
void *vsi_duplicate(const void *items, size_t count, size_t size);
char *vsi_duplicate_text(const char *text);
void vsi_free(void *memory);

/* Returns `items` with room for `needed` elements, growing geometrically and updating `capacity`.
 * On failure it returns NULL and `items` is still valid. */
void *vsi_grow(void *items, size_t *capacity, size_t needed, size_t size);

#endif
