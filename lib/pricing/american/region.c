/* Finding the exercise region: over which horizon to solve, and from which start. */
#include "pricing/american/boundary.h"

#include "numeric/roots.h"

#include <math.h>

enum {
    MAX_HORIZON_TRIALS = 60
};

/* The boundary nears its perpetual level as e^-decay: after this many e-folds it is there. */
#define SETTLED_DECAY 16.0

/* Below this deviation rounding swamps the equation, and the estimate is as good. */
#define LEAST_DEVIATION 1e-9

/* How much of its life the put's boundaries take to settle. */
static double settling_time(const vsi_put *put)
{
    const double drift = vsi_put_drift(put) / put->deviation;
    const double decay = put->rate + 0.5 * drift * drift;
    if (vsi_put_has_two_boundaries(put) && drift < 0.0)
        return 1.0;
    return decay > SETTLED_DECAY ? SETTLED_DECAY / decay : 1.0;
}

static vsi_put shorten(const vsi_put *put, double horizon)
{
    return (vsi_put){put->rate * horizon, put->yield * horizon, put->deviation * sqrt(horizon)};
}

/* How far above its start the perpetual put's lower boundary lies; infinite if it has none. */
static double perpetual_rise(const vsi_put *put, double start)
{
    const double product = -2.0 * put->rate / (put->deviation * put->deviation);
    const double exponent = product / vsi_put_exponent(put, put->rate);
    return exponent < 0.0 ? fmax(-start - log1p(-1.0 / exponent), 0.0) : INFINITY;
}

static vsi_boundary estimate(const vsi_put *put, const vsi_scheme *scheme, double side)
{
    const bool upper = side > 0.0;
    const double start = upper ? vsi_put_expiry_boundary(put) : log(put->rate / put->yield);
    const double limit = upper ? vsi_put_perpetual_depth(put, start) : perpetual_rise(put, start);
    vsi_boundary boundary = {.scheme = scheme, .put = *put, .side = side, .start = start};
    double values[VSI_MAX_NODES];
    for (size_t i = 0; i < scheme->node_count; i++) {
        const double root_time = scheme->nodes[i], deviation = put->deviation * root_time;
        values[i] = upper ? -vsi_put_estimate_depth(put, start, limit, root_time) / deviation
                          : 1.0 / hypot(1.0 / 0.64, deviation / limit);
    }
    vsi_boundary_interpolate(&boundary, values);
    return boundary;
}

static bool solve(vsi_boundary *boundary, const vsi_put *put, const vsi_scheme *scheme, double side,
                  double tolerance)
{
    *boundary = estimate(put, scheme, side);
    return put->deviation < LEAST_DEVIATION || vsi_boundary_refine(boundary, tolerance);
}

static bool find_one_boundary(vsi_region *region, const vsi_scheme *scheme, double tolerance,
                              bool may_resume)
{
    vsi_boundary *boundary = &region->boundaries[0];
    const vsi_put put = shorten(&region->put, region->horizon);
    if (may_resume && boundary->scheme == scheme && put.deviation >= LEAST_DEVIATION &&
        fabs(put.deviation - boundary->put.deviation) < 0.2 * put.deviation) {
        boundary->put = put;
        boundary->start = vsi_put_expiry_boundary(&put);
        if (vsi_boundary_refine(boundary, tolerance))
            return true;
    }
    return solve(boundary, &put, scheme, 1.0, tolerance);
}

static double width_at(double root_time, void *boundaries)
{
    const vsi_boundary *pair = boundaries;
    return vsi_boundary_at(&pair[0], root_time) - vsi_boundary_at(&pair[1], root_time);
}

/* Ends the region where its boundaries cross. */
static bool close_region(vsi_region *region)
{
    double share;
    if (vsi_find_root(width_at, region->boundaries, 0.0, 1.0, 1e-13, &share) != VS_OK)
        return false;
    region->horizon *= share * share;
    region->closed = true;
    for (size_t side = 0; side < 2; side++) {
        vsi_boundary *boundary = &region->boundaries[side];
        double values[VSI_MAX_NODES];
        for (size_t i = 0; i < boundary->scheme->node_count; i++) {
            const double root_time = share * boundary->scheme->nodes[i];
            values[i] = (vsi_boundary_at(boundary, root_time) - boundary->start) /
                        (boundary->put.deviation * root_time);
        }
        boundary->put = shorten(&region->put, region->horizon);
        vsi_boundary_interpolate(boundary, values);
    }
    return true;
}

/* A spot must cross the near boundary to reach the far one, so each solves its own equation until
 * they meet. Some way past that the equations have no solution: the horizon is grown to it. */
static bool find_two_boundaries(vsi_region *region, const vsi_scheme *scheme, double tolerance)
{
    vsi_boundary *pair = region->boundaries;
    const double full_width = log1p((region->put.yield - region->put.rate) / region->put.rate);
    const double longest = sqrt(region->horizon);
    double solved = 0.0, failed = INFINITY;
    double root_horizon = fmin(longest, full_width / (4.0 * region->put.deviation));
    for (int trial = 0; trial < MAX_HORIZON_TRIALS; trial++) {
        region->horizon = root_horizon * root_horizon;
        const vsi_put put = shorten(&region->put, region->horizon);
        if (!solve(&pair[0], &put, scheme, 1.0, tolerance) ||
            !solve(&pair[1], &put, scheme, -1.0, tolerance)) {
            failed = root_horizon;
            root_horizon = 0.5 * (solved + failed);
            continue;
        }
        const double width = width_at(1.0, pair);
        if (width <= 0.0)
            return close_region(region);
        if (root_horizon == longest)
            return true;
        solved = root_horizon;
        const double narrowing = 10.0 * (width_at(0.9, pair) - width);
        const double growth = narrowing > 0.25 * width ? 1.02 + width / narrowing : 5.0;
        root_horizon = fmin(fmin(solved * growth, longest), 0.5 * (solved + failed));
    }
    return false;
}

bool vsi_region_find(vsi_region *region, const vsi_put *put, const vsi_scheme *scheme,
                     double tolerance)
{
    const bool may_resume = region->boundary_count == 1, two = vsi_put_has_two_boundaries(put);
    region->put = *put;
    region->horizon = settling_time(put);
    region->closed = false;
    const bool found = two ? find_two_boundaries(region, scheme, tolerance)
                           : find_one_boundary(region, scheme, tolerance, may_resume);
    region->boundary_count = !found ? 0 : two ? 2 : 1;
    return found;
}
