/* Volatilities at many strikes. The narrowest vectors are fast enough, and give the same bits on
 * every processor. */
#include "smile/arbitrage_free/quintic.h"

#define VSI_TARGET_BASELINE
#include "simd/elementary.h"

_Static_assert(LANES == 2, "strikes are taken in pairs");

enum {
    BLOCK = 64 /* a multiple of LANES */
};

/* The vector logarithm is exact between these. Other prices take the slow way. */
static const double least_price = 1e-150, most_price = 1e150;

/* One or two values from an array that has `left` more. */
VEC_INLINE vec load_some(const double *values, size_t left)
{
    return (vec){values[0], values[left > 1]};
}

static void take_logarithms(double forward, size_t count, const double *strikes, double *k)
{
    const bool plain_forward = forward > least_price && forward < most_price;
    for (size_t i = 0; i < count; i += LANES) {
        const vec strike = load_some(strikes + i, count - i);
        const unsigned plain = vec_lanes_set(VEC_WHERE(strike > least_price)) &
                               vec_lanes_set(VEC_WHERE(strike < most_price));
        if (plain == ALL_LANES && plain_forward) {
            vec_store(k + i, vec_log_finish(vec_log_reduce_ratio(strike, vec_all(forward))));
            continue;
        }
        for (size_t lane = 0; lane < LANES; lane++)
            k[i + lane] = plain_forward && (plain >> lane & 1U)
                              ? vec_log_finish(vec_log_reduce_ratio(strike, vec_all(forward)))[lane]
                              : log(strike[lane]) - log(forward);
    }
}

/* Each stage has a loop of its own, so that the processor overlaps many strikes. */
static void look_up_block(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    double k[BLOCK];
    take_logarithms(smile->market.forward, count, strikes, k);
    const size_t even_count = count + count % LANES;
    size_t pieces[BLOCK];
    for (size_t i = 0; i < even_count; i++)
        pieces[i] = 0;
    /* The binary search of vsi_find_piece, a level at a time. */
    for (size_t left = curve.break_count; left > 1; left -= left / 2)
        for (size_t i = 0; i < even_count; i++)
            pieces[i] += left / 2 & -(size_t)(k[i] >= curve.breaks[pieces[i] + left / 2]);
    for (size_t i = 0; i < even_count; i++) {
        const double origin = curve.breaks[pieces[i]];
        pieces[i] += k[i] >= origin;
        k[i] -= origin;
    }
    const vec time = vec_all(smile->market.time);
    for (size_t i = 0; i < count; i += LANES) {
        const double *a = vsi_quintic_piece(&curve, pieces[i]),
                     *b = vsi_quintic_piece(&curve, pieces[i + 1]);
        const vec offset = vec_load(k + i);
        vec w = {a[VSI_TERMS - 1], b[VSI_TERMS - 1]};
        for (size_t power = VSI_TERMS - 1; power-- > 0;)
            w = w * offset + (vec){a[power], b[power]};
        vec vol = vec_sqrt(w / time);
        vol = vec_select(VEC_WHERE(vol > 0.0), vol, vec_all(NAN));
        vol = vec_select(VEC_WHERE(vol < INFINITY), vol, vec_all(NAN));
        vols[i + (i + 1 < count)] = vol[1];
        vols[i] = vol[0];
    }
}

void vsi_quintic_vols(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    for (size_t i = 0; i < count; i += BLOCK)
        look_up_block(smile, count - i < BLOCK ? count - i : BLOCK, strikes + i, vols + i);
}
