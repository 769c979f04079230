#include "smile/arbitrage_free/certificate.h"

#include <math.h>
#include <string.h>

enum {
    BUTTERFLY_DEGREE = 18, /* of 4 w^2 g */
    MAX_HALVINGS = 10
};

/* A proof must clear zero by this share of the terms involved, which is far above rounding. */
static const double clearance = 1e-12;

static double least_of(size_t degree, const double *values)
{
    double least = values[0], sum = 0.0;
    for (size_t i = 0; i <= degree; i++) {
        least = vsi_lesser(values[i], least);
        sum += values[i];
    }
    return isfinite(sum) ? least : -INFINITY;
}

static double size_of(size_t degree, const double *powers)
{
    double size = 0.0;
    for (size_t i = 0; i <= degree; i++)
        size += fabs(powers[i]);
    return size;
}

/* From the coefficients of powers to those of the Bernstein basis on [0, 1], in place. */
static inline void to_bernstein(size_t degree, double *values)
{
    double inverse_binomial = 1.0;
#pragma GCC unroll 18
    for (size_t i = 1; i <= degree; i++) {
        inverse_binomial *= (double)i / (double)(degree + 1 - i);
        values[i] *= inverse_binomial;
    }
#pragma GCC unroll 18
    for (size_t pass = 1; pass <= degree; pass++)
#pragma GCC unroll 18
        for (size_t i = degree; i >= pass; i--)
            values[i] += values[i - 1];
}

/* De Casteljau's rule at the middle. */
static void halve(size_t degree, const double *whole, double *left, double *right)
{
    memcpy(right, whole, (degree + 1) * sizeof *right);
    for (size_t pass = 0; pass <= degree; pass++) {
        left[pass] = right[0];
        for (size_t i = 0; i + pass < degree; i++)
            right[i] = 0.5 * (right[i] + right[i + 1]);
    }
}

/* Whether the polynomial exceeds `level` on [0, 1]. If not, `place` is near its minimum. */
static bool stays_above(size_t degree, const double *bernstein, double level, int halvings,
                        double *place)
{
    if (least_of(degree, bernstein) > level)
        return true;
    *place = 0.5;
    const bool refuted = !(bernstein[0] > level && bernstein[degree] > level);
    if (halvings == MAX_HALVINGS || (refuted && halvings >= MAX_HALVINGS / 2))
        return false;
    double halves[2][BUTTERFLY_DEGREE + 1];
    halve(degree, bernstein, halves[0], halves[1]);
    const size_t lower = least_of(degree, halves[1]) < least_of(degree, halves[0]);
    for (size_t turn = 0; turn < 2; turn++) {
        const size_t half = lower ^ turn;
        if (!stays_above(degree, halves[half], level, halvings + 1, place)) {
            *place = 0.5 * ((double)half + *place);
            return false;
        }
    }
    return true;
}

static inline void multiply(size_t a_degree, const double *a, size_t b_degree, const double *b,
                            double *restrict product)
{
    memset(product, 0, (a_degree + b_degree + 1) * sizeof *product);
#pragma GCC unroll 11
    for (size_t i = 0; i <= a_degree; i++)
#pragma GCC unroll 11
        for (size_t j = 0; j <= b_degree; j++)
            product[i + j] += a[i] * b[j];
}

/* The quintic on [start, start + width] as a polynomial on [0, 1]. */
static void restrict_quintic(const double *terms, double start, double width, double *powers)
{
    memcpy(powers, terms, VSI_TERMS * sizeof *powers);
#pragma GCC unroll 5
    for (size_t pass = 0; pass + 1 < VSI_TERMS; pass++)
#pragma GCC unroll 5
        for (size_t i = VSI_TERMS - 1; i > pass; i--)
            powers[i - 1] += start * powers[i];
    double scale = 1.0;
    for (size_t i = 1; i < VSI_TERMS; i++) {
        scale *= width;
        powers[i] *= scale;
    }
}

/* Bounds from the leading coefficient less the size of the others, which settle most pieces. */
static bool plainly_free_of_butterflies(const double *w, const double *skew, const double *slope,
                                        const double *curvature)
{
    const double least_w = w[0] - size_of(4, w + 1), most_w = size_of(5, w);
    const double least_skew = vsi_greater(fabs(skew[0]) - size_of(4, skew + 1), 0.0);
    const double most_slope = size_of(4, slope);
    const double least_curvature = curvature[0] - size_of(2, curvature + 1);
    const double gain = least_skew * least_skew / (most_w * most_w) + 2.0 * least_curvature;
    return least_w > 0.0 && gain > 1e-3 + most_slope * most_slope * (1.0 / least_w + 0.25);
}

