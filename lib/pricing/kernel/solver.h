/* Solving for s on vectors: a guess good to about 1e-4, then one step of fifth order. The symbols
 * are those of formula.h. */
#ifndef VSI_PRICING_KERNEL_SOLVER_H
#define VSI_PRICING_KERNEL_SOLVER_H

#include "pricing/kernel/formula.h"
#include "pricing/normal.h"

/* A step leaves an error of at most about 8 miss^5, which this keeps below 3e-16. */
#define SETTLED_MISS 5e-4

/* After a greater miss, the guess for large s is the better start. */
#define WIDE_MISS 0.03

enum {
    MAX_STEPS = 6
};

typedef struct solver_lanes {
    vec x;
    vec price, headroom; /* the out-of-the-money price over min(F, K), and 1 less that */
    vec s, a;
    vec miss; /* the relative error of s before the last step, in units of its reach */

    /* Passed between stages. */
    vec w;
    vec_logarithm logarithm;
    vec elasticity;
} solver_lanes;

/* Under Bachelier's model, w = ln(in-the-money price / out-of-the-money price) depends on a alone.
 * Inverting that gives y, an estimate of s^2 that is exact as s goes to 0. It is left in `s`. */
VEC_INLINE void guess_bachelier(solver_lanes *lanes)
{
    const vec w = lanes->w;
    /* x / w falls to the price at the money, where both vanish. */
    const vec ratio = vec_max(lanes->x / (w + 1e-12), lanes->price);
    const vec square =
        VEC_POLYNOMIAL(w, vsi_bachelier_top) / VEC_POLYNOMIAL(w, vsi_bachelier_bottom);
    lanes->a = ratio;
    lanes->s = square;
}

/* y / s^2 is 1 - y/12 + ... at the money, and smooth in x. Fitted for s < 2.5 and x < 12. */
VEC_INLINE void guess_lognormal(solver_lanes *lanes)
{
    const vec ratio = lanes->a, square = lanes->s, y = ratio * ratio * square;
    const vec nearness = 1.0 / vec_fma(lanes->x, lanes->x, vec_all(VSI_GUESS_SCALE));
    const vec low = vec_fma(VEC_POLYNOMIAL(nearness, vsi_guess_1), y, vec_all(1.0));
    const vec middle =
        vec_fma(VEC_POLYNOMIAL(nearness, vsi_guess_3), y, VEC_POLYNOMIAL(nearness, vsi_guess_2));
    const vec high = vec_fma(VEC_POLYNOMIAL(nearness, vsi_guess_4), y * y, middle);
    const vec shrink = vec_max(vec_fma(high, y * y, low), vec_all(0.1));
    lanes->s = ratio * vec_sqrt(square / shrink);
}

/* For large s the price is close to N(-near - 1/far). The quantile is Polya's, with its factor of
 * pi/2 rising to 2 in the tails. Good to about 1%. */
VEC_INLINE vec guess_large(const solver_lanes *lanes)
{
    const vec spread = 4.0 * lanes->price * lanes->headroom, twice_x = lanes->x + lanes->x;
    const vec depth = vec_abs(vec_log_finish(vec_log_reduce_ratio(vec_all(1.0), spread)));
    const vec square = depth * (M_PI_2 + 0.2 * depth) / (1.0 + 0.1 * depth);
    const vec quantile = vec_negate_where(VEC_WHERE(lanes->price > 0.5), vec_sqrt(square));
    const vec near = quantile - 1.0 / (vec_sqrt(square + twice_x + 2.0) - 0.45 * quantile);
    return vec_sqrt(near * near + twice_x) - near;
}

VEC_INLINE void step_standardise(solver_lanes *lanes)
{
    lanes->a = lanes->x / lanes->s;
}

/* The objective is f = ln(model / target), on the price, or from above on the headroom. Its
 * elasticity s f' is s over the bracket, so no exponential is needed. */
VEC_INLINE void step_evaluate(solver_lanes *lanes)
{
    const bracket_lanes bracket = find_bracket(lanes->a, lanes->s);
    const vec target = vec_select(bracket.from_above, lanes->headroom, lanes->price);
    const vec numerator = vec_negate_where(bracket.from_above, bracket.numerator);
    lanes->logarithm = vec_log_reduce_ratio(bracket.numerator,
                                            VSI_SQRT_TWO_PI * target * bracket.mills.denominator);
    lanes->elasticity = lanes->s * bracket.mills.denominator / numerator;
}

/* Newton's step, relative to s. */
VEC_INLINE void step_newton(solver_lanes *lanes)
{
    const vec near = near_point(lanes->a, lanes->s);
    const vec shortfall = vec_fma(0.5 * near, near, -vec_log_finish(lanes->logarithm));
    lanes->miss = shortfall * (1.0 / lanes->elasticity);
}

