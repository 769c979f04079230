#include "chain/rates.h"

#include <math.h>

/* The rate is taken as a random walk in the root of time, of about the steepness of a real yield
 * curve, from a start within several percent of 0. */
static const double WALK_DEVIATION = 0.01;
static const double PRIOR_DEVIATION = 0.05;

/* An expiry further than this many errors from the pooled rate is trusted that much less. */
static const double OUTLIER_ERRORS = 3.0;

enum {
    ROBUST_PASSES = 3
};

static double walk_variance(const vsi_rate_node *earlier)
{
    return WALK_DEVIATION * WALK_DEVIATION * (sqrt(earlier[1].time) - sqrt(earlier->time));
}

/* The Kalman filter and the Rauch-Tung-Striebel smoother. `pooled.error` holds variances. */
static void smooth(size_t count, vsi_rate_node *nodes)
{
    double rate = 0.0, variance = PRIOR_DEVIATION * PRIOR_DEVIATION;
    for (size_t i = 0; i < count; i++) {
        const vsi_estimate observed = nodes[i].observed;
        variance += i > 0 ? walk_variance(&nodes[i - 1]) : 0.0;
        const double noise = observed.error * observed.error + 1e-30;
        if (isfinite(observed.value) && isfinite(noise)) {
            const double gain = variance / (variance + noise);
            rate += gain * (observed.value - rate);
            variance = gain * noise;
        }
        nodes[i].pooled = (vsi_estimate){rate, variance};
    }
    for (size_t i = count; i-- > 1;) {
        vsi_estimate *here = &nodes[i - 1].pooled;
        const double step = walk_variance(&nodes[i - 1]), gain = here->error / (here->error + step);
        here->value += gain * (nodes[i].pooled.value - here->value);
        here->error = gain * step + gain * gain * nodes[i].pooled.error;
    }
}

void vsi_pool_rates(size_t count, vsi_rate_node *nodes)
{
    smooth(count, nodes);
    for (int pass = 0; pass < ROBUST_PASSES; pass++) {
        for (size_t i = 0; i < count; i++) {
            const double miss = fabs(nodes[i].observed.value - nodes[i].pooled.value);
            if (miss > OUTLIER_ERRORS * nodes[i].observed.error)
                nodes[i].observed.error = miss;
        }
        smooth(count, nodes);
    }
    for (size_t i = 0; i < count; i++)
        nodes[i].pooled.error = sqrt(nodes[i].pooled.error);
}
