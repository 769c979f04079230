/* The early-exercise premium: the value of earning rate - yield S for as long as the spot S lies in
 * the exercise region (Kim, 1990). */
#include "pricing/american/boundary.h"

#include "pricing/american/kernel/kernel.h"
#include "pricing/normal.h"

#include <math.h>

/* How far the panels shrink towards the present, where a spot near the boundary has a thin layer.
 */
#define FINEST_PANEL_FOR_VALUE 4e-3
#define FINEST_PANEL_FOR_DERIVATIVES 1e-8

typedef struct flow {
    double value, slope, curvature; /* in the distance */
} flow;

/* e^exponent N(x), given density = e^exponent N'(x): either factor alone may be out of range. */
static double scaled_cdf(double exponent, double density, double x)
{
    return x < 0.0 ? density * vsi_mills_ratio(-x) : exp(exponent) * vsi_normal_cdf(x);
}

/* e^log_scale times the integral over u from 0 to `time` of
 * rate e^(-rate u) N(-(distance + drift u) / (deviation sqrt u)), for distance >= 0. */
static flow level_flow(double log_scale, double rate, double drift, double deviation,
                       double distance, double time)
{
    if (rate == 0.0)
        return (flow){0.0, 0.0, 0.0};
    const double variance = deviation * deviation, spread = deviation * sqrt(time);
    const double speed = sqrt(drift * drift + 2.0 * rate * variance);
    const double large = (speed + fabs(drift)) / variance,
                 small = 2.0 * rate / (speed + fabs(drift));
    const double fall = drift > 0.0 ? large : small, rise = drift > 0.0 ? small : large;
    const double d = (distance + drift * time) / spread, log_discount = log_scale - rate * time;
    const double density = VSI_INVERSE_SQRT_TWO_PI * exp(log_discount - 0.5 * d * d);
    const double direct =
        scaled_cdf(log_scale - fall * distance, density, (speed * time - distance) / spread);
    const double mirrored = density * vsi_mills_ratio((speed * time + distance) / spread);
    return (flow){
        0.5 * variance / speed * (rise * direct + fall * mirrored) -
            scaled_cdf(log_discount, density, -d),
        rate / speed * (mirrored - direct),
        rate / speed * (rise * mirrored + fall * direct),
    };
}

/* The flow beyond a boundary that stays level for `time`. */
static vsi_premium level_premium(const vsi_put *put, double boundary, double log_spot, double side,
                                 double time)
{
    const double drift = vsi_put_drift(put), distance = side * (log_spot - boundary);
    const double asset_drift = drift + put->deviation * put->deviation;
    const flow cash = level_flow(0.0, put->rate, side * drift, put->deviation, distance, time);
    const flow asset =
        level_flow(log_spot, put->yield, side * asset_drift, put->deviation, distance, time);
    return (vsi_premium){
        .value = cash.value - asset.value,
        .slope = side * (cash.slope - asset.slope) - asset.value,
        .convexity = cash.curvature - asset.curvature - side * (cash.slope + asset.slope),
    };
}

static void add(vsi_premium *sum, double sign, vsi_premium term)
{
    sum->value += sign * term.value;
    sum->slope += sign * term.slope;
    sum->convexity += sign * term.convexity;
}

/* The flow beyond a boundary while it moves, on panels that shrink until the spot is a deviation
 * away over the last. */
static vsi_premium moving_premium(const vsi_boundary *boundary, const vsi_schemes *schemes,
                                  vsi_panel panel, double distance, double finest)
{
    const int pieces = boundary->scheme->node_count < VSI_MAX_NODES ? 1 : 3;
    vsi_premium sum = {0};
    for (double high = 1.0; high > 0.0;) {
        const bool last =
            distance > boundary->put.deviation * high || panel.wait > high * high || high < finest;
        const double low = last ? 0.0 : 0.25 * high;
        panel.width = (high - low) / pieces;
        for (int piece = 0; piece < pieces; piece++) {
            panel.low = low + piece * panel.width;
            add(&sum, 1.0, vsi_american_kernel()->integrate_panel(boundary, schemes, &panel));
        }
        high = low;
    }
    return sum;
}

vsi_premium vsi_region_premium(const vsi_region *region, const vsi_schemes *schemes,
                               double log_spot, bool derivatives)
{
    const size_t count = region->boundary_count == 2 ? 2 : 1;
    double edges[2] = {0.0, -INFINITY};
    for (size_t i = 0; i < count; i++)
        edges[i] = vsi_boundary_at(&region->boundaries[i], 1.0);
    if (!region->closed && log_spot <= edges[0] && log_spot >= edges[1])
        return (vsi_premium){.exercised = true};

    const double wait = 1.0 - region->horizon, side = log_spot > edges[0] ? 1.0 : -1.0;
    const double finest = derivatives ? FINEST_PANEL_FOR_DERIVATIVES : FINEST_PANEL_FOR_VALUE;
    const vsi_panel whole = {.log_spot = log_spot, .side = side, .wait = wait / region->horizon};
    vsi_premium sum = {0};
    for (size_t i = 0; i < count; i++) {
        const vsi_boundary *boundary = &region->boundaries[i];
        const double sign = side * boundary->side, distance = fabs(log_spot - edges[i]);
        add(&sum, sign, moving_premium(boundary, schemes, whole, distance, finest));
        if (wait > 0.0 && !region->closed)
            add(&sum, sign, level_premium(&region->put, edges[i], log_spot, side, wait));
    }
    return sum;
}
