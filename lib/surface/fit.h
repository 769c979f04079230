/* Fitting a chain. */
#ifndef VSI_SURFACE_FIT_H
#define VSI_SURFACE_FIT_H

#include "surface/surface.h"

/* As vs_surface_fit, except that the surface may have no smile at all. */
vs_status vsi_surface_fit_any(const vs_chain *chain, const vs_fit_options *options,
                              vs_surface **surface);

#endif