/* 4 w^2 g = (2w - k w')^2 + 2 w^2 w'' - w'^2 (w + w^2 / 4). */
static bool piece_is_free_of_butterflies(const double *terms, double origin, double width,
                                         double *place)
{
    double w[6], slope[5], curvature[4], skew[6];
    restrict_quintic(terms, 0.0, width, w);
    const double inverse_width = 1.0 / width;
    for (size_t i = 0; i < 5; i++)
        slope[i] = (double)(i + 1) * w[i + 1] * inverse_width;
    for (size_t i = 0; i < 4; i++)
        curvature[i] = (double)(i + 1) * slope[i + 1] * inverse_width;
    for (size_t i = 0; i < 6; i++)
        skew[i] = (2.0 - (double)i) * w[i] - (i < 5 ? origin * slope[i] : 0.0);
    if (plainly_free_of_butterflies(w, skew, slope, curvature))
        return true;

    double square[11], skew_square[11], slope_square[9], convexity[14], total[19];
    multiply(5, w, 5, w, square);
    multiply(5, skew, 5, skew, skew_square);
    multiply(4, slope, 4, slope, slope_square);
    multiply(3, curvature, 10, square, convexity);
    for (size_t i = 0; i <= 10; i++)
        square[i] = -0.25 * square[i] - (i <= 5 ? w[i] : 0.0);
    multiply(8, slope_square, 10, square, total);
    const double size = size_of(18, total) + size_of(13, convexity) + size_of(10, skew_square);
    for (size_t i = 0; i <= 13; i++)
        total[i] += 2.0 * convexity[i] + (i <= 10 ? skew_square[i] : 0.0);

    const double w_size = size_of(5, w);
    to_bernstein(5, w);
    to_bernstein(BUTTERFLY_DEGREE, total);
    return stays_above(5, w, clearance * w_size, 0, place) &&
           stays_above(BUTTERFLY_DEGREE, total, clearance * size, 0, place);
}

/* On the line w = a + b k, 4 g = (1 + a x)^2 - b^2 (x + 1/4) with x = 1 / w: a parabola, of which
 * the tail covers the part from x = 0 to the break. */
static bool tail_is_free_of_butterflies(const double *terms, double origin, double outwards,
                                        double *fault)
{
    const double w = terms[0], b = terms[1], a = w - b * origin;
    *fault = origin;
    if (!(w > 0.0 && outwards * b >= 0.0 && fabs(b) < 2.0))
        return false;
    double x = 1.0 / w;
    const double vertex = (0.5 * b * b - a) / (a * a);
    if (b != 0.0 && vertex > 0.0 && vertex < x) {
        x = vertex;
        *fault = (1.0 / x - a) / b;
    }
    const double skew = 1.0 + a * x;
    return skew * skew > (1.0 + clearance) * b * b * (x + 0.25);
}

size_t vsi_butterfly_faults(const vsi_quintic *curve, double faults[VSI_MAX_FAULTS])
{
    const size_t last = curve->break_count;
    size_t count = 0;
    count += !tail_is_free_of_butterflies(curve->terms, curve->breaks[0], -1.0, faults);
    for (size_t piece = 1; piece < last; piece++) {
        const double origin = curve->breaks[piece - 1], width = curve->breaks[piece] - origin;
        double place = 0.0;
        if (!piece_is_free_of_butterflies(vsi_quintic_piece(curve, piece), origin, width, &place))
            faults[count++] = origin + place * width;
    }
    count += !tail_is_free_of_butterflies(vsi_quintic_piece(curve, last), curve->breaks[last - 1],
                                          1.0, faults + count);
    return count;
}

static double piece_end(const vsi_quintic *curve, size_t piece)
{
    return piece < curve->break_count ? curve->breaks[piece] : INFINITY;
}

size_t vsi_calendar_faults(const vsi_quintic *earlier, const vsi_quintic *later,
                           double faults[VSI_MAX_FAULTS])
{
    size_t count = 0, below = 0, above = 0;
    double start = vsi_lesser(earlier->breaks[0], later->breaks[0]);
    if (!(vsi_quintic_left_slope(later) >= vsi_quintic_left_slope(earlier)))
        faults[count++] = start;
    for (;;) {
        below += piece_end(earlier, below) <= start;
        above += piece_end(later, above) <= start;
        const double end = vsi_lesser(piece_end(earlier, below), piece_end(later, above));
        if (end == INFINITY)
            break;
        double floor[VSI_TERMS], gap[VSI_TERMS], place = 0.0;
        restrict_quintic(vsi_quintic_piece(earlier, below),
                         start - vsi_piece_origin(earlier->breaks, below), end - start, floor);
        restrict_quintic(vsi_quintic_piece(later, above),
                         start - vsi_piece_origin(later->breaks, above), end - start, gap);
        for (size_t i = 0; i < VSI_TERMS; i++)
            gap[i] -= floor[i];
        to_bernstein(5, gap);
        if (!stays_above(5, gap, clearance * size_of(5, floor), 0, &place))
            faults[count++] = start + place * (end - start);
        start = end;
    }
    if (!(vsi_quintic_right_slope(later) >= vsi_quintic_right_slope(earlier)))
        faults[count++] = start;
    return count;
}
