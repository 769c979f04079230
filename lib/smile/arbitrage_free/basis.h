/* The quintic B-splines that a curve is fitted in, and their penalty on roughness. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_BASIS_H
#define VSI_SMILE_ARBITRAGE_FREE_BASIS_H

#include "numeric/banded_program.h"
#include "smile/arbitrage_free/quintic.h"

/* Every combination has no curvature at the outer breaks and goes on straight from there, so it is
 * twice continuously differentiable at every k. */
typedef struct vsi_basis {
    size_t break_count;
    double deviation;
    double breaks[VSI_MAX_BREAKS];
    /* [piece][power][j] belongs to spline vsi_basis_first(piece) + j. */
    double powers[VSI_MAX_PIECES][VSI_TERMS][VSI_BAND];
} vsi_basis;

/* Breaks from `low` to `high`, even in asinh(k / deviation) and about `spacing` apart in it. */
void vsi_basis_build(vsi_basis *basis, double deviation, double low, double high, double spacing);

typedef struct vsi_span {
    double low, high; /* empty unless low <= high */
} vsi_span;

typedef struct vsi_smoothing {
    double weight, eased_weight;
    vsi_span eased;  /* the k where `eased_weight` holds */
    vsi_span quoted; /* the k beyond which the wings begin */
} vsi_smoothing;

/* Sets `system` to the penalty alone. */
void vsi_basis_roughness(const vsi_basis *basis, const vsi_smoothing *smoothing,
                         vsi_banded_system *system);

/* The coefficients of the curve that has these multiples of the splines. */
void vsi_basis_combine(const vsi_basis *basis, const double *multiples, double *terms);

/* The multiples of the splines in shares[0] w + shares[1] w' + shares[2] w'' + shares[3] w''', at
 * `offset` from the origin of a piece. */
void vsi_basis_row(const vsi_basis *basis, size_t piece, double offset, const double shares[4],
                   double *row);

static inline size_t vsi_basis_first(const vsi_basis *basis, size_t piece)
{
    return piece - (piece > 0) - (piece == basis->break_count);
}

/* The same as vsi_basis_row for w alone. */
static inline void vsi_basis_values(const vsi_basis *basis, size_t piece, double t,
                                    double *restrict row)
{
    const double(*c)[VSI_BAND] = basis->powers[piece];
    for (size_t j = 0; j < VSI_BAND; j++)
        row[j] =
            c[0][j] + t * (c[1][j] + t * (c[2][j] + t * (c[3][j] + t * (c[4][j] + t * c[5][j]))));
}

#endif
