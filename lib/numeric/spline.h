/* The natural cubic spline. */
#ifndef VSI_NUMERIC_SPLINE_H
#define VSI_NUMERIC_SPLINE_H

#include <volsmile/core.h>

/* A function's value and first two derivatives at one place. */
typedef struct vsi_jet {
    double value, slope, curvature;
} vsi_jet;

/* The spline's second derivative at each of `count` >= 2 knots. VS_ERROR_INVALID_INPUT unless `x`
 * ascends strictly and everything is finite. */
vs_status vsi_cubic_spline_fit(size_t count, const double *x, const double *y, double *curvatures);

/* Beyond the knots the end piece goes on. */
vsi_jet vsi_cubic_spline_at(size_t count, const double *x, const double *y,
                            const double *curvatures, double at);

/* The i, at most count - 2, with x[i] <= at < x[i + 1]; the end interval beyond the knots. */
size_t vsi_find_interval(size_t count, const double *x, double at);

#endif
