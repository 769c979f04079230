/* Prices and Greeks on vectors. The symbols are those of formula.h. */
#ifndef VSI_PRICING_KERNEL_VALUATION_H
#define VSI_PRICING_KERNEL_VALUATION_H

#include "pricing/kernel/formula.h"
#include "pricing/normal.h"

#define LEAST_DEVIATION 1e-50
#define GREATEST_DEVIATION 1e4

/* Beyond this, N'(near) times any amount is 0. */
#define GREATEST_NEAR 53.0

typedef struct value_lanes {
    vec forward, excess, lesser, discount, root_time, s, a;
    vec_logarithm x;
    vec_bits from_above;
    vec bracket, near_ratio, far_ratio;
    vec density; /* min(F, K) N'(near) = F N'(d1) = K N'(d2) */
} value_lanes;

/* Returns the lanes that the kernel can value. */
VEC_INLINE vec_bits value_prepare(const option_lanes *option, const rate_lanes *rates,
                                  value_lanes *lanes)
{
    const vec *in = option->inputs;
    const forward_lanes f = find_forward(option, rates);
    lanes->forward = f.forward;
    lanes->excess = f.excess;
    lanes->lesser = f.lesser;
    lanes->x = f.x;
    lanes->discount = 1.0 / vec_times_parts(vec_all(1.0), rates->growth);
    lanes->root_time = vec_sqrt(in[VSI_TIME]);
    lanes->s = in[VSI_QUOTE] * lanes->root_time;
    return f.usable & VEC_WHERE(lanes->s > LEAST_DEVIATION) &
           VEC_WHERE(lanes->s < GREATEST_DEVIATION);
}

VEC_INLINE void value_standardise(value_lanes *lanes)
{
    lanes->a = vec_min(vec_abs(vec_log_finish(lanes->x)) / lanes->s, vec_all(GREATEST_DEVIATION));
}

VEC_INLINE void value_bracket(value_lanes *lanes, bool with_legs)
{
    const bracket_lanes bracket = find_bracket(lanes->a, lanes->s);
    const vec reciprocal = 1.0 / bracket.mills.denominator;
    lanes->from_above = bracket.from_above;
    lanes->bracket = bracket.numerator * reciprocal;
    if (with_legs) {
        lanes->near_ratio = bracket.mills.near * reciprocal;
        lanes->far_ratio = bracket.mills.far * reciprocal;
    }
}

/* The exponential goes in as two halves, so that it cannot underflow before the product does. */
VEC_INLINE void value_density(value_lanes *lanes)
{
    const vec near = near_point(lanes->a, lanes->s);
    const vec half = vec_keep(VEC_WHERE(vec_abs(near) < GREATEST_NEAR),
                              vec_times_exp(vec_all(1.0), -0.25 * near * near));
    lanes->density = VSI_INVERSE_SQRT_TWO_PI * lanes->lesser * half * half;
}

VEC_INLINE vec vanilla_price(vec sign, const value_lanes *lanes)
{
    const vec part = lanes->density * lanes->bracket;
    const vec time_value = vec_select(lanes->from_above, lanes->lesser - part, part);
    return lanes->discount * (vec_max(sign * lanes->excess, vec_all(0.0)) + time_value);
}

/* What the Greeks are made of. Amounts are discounted. */
typedef struct greek_lanes {
    vec asset, cash; /* F N(d1) and K N(d2) for a call, F N(-d1) and K N(-d2) for a put */
    vec density, d1, d2;
    vec per_spot, per_s, per_vol;
} greek_lanes;

/* Each leg is a normal tail or its complement, whichever does not cancel. */
VEC_INLINE greek_lanes find_greek_terms(const option_lanes *option, const value_lanes *lanes)
{
    const vec spot = option->inputs[VSI_UNDERLYING];
    const vec greater = vec_max(lanes->forward, option->inputs[VSI_STRIKE]);
    const vec_bits forward_greater = VEC_WHERE(lanes->excess > 0.0);
    const vec_bits in_the_money = forward_greater ^ VEC_WHERE(option->sign < 0.0);
    const vec near_tail = lanes->density * lanes->near_ratio;
    const vec far_tail = lanes->density * lanes->far_ratio;
    const vec near_leg =
        vec_select(in_the_money ^ lanes->from_above, lanes->lesser - near_tail, near_tail);
    const vec far_leg = vec_select(in_the_money, greater - far_tail, far_tail);
    const vec h = vec_negate_where(~forward_greater, lanes->a);
    const vec reciprocal = 1.0 / (spot * lanes->s), per_s = reciprocal * spot;
    return (greek_lanes){
        .asset = lanes->discount * vec_select(forward_greater, far_leg, near_leg),
        .cash = lanes->discount * vec_select(forward_greater, near_leg, far_leg),
        .density = lanes->discount * lanes->density,
        .d1 = far_point(h, lanes->s),
        .d2 = near_point(h, lanes->s),
        .per_spot = reciprocal * lanes->s,
        .per_s = per_s,
        .per_vol = per_s * lanes->root_time,
    };
}

