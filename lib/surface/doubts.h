/* Notes on input that can be fitted, but is probably not what the user meant. */
#ifndef VSI_SURFACE_DOUBTS_H
#define VSI_SURFACE_DOUBTS_H

#include "surface/surface.h"

/* For a surface whose quotes have their final reasons for being dropped. */
vs_status vsi_note_doubts(const vs_chain *chain, vs_surface *surface);

#endif
