/* Each stage has a loop of its own, so that the processor overlaps many strikes. */
#include "smile/linear_variance.h"

#include "core/error.h"
#include "smile/arbitrage_free/quintic.h"

enum {
    BLOCK = 64
};

/* vsi_find_piece, with the searches in step. */
static void find_pieces(const vsi_quintic *curve, size_t count, const double *ks, size_t *pieces)
{
    for (size_t i = 0; i < count; i++)
        pieces[i] = 0;
    for (size_t left = curve->break_count; left > 1; left -= left / 2)
        for (size_t i = 0; i < count; i++) {
            const size_t middle = pieces[i] + left / 2;
            pieces[i] = curve->breaks[middle] <= ks[i] ? middle : pieces[i];
        }
    for (size_t i = 0; i < count; i++)
        pieces[i] += curve->breaks[pieces[i]] <= ks[i];
}

static inline double value_on(const vsi_quintic *curve, size_t piece, double k)
{
    return vsi_piece_value(vsi_quintic_piece(curve, piece),
                           k - vsi_piece_origin(curve->breaks, piece));
}

/* The w of each curve's first or second smile. */
static void read_end(size_t count, const vsi_linear_variance *curves, size_t stride, size_t end,
                     const double *ks, double *ws)
{
    size_t pieces[BLOCK];
    if (stride == 0 && count > 1) {
        const vsi_quintic curve = vsi_quintic_of(curves->ends[end]);
        find_pieces(&curve, count, ks, pieces);
        for (size_t i = 0; i < count; i++)
            ws[i] = value_on(&curve, pieces[i], ks[i]);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const vsi_quintic curve = vsi_quintic_of(curves[i * stride].ends[end]);
        ws[i] = value_on(&curve, vsi_find_piece(curve.break_count, curve.breaks, ks[i]), ks[i]);
    }
}

static void fill_block(size_t count, const vsi_linear_variance *curves, size_t stride,
                       const double *strikes, double *vols)
{
    double ks[BLOCK], ws[2][BLOCK];
    for (size_t i = 0; i < count; i++)
        ks[i] = vsi_is_positive(strikes[i])
                    ? vsi_log_moneyness(strikes[i], curves[i * stride].forward)
                    : NAN;
    for (size_t end = 0; end < 2; end++)
        read_end(count, curves, stride, end, ks, ws[end]);
    for (size_t i = 0; i < count; i++) {
        const double share = curves[i * stride].share, time = curves[i * stride].time;
        const double vol = sqrt(((1.0 - share) * ws[0][i] + share * ws[1][i]) / time);
        vols[i] = vsi_is_positive(vol) ? vol : NAN;
    }
}

void vsi_linear_variance_vols(size_t count, const vsi_linear_variance *curves, size_t stride,
                              const double *strikes, double *vols)
{
    for (size_t i = 0; i < count; i += BLOCK)
        fill_block(count - i < BLOCK ? count - i : BLOCK, curves + i * stride, stride, strikes + i,
                   vols + i);
}
