/* Volatilities at many strikes. The narrowest vectors are fast enough, and give the same bits on
 * every processor. */
#include "smile/arbitrage_free/quintic.h"

#define VSI_TARGET_BASELINE
#include "simd/elementary.h"

enum {
    BLOCK = 64 /* a multiple of LANES */
};

/* The vector logarithm is exact between these. Other prices take the slow way. */
static const double least_price = 1e-150, most_price = 1e150;

/* Each stage has a loop of its own, so that the processor overlaps many strikes. */
static void look_up_block(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    const double forward = smile->market.forward, time = smile->market.time;
    const double plain_forward = forward > least_price && forward < most_price ? forward : NAN;
    double values[BLOCK + LANES];
    memcpy(values, strikes, count * sizeof *values);
    values[count] = forward;
    for (size_t i = 0; i < count; i += LANES) {
        const vec strike = vec_load(values + i);
        const vec k = vec_log_finish(vec_log_reduce_ratio(strike, vec_all(plain_forward)));
        const vec_bits plain = VEC_WHERE(strike > least_price) & VEC_WHERE(strike < most_price);
        vec_store(values + i, vec_select(plain, k, vec_all(NAN)));
    }
    for (size_t i = 0; i < count; i++) {
        double k = values[i];
        if (isnan(k) && strikes[i] > 0.0)
            k = log(strikes[i]) - log(forward);
        const size_t piece = vsi_find_piece(curve.break_count, curve.breaks, k);
        values[i] = vsi_piece_value(vsi_quintic_piece(&curve, piece),
                                    k - vsi_piece_origin(curve.breaks, piece));
    }
    for (size_t i = 0; i < count; i += LANES) {
        const vec vol = vec_sqrt(vec_load(values + i) / time);
        const vec_bits usable = VEC_WHERE(vol > 0.0) & VEC_WHERE(vol < INFINITY);
        vec_store(values + i, vec_select(usable, vol, vec_all(NAN)));
    }
    memcpy(vols, values, count * sizeof *vols);
}

void vsi_quintic_vols(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    for (size_t i = 0; i < count; i += BLOCK)
        look_up_block(smile, count - i < BLOCK ? count - i : BLOCK, strikes + i, vols + i);
}
