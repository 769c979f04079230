#include "smile/arbitrage_free/peaks.h"

#include <math.h>

/* Readings of the density along one piece. It can turn fast where g is small. */
enum {
    FEW_READINGS = 4,
    MANY_READINGS = 16
};
static const double small_density_factor = 0.1;

typedef struct reading {
    double k;
    double factor; /* g */
    double trend;  /* the slope in k of the density of the price, over a positive kernel */
} reading;

/* The density is g exp(-d2^2 / 2) / (K sqrt(2 pi w)), so its trend is g' + g (ln kernel)'. */
static inline reading read_density(double k, vsi_variance v, double third_derivative)
{
    double gradient[3];
    vsi_density_factor_gradient(k, v, gradient);
    const double inverse = 1.0 / v.w, ratio = k * inverse;
    const double skew = 1.0 - 0.5 * k * v.slope * inverse;
    const double factor =
        skew * skew - 0.25 * v.slope * v.slope * (inverse + 0.25) + 0.5 * v.curvature;
    const double factor_slope = (gradient[0] - skew * inverse) * v.slope +
                                gradient[1] * v.curvature + 0.5 * third_derivative;
    const double kernel_slope = -1.5 - ratio + v.slope * (0.5 * (ratio * ratio - inverse) - 0.125);
    return (reading){k, factor, factor_slope + factor * kernel_slope};
}

/* A piece, or the part of a tail that is read. */
typedef struct stretch {
    const double *terms;
    double origin, start, length;
} stretch;

static double near_zero_k(double deviation)
{
    return -3.0 - 3.0 * deviation * deviation;
}

/* Each tail is read out to twice its break. Farther out its trend only steadies. */
static stretch stretch_of(const vsi_quintic *curve, size_t piece)
{
    const double origin = vsi_piece_origin(curve->breaks, piece);
    const double end = piece < curve->break_count ? curve->breaks[piece] : 2.0 * origin;
    const double start = piece > 0 ? origin : 2.0 * origin;
    return (stretch){vsi_quintic_piece(curve, piece), origin, start, end - start};
}

/* Both ends are read from just inside, as the trend jumps where a tail begins. */
static inline double place_of(const stretch *along, size_t step, size_t steps)
{
    return along->start +
           along->length * (1e-6 + (1.0 - 2e-6) / (double)(steps - 1) * (double)step);
}

static inline reading read_stretch(const stretch *along, double k)
{
    const double offset = k - along->origin;
    return read_density(k, vsi_piece_jet(along->terms, offset),
                        vsi_piece_third_derivative(along->terms, offset));
}

/* Reads the stretch at even steps, closer ones if `close` or if g gets small. Returns how many. */
static size_t read_along(const stretch *along, bool close, reading *readings)
{
    for (size_t i = 0; i < FEW_READINGS && !close; i++) {
        readings[i] = read_stretch(along, place_of(along, i, FEW_READINGS));
        close = readings[i].factor < small_density_factor;
    }
    for (size_t i = 0; i < MANY_READINGS && close; i++)
        readings[i] = read_stretch(along, place_of(along, i, MANY_READINGS));
    return close ? MANY_READINGS : FEW_READINGS;
}

/* Of the density of k, in which a spike towards a price of 0 is low. Up to a constant. */
static double log_height(const vsi_quintic *curve, double k)
{
    const vsi_variance v = vsi_quintic_at(curve, k);
    const double shifted = k + 0.5 * v.w;
    return log(vsi_density_factor(k, v) / sqrt(v.w)) - 0.5 * shifted * shifted / v.w;
}

static vsi_peaks rank_peaks(const vsi_quintic *curve, size_t count, const double *places)
{
    double heights[VSI_MAX_PIECES], top = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        heights[i] = log_height(curve, places[i]);
        top = vsi_greater(heights[i], top);
    }
    vsi_peaks peaks = {0};
    for (size_t i = 0; i < count; i++) {
        if (!(heights[i] > top + log(0.05))) {
            peaks.minor++;
            continue;
        }
        peaks.first = peaks.major++ == 0 ? places[i] : peaks.first;
        peaks.highest = heights[i] == top ? places[i] : peaks.highest;
        peaks.last = places[i];
    }
    return peaks;
}

