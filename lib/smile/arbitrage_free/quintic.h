/* Total variance as a piecewise quintic in k with straight tails: what the method stores. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_QUINTIC_H
#define VSI_SMILE_ARBITRAGE_FREE_QUINTIC_H

#include "smile/smile.h"

enum {
    VSI_TERMS = 6,
    VSI_MAX_BREAKS = 97,
    VSI_MAX_PIECES = VSI_MAX_BREAKS + 1
};

/* Piece 0 is the left tail, piece p > 0 starts at breaks[p - 1], and the last is the right tail.
 * Each has VSI_TERMS coefficients, of the rising powers of k less the piece's origin. A smile's
 * values are the breaks and then the coefficients. */
typedef struct vsi_quintic {
    size_t break_count;
    const double *breaks, *terms;
} vsi_quintic;

static inline size_t vsi_quintic_value_count(size_t break_count)
{
    return break_count + (break_count + 1) * VSI_TERMS;
}

static inline vsi_quintic vsi_quintic_of(const vs_smile *smile)
{
    const size_t count = (smile->value_count - VSI_TERMS) / (VSI_TERMS + 1);
    return (vsi_quintic){count, smile->values, smile->values + count};
}

static inline double vsi_piece_origin(const double *breaks, size_t piece)
{
    return breaks[piece - (piece > 0)];
}

/* A binary search without branches, as strikes come in any order. */
static inline size_t vsi_find_piece(size_t break_count, const double *breaks, double k)
{
    size_t low = 0;
    for (size_t count = break_count; count > 1; count -= count / 2)
        low = breaks[low + count / 2] <= k ? low + count / 2 : low;
    return low + (breaks[low] <= k);
}

static inline double vsi_piece_value(const double *c, double t)
{
    return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5]))));
}

static inline vsi_variance vsi_piece_jet(const double *c, double t)
{
    return (vsi_variance){
        vsi_piece_value(c, t),
        c[1] + t * (2.0 * c[2] + t * (3.0 * c[3] + t * (4.0 * c[4] + t * (5.0 * c[5])))),
        2.0 * c[2] + t * (6.0 * c[3] + t * (12.0 * c[4] + t * (20.0 * c[5])))};
}

static inline double vsi_piece_third_derivative(const double *c, double t)
{
    return 6.0 * c[3] + t * (24.0 * c[4] + t * (60.0 * c[5]));
}

static inline const double *vsi_quintic_piece(const vsi_quintic *curve, size_t piece)
{
    return curve->terms + piece * VSI_TERMS;
}

static inline vsi_variance vsi_quintic_at(const vsi_quintic *curve, double k)
{
    const size_t piece = vsi_find_piece(curve->break_count, curve->breaks, k);
    return vsi_piece_jet(vsi_quintic_piece(curve, piece),
                         k - vsi_piece_origin(curve->breaks, piece));
}

/* Both are positive where w rises outwards. */
static inline double vsi_quintic_left_slope(const vsi_quintic *curve)
{
    return -curve->terms[1];
}

static inline double vsi_quintic_right_slope(const vsi_quintic *curve)
{
    return vsi_quintic_piece(curve, curve->break_count)[1];
}

/* Unlike fmin and fmax these are inlined. They give `b` if either is NaN. */
static inline double vsi_lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double vsi_greater(double a, double b)
{
    return a > b ? a : b;
}

#endif
