/* The put's exercise boundaries and its early-exercise premium, after Andersen, Lake and
 * Offengenden (2016), and Andersen and Lake (2021) for two boundaries. Only vsi_schemes_create
 * allocates. */
#ifndef VSI_PRICING_AMERICAN_BOUNDARY_H
#define VSI_PRICING_AMERICAN_BOUNDARY_H

#include "pricing/american/put.h"

#include <stddef.h>

enum {
    VSI_MAX_NODES = 24, /* every count of nodes is a multiple of 4 */
    VSI_PANEL_POINTS = 16,
    VSI_MAX_POINTS = 32,
    VSI_SCHEME_COUNT = 4
};

/* Where the boundary's equation is imposed, and how the integral in it is taken. */
typedef struct vsi_scheme {
    size_t node_count, point_count;
    double nodes[VSI_MAX_NODES];                /* sqrt(time / horizon), falling from 1 */
    double basis[VSI_MAX_NODES][VSI_MAX_NODES]; /* Chebyshev polynomial k at node i */
    /* The integral over the lag u from 0 to a node's time t: */
    double earlier[VSI_MAX_POINTS]; /* sqrt(1 - u/t) */
    double lags[VSI_MAX_POINTS];    /* u/t */
    double inverse_root_lags[VSI_MAX_POINTS];
    double weights[VSI_MAX_POINTS]; /* for d(u/t) */
} vsi_scheme;

typedef struct vsi_schemes {
    vsi_scheme levels[VSI_SCHEME_COUNT];                                    /* ever finer */
    double panel_points[VSI_PANEL_POINTS], panel_weights[VSI_PANEL_POINTS]; /* Gauss, on [0, 1] */
} vsi_schemes;

/* Release with vsi_free. NULL if out of memory. */
vsi_schemes *vsi_schemes_create(void);

/* One boundary up to a horizon. With w = sqrt(time to expiry / horizon) it lies at
 * start + deviation w g(w), where g is a Chebyshev series on [0, 1]. */
typedef struct vsi_boundary {
    const vsi_scheme *scheme;
    vsi_put put;  /* with the horizon as its unit of time */
    double side;  /* 1 if exercise is below it, -1 if above */
    double start; /* its place at expiry */
    double series[VSI_MAX_NODES];
} vsi_boundary;

double vsi_boundary_at(const vsi_boundary *boundary, double root_time);

/* Sets the series to take `values` of g at the scheme's nodes. */
void vsi_boundary_interpolate(vsi_boundary *boundary, const double *values);

/* Newton's method from the present series, until a step moves the boundary by less than
 * `tolerance` deviations. False if it does not get there. */
bool vsi_boundary_refine(vsi_boundary *boundary, double tolerance);

/* Where the put is exercised. Beyond `horizon` the boundaries stay level, or if `closed` they have
 * met and there is no exercise. */
typedef struct vsi_region {
    vsi_put put;
    double horizon;
    bool closed;
    size_t boundary_count;      /* 0 until it is found */
    vsi_boundary boundaries[2]; /* upper, lower */
} vsi_region;

/* The coarsest level of scheme that prices `unit` of these puts, at least 1, to about 5e-7. */
size_t vsi_scheme_level(const vsi_put *put, double unit);

/* Finds the region, starting from the one it holds if that is near. False for a yield below -12,
 * and should the iteration fail. */
bool vsi_region_find(vsi_region *region, const vsi_put *put, const vsi_scheme *scheme,
                     double tolerance);

/* Without `derivatives` only the premium's value is accurate. */
vsi_premium vsi_region_premium(const vsi_region *region, const vsi_schemes *schemes,
                               double log_spot, bool derivatives);

#endif
