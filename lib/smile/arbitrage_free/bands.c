#include "smile/arbitrage_free/bands.h"

#include <math.h>

/* Total variances and log-moneyness are held to these, so that no power of them overflows. */
static const double least_variance = 1e-16, most_variance = 1e4, most_k = 1500.0;

/* No band is narrower than this share of its variance. */
static const double least_width = 1e-5;

/* The noise of a single figure where it cannot be estimated, as a share of its variance. */
static const double assumed_noise = 4e-3;

/* The mean square noise that is assumed of the middle of a spread, in half-widths. */
static const double spread_scatter = 0.05;

enum {
    NOISE_WINDOW = 15
};

/* The bands that have a middle, by ascending k. */
typedef struct quoted_bands {
    vsi_band *items;
    const size_t *indices;
    size_t count;
} quoted_bands;

static vsi_band *quoted_at(const quoted_bands *quoted, size_t i)
{
    return quoted->items + quoted->indices[i];
}

static double clamp(double value, double low, double high)
{
    return vsi_lesser(vsi_greater(value, low), high);
}

static double variance_of(double vol, double time)
{
    return clamp(vol * vol * time, least_variance, most_variance);
}

static bool is_single(const vsi_band *band)
{
    return band->low == band->high;
}

/* A single figure leaves with no width yet, and its resolution in `half_width`. */
static vsi_band band_of(const vsi_point *point, const vsi_market *market)
{
    const double time = market->time;
    vsi_band band = {.k = clamp(log(point->strike / market->forward), -most_k, most_k)};
    band.low = point->bid_vol > 0.0 ? variance_of(point->bid_vol, time) : -INFINITY;
    band.high = point->ask_vol > 0.0 ? variance_of(point->ask_vol, time) : INFINITY;
    if (isnan(point->vol)) {
        band.low = -INFINITY;
        band.middle = NAN;
        band.half_width = 0.05 * vsi_lesser(band.high, most_variance);
        return band;
    }
    band.middle = variance_of(point->vol, time);
    const double below = band.middle - band.low, above = band.high - band.middle;
    band.half_width = below + above < INFINITY ? 0.5 * (below + above) : vsi_lesser(below, above);
    if (!(band.half_width > least_width * band.middle && band.half_width < INFINITY)) {
        band.exact = band.half_width < INFINITY;
        band.low = band.high = band.middle;
        band.half_width = band.middle * clamp(2.0 * point->resolution / point->vol, 0.0, 1.0);
    }
    return band;
}

