/* The vector functions that the American models share. */
#ifndef VSI_PRICING_AMERICAN_KERNEL_FUNCTIONS_H
#define VSI_PRICING_AMERICAN_KERNEL_FUNCTIONS_H

#include "pricing/american/kernel/kernel.h"
#include "pricing/normal.h"
#include "simd/elementary.h"

/* factor e^x, and 0 before that would slow down in subnormal numbers. */
VEC_INLINE vec times_exp(vec factor, vec x)
{
    return vec_keep(VEC_WHERE(x > -600.0), vec_times_exp(factor, vec_min(x, vec_all(700.0))));
}

VEC_INLINE vec exp_minus_one(vec x)
{
    const vec_exponential parts = vec_exp_parts(x);
    return vec_fma(parts.power, parts.excess, parts.power - 1.0);
}

VEC_INLINE vec log_ratio(vec top, vec bottom)
{
    return vec_log_finish(vec_log_reduce_ratio(top, bottom));
}

/* factor e^exponent N'(x) */
VEC_INLINE vec times_density(vec factor, vec exponent, vec x)
{
    return times_exp(factor * VSI_INVERSE_SQRT_TWO_PI, vec_fma(-0.5 * x, x, exponent));
}

/* whole N(x), given density = whole N'(x). */
VEC_INLINE vec times_cdf(vec whole, vec density, vec x)
{
    const vec z = vec_min(vec_abs(x), vec_all(1e9)), shifted = z + VSI_MILLS_SHIFT;
    const vec bottom = VEC_POLYNOMIAL(shifted, vsi_mills_bottom);
    const vec tail =
        density * (bottom / vec_fma(z, bottom, VEC_POLYNOMIAL(shifted, vsi_mills_top)));
    return vec_select(VEC_WHERE(x > 0.0), whole - tail, tail);
}

/* A boundary's distance from its start, by Clenshaw's recurrence. */
VEC_INLINE vec offset_at(const vsi_boundary *boundary, vec root_time)
{
    const vec x = root_time + root_time - 1.0, twice = x + x;
    vec next = vec_all(0.0), after = next;
    for (size_t k = boundary->scheme->node_count - 1; k > 0; k--) {
        const vec term = vec_fma(twice, next, boundary->series[k] - after);
        after = next;
        next = term;
    }
    return boundary->put.deviation * root_time * vec_fma(x, next, boundary->series[0] - after);
}

typedef struct vec_put {
    vec rate, yield, deviation;
} vec_put;

VEC_INLINE vec drift_of(vec_put put)
{
    return put.rate - put.yield - 0.5 * put.deviation * put.deviation;
}

/* The lower x for which spot^x solves the pricing equation with `decay` in place of the discount
 * rate. It is negative unless the put has no boundary in the long run. */
VEC_INLINE vec exponent_of(vec_put put, vec decay)
{
    const vec drift = drift_of(put), variance = put.deviation * put.deviation;
    const vec sum = vec_abs(drift) + vec_sqrt(drift * drift + 2.0 * decay * variance);
    const vec_bits rising = VEC_WHERE(drift > 0.0);
    return -vec_select(rising, sum, decay + decay) / vec_select(rising, variance, sum);
}

/* How far the upper boundary lies below `start`, its place at expiry; mostly within 0.2 deviations.
 *
 * It blends the limits near expiry (0.64 deviations if the yield exceeds the rate, and otherwise
 * sqrt(ln(vol^2 / (8 pi carry^2 t))) deviations from the strike) with the perpetual boundary. */
VEC_INLINE vec estimate_depth(vec_put put, vec start, vec root_time)
{
    const vec zero = vec_all(0.0), exponent = exponent_of(put, put.rate);
    const vec limit = vec_max(start + log_ratio(1.0 - exponent, -exponent), zero);
    const vec deviation = put.deviation * root_time;
    const vec carry =
        vec_max(put.rate - put.yield, zero) + 1.5 * vec_max(put.rate, zero) * deviation;
    const vec ratio = put.deviation / (carry * root_time);
    const vec spread = vec_sqrt(log_ratio(ratio * ratio + 16.0 * M_PI, vec_all(8.0 * M_PI)));
    const vec from_strike = vec_max(start / deviation + spread + 0.4 * deviation, zero);
    const vec square = from_strike * from_strike;
    const vec depth_squared =
        deviation * deviation * vec_sqrt(square * square + 0.64 * 0.64 * 0.64 * 0.64);
    const vec share = vec_keep(VEC_WHERE(exponent < 0.0), depth_squared / (limit * limit));
    return vec_sqrt(depth_squared / (1.0 + share));
}

#endif
