/* The fields of a saved smile and a saved surface, in format version 1 (docs/saved-format.md). */
#ifndef VSI_IO_SAVED_LAYOUT_H
#define VSI_IO_SAVED_LAYOUT_H

#include "io/saved_stream.h"
#include "surface/surface.h"

/* To read, pass a zeroed object; it can be freed whatever the outcome, and is safe to use if the
 * stream has not failed. Writing leaves the object untouched. */
void vsi_transfer_smile(vsi_stream *stream, vs_smile *smile);
void vsi_transfer_surface(vsi_stream *stream, vs_surface *surface);

#endif
