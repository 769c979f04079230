/* Integrals over a finite range. Nothing here allocates. */
#ifndef VSI_NUMERIC_QUADRATURE_H
#define VSI_NUMERIC_QUADRATURE_H

#include "numeric/roots.h"

enum {
    VSI_MAX_GAUSS_ORDER = 20
};

/* The ascending nodes and the weights of the Gauss-Legendre rule on [low, high]. `order` is from 2
 * to VSI_MAX_GAUSS_ORDER. */
void vsi_gauss_legendre(size_t order, double low, double high, double *nodes, double *weights);

/* Adaptive 21-point Gauss-Kronrod, until the estimated error is within either tolerance.
 * VS_ERROR_UNDEFINED on a value that is not finite. VS_ERROR_NOT_CONVERGED still delivers the best
 * estimate. Split the range at kinks and narrow peaks: the rule cannot see between its nodes. */
vs_status vsi_integrate(vsi_function function, void *context, double low, double high,
                        double absolute_tolerance, double relative_tolerance, double *integral);

#endif
