/* Barone-Adesi and Whaley's (1987) quadratic approximation, one put to a lane.
 *
 * Exercise at the spot B gains N - B D over the European put, where N = 1 - e^-r N(-d2) and
 * D = 1 - e^-q N(-d1). The premium is that gain times (S/B)^exponent, and the paper's critical spot
 * is the B that maximises it: the root of c B D - N, with c = 1 - 1/exponent. */
#ifndef VSI_PRICING_AMERICAN_KERNEL_BAW_H
#define VSI_PRICING_AMERICAN_KERNEL_BAW_H

#include "pricing/american/kernel/functions.h"

enum {
    MAX_BAW_STEPS = 200,
    STEPS_TO_A_BISECTION = 8
};

/* A step this small, in units of the premium's own scale, leaves an error of its cube. */
#define LAST_BAW_STEP 2e-3

typedef struct baw_equation {
    vec_put put;
    vec rate_loss, yield_loss; /* 1 - e^-r and 1 - e^-q */
    vec exponent, excess;      /* excess = c - 1 */
    vec inverse_deviation;
} baw_equation;

typedef struct baw_trial {
    vec place; /* ln B */
    vec gain;
    vec residual, slope, curvature; /* c B D - N, and its derivatives in ln B */
    vec step;                       /* from here to the root */
} baw_trial;

/* The approximation is not symmetric: it discounts at the option's own rate, also for a call. */
VEC_INLINE baw_equation make_equation(vec_put put, vec_bits call)
{
    baw_equation at = {.put = put,
                       .rate_loss = -exp_minus_one(-put.rate),
                       .yield_loss = -exp_minus_one(-put.yield),
                       .inverse_deviation = 1.0 / put.deviation};
    const vec rate = vec_select(call, put.yield, put.rate);
    const vec loss = vec_select(call, at.yield_loss, at.rate_loss);
    const vec own = vec_select(VEC_WHERE(loss == 0.0), vec_all(1.0), rate / loss);
    at.exponent = exponent_of(put, put.rate + vec_max(own - rate, vec_all(0.0)));
    at.excess = -1.0 / at.exponent;
    return at;
}

VEC_INLINE baw_trial try_boundary(const baw_equation *at, vec place)
{
    const vec d2 = (place + drift_of(at->put)) * at->inverse_deviation;
    const vec spot = times_exp(vec_all(1.0), place), discount = 1.0 - at->rate_loss;
    const vec density = times_density(vec_all(1.0), -at->put.rate, d2);
    const vec cash = at->rate_loss + times_cdf(discount, density, d2);
    const vec asset = spot * at->yield_loss +
                      times_cdf(spot * (1.0 - at->yield_loss), density, d2 + at->put.deviation);
    const vec scaled = (1.0 + at->excess) * asset, peak = density * at->inverse_deviation;
    baw_trial near = {
        .place = place,
        .gain = cash - asset,
        .residual = scaled - cash,
        .slope = scaled + at->excess * peak,
        .curvature = scaled + peak * (1.0 + at->excess * (1.0 - d2 * at->inverse_deviation)),
    };
    /* Halley's step, up to four times Newton's. */
    const vec inverse_slope = 1.0 / near.slope, newton = -near.residual * inverse_slope;
    near.step =
        newton / vec_max(1.0 + 0.5 * newton * near.curvature * inverse_slope, vec_all(0.25));
    return near;
}

/* Steps inside a bracket. A lane that is done stays in place, and so repeats its last trial. */
VEC_INLINE baw_trial find_critical_spot(const baw_equation *at, vec place)
{
    const vec scale = vec_min(vec_min(at->put.deviation, at->excess), vec_all(1.0));
    vec low = vec_all(-INFINITY), high = vec_all(0.0), reach = scale;
    for (int i = 1;; i++) {
        baw_trial near = try_boundary(at, place);
        const vec_bits above = VEC_WHERE(near.residual > 0.0);
        high = vec_select(above, place, high);
        low = vec_select(above, low, place);
        const vec_bits found =
            VEC_WHERE(near.slope > 0.0) & VEC_WHERE(vec_abs(near.step) < LAST_BAW_STEP * scale);
        const vec_bits done = found | VEC_WHERE(high - low < LAST_BAW_STEP * LAST_BAW_STEP * scale);
        if (vec_lanes_set(done) == ALL_LANES || i == MAX_BAW_STEPS) {
            near.step = vec_keep(found, near.step);
            return near;
        }
        const vec next = place + near.step,
                  longest = i % STEPS_TO_A_BISECTION == 0 ? vec_all(0.0) : reach;
        const vec_bits inside = VEC_WHERE(next > low) & VEC_WHERE(next < high) &
                                VEC_WHERE(vec_abs(near.step) < longest);
        const vec safe = vec_select(VEC_WHERE(low > -INFINITY), 0.5 * (low + high), high - reach);
        place = vec_select(done, place, vec_select(inside, next, safe));
        reach = vec_select(inside, reach, reach + reach);
    }
}

/* The premium at the trial's spot, from the Taylor series of the gain out to the root. */
VEC_INLINE vec best_gain(const baw_trial *near, vec exponent)
{
    const vec step = near->step;
    const vec rise =
        step * (near->residual + step * (0.5 * near->slope + step * near->curvature * (1.0 / 6.0)));
    const vec bend = step * step * (0.5 * near->residual + step * near->slope * (1.0 / 3.0));
    return near->gain + exponent * (rise - exponent * bend);
}

/* Lanes past the end repeat the last put. */
VEC_INLINE vec load_lanes(const double *values, size_t count)
{
    if (count >= LANES)
        return vec_load(values);
    vec loaded = vec_all(values[count - 1]);
#pragma GCC unroll 8
    for (size_t lane = 0; lane + 2 < LANES; lane++) {
        if (lane + 1 < count)
            loaded[lane] = values[lane];
    }
    return loaded;
}

static void approximate(vsi_baw_group *group)
{
    for (size_t i = 0; i < group->count; i += LANES) {
        const size_t left = group->count - i;
        const vec_put put = {load_lanes(group->rates + i, left),
                             load_lanes(group->yields + i, left),
                             load_lanes(group->deviations + i, left)};
        const baw_equation at =
            make_equation(put, VEC_WHERE(load_lanes(group->kinds + i, left) > 0.0));
        vec place = load_lanes(group->boundaries + i, left);
        const vec_bits given = VEC_WHERE(place < 0.0);
        if (vec_lanes_set(given) != ALL_LANES) {
            const vec start =
                vec_keep(VEC_WHERE(put.yield > put.rate), log_ratio(put.rate, put.yield));
            place = vec_select(given, place, start - estimate_depth(put, start, vec_all(1.0)));
        }
        const baw_trial near = find_critical_spot(&at, place);
        const vec boundary = near.place + near.step;
        const vec distance = vec_max(load_lanes(group->log_spots + i, left), boundary) - near.place;
        vec_store(group->premiums + i,
                  times_exp(best_gain(&near, at.exponent), at.exponent * distance));
        vec_store(group->boundaries + i, boundary);
        vec_store(group->exponents + i, at.exponent);
    }
}

#endif
