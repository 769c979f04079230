/* The exponential, the logarithm and the Mills ratio (a scaled erfcx) on vectors. None checks its
 * domain: a lane outside it holds a meaningless number, and disturbs no other lane. */
#ifndef VSI_SIMD_ELEMENTARY_H
#define VSI_SIMD_ELEMENTARY_H

#include "core/memory.h"
#include "simd/coefficients.h"
#include "simd/vector.h"

#define MANTISSA_BITS 52
#define LN2_REMAINDER 2.3190468138462996e-17 /* ln 2 - M_LN2 */

VEC_INLINE vec vec_horner(vec x, const double *terms, size_t count, size_t step)
{
    const size_t last = (count - 1) / step;
    vec sum = vec_all(terms[last * step]);
    VEC_UNROLL
    for (size_t i = 1; i <= last; i++)
        sum = vec_fma(sum, x, vec_all(terms[(last - i) * step]));
    return sum;
}

/* A long polynomial is summed as its even and its odd part, which halves the wait. */
VEC_INLINE vec vec_polynomial(vec x, const double *terms, size_t count)
{
    if (count < 6)
        return vec_horner(x, terms, count, 1);
    const vec square = x * x;
    return vec_fma(vec_horner(square, terms + 1, count - 1, 2), x,
                   vec_horner(square, terms, count, 2));
}

#define VEC_POLYNOMIAL(x, terms) vec_polynomial(x, terms, VSI_LENGTH(terms))

/* e^x = power (1 + excess). The power of two is 1 near x = 0, so the excess is then expm1(x). */
typedef struct vec_exponential {
    vec power, excess;
} vec_exponential;

/* For |x| < 708. */
VEC_INLINE vec_exponential vec_exp_parts(vec x)
{
    /* Adding this rounds to an integer, and leaves it in the low bits with the exponent's bias. */
    const vec rounder = vec_all(0x1.8p52 + 1023.0);
    const vec biased = vec_fma(x, vec_all(M_LOG2E), rounder);
    const vec n = biased - rounder;
    const vec r = vec_fma(n, vec_all(-LN2_REMAINDER), vec_fma(n, vec_all(-M_LN2), x));
    return (vec_exponential){(vec)((vec_bits)biased << MANTISSA_BITS),
                             vec_fma(r * r, VEC_POLYNOMIAL(r, vsi_exp_terms), r)};
}

VEC_INLINE vec vec_times_parts(vec factor, vec_exponential parts)
{
    const vec scaled = factor * parts.power;
    return vec_fma(scaled, parts.excess, scaled);
}

/* factor e^x */
VEC_INLINE vec vec_times_exp(vec factor, vec x)
{
    return vec_times_parts(factor, vec_exp_parts(x));
}

/* ln((top + extra) / bottom) = exponent ln 2 + 2 atanh(u), with |u| < 0.2005. */
typedef struct vec_logarithm {
    vec exponent, u;
} vec_logarithm;

/* For positive normal numbers. Neither the sum nor the quotient is rounded on the way, so a result
 * near 0 keeps its relative accuracy. An `extra` of -0.0 costs nothing. */
VEC_INLINE vec_logarithm vec_log_reduce(vec top, vec extra, vec bottom)
{
    const uint64_t half = 1ULL << (MANTISSA_BITS - 1), sign = 1ULL << 63;
    const vec sum = top + extra;
    const vec_bits shift = ((vec_bits)sum - (vec_bits)bottom + half) & ~(2 * half - 1);
    const vec near = (vec)((vec_bits)bottom + shift);
    const vec biased = (vec)(((shift ^ sign) >> MANTISSA_BITS) | (vec_bits)vec_all(0x1p52));
    return (vec_logarithm){biased - (0x1p52 + 2048.0), ((top - near) + extra) / (sum + near)};
}

VEC_INLINE vec vec_log_finish(vec_logarithm parts)
{
    const vec u = parts.u, square = u * u;
    const vec leading = vec_fma(parts.exponent, vec_all(M_LN2), u + u);
    return vec_fma(u * square, VEC_POLYNOMIAL(square, vsi_log_terms), leading);
}

VEC_INLINE vec_logarithm vec_log_reduce_ratio(vec top, vec bottom)
{
    return vec_log_reduce(top, vec_all(-0.0), bottom);
}

/* The Mills ratio R(z) = N(-z) / N'(z), for -VSI_MILLS_SHIFT <= z < 1e25. */
VEC_INLINE vec vec_mills_ratio(vec z)
{
    const vec x = z + VSI_MILLS_SHIFT, bottom = VEC_POLYNOMIAL(x, vsi_mills_bottom);
    return bottom / vec_fma(z, bottom, VEC_POLYNOMIAL(x, vsi_mills_top));
}

/* A polynomial at x, and its divided difference between x and y. */
typedef struct vec_chord {
    vec value, slope;
} vec_chord;

VEC_INLINE vec_chord vec_polynomial_chord(vec x, vec y, const double *terms, size_t count)
{
    vec slope = vec_all(terms[count - 1]);
    vec value = vec_fma(slope, x, vec_all(terms[count - 2]));
    VEC_UNROLL
    for (size_t i = 3; i <= count; i++) {
        slope = vec_fma(slope, y, value);
        value = vec_fma(value, x, vec_all(terms[count - i]));
    }
    return (vec_chord){value, slope};
}

/* The Mills ratio at two points, as fractions with one denominator. */
typedef struct vec_mills {
    vec near, far, difference, denominator;
} vec_mills;

/* For -VSI_MILLS_SHIFT <= near <= far < 1e12, and width = far - near.
 *
 * R(z) = 1 / (z + P/Q). The difference comes from the divided differences of P and Q, which cost
 * what a second evaluation would, and do not cancel however close the points are. */
VEC_INLINE vec_mills vec_mills_pair(vec near, vec far, vec width)
{
    const vec x = near + VSI_MILLS_SHIFT, y = far + VSI_MILLS_SHIFT;
    const vec_chord p = vec_polynomial_chord(x, y, vsi_mills_top, VSI_LENGTH(vsi_mills_top));
    const vec_chord q = vec_polynomial_chord(x, y, vsi_mills_bottom, VSI_LENGTH(vsi_mills_bottom));
    const vec far_p = vec_fma(width, p.slope, p.value), far_q = vec_fma(width, q.slope, q.value);
    const vec near_bottom = vec_fma(near, q.value, p.value);
    const vec far_bottom = vec_fma(far, far_q, far_p);
    const vec slope = vec_fma(q.value, far_q + p.slope, -(p.value * q.slope));
    return (vec_mills){q.value * far_bottom, far_q * near_bottom, width * slope,
                       near_bottom * far_bottom};
}

#endif
