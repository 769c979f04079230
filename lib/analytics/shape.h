/* Three-point readings of a smile, without a handle. */
#ifndef VSI_ANALYTICS_SHAPE_H
#define VSI_ANALYTICS_SHAPE_H

#include <volsmile/shape.h>

/* The volatilities at the lower, middle and higher strike. */
typedef struct vsi_triple {
    double left, atm, right;
} vsi_triple;

/* NaN for an unknown metric, and for U_G where `left` is 0. */
double vsi_triple_metric(vsi_triple vols, vs_metric metric);

#endif
