#include "smile/arbitrage_free/basis.h"

#include <math.h>
#include <string.h>

enum {
    DEGREE = VSI_TERMS - 1,
    MIN_INTERVALS = 8
};

_Static_assert(VSI_MAX_BREAKS + DEGREE - 1 <= VSI_MAX_UNKNOWNS, "the splines must fit a programme");

static const double wing_stiffness = 3.0;

typedef double piece_powers[VSI_TERMS][VSI_BAND];

/* The recurrence of Cox and de Boor on polynomials, for the interval that starts at knots[0]. */
static void build_piece(const double *knots, piece_powers powers)
{
    double splines[VSI_BAND][VSI_TERMS] = {{1.0}};
#pragma GCC unroll 5
    for (int degree = 1; degree <= DEGREE; degree++) {
        double carried[VSI_TERMS] = {0.0};
#pragma GCC unroll 5
        for (int j = 0; j < degree; j++) {
            const double start = knots[j + 1 - degree];
            const double inverse = 1.0 / (knots[j + 1] - start), lead = knots[0] - start;
            double lower = 0.0;
#pragma GCC unroll 6
            for (int power = 0; power <= degree; power++) {
                const double term = splines[j][power];
                const double rising = (lead * term + lower) * inverse;
                splines[j][power] = carried[power] + term - rising;
                carried[power] = rising;
                lower = term;
            }
        }
        memcpy(splines[degree], carried, sizeof carried);
    }
    for (size_t power = 0; power < VSI_TERMS; power++)
        for (size_t j = 0; j < VSI_BAND; j++)
            powers[power][j] = splines[j][power];
}

void vsi_basis_row(const vsi_basis *basis, size_t piece, double offset, const double shares[4],
                   double *row)
{
    const double t = offset, a = shares[0], b = shares[1], c = shares[2], d = shares[3];
    const double of_power[VSI_TERMS] = {a,
                                        a * t + b,
                                        (a * t + 2.0 * b) * t + 2.0 * c,
                                        ((a * t + 3.0 * b) * t + 6.0 * c) * t + 6.0 * d,
                                        (((a * t + 4.0 * b) * t + 12.0 * c) * t + 24.0 * d) * t,
                                        (((a * t + 5.0 * b) * t + 20.0 * c) * t + 60.0 * d) * t *
                                            t};
    double sums[VSI_BAND] = {0.0};
    for (size_t power = 0; power < VSI_TERMS; power++)
        for (size_t j = 0; j < VSI_BAND; j++)
            sums[j] += of_power[power] * basis->powers[piece][power][j];
    memcpy(row, sums, sizeof sums);
}

/* Spends the outermost spline of an end piece on cancelling the others' curvature at `offset`, and
 * continues the piece from there as the tail. */
static void attach_tail(vsi_basis *basis, size_t piece, double offset, size_t outermost,
                        size_t tail)
{
    double curvatures[VSI_BAND];
    vsi_basis_row(basis, piece, offset, (const double[4]){0.0, 0.0, 1.0}, curvatures);
    for (size_t power = 0; power < VSI_TERMS; power++) {
        double *row = basis->powers[piece][power];
        const double share = row[outermost] / curvatures[outermost];
        for (size_t j = 0; j < VSI_BAND; j++)
            row[j] -= share * curvatures[j];
        row[outermost] = 0.0;
    }
    memset(basis->powers[tail], 0, sizeof(piece_powers));
    vsi_basis_row(basis, piece, offset, (const double[4]){1.0}, basis->powers[tail][0]);
    vsi_basis_row(basis, piece, offset, (const double[4]){0.0, 1.0}, basis->powers[tail][1]);
}

