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

typedef struct forward_lanes {
    vec forward;
    vec excess;      /* F - K, without the rounding of F */
    vec lesser;      /* min(F, K) */
    vec_logarithm x; /* ln(F/K) */
    vec_bits usable;
} forward_lanes;

VEC_INLINE forward_lanes find_forward(const option_lanes *option)
{
    const vec *in = option->inputs;
    const vec strike = in[VSI_STRIKE], carry = (in[VSI_RATE] - in[VSI_YIELD]) * in[VSI_TIME];
    vec base = in[VSI_UNDERLYING], gain = vec_all(0.0);
    vec_bits usable = VEC_WHERE(vec_abs(option->sign) == 1.0);
    if (vec_lanes_set(VEC_WHERE(carry != 0.0))) {
        const vec_exponential growth = vec_exp_parts(carry);
        base *= growth.power;
        gain = base * growth.excess;
        usable &= VEC_WHERE(vec_abs(carry) < GREATEST_EXPONENT);
    }
    /* A NaN strike comes out as the lesser, and a NaN forward as the greater. */
    const vec forward = base + gain;
    const vec lesser = vec_min(forward, strike), greater = vec_max(strike, forward);
    usable &= VEC_WHERE(lesser > LEAST_AMOUNT) & VEC_WHERE(greater < GREATEST_AMOUNT);
    return (forward_lanes){forward, (base - strike) + gain, lesser,
                           vec_log_reduce(base, gain, strike), usable};
}

/* amount e^exponent. Lanes where that could overflow are taken out of `usable`. */
VEC_INLINE vec compound(vec amount, vec exponent, vec_bits *usable)
{
    if (!vec_lanes_set(VEC_WHERE(exponent != 0.0)))
        return amount;
    *usable &= VEC_WHERE(vec_abs(exponent) < GREATEST_EXPONENT);
    return vec_times_exp(amount, exponent);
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
