/* The body of a density: its mesh, less any wing that has stopped being a distribution. */
#ifndef VSI_ANALYTICS_DENSITY_BODY_H
#define VSI_ANALYTICS_DENSITY_BODY_H

#include "analytics/density.h"

vsi_body vsi_density_body(const vs_density *density);

/* The weight beyond an edge in `direction`, without its point mass. */
vsi_weight vsi_outer_tail(const vsi_edge *edge, double direction);

/* Whether the call, or the put over its strike, has begun to rise again away from the money. */
bool vsi_has_turned(const vsi_edge *edge, double direction);

#endif
