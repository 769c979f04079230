/* A surface at one time. */
#ifndef VSI_SURFACE_AT_TIME_H
#define VSI_SURFACE_AT_TIME_H

#include "smile/interpolated.h"
#include "smile/linear_variance.h"
#include "surface/surface.h"

/* The smile at `time`, which is at least 0: a fitted one, or else the one in `storage`. At time 0
 * it stands a negligible time ahead, and so has the limiting volatilities. */
vs_status vsi_surface_view(const vs_surface *surface, double time, vsi_interpolated *storage,
                           const vs_smile **smile);

/* Always interpolated: at an expiry, as the end of the period before it. */
vs_status vsi_surface_period(const vs_surface *surface, double time, vsi_interpolated *period);

/* A short cut to what vsi_surface_view gives. Returns how many of the times lie inside a period
 * that is proven linear. For each it writes its index among the times, its curve and, unless
 * `discounts` is NULL, its discount factor. Forwards and discount factors are not checked. */
size_t vsi_surface_linear_curves(const vs_surface *surface, size_t count, const double *times,
                                 size_t *places, vsi_linear_variance *curves, double *discounts);

#endif
