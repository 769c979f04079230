/* Implied volatility on vectors: from quotes to the solver's terms, and back. */
#ifndef VSI_PRICING_KERNEL_INVERSION_H
#define VSI_PRICING_KERNEL_INVERSION_H

#include "pricing/kernel/solver.h"

#include <float.h>

#define LEAST_PRICE 1e-305

/* A price this close to a bound, relative to the upper one, is for the scalar formulas to judge. */
#define BOUND_MARGIN (4.0 * DBL_EPSILON)

typedef struct quote_lanes {
    vec_logarithm x;
    vec time_value, distance;
} quote_lanes;

/* Returns the lanes whose price lies well between its bounds. */
VEC_INLINE vec_bits quote_prepare(const option_lanes *option, const rate_lanes *rates,
                                  quote_lanes *quote, solver_lanes *lanes)
{
    const vec *in = option->inputs;
    const forward_lanes f = find_forward(option, rates);
    const vec price = vec_times_parts(in[VSI_QUOTE], rates->growth);
    const vec ceiling = vec_select(VEC_WHERE(option->sign > 0.0), f.forward, in[VSI_STRIKE]);
    const vec intrinsic = vec_max(option->sign * f.excess, vec_all(0.0));
    const vec time_value = price - intrinsic, headroom = ceiling - price;
    const vec margin = BOUND_MARGIN * ceiling, reciprocal = 1.0 / f.lesser;
    *quote = (quote_lanes){f.x, time_value, vec_abs(f.excess)};
    lanes->price = time_value * reciprocal;
    lanes->headroom = headroom * reciprocal;
    return f.usable & VEC_WHERE(in[VSI_TIME] > 0.0) & VEC_WHERE(in[VSI_TIME] < INFINITY) &
           VEC_WHERE(headroom > margin) &
           VEC_WHERE(time_value > vec_keep(VEC_WHERE(intrinsic > 0.0), margin)) &
           VEC_WHERE(vec_min(time_value, lanes->price) > LEAST_PRICE);
}

VEC_INLINE void quote_take_logarithms(const quote_lanes *quote, solver_lanes *lanes)
{
    const vec_logarithm w =
        vec_log_reduce_ratio(quote->time_value + quote->distance, quote->time_value);
    lanes->x = vec_abs(vec_log_finish(quote->x));
    /* The guess needs only two terms of the series after the first. */
    const vec square = w.u * w.u;
    lanes->w = vec_fma(w.u * square, vec_fma(square, vec_all(0.41), vec_all(2.0 / 3.0)),
                       vec_fma(w.exponent, vec_all(M_LN2), w.u + w.u));
}

static vs_status implied_vol_one(const vsi_european *option, double *vol)
{
    const option_lanes repeated = repeated_lanes(option);
    const rate_lanes rates = find_rates(&repeated);
    quote_lanes quote;
    solver_lanes lanes = {0};
    if (vec_lanes_set(quote_prepare(&repeated, &rates, &quote, &lanes))) {
        quote_take_logarithms(&quote, &lanes);
        const double s = solve_one(lanes);
        *vol = s * (1.0 / sqrt(option->inputs[VSI_TIME]));
        if (s > 0.0)
            return VS_OK;
    }
    return vsi_european_implied_vol(option, vol);
}

/* Packs the unsettled options into whole vectors, so that the others do not pay for their further
 * steps, and puts their answers back in `s`. Returns those that have none. */
static uint64_t finish_unsettled(solver_lanes *lanes, uint64_t unsettled)
{
    solver_lanes packed[BLOCK_VECTORS];
    vec answers[BLOCK_VECTORS];
    const size_t count = (size_t)__builtin_popcountll(unsettled);
    const size_t vectors = (count + LANES - 1) / LANES;
    uint64_t left = unsettled, failed = 0;
    for (size_t j = 0, i = 0; j < vectors * LANES; j++) {
        i = left ? set_take_first(&left) : i;
        const solver_lanes *from = &lanes[i / LANES];
        solver_lanes *to = &packed[j / LANES];
        to->x[j % LANES] = from->x[i % LANES];
        to->price[j % LANES] = from->price[i % LANES];
        to->headroom[j % LANES] = from->headroom[i % LANES];
        to->s[j % LANES] = from->s[i % LANES];
        to->miss[j % LANES] = from->miss[i % LANES];
    }
    solver_finish(packed, vectors, answers);
    for (size_t j = 0; j < count; j++) {
        const size_t i = set_take_first(&unsettled);
        const double s = answers[j / LANES][j % LANES];
        lanes[i / LANES].s[i % LANES] = s;
        failed |= (uint64_t) !(s > 0.0) << i;
    }
    return failed;
}

/* Returns the options solved. */
VEC_INLINE uint64_t implied_vol_block(const block *b, vec *vols)
{
    quote_lanes quotes[BLOCK_VECTORS];
    solver_lanes lanes[BLOCK_VECTORS];
    const size_t vectors = b->vectors;
    rate_lanes rates[BLOCK_VECTORS];
    uint64_t usable = 0, settled = 0;
    const size_t step = find_block_rates(b, rates);
    EACH_VECTOR (v, vectors) {
        const option_lanes option = block_lanes(b, v);
        usable |= set_of_lanes(quote_prepare(&option, &rates[v * step], &quotes[v], &lanes[v]), v);
    }
    EACH_VECTOR (v, vectors) {
        block_fetch_ahead(b, v);
        quote_take_logarithms(&quotes[v], &lanes[v]);
        vols[v] = 1.0 / vec_sqrt(vec_load(b->inputs[VSI_TIME] + v * LANES));
    }
    solver_first_pass(lanes, vectors);
    EACH_VECTOR (v, vectors)
        settled |= set_of_lanes(solver_settled(&lanes[v]), v);
    if (usable & ~settled)
        usable &= ~finish_unsettled(lanes, usable & ~settled);
    EACH_VECTOR (v, vectors)
        vols[v] *= lanes[v].s;
    return usable;
}

static void implied_vol_array(const vsi_batch *batch, double *vols, int32_t *statuses)
{
    block b;
    vec results[BLOCK_VECTORS];
    for (size_t start = 0; start < batch->count; start += BLOCK_SIZE) {
        block_open(&b, batch, start);
        uint64_t left = set_of_first(b.count) & ~implied_vol_block(&b, results);
        block_report_success(&b, statuses);
        while (left) {
            const size_t i = set_take_first(&left);
            const vsi_european option = block_option(&b, i);
            double vol;
            const vs_status status = vsi_european_implied_vol(&option, &vol);
            results[i / LANES][i % LANES] = vol;
            if (statuses)
                statuses[start + i] = (int32_t)status;
        }
        memcpy(vols + start, results, b.count * sizeof *vols);
    }
}

#endif
