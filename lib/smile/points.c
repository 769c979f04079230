/* The points of a smile: reading them from a caller's arrays, and what fits ask of them. */
#include "smile/smile.h"

#include "core/error.h"
#include "core/memory.h"
#include "smile/decimals.h"

#include <stdlib.h>

typedef struct quote_arrays {
    size_t count;
    const double *strikes, *vols, *ask_vols, *weights;
} quote_arrays;

static vs_status read_vols(const quote_arrays *quotes, size_t i, vsi_point *point)
{
    const double vol = quotes->vols[i];
    if (quotes->ask_vols == NULL) {
        VSI_REQUIRE(vsi_is_positive(vol),
                    "vols[%zu], at strike %g, must be positive and finite, not %g", i,
                    point->strike, vol);
        point->vol = vol;
        return VS_OK;
    }
    const double ask = quotes->ask_vols[i];
    VSI_REQUIRE(vsi_is_positive(ask),
                "ask_vols[%zu], at strike %g, must be positive and finite, not %g", i,
                point->strike, ask);
    VSI_REQUIRE(isnan(vol) || (vol >= 0.0 && vol <= ask),
                "the bid vols[%zu], at strike %g, must be from 0 to its ask of %g, not %g", i,
                point->strike, ask, vol);
    if (vol != ask)
        point->ask_vol = ask;
    if (vol > 0.0) {
        point->vol = vol + 0.5 * (ask - vol);
        point->bid_vol = vol != ask ? vol : NAN;
    }
    return VS_OK;
}

static vs_status read_points(const quote_arrays *quotes, double time, vsi_point *points,
                             size_t *count)
{
    double lowest = NAN;
    *count = 0;
    for (size_t i = 0; i < quotes->count; i++) {
        const double strike = quotes->strikes[i];
        const double weight = quotes->weights != NULL ? quotes->weights[i] : 1.0;
        if (weight == 0.0 ||
            isnan(quotes->ask_vols != NULL ? quotes->ask_vols[i] : quotes->vols[i]))
            continue;
        VSI_REQUIRE(vsi_is_positive(weight), "weights[%zu] must be finite and at least 0, not %g",
                    i, weight);
        VSI_REQUIRE(vsi_is_positive(strike), "strikes[%zu] must be positive and finite, not %g", i,
                    strike);
        points[*count] = (vsi_point){strike, NAN, NAN, NAN, weight, 0.0, false};
        VSI_TRY(read_vols(quotes, i, &points[(*count)++]));
        lowest = fmin(lowest, vsi_lowest_vol(1, &quotes->vols[i], &points[*count - 1].ask_vol));
    }
    if (*count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "there are no quotes to fit: each is NaN or has a weight of 0");
    return vsi_require_decimal_vols(lowest, time, VSI_VOL_CEILING);
}

/* NaN comes last. */
static int compare_numbers(double a, double b)
{
    if (isnan(a) || isnan(b))
        return (isnan(a) != 0) - (isnan(b) != 0);
    return (a > b) - (a < b);
}

/* A full order, so that the result does not depend on the order of the caller's quotes. */
static int compare_points(const void *first, const void *second)
{
    const vsi_point *a = first, *b = second;
    int order = compare_numbers(a->strike, b->strike);
    order = order != 0 ? order : compare_numbers(a->vol, b->vol);
    order = order != 0 ? order : compare_numbers(a->ask_vol, b->ask_vol);
    return order != 0 ? order : compare_numbers(a->weight, b->weight);
}

/* Upper bounds sort last and lowest first, so a later one adds nothing. A single figure in the
 * average leaves it without a spread. */
static void absorb(vsi_point *point, const vsi_point *other)
{
    if (isnan(other->vol))
        return;
    point->weight = fmin(point->weight + other->weight, DBL_MAX);
    const double share = other->weight / point->weight;
    point->vol += share * (other->vol - point->vol);
    point->bid_vol += share * (other->bid_vol - point->bid_vol);
    point->ask_vol += share * (other->ask_vol - point->ask_vol);
}

static size_t sort_and_merge(size_t count, vsi_point *points)
{
    qsort(points, count, sizeof *points, compare_points);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && points[kept - 1].strike == points[i].strike)
            absorb(&points[kept - 1], &points[i]);
        else
            points[kept++] = points[i];
    }
    return kept;
}

vs_status vs_smile_fit(size_t count, const double *strikes, const double *vols,
                       const double *ask_vols, const double *weights, double forward, double time,
                       double discount, double spot, const vs_fit_options *options,
                       vs_smile **smile)
{
    VSI_RESET_OUTPUT(smile, NULL);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "there are no quotes to fit");
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(vols);
    const vsi_market market = {forward, time, discount, spot, NAN};
    VSI_TRY(vsi_market_validate(&market));
    vsi_point *points = vsi_allocate(count, sizeof *points);
    if (points == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    const quote_arrays quotes = {count, strikes, vols, ask_vols, weights};
    size_t used;
    vs_status status = read_points(&quotes, time, points, &used);
    if (status == VS_OK)
        status = vsi_smile_fit_points(&market, sort_and_merge(used, points), points,
                                      vsi_fit_options_or_default(options), smile);
    vsi_free(points);
    return status;
}

size_t vsi_smile_quoted_count(const vs_smile *smile)
{
    size_t count = 0;
    for (size_t i = 0; i < smile->point_count; i++)
        count += !isnan(smile->points[i].vol);
    return count;
}

vs_status vsi_smile_require_quotes(const vs_smile *smile, size_t needed)
{
    const size_t count = vsi_smile_quoted_count(smile);
    if (count < needed)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "the %s method needs volatilities at %zu different strikes, and has %zu",
                        smile->method->name, needed, count);
    return VS_OK;
}

double vsi_smile_quoted_atm_vol(const vs_smile *smile)
{
    const double forward = smile->market.forward;
    const vsi_point *below = NULL;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        if (isnan(point->vol))
            continue;
        if (point->strike < forward) {
            below = point;
            continue;
        }
        if (below == NULL)
            return point->vol;
        const double share = (forward - below->strike) / (point->strike - below->strike);
        return (1.0 - share) * below->vol + share * point->vol;
    }
    return below != NULL ? below->vol : NAN;
}
