/* Finding the exercise region: over which horizon to solve, and from which start. */
#include "pricing/american/boundary.h"

#include "numeric/roots.h"
#include "pricing/american/kernel/kernel.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STAGES = 60
};

/* The boundary nears its perpetual level as e^-decay: after this many e-folds it is there. */
#define SETTLED_DECAY 16.0

/* Below this deviation rounding swamps the equation, and the estimate is as good. */
#define LEAST_DEVIATION 1e-9

/* Down to minus this yield times time, the estimate leads to the true solution. */
#define SAFE_YIELD 1.0
#define MOST_GROWTH 3.0

/* The equation's terms grow as e^-yield and cancel: below this too few digits are left. */
#define LOWEST_YIELD (-12.0)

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

/* Just before expiry, exercise pays where the put is in the money and rate > yield S. */
static double start_of(const vsi_put *put, double side)
{
    return side < 0.0 || put->yield > put->rate ? log(put->rate / put->yield) : 0.0;
}

/* The lower boundary rises by 0.64 deviations at first, and at most to the perpetual put's. */
static void estimate_lower(const vsi_boundary *boundary, double *values)
{
    const vsi_put *put = &boundary->put;
    const double drift = vsi_put_drift(put);
    const double speed = sqrt(drift * drift + 2.0 * put->rate * put->deviation * put->deviation);
    const double exponent = 2.0 * put->rate / (drift + speed);
    const double limit =
        exponent < 0.0 ? fmax(-boundary->start - log1p(-1.0 / exponent), 0.0) : INFINITY;
    for (size_t i = 0; i < boundary->scheme->node_count; i++)
        values[i] = 1.0 / hypot(1.0 / 0.64, put->deviation * boundary->scheme->nodes[i] / limit);
}

static bool refine(vsi_boundary *boundary, double tolerance)
{
    return boundary->put.deviation < LEAST_DEVIATION || vsi_boundary_refine(boundary, tolerance);
}

static vsi_boundary estimate(const vsi_put *put, const vsi_scheme *scheme, double side)
{
    vsi_boundary boundary = {
        .scheme = scheme, .put = *put, .side = side, .start = start_of(put, side)};
    double values[VSI_MAX_NODES];
    if (side > 0.0)
        vsi_american_kernel()->estimate_upper(&boundary, values);
    else
        estimate_lower(&boundary, values);
    vsi_boundary_interpolate(&boundary, values);
    return boundary;
}

/* In the root of time, near the horizon. */
static double final_slope(const vsi_boundary *boundary)
{
    return 20.0 * (vsi_boundary_at(boundary, 1.0) - vsi_boundary_at(boundary, 0.95));
}

/* The same boundary up to the horizon of `put`; past its own it goes straight on. */
static vsi_boundary with_horizon(const vsi_boundary *known, const vsi_put *put)
{
    vsi_boundary boundary = *known;
    const double stretch = put->deviation / known->put.deviation, slope = final_slope(known);
    double values[VSI_MAX_NODES];
    for (size_t i = 0; i < known->scheme->node_count; i++) {
        const double root_time = stretch * known->scheme->nodes[i];
        const double place =
            vsi_boundary_at(known, fmin(root_time, 1.0)) + slope * fmax(root_time - 1.0, 0.0);
        values[i] = (place - known->start) / (known->put.deviation * root_time);
    }
    boundary.put = *put;
    vsi_boundary_interpolate(&boundary, values);
    return boundary;
}

static bool find_at_once(vsi_region *region, const vsi_scheme *scheme, double tolerance,
                         bool may_resume)
{
    vsi_boundary *boundary = &region->boundaries[0];
    const vsi_put put = shorten(&region->put, region->horizon);
    if (may_resume && boundary->scheme == scheme && put.deviation >= LEAST_DEVIATION &&
        fabs(put.deviation - boundary->put.deviation) < 0.2 * put.deviation) {
        boundary->put = put;
        boundary->start = start_of(&put, 1.0);
        if (refine(boundary, tolerance))
            return true;
    }
    *boundary = estimate(&put, scheme, 1.0);
    return refine(boundary, tolerance);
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
    const vsi_put put = shorten(&region->put, region->horizon);
    for (size_t i = 0; i < 2; i++)
        region->boundaries[i] = with_horizon(&region->boundaries[i], &put);
    return true;
}

/* Solves up to a new horizon, from the region's boundaries if `resume`. A failure changes nothing.
 */
static bool solve_up_to(vsi_region *region, double horizon, const vsi_scheme *scheme,
                        double tolerance, bool resume)
{
    const vsi_put put = shorten(&region->put, horizon);
    vsi_boundary solved[2];
    for (size_t i = 0; i < region->boundary_count; i++) {
        solved[i] = resume ? with_horizon(&region->boundaries[i], &put)
                           : estimate(&put, scheme, i == 0 ? 1.0 : -1.0);
        if (!refine(&solved[i], tolerance))
            return false;
    }
    memcpy(region->boundaries, solved, region->boundary_count * sizeof *solved);
    region->horizon = horizon;
    return true;
}

/* By what factor the root of the horizon may grow: to just past where the boundaries would meet. */
static double safe_growth(vsi_region *region)
{
    const vsi_boundary *pair = region->boundaries;
    const double growth = fmin(sqrt(1.25 - SAFE_YIELD / pair->put.yield), MOST_GROWTH);
    if (region->boundary_count == 1)
        return growth;
    const double narrowing = final_slope(&pair[1]) - final_slope(&pair[0]);
    return narrowing > 0.0 ? fmin(growth, 1.02 + width_at(1.0, region->boundaries) / narrowing)
                           : growth;
}

/* A spot must cross the near boundary to reach the far one, so each solves its own equation until
 * they meet. Some way past that there is no solution, and under a very negative yield there are
 * false ones, so the horizon grows in stages. */
static bool find_in_stages(vsi_region *region, const vsi_scheme *scheme, double tolerance)
{
    const vsi_put *put = &region->put;
    const bool two = region->boundary_count == 2;
    const double longest = sqrt(region->horizon);
    double solved = 0.0, reach = fmin(longest, sqrt(-SAFE_YIELD / put->yield));
    if (two)
        reach = fmin(reach, log1p((put->yield - put->rate) / put->rate) / (4.0 * put->deviation));
    for (int stage = 0; stage < MAX_STAGES; stage++) {
        if (!solve_up_to(region, reach * reach, scheme, tolerance, solved > 0.0)) {
            reach = 0.5 * (solved + reach);
            continue;
        }
        if (two && width_at(1.0, region->boundaries) <= 0.0)
            return close_region(region);
        if (reach == longest)
            return true;
        solved = reach;
        reach = fmin(solved * safe_growth(region), longest);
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
    region->boundary_count = two ? 2 : 1;
    const double yield = put->yield * region->horizon;
    const bool found = yield < LOWEST_YIELD ? false
                       : two || yield < -SAFE_YIELD
                           ? find_in_stages(region, scheme, tolerance)
                           : find_at_once(region, scheme, tolerance, may_resume);
    if (!found)
        region->boundary_count = 0;
    return found;
}