vsi_peaks vsi_find_peaks(const vsi_quintic *curve, double deviation)
{
    double places[VSI_MAX_PIECES], ripple = 0.0;
    size_t count = 0;
    bool near_zero = vsi_quintic_left_slope(curve) > VSI_STEEPEST_FALLING_WING + 1e-3;
    reading readings[MANY_READINGS], before = {-INFINITY, NAN, 1.0};
    for (size_t piece = 0; piece <= curve->break_count; piece++) {
        const stretch along = stretch_of(curve, piece);
        const size_t steps = read_along(&along, false, readings);
        for (const reading *at = readings; at < readings + steps; at++) {
            if (at->k < near_zero_k(deviation)) {
                near_zero |= at->trend < 0.0;
                continue;
            }
            if (before.trend > 0.0 && !(at->trend > 0.0) && count < VSI_MAX_PIECES)
                places[count++] = before.k > -INFINITY ? 0.5 * (before.k + at->k) : at->k;
            ripple += vsi_greater(fabs(at->factor - before.factor), 0.0);
            before = *at;
        }
    }
    vsi_peaks peaks = rank_peaks(curve, count, places);
    peaks.near_zero = near_zero;
    peaks.ripple = ripple;
    return peaks;
}

/* How steep the density must be. Negative near and between the peaks, where it is free. */
static double least_trend(double deviation, vsi_outline outline, double k)
{
    const double distance =
        vsi_greater(outline.rise_until - k, k - outline.fall_from) - 0.15 * deviation;
    return 0.05 * vsi_lesser(4.0 * distance, deviation) / (deviation * deviation + k * k);
}

static double direction_at(vsi_outline outline, double k)
{
    return k < outline.rise_until ? 1.0 : -1.0;
}

size_t vsi_outline_faults(const vsi_quintic *curve, double deviation, vsi_outline outline,
                          double faults[VSI_MAX_FAULTS])
{
    reading readings[MANY_READINGS];
    double worst = 0.0;
    size_t count = 0;
    for (size_t piece = 0; piece <= curve->break_count; piece++) {
        const stretch along = stretch_of(curve, piece);
        const size_t steps = read_along(&along, true, readings);
        for (size_t i = 0; i < steps && count < VSI_MAX_FAULTS; i++) {
            const double k = readings[i].k;
            if (!outline.from_zero && k < near_zero_k(deviation))
                continue;
            const double margin = least_trend(deviation, outline, k);
            const double slack =
                margin > 0.0 ? direction_at(outline, k) * readings[i].trend - 0.5 * margin : 0.0;
            if (slack >= 0.0) {
                worst = 0.0;
            } else if (slack < worst) {
                count += worst == 0.0;
                faults[count - 1] = k;
                worst = slack;
            }
        }
    }
    return count;
}

double vsi_outline_shortfall(const vsi_quintic *curve, double deviation, vsi_outline outline,
                             double k, double gradient[4])
{
    const size_t piece = vsi_find_piece(curve->break_count, curve->breaks, k);
    const double *terms = vsi_quintic_piece(curve, piece);
    const double offset = k - vsi_piece_origin(curve->breaks, piece);
    const vsi_variance v = vsi_piece_jet(terms, offset);
    const double third = vsi_piece_third_derivative(terms, offset);
    const double trend = read_density(k, v, third).trend, direction = direction_at(outline, k);
    const double steps[3] = {1e-7 * v.w, 1e-7 * deviation, 1e-7};
    const vsi_variance moved[3] = {{v.w + steps[0], v.slope, v.curvature},
                                   {v.w, v.slope + steps[1], v.curvature},
                                   {v.w, v.slope, v.curvature + steps[2]}};
    for (size_t i = 0; i < 3; i++)
        gradient[i] = direction * (read_density(k, moved[i], third).trend - trend) / steps[i];
    gradient[3] = 0.5 * direction;
    return least_trend(deviation, outline, k) - direction * trend;
}
