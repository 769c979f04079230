#include "pricing/american/put.h"

#include <math.h>

double vsi_put_exponent(const vsi_put *put, double decay)
{
    const double drift = vsi_put_drift(put), variance = put->deviation * put->deviation;
    const double root = sqrt(drift * drift + 2.0 * decay * variance);
    if (drift > 0.0)
        return -(drift + root) / variance;
    return decay >= 0.0 ? -2.0 * decay / (root - drift) : NAN;
}

double vsi_put_expiry_boundary(const vsi_put *put)
{
    return put->yield > put->rate ? log(put->rate / put->yield) : 0.0;
}

double vsi_put_perpetual_depth(const vsi_put *put, double start)
{
    const double exponent = vsi_put_exponent(put, put->rate);
    return exponent < 0.0 ? fmax(start + log1p(-1.0 / exponent), 0.0) : INFINITY;
}

/* Blends the limits near expiry (Evans, Kuske and Keller): 0.64 deviations from `start` if the
 * yield exceeds the rate, and otherwise sqrt(ln(vol^2 / (8 pi carry^2 t))) deviations from the
 * strike. */
double vsi_put_estimate_depth(const vsi_put *put, double start, double limit, double root_time)
{
    const double deviation = put->deviation * root_time;
    const double carry = put->rate > put->yield ? put->rate - put->yield : 0.0;
    const double gain = (carry + 1.5 * (put->rate > 0.0 ? put->rate : 0.0) * deviation) * root_time;
    const double ratio = put->deviation / gain;
    const double spread = sqrt(log(2.0 + ratio * ratio / (8.0 * M_PI)));
    const double from_strike = start / deviation + spread + 0.4 * deviation;
    const double square = from_strike > 0.0 ? from_strike * from_strike : 0.0;
    const double depth = deviation * sqrt(sqrt(square * square + 0.64 * 0.64 * 0.64 * 0.64));
    const double share = depth / limit;
    return depth / sqrt(1.0 + share * share);
}