VEC_INLINE void vanilla_greeks(const option_lanes *option, const value_lanes *lanes, vec *greeks)
{
    const vec *in = option->inputs;
    const greek_lanes g = find_greek_terms(option, lanes);
    const vec asset = option->sign * g.asset, cash = option->sign * g.cash;
    const vec vega = g.density * lanes->root_time, per_spot = g.density * g.per_spot;
    const vec decay = 0.5 * g.density * in[VSI_QUOTE] * g.per_s * in[VSI_QUOTE];
    greeks[VS_GREEK_PRICE] = vanilla_price(option->sign, lanes);
    greeks[VS_GREEK_DELTA] = asset * g.per_spot;
    greeks[VS_GREEK_GAMMA] = per_spot * g.per_spot * g.per_s;
    greeks[VS_GREEK_VEGA] = vega;
    greeks[VS_GREEK_THETA] = in[VSI_YIELD] * asset - in[VSI_RATE] * cash - decay;
    greeks[VS_GREEK_RHO] = in[VSI_TIME] * cash;
    greeks[VS_GREEK_VANNA] = -per_spot * g.d2 * g.per_vol;
    greeks[VS_GREEK_VOLGA] = vega * (g.d1 * g.d2) * g.per_vol;
}

VEC_INLINE void binary_greeks(const option_lanes *option, const value_lanes *lanes, bool pays_asset,
                              vec *greeks)
{
    const vec *in = option->inputs;
    const greek_lanes g = find_greek_terms(option, lanes);
    const vec units = pays_asset ? vec_all(1.0) : 1.0 / in[VSI_STRIKE];
    const vec price = pays_asset ? g.asset : g.cash * units, other = pays_asset ? g.d2 : g.d1;
    const vec held = pays_asset ? price : vec_all(0.0);
    const vec density = option->sign * g.density * units, slope = density * g.per_s;
    const vec decay = 0.5 * density * other / in[VSI_TIME] - slope * (in[VSI_RATE] - in[VSI_YIELD]);
    const vec bend = g.d1 + g.d2 - g.d1 * g.d2 * other;
    greeks[VS_GREEK_PRICE] = price;
    greeks[VS_GREEK_DELTA] = (held + slope) * g.per_spot;
    greeks[VS_GREEK_GAMMA] = -slope * other * g.per_s * g.per_spot * g.per_spot;
    greeks[VS_GREEK_VEGA] = -density * other * g.per_vol;
    greeks[VS_GREEK_THETA] = in[pays_asset ? VSI_YIELD : VSI_RATE] * price + decay;
    greeks[VS_GREEK_RHO] = in[VSI_TIME] * (held - price + slope);
    greeks[VS_GREEK_VANNA] = slope * (g.d2 * other - 1.0) * g.per_vol * g.per_spot;
    greeks[VS_GREEK_VOLGA] = density * bend * g.per_vol * g.per_vol;
}

VEC_INLINE bool needs_legs(const vsi_request *request)
{
    return request->payoff != VSI_VANILLA || request->greek_count > 1;
}

VEC_INLINE void value_greeks(const option_lanes *option, const value_lanes *lanes,
                             const vsi_request *request, vec *greeks)
{
    if (request->payoff == VSI_VANILLA)
        vanilla_greeks(option, lanes, greeks);
    else
        binary_greeks(option, lanes, request->payoff == VSI_ASSET_OR_NOTHING, greeks);
    if (request->futures)
        greeks[VS_GREEK_RHO] = -option->inputs[VSI_TIME] * greeks[VS_GREEK_PRICE];
}

