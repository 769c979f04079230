/* Volatilities at many strikes. It is compiled once for each instruction set. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_LOOKUP_BODY_H
#define VSI_SMILE_ARBITRAGE_FREE_LOOKUP_BODY_H

#include "simd/elementary.h"
#include "smile/arbitrage_free/lookup/lookup.h"

enum {
    VECTORS = 16 /* in a block */
};

/* The vector logarithm is exact between these. Other prices take the slow way. */
static const double least_price = 1e-150, most_price = 1e150;

/* `left` strikes remain; lanes beyond them repeat the first. */
VEC_INLINE vec log_moneyness(double forward, const double *strikes, size_t left)
{
    vec strike = vec_all(strikes[0]);
    if (left >= LANES)
        strike = vec_load(strikes);
    else
        for (size_t lane = 1; lane < left; lane++)
            strike[lane] = strikes[lane];
    unsigned plain = vec_lanes_set(VEC_WHERE(strike > least_price)) &
                     vec_lanes_set(VEC_WHERE(strike < most_price));
    if (!(forward > least_price && forward < most_price))
        plain = 0;
    vec k = vec_log_finish(vec_log_reduce_ratio(strike, vec_all(forward)));
    for (size_t lane = 0; plain != ALL_LANES && lane < LANES; lane++)
        if ((plain >> lane & 1U) == 0)
            k[lane] = log(strike[lane]) - log(forward);
    return k;
}

/* Counting the breaks at or below k beats a binary search, as there are few. */
VEC_INLINE vec_bits find_pieces(const vsi_quintic *curve, vec k)
{
    vec_bits pieces = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < curve->break_count; i++)
        pieces -= VEC_WHERE(k >= curve->breaks[i]);
    return pieces;
}

VEC_INLINE vec total_variance(const vsi_quintic *curve, vec k, vec_bits pieces)
{
    vec origin = {0.0}, w = {0.0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++)
        origin[lane] = vsi_piece_origin(curve->breaks, pieces[lane]);
#pragma GCC unroll 6
    for (size_t done = 0; done < VSI_TERMS; done++) {
        vec term = {0.0};
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            term[lane] = vsi_quintic_piece(curve, pieces[lane])[VSI_TERMS - 1 - done];
        w = vec_fma(w, k - origin, term);
    }
    return w;
}

/* Each stage has a loop of its own, so that the processor overlaps many strikes. */
static void look_up_block(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    const double forward = smile->market.forward, time = smile->market.time;
    const size_t vectors = (count + LANES - 1) / LANES;
    vec values[VECTORS];
    vec_bits pieces[VECTORS];
    for (size_t i = 0; i < vectors; i++)
        values[i] = log_moneyness(forward, strikes + i * LANES, count - i * LANES);
    for (size_t i = 0; i < vectors; i++)
        pieces[i] = find_pieces(&curve, values[i]);
    for (size_t i = 0; i < vectors; i++)
        values[i] = total_variance(&curve, values[i], pieces[i]);
    for (size_t i = 0; i < vectors; i++) {
        vec vol = vec_sqrt(values[i] / time);
        vol = vec_select(VEC_WHERE(vol > 0.0), vol, vec_all(NAN));
        vol = vec_select(VEC_WHERE(vol < INFINITY), vol, vec_all(NAN));
        if (count - i * LANES >= LANES)
            vec_store(vols + i * LANES, vol);
        else
            for (size_t lane = 0; lane < count % LANES; lane++)
                vols[i * LANES + lane] = vol[lane];
    }
}

static void look_up(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    const size_t block = (size_t)VECTORS * LANES;
    for (size_t i = 0; i < count; i += block)
        look_up_block(smile, count - i < block ? count - i : block, strikes + i, vols + i);
}

#endif
