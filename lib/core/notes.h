/* A list of sentences for the user: what was derived, assumed or fallen back to. */
#ifndef VSI_CORE_NOTES_H
#define VSI_CORE_NOTES_H

#include <volsmile/core.h>

#include "core/text.h"

enum {
    VSI_NOTE_SIZE = 512,
    VSI_MAX_NOTES = 1000 /* the last one says that there were more */
};

/* All zeros is the empty list. */
typedef struct vsi_notes {
    char **items;
    size_t count, capacity;
} vsi_notes;

/* Adds a printable sentence, unless the list has it already. */
vs_status vsi_notes_add(vsi_notes *notes, const char *format, ...) VSI_PRINTF(2, 3);
const char *vsi_notes_get(const vsi_notes *notes, size_t index);
void vsi_notes_clear(vsi_notes *notes);

#endif