static vs_status value_one(const vsi_european *option, const vsi_request *request, double *greeks)
{
    const option_lanes repeated = repeated_lanes(option);
    const rate_lanes rates = find_rates(&repeated);
    value_lanes lanes;
    if (!vec_lanes_set(value_prepare(&repeated, &rates, &lanes)))
        return vsi_european_value(option, request, greeks);
    value_standardise(&lanes);
    value_bracket(&lanes, true);
    value_density(&lanes);
    if (!needs_legs(request)) {
        *greeks = vanilla_price(repeated.sign, &lanes)[0];
        return VS_OK;
    }
    vec all[VSI_GREEKS];
    value_greeks(&repeated, &lanes, request, all);
    for (size_t g = 0; g < request->greek_count; g++)
        greeks[g] = all[g][0];
    return VS_OK;
}

/* All but the last stage. Returns the options that the kernel can value. */
VEC_INLINE uint64_t value_block_terms(const block *b, const vsi_request *request,
                                      const double *greeks, size_t step, value_lanes *lanes)
{
    rate_lanes rates[BLOCK_VECTORS];
    const size_t vectors = b->vectors, rate_step = find_block_rates(b, rates);
    uint64_t usable = 0;
    EACH_VECTOR (v, vectors) {
        const option_lanes option = block_lanes(b, v);
        usable |= set_of_lanes(value_prepare(&option, &rates[v * rate_step], &lanes[v]), v);
    }
    EACH_VECTOR (v, vectors)
        value_standardise(&lanes[v]);
    EACH_VECTOR (v, vectors) {
        block_fetch_ahead(b, v);
        value_density(&lanes[v]);
    }
    if (!needs_legs(request)) {
        EACH_VECTOR (v, vectors)
            value_bracket(&lanes[v], false);
        return usable;
    }
    EACH_VECTOR (v, vectors) {
        VEC_UNROLL
        for (size_t g = 0; g < VSI_GREEKS; g++) {
            if (g < request->greek_count)
                __builtin_prefetch(greeks + g * step + v * LANES, 1);
        }
        value_bracket(&lanes[v], true);
    }
    return usable;
}

/* Greek g of option i goes to greeks[g * step + i], in whole vectors. */
VEC_INLINE void value_block_greeks(const block *b, vsi_request request, const value_lanes *lanes,
                                   double *greeks, size_t step)
{
    const size_t vectors = b->vectors;
    if (!needs_legs(&request)) {
        EACH_VECTOR (v, vectors)
            vec_store(greeks + v * LANES,
                      vanilla_price(vec_load_int32(b->kinds + v * LANES), &lanes[v]));
        return;
    }
    EACH_VECTOR (v, vectors) {
        const option_lanes option = block_lanes(b, v);
        vec all[VSI_GREEKS];
        value_greeks(&option, &lanes[v], &request, all);
        VEC_UNROLL
        for (size_t g = 0; g < VSI_GREEKS; g++) {
            if (g < request.greek_count)
                vec_store(greeks + g * step + v * LANES, all[g]);
        }
    }
}

/* Greek g of option i goes to staged[g * BLOCK_SIZE + i]. */
static void value_leftovers(const block *b, const vsi_request *request, uint64_t left,
                            double *staged, int32_t *statuses)
{
    while (left) {
        const size_t i = set_take_first(&left);
        const vsi_european option = block_option(b, i);
        double greeks[VSI_GREEKS];
        const vs_status status = vsi_european_value(&option, request, greeks);
        for (size_t g = 0; g < request->greek_count; g++)
            staged[g * BLOCK_SIZE + i] = greeks[g];
        if (statuses)
            statuses[b->start + i] = (int32_t)status;
    }
}

static void value_array(const vsi_batch *batch, const vsi_request *request, double *greeks,
                        int32_t *statuses)
{
    block b;
    value_lanes lanes[BLOCK_VECTORS];
    double staged[VSI_GREEKS * BLOCK_SIZE];
    const size_t count = batch->count;
    for (size_t start = 0; start < count; start += BLOCK_SIZE) {
        block_open(&b, batch, start);
        const uint64_t left =
            set_of_first(b.count) & ~value_block_terms(&b, request, greeks + start, count, lanes);
        /* Results wait in `staged` if they overhang, or could overwrite inputs still needed. */
        const bool direct = !left && b.count % LANES == 0;
        value_block_greeks(&b, *request, lanes, direct ? greeks + start : staged,
                           direct ? count : BLOCK_SIZE);
        block_report_success(&b, statuses);
        value_leftovers(&b, request, left, staged, statuses);
        for (size_t g = 0; !direct && g < request->greek_count; g++)
            memcpy(greeks + g * count + start, staged + g * BLOCK_SIZE, b.count * sizeof *greeks);
    }
}

#endif
