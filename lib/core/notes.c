#include "core/notes.h"

#include "core/memory.h"

#include <string.h>

vs_status vsi_notes_add(vsi_notes *notes, const char *format, ...)
{
    char sentence[VSI_NOTE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsi_format_list(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    vsi_make_printable(sentence);

    if (notes->count + 1 >= VSI_MAX_NOTES)
        vsi_format(sentence, sizeof sentence, "Further notes are left out.");
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->items[i], sentence) == 0)
            return VS_OK;
    char **items = vsi_grow(notes->items, &notes->capacity, notes->count + 1, sizeof *items);
    if (items == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    notes->items = items;
    items[notes->count] = vsi_duplicate_text(sentence);
    if (items[notes->count] == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    notes->count++;
    return VS_OK;
}

const char *vsi_notes_get(const vsi_notes *notes, size_t index)
{
    return index < notes->count ? notes->items[index] : "";
}

void vsi_notes_clear(vsi_notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        vsi_free(notes->items[i]);
    vsi_free(notes->items);
    *notes = (vsi_notes){0};
}