static double median_of(size_t count, const double *values)
{
    double sorted[NOISE_WINDOW] = {0.0};
    for (size_t i = 0; i < count; i++) {
        size_t place = i;
        for (; place > 0 && sorted[place - 1] > values[i]; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = values[i];
    }
    return sorted[count / 2];
}

/* The fourth divided difference of five middles, scaled so that independent noise of one unit in
 * each gives one unit, as a share of the central one. A smooth curve leaves almost nothing. */
static double roughness_around(const quoted_bands *quoted, size_t centre)
{
    double sum = 0.0, norm = 0.0;
    for (size_t i = centre - 2; i <= centre + 2; i++) {
        double product = 1.0;
        for (size_t j = centre - 2; j <= centre + 2; j++)
            product *= i == j ? 1.0 : quoted_at(quoted, i)->k - quoted_at(quoted, j)->k;
        const double share = 1.0 / product;
        sum += share * quoted_at(quoted, i)->middle;
        norm += share * share;
    }
    return clamp(fabs(sum) / (sqrt(norm) * quoted_at(quoted, centre)->middle), 0.0, 1.0);
}

/* Gives each single figure a band. Three standard deviations of the noise around it, or its
 * rounding if that is more, is the least that it needs. Errors that neighbours share leave no
 * roughness, so the band is wider than that, by an amount that also vanishes with the noise.
 * Returns the mean square noise in half-widths. */
static double widen_singles(const quoted_bands *quoted, double *roughness)
{
    const size_t count = quoted->count >= VSI_SEVERAL_QUOTES ? quoted->count - 4 : 0;
    const size_t window = count < NOISE_WINDOW ? count : NOISE_WINDOW;
    double scatter = 0.0;
    for (size_t i = 0; i < count; i++)
        roughness[i] = roughness_around(quoted, i + 2);
    for (size_t i = 0; i < quoted->count; i++) {
        vsi_band *band = quoted_at(quoted, i);
        if (!is_single(band)) {
            scatter += spread_scatter;
            continue;
        }
        double noise = assumed_noise;
        if (count > 0) {
            const size_t start = i > window / 2 + 2 ? i - window / 2 - 2 : 0;
            const double *near = roughness + (start + window < count ? start : count - window);
            noise = vsi_lesser(1.4826 * median_of(window, near), 3e-4 * (double)quoted->count);
        }
        const double least = vsi_greater(3.0 * noise + 1e-4, 1.5 * band->half_width / band->middle);
        const double width = least + vsi_lesser(0.15 * sqrt(least), 0.008);
        band->half_width = band->middle * width;
        band->low = band->middle - band->half_width;
        band->high = band->middle + band->half_width;
        scatter += least * least / (9.0 * width * width);
    }
    return scatter / (double)quoted->count;
}

/* By how much the band clears the line through two others, with their widths allowed for: positive
 * above it, negative below, 0 if it is in reach. */
static double miss_of_line(const vsi_band *band, const vsi_band *a, const vsi_band *b)
{
    const double share = (band->k - a->k) / (b->k - a->k);
    const double miss = band->middle - (a->middle + share * (b->middle - a->middle));
    const double reach =
        band->half_width + 0.5 * (fabs(1.0 - share) * a->half_width + fabs(share) * b->half_width);
    return fabs(miss) > reach ? miss - copysign(reach, miss) : 0.0;
}

/* A curve of steady convexity lies between the chord of its neighbours and the lines that continue
 * each side, so a sound quote is not on one side of them all. Lines that disagree among themselves
 * show a bend, not a wrong quote. The ends have only one side. */
static bool is_out_of_line(const quoted_bands *quoted, size_t i)
{
    static const int inner[3][2] = {{-1, 1}, {-2, -1}, {1, 2}};
    static const int outer[3][2] = {{1, 2}, {1, 3}, {2, 3}};
    const vsi_band *band = quoted_at(quoted, i);
    const bool end = i == 0 || i + 1 == quoted->count;
    const ptrdiff_t direction = i + 1 == quoted->count ? -1 : 1;
    const double least = (end ? 0.15 : 0.01) * band->middle;
    double side = 0.0, nearest = INFINITY, farthest = 0.0;
    for (size_t line = 0; line < 3; line++) {
        const int *steps = end ? outer[line] : inner[line];
        const size_t a = i + (size_t)(direction * steps[0]), b = i + (size_t)(direction * steps[1]);
        if (a >= quoted->count || b >= quoted->count)
            continue;
        const double miss = miss_of_line(band, quoted_at(quoted, a), quoted_at(quoted, b));
        if (!(fabs(miss) > least) || miss * side < 0.0)
            return false;
        side = miss;
        nearest = vsi_lesser(fabs(miss), nearest);
        farthest = vsi_greater(fabs(miss), farthest);
    }
    return nearest > 0.5 * farthest;
}

static void mark_suspects(const quoted_bands *quoted)
{
    size_t suspects = 0;
    for (size_t i = 0; i < quoted->count; i++) {
        quoted_at(quoted, i)->suspect = is_out_of_line(quoted, i);
        suspects += quoted_at(quoted, i)->suspect;
    }
    /* Where most disagree, there is no line to be out of. */
    if (2 * suspects > quoted->count)
        for (size_t i = 0; i < quoted->count; i++)
            quoted_at(quoted, i)->suspect = false;
}

static void summarise(vsi_bands *bands)
{
    const vsi_band *left = NULL, *right = NULL;
    for (const vsi_band *band = bands->items; band < bands->items + bands->count; band++) {
        bands->exact_count += band->exact;
        if (!vsi_band_is_trusted(band))
            continue;
        bands->trusted_count++;
        bands->least_middle = vsi_lesser(band->middle, bands->least_middle);
        bands->low_k = vsi_lesser(band->k, bands->low_k);
        bands->high_k = vsi_greater(band->k, bands->high_k);
        if (band->k < 0.0)
            left = band;
        else if (right == NULL)
            right = band;
    }
    if (left != NULL && right != NULL)
        bands->deviation =
            sqrt((left->middle * right->k - right->middle * left->k) / (right->k - left->k));
    else if (left != NULL || right != NULL)
        bands->deviation = sqrt((left != NULL ? left : right)->middle);
}

vsi_bands vsi_bands_of(const vs_smile *smile, vsi_band *items, size_t *indices, double *scratch)
{
    double mean_weight = 0.0;
    for (size_t i = 0; i < smile->point_count; i++)
        mean_weight += smile->points[i].weight / (double)smile->point_count;

    quoted_bands quoted = {items, indices, 0};
    bool singles = false;
    for (size_t i = 0; i < smile->point_count; i++) {
        items[i] = band_of(smile->points + i, &smile->market);
        /* Rounding must not undo the order of two strikes that nearly agree. */
        items[i].k = vsi_greater(items[i].k, items[i - (i > 0)].k);
        items[i].weight = (float)clamp(smile->points[i].weight / mean_weight, 1e-9, 1e9);
        singles |= is_single(items + i);
        if (items[i].middle > 0.0)
            indices[quoted.count++] = i;
    }
    vsi_bands bands = {items,
                       smile->point_count,
                       .has_singles = singles,
                       .deviation = 1.0,
                       .least_middle = most_variance,
                       .low_k = INFINITY,
                       .high_k = -INFINITY};
    bands.noise_scatter = singles ? widen_singles(&quoted, scratch) : spread_scatter;
    if (quoted.count >= VSI_SEVERAL_QUOTES)
        mark_suspects(&quoted);
    summarise(&bands);
    return bands;
}
