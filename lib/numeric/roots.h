/* Roots and minima of functions of one variable. Nothing here allocates. */
#ifndef VSI_NUMERIC_ROOTS_H
#define VSI_NUMERIC_ROOTS_H

#include <volsmile/core.h>

typedef double (*vsi_function)(double x, void *context);

/* Brent's method on [low, high], to within `tolerance` plus rounding. VS_ERROR_UNDEFINED without a
 * sign change or on a value that is not finite. */
vs_status vsi_find_root(vsi_function function, void *context, double low, double high,
                        double tolerance, double *root);

/* The place of a local minimum on [low, high], which may be an end. NaN values count as high. */
double vsi_find_minimum(vsi_function function, void *context, double low, double high,
                        double tolerance);

#endif
