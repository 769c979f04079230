/* Black's formula in the form that pricing and inversion share.
 *
 * Let x = |ln(F/K)|, s = vol sqrt(T), a = x/s, near = a - s/2 and far = a + s/2, and let R be the
 * Mills ratio. The out-of-the-money price over min(F, K), whose derivative in s is N'(near), is
 *
 *     N'(near) (R(near) - R(far))  =  1 - N'(near) (R(-near) + R(far)).
 *
 * The second form, "from above", takes over where the price nears its upper bound of 1. */
#ifndef VSI_PRICING_KERNEL_FORMULA_H
#define VSI_PRICING_KERNEL_FORMULA_H

#include "pricing/kernel/block.h"
#include "simd/elementary.h"

/* Within these limits no product in the kernel overflows. The scalar formulas take the rest. */
#define LEAST_AMOUNT 1e-100
#define GREATEST_AMOUNT 1e100
#define GREATEST_EXPONENT 100.0

typedef struct rate_lanes {
    vec_exponential carry;  /* the forward over the spot */
    vec_exponential growth; /* 1 over the discount factor */
    vec_bits usable;
} rate_lanes;

VEC_INLINE bool any_differs(vec a, vec b)
{
    return vec_lanes_set(VEC_WHERE(a != b)) != 0;
}

/* Futures, and spots without a yield, need one exponential; undiscounted forwards need none. */
VEC_INLINE rate_lanes find_rates(const option_lanes *option)
{
    const vec *in = option->inputs;
    const vec zero = vec_all(0.0), growth = in[VSI_RATE] * in[VSI_TIME];
    const vec carry = (in[VSI_RATE] - in[VSI_YIELD]) * in[VSI_TIME];
    const vec_exponential one = {vec_all(1.0), zero};
    rate_lanes rates = {one, one, VEC_WHERE(vec_abs(growth) + vec_abs(carry) < GREATEST_EXPONENT)};
    if (any_differs(growth, zero))
        rates.growth = vec_exp_parts(growth);
    if (any_differs(carry, zero))
        rates.carry = any_differs(carry, growth) ? vec_exp_parts(carry) : rates.growth;
    return rates;
}

typedef struct forward_lanes {
    vec forward;
    vec excess;      /* F - K, without the rounding of F */
    vec lesser;      /* min(F, K) */
    vec_logarithm x; /* ln(F/K) */
    vec_bits usable;
} forward_lanes;

VEC_INLINE forward_lanes find_forward(const option_lanes *option, const rate_lanes *rates)
{
    const vec strike = option->inputs[VSI_STRIKE];
    const vec base = option->inputs[VSI_UNDERLYING] * rates->carry.power;
    const vec gain = base * rates->carry.excess, forward = base + gain;
    /* A NaN strike comes out as the lesser, and a NaN forward as the greater. */
    const vec lesser = vec_min(forward, strike), greater = vec_max(strike, forward);
    const vec_bits usable = rates->usable & VEC_WHERE(vec_abs(option->sign) == 1.0) &
                            VEC_WHERE(lesser > LEAST_AMOUNT) & VEC_WHERE(greater < GREATEST_AMOUNT);
    return (forward_lanes){forward, (base - strike) + gain, lesser,
                           vec_log_reduce(base, gain, strike), usable};
}

/* Vector v's are at rates[v * step]. Returns the step. */
VEC_INLINE size_t find_block_rates(const block *b, rate_lanes *rates)
{
    if (b->without_rates) {
        *rates = find_rates(&(option_lanes){0});
        return 0;
    }
    EACH_VECTOR (v, b->vectors) {
        const option_lanes option = block_lanes(b, v);
        rates[v] = find_rates(&option);
    }
    return 1;
}

/* The bracket of the formula is numerator / mills.denominator. */
typedef struct bracket_lanes {
    vec_bits from_above;
    vec numerator;
    vec_mills mills;
} bracket_lanes;

VEC_INLINE vec near_point(vec a, vec s)
{
    return vec_fma(s, vec_all(-0.5), a);
}

VEC_INLINE vec far_point(vec a, vec s)
{
    return vec_fma(s, vec_all(0.5), a);
}

VEC_INLINE bracket_lanes find_bracket(vec a, vec s)
{
    const vec near = near_point(a, s);
    const vec_bits from_above = VEC_WHERE(near < -VSI_MILLS_SHIFT);
    const vec_mills mills = vec_mills_pair(vec_negate_where(from_above, near), far_point(a, s),
                                           vec_select(from_above, a + a, s));
    const vec numerator = vec_select(from_above, mills.near + mills.far, mills.difference);
    return (bracket_lanes){from_above, numerator, mills};
}

static vsi_price_per_vega price_per_vega_one(double a, double s)
{
    const bracket_lanes bracket = find_bracket(vec_all(a), vec_all(s));
    return (vsi_price_per_vega){bracket.numerator[0] / bracket.mills.denominator[0],
                                bracket.from_above[0] != 0};
}

#endif
