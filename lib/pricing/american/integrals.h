/* The two integrals in which the accurate model spends its time, on the vector path. */
#ifndef VSI_PRICING_AMERICAN_INTEGRALS_H
#define VSI_PRICING_AMERICAN_INTEGRALS_H

#include "pricing/american/boundary.h"

typedef struct vsi_linearised {
    double residuals[VSI_MAX_NODES];              /* by node; NaN outside the equation's domain */
    double columns[VSI_MAX_NODES][VSI_MAX_NODES]; /* their derivatives in each term of the series */
} vsi_linearised;

/* The smooth-pasting condition at each node, as the log of the ratio of its two sides. */
void vsi_linearise(const vsi_boundary *boundary, vsi_linearised *system);

/* A stretch of the premium's integral, in y: at y the time to expiry is (1 - y^2)^2 horizons. */
typedef struct vsi_panel {
    double log_spot;
    double side; /* 1 counts the flow below the boundary, -1 above */
    double wait; /* horizons from now until y = 0 */
    double low, width;
} vsi_panel;

vsi_premium vsi_integrate_panel(const vsi_boundary *boundary, const vsi_schemes *schemes,
                                const vsi_panel *panel);

#endif