void vsi_basis_build(vsi_basis *basis, double deviation, double low, double high, double spacing)
{
    const double start = asinh(low / deviation), span = asinh(high / deviation) - start;
    const size_t intervals =
        (size_t)vsi_lesser(vsi_greater(ceil(span / spacing), MIN_INTERVALS), VSI_MAX_BREAKS - 1);
    const double step = span / (double)intervals, ratio = exp(step);
    double knots[VSI_MAX_BREAKS + 2 * DEGREE] = {0.0}, growth = exp(start - DEGREE * step);
    for (size_t i = 0; i <= intervals + 2 * (size_t)DEGREE; i++) {
        knots[i] = 0.5 * deviation * (growth - 1.0 / growth);
        growth *= ratio;
    }
    basis->deviation = deviation;
    basis->break_count = intervals + 1;
    memcpy(basis->breaks, knots + DEGREE, basis->break_count * sizeof *knots);
    for (size_t i = 0; i < intervals; i++)
        build_piece(knots + DEGREE + i, basis->powers[i + 1]);
    attach_tail(basis, 1, 0.0, 0, 0);
    attach_tail(basis, intervals, basis->breaks[intervals] - basis->breaks[intervals - 1], DEGREE,
                intervals + 1);
}

static bool spans(vsi_span span, double k)
{
    return k >= span.low && k <= span.high;
}

/* With v = w / deviation^2 and z = k / deviation, the penalty is the integral over z of
 * (1 + z^2)^1.5 v'''^2, which lets curvature change less the farther out it is. Beyond the quotes a
 * penalty on v''^2 keeps the wings plain however weak the smoothing. A trace of v'^2 at the money
 * makes a lone quote give a flat smile. */
void vsi_basis_roughness(const vsi_basis *basis, const vsi_smoothing *smoothing,
                         vsi_banded_system *system)
{
    static const double nodes[3] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double weights[3] = {5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0};
    const double deviation = basis->deviation;
    system->size = basis->break_count + DEGREE - 1;
    memset(system->matrix, 0, system->size * sizeof *system->matrix);
    memset(system->right_side, 0, system->size * sizeof *system->right_side);
    for (size_t piece = 1; piece < basis->break_count; piece++) {
        const double origin = basis->breaks[piece - 1], width = basis->breaks[piece] - origin;
        double row[VSI_BAND];
        for (size_t i = 0; i < 3; i++) {
            const double offset = nodes[i] * width, z = (origin + offset) / deviation;
            const double reach = 1.0 + z * z, scale = weights[i] * width / deviation * sqrt(reach);
            const double weight = spans(smoothing->eased, origin + offset) ? smoothing->eased_weight
                                                                           : smoothing->weight;
            vsi_basis_row(basis, piece, offset, (const double[4]){0.0, 0.0, 0.0, deviation}, row);
            vsi_banded_add(system, piece - 1, row, weight * scale * reach, 0.0);
            if (!spans(smoothing->quoted, origin + offset)) {
                vsi_basis_row(basis, piece, offset, (const double[4]){0.0, 0.0, 1.0}, row);
                vsi_banded_add(system, piece - 1, row, wing_stiffness * scale, 0.0);
            }
        }
    }
    double row[VSI_BAND];
    const size_t middle = vsi_find_piece(basis->break_count, basis->breaks, 0.0);
    vsi_basis_row(basis, middle, -vsi_piece_origin(basis->breaks, middle),
                  (const double[4]){0.0, 1.0 / deviation}, row);
    vsi_banded_add(system, vsi_basis_first(basis, middle), row, 1e-4 * smoothing->weight, 0.0);
    /* The two splines spent on the tails touch nothing. */
    system->matrix[0][0] = system->matrix[system->size - 1][0] = 1.0;
}

void vsi_basis_combine(const vsi_basis *basis, const double *multiples, double *terms)
{
    for (size_t piece = 0; piece <= basis->break_count; piece++) {
        double x[VSI_BAND];
        memcpy(x, multiples + vsi_basis_first(basis, piece), sizeof x);
        for (size_t power = 0; power < VSI_TERMS; power++) {
            const double *c = basis->powers[piece][power];
            terms[piece * VSI_TERMS + power] = (c[0] * x[0] + c[2] * x[2] + c[4] * x[4]) +
                                               (c[1] * x[1] + c[3] * x[3] + c[5] * x[5]);
        }
    }
}
