#include "core/memory.h"

#include "core/error.h"

#include <stdlib.h>
#include <string.h>

static void *reallocate(void *items, size_t count, size_t size)
{
    size_t bytes = 0;
    void *memory = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes <= VSI_MAX_COUNT)
        memory = realloc(items, bytes > 0 ? bytes : 1);
    if (memory == NULL)
        vsi_set_error("out of memory for %zu items of %zu bytes", count, size);
    return memory;
}

void *vsi_allocate(size_t count, size_t size)
{
    return reallocate(NULL, count, size);
}

void *vsi_allocate_zeroed(size_t count, size_t size)
{
    void *memory = vsi_allocate(count, size);
    return memory != NULL ? memset(memory, 0, count * size) : NULL;
}

void *vsi_duplicate(const void *items, size_t count, size_t size)
{
    void *memory = vsi_allocate(count, size);
    return memory != NULL && count > 0 ? memcpy(memory, items, count * size) : memory;
}

char *vsi_duplicate_text(const char *text)
{
    return vsi_duplicate(text, strlen(text) + 1, 1);
}

void *vsi_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items != NULL && needed <= *capacity)
        return items;
    const size_t doubled = *capacity > 4 ? 2 * *capacity : 8;
    const size_t count = needed > doubled ? needed : doubled;
    void *grown = reallocate(items, count, size);
    if (grown != NULL)
        *capacity = count;
    return grown;
}

void vsi_free(void *memory)
{
    free(memory);
}

void vs_buffer_free(void *buffer)
{
    free(buffer);
}