/* The Taylor series of s(f), to the fourth power of Newton's step n: s (1 + sum of c_k n^k / k!).
 *
 * Write D for s d/ds, e for the elasticity, h = a^2 - s^2/4 and p = a^2 + s^2/4. Then De = e q with
 * q = 1 + h - e, Dh = -2p and Dp = -2h; and c_1 = 1, c_(k+1) = D c_k + (1 - k q) c_k. */
VEC_INLINE void step_apply(solver_lanes *lanes)
{
    const vec s = lanes->s, a = lanes->a, e = lanes->elasticity, n = lanes->miss;
    const vec h = near_point(a, s) * far_point(a, s), twice_p = vec_fma(s, s, h + h);
    const vec c2 = e - h, q = 1.0 - c2;
    const vec dc2 = vec_fma(e, q, twice_p);
    const vec ddc2 = vec_fma(e, vec_fma(q, q, -dc2), -4.0 * h);
    const vec c3 = vec_fma(c2 - q, c2, dc2);
    const vec dc3 = vec_fma(vec_fma(c2, vec_all(4.0), vec_all(-1.0)), dc2, ddc2);
    const vec c4 = vec_fma(vec_fma(q, vec_all(-3.0), vec_all(1.0)), c3, dc3);
    const vec square = n * n, high = vec_fma(c4, 0.25 * n, c3);
    const vec step = vec_fma(square * (n * (1.0 / 6.0)), high, vec_fma(0.5 * square, c2, n));
    lanes->s = vec_fma(s, step, s);
    /* The series reaches less far as s grows. */
    lanes->miss = vec_abs(n) * vec_fma(s, vec_all(0.25), vec_all(1.0));
}

VEC_INLINE void solver_step(solver_lanes *lanes, size_t vectors)
{
    EACH_VECTOR (v, vectors)
        step_standardise(&lanes[v]);
    EACH_VECTOR (v, vectors)
        step_evaluate(&lanes[v]);
    EACH_VECTOR (v, vectors)
        step_newton(&lanes[v]);
    EACH_VECTOR (v, vectors)
        step_apply(&lanes[v]);
}

VEC_INLINE vec_bits solver_settled(const solver_lanes *lanes)
{
    return VEC_WHERE(lanes->miss < SETTLED_MISS);
}

/* From x, w, the price and the headroom. It settles nearly every option with s < 2.5. */
VEC_INLINE void solver_first_pass(solver_lanes *lanes, size_t vectors)
{
    EACH_VECTOR (v, vectors)
        guess_bachelier(&lanes[v]);
    EACH_VECTOR (v, vectors)
        guess_lognormal(&lanes[v]);
    solver_step(lanes, vectors);
}

/* Goes on from a first pass that did not settle. A lane's answer is its first settled value, so it
 * does not depend on how long its neighbours take; it is NaN if there is none. */
static void solver_finish(solver_lanes *lanes, size_t vectors, vec *answers)
{
    EACH_VECTOR (v, vectors) {
        const vec_bits close = VEC_WHERE(lanes[v].miss < WIDE_MISS);
        lanes[v].s = vec_select(close, lanes[v].s, guess_large(&lanes[v]));
        answers[v] = vec_all(NAN);
    }
    unsigned settled = 0;
    for (int step = 0; step < MAX_STEPS && settled != ALL_LANES; step++) {
        solver_step(lanes, vectors);
        settled = ALL_LANES;
        EACH_VECTOR (v, vectors) {
            const vec_bits known = VEC_WHERE(answers[v] > 0.0);
            const vec_bits found = solver_settled(&lanes[v]) & VEC_WHERE(lanes[v].s > 0.0);
            answers[v] = vec_select(found & ~known, lanes[v].s, answers[v]);
            settled &= vec_lanes_set(found | known);
        }
    }
}

/* For lanes that all hold one option. */
VEC_INLINE double solve_one(solver_lanes lanes)
{
    solver_first_pass(&lanes, 1);
    if (vec_lanes_set(solver_settled(&lanes)))
        return lanes.s[0];
    solver_lanes unsettled = {.x = lanes.x,
                              .price = lanes.price,
                              .headroom = lanes.headroom,
                              .s = lanes.s,
                              .miss = lanes.miss};
    vec answer;
    solver_finish(&unsettled, 1, &answer);
    return answer[0];
}

static double deviation_one(double x, double price, double headroom)
{
    solver_lanes lanes = {.x = vec_all(x), .price = vec_all(price), .headroom = vec_all(headroom)};
    const vec_exponential growth = vec_exp_parts(lanes.x);
    const vec distance = vec_fma(growth.power, growth.excess, growth.power - 1.0);
    lanes.w = vec_log_finish(vec_log_reduce_ratio(lanes.price + distance, lanes.price));
    return solve_one(lanes);
}

#endif
