/* Between two neighbouring breaks of either curve,
 *
 *     4 w^2 g = (2w - k w')^2 + 2 w^2 w'' - w'^2 (w + w^2 / 4)
 *
 * is a polynomial of degree 4 in the share and 18 in k. The other conditions (w > 0, and wings that
 * rise outwards more slowly than 2) are linear, and so follow from the two certificates. */
#include "smile/linear_variance.h"

#include "numeric/patch.h"
#include "smile/arbitrage_free/quintic.h"

/* For a whole pair, which bounds the time of a proof. */
enum {
    MAX_HALVINGS = 1000
};

/* A proof must clear zero by this share of the terms involved, which is far above rounding. */
static const double CLEARANCE = 1e-12;

/* Part of one curve, as rising powers of a variable that runs from `from` to `to`. */
typedef struct arc {
    double w[VSI_TERMS], slope[VSI_TERMS - 1], curvature[VSI_TERMS - 2];
    double skew[VSI_TERMS]; /* 2w - k w' */
    double from, to;
} arc;

static arc arc_of(const vsi_quintic *curve, double start, double end)
{
    const size_t piece = vsi_find_piece(curve->break_count, curve->breaks, start);
    const double *terms = vsi_quintic_piece(curve, piece);
    const double origin = vsi_piece_origin(curve->breaks, piece);
    arc result = {.from = start - origin, .to = end - origin};
    for (size_t i = 0; i < VSI_TERMS; i++) {
        result.w[i] = terms[i];
        result.skew[i] = (2.0 - (double)i) * terms[i];
        if (i >= 1) {
            result.slope[i - 1] = (double)i * terms[i];
            result.skew[i - 1] -= origin * result.slope[i - 1];
        }
        if (i >= 2)
            result.curvature[i - 2] = (double)(i * (i - 1)) * terms[i];
    }
    return result;
}

/* The mixed curve, with a row for each smile. `one` and `short_one` stand for 1, and give each term
 * of the sum the same degrees. */
typedef struct mix {
    vsi_patch w, slope, curvature, skew, one, short_one;
} mix;

static void set_row(vsi_patch *patch, size_t row, size_t columns, const double *powers,
                    double scale, const arc *part)
{
    patch->rows = 2;
    patch->columns = columns;
    vsi_patch_set_row(patch, row, powers, scale, part->from, part->to);
}

/* Scaling a whole row only changes how the shares are numbered. This scale makes the polynomial
 * about as large at both ends, however much the variance grows. */
static void set_rows(mix *mixed, size_t row, const arc *part)
{
    static const double one[VSI_TERMS] = {1.0};
    const double scale = 1.0 / sqrt(vsi_piece_value(part->w, part->from));
    set_row(&mixed->w, row, VSI_TERMS, part->w, scale, part);
    set_row(&mixed->slope, row, VSI_TERMS - 1, part->slope, scale, part);
    set_row(&mixed->curvature, row, VSI_TERMS - 2, part->curvature, scale, part);
    set_row(&mixed->skew, row, VSI_TERMS, part->skew, scale, part);
    set_row(&mixed->one, row, VSI_TERMS, one, scale, part);
    set_row(&mixed->short_one, row, VSI_TERMS - 1, one, scale, part);
}

/* Gives the size of the terms of 4 w^2 g. */
static double expand(const arc arcs[2], vsi_patch *total)
{
    mix mixed;
    set_rows(&mixed, 0, &arcs[0]);
    set_rows(&mixed, 1, &arcs[1]);
    vsi_patch factor, loss, term;
    vsi_patch_multiply(&mixed.short_one, &mixed.skew, &factor);
    vsi_patch_multiply(&factor, &factor, total);

    vsi_patch_multiply(&mixed.curvature, &mixed.one, &factor);
    vsi_patch_multiply(&mixed.w, &factor, &term);
    vsi_patch_multiply(&mixed.slope, &mixed.slope, &factor);
    vsi_patch_add(&mixed.one, 0.25, &mixed.w);
    vsi_patch_multiply(&mixed.one, &factor, &loss);
    vsi_patch_add(&loss, -2.0, &term);
    vsi_patch_multiply(&mixed.w, &loss, &term);

    const double size = vsi_patch_size(total) + vsi_patch_size(&term);
    vsi_patch_add(total, -1.0, &term);
    return size;
}

static bool arcs_are_proven(const arc arcs[2], size_t *budget)
{
    vsi_patch total;
    const double size = expand(arcs, &total);
    return vsi_patch_exceeds(&total, CLEARANCE * size, budget);
}

/* Beyond `k` both curves are straight. Where the mixed one, of slope b, has risen by x from w0,
 * its skew has risen by x from s0, and the polynomial has changed by
 *
 *     x (2 s0 - b^2 (1 + w0 / 2)) + x^2 (1 - b^2 / 4).
 *
 * That is positive from some x on, so a finite range of x settles the whole tail. */
static bool tails_are_proven(const vsi_quintic curves[2], bool right, double k, size_t *budget)
{
    arc arcs[2];
    double most_w = 0.0, most_square = 0.0, least_skew = INFINITY;
    for (size_t i = 0; i < 2; i++) {
        const size_t piece = right ? curves[i].break_count : 0;
        const double *terms = vsi_quintic_piece(&curves[i], piece), b = terms[1];
        const double w = terms[0] + b * (k - vsi_piece_origin(curves[i].breaks, piece));
        arcs[i] = (arc){.w = {w, 1.0}, .slope = {b}, .skew = {2.0 * w - k * b, 1.0}};
        most_w = vsi_greater(most_w, w);
        most_square = vsi_greater(most_square, b * b);
        least_skew = vsi_lesser(least_skew, arcs[i].skew[0]);
    }
    const double fall = most_square * (1.0 + 0.5 * most_w) - 2.0 * least_skew;
    arcs[0].to = arcs[1].to = vsi_greater(0.0, fall / (1.0 - 0.25 * most_square));
    return arcs_are_proven(arcs, budget);
}

static double next_break(const vsi_quintic *curve, double k)
{
    const size_t piece = vsi_find_piece(curve->break_count, curve->breaks, k);
    return piece < curve->break_count ? curve->breaks[piece] : INFINITY;
}

bool vsi_linear_variance_is_proven(const vs_smile *first, const vs_smile *second)
{
    if (!vsi_are_quintics(first, second))
        return false;
    const vsi_quintic curves[] = {vsi_quintic_of(first), vsi_quintic_of(second)};
    size_t budget = MAX_HALVINGS;
    double start = vsi_lesser(curves[0].breaks[0], curves[1].breaks[0]);
    if (!tails_are_proven(curves, false, start, &budget))
        return false;
    for (;;) {
        const double end = vsi_lesser(next_break(&curves[0], start), next_break(&curves[1], start));
        if (end == INFINITY)
            return tails_are_proven(curves, true, start, &budget);
        const arc arcs[] = {arc_of(&curves[0], start, end), arc_of(&curves[1], start, end)};
        if (!arcs_are_proven(arcs, &budget))
            return false;
        start = end;
    }
}
