#include "chain/points.h"

#include "chain/quote_vols.h"
#include "chain/screening.h"
#include "core/error.h"

enum {
    FEWEST_STRIKES = 3,
    FEWEST_STRIKES_FILTERED = 5 /* Duque and Lopes */
};

/* Exchanges settle worthless options at a least price, which then is only an upper bound. It shows
 * as one tick, or as a lowest price that several strikes share. */
static double floor_price(const vsi_slice *slice)
{
    if (!slice->single_prices || slice->quoted_in_vols)
        return 0.0;
    double lowest = INFINITY;
    size_t repeats = 0;
    for (size_t i = 0; i < slice->count; i++) {
        const double price = slice->quotes[i].price;
        if (slice->drops[i] != VSI_DROP_NONE || price > lowest)
            continue;
        repeats = price < lowest ? 1 : repeats + 1;
        lowest = price;
    }
    return repeats >= 3 || lowest < 1.5 * slice->tick ? lowest : 0.0;
}

/* Returns why the quote gives no volatility. It may still give `ask_vol`, as an upper bound. */
static vsi_drop make_point(const vsi_slice *slice, const vsi_quote *quote,
                           const vsi_quote_vols *vols, double floor, vsi_point *point)
{
    const vsi_range range = vsi_quote_range(slice, quote);
    *point = (vsi_point){quote->strike, NAN, NAN, vols->ask, .weight = 1.0};
    if (vols->fault != VSI_DROP_NONE)
        return vols->fault;
    if (range.bid == 0.0)
        return VSI_DROP_NO_BID;
    if (range.ask <= floor) {
        point->ask_vol = fmax(vols->middle, vols->ceiling);
        return VSI_DROP_MINIMUM_TICK;
    }
    if (range.bid < range.ask && isnan(vols->bid))
        return slice->american ? VSI_DROP_EXERCISE_BOUNDARY : VSI_DROP_BELOW_INTRINSIC;
    point->vol = vols->middle;
    point->bid_vol = vols->bid;
    point->resolution = vols->ceiling > vols->middle ? vols->ceiling - vols->middle : 0.0;
    return VSI_DROP_NONE;
}

static vs_status add_batch(vsi_slice *slice, size_t size, const uint32_t *indices, double floor,
                           vsi_point *points, size_t *count)
{
    vsi_quote_vols vols[VSI_QUOTE_BATCH];
    VSI_TRY(vsi_invert_quotes(slice, size, indices, vols));
    for (size_t i = 0; i < size; i++) {
        vsi_point *point = &points[*count];
        const vsi_drop drop = make_point(slice, &slice->quotes[indices[i]], &vols[i], floor, point);
        slice->drops[indices[i]] = (uint8_t)drop;
        *count += drop == VSI_DROP_NONE || !isnan(point->ask_vol);
    }
    return VS_OK;
}

vs_status vsi_slice_points(vsi_slice *slice, const vs_fit_options *options, vsi_point *points,
                           size_t *count)
{
    vsi_screen(slice, options);
    const double floor = floor_price(slice);
    *count = 0;
    for (size_t next = 0; next < slice->count;) {
        uint32_t indices[VSI_QUOTE_BATCH];
        size_t size = 0;
        for (; next < slice->count && size < VSI_QUOTE_BATCH; next++)
            if (slice->drops[next] == VSI_DROP_NONE)
                indices[size++] = (uint32_t)next;
        VSI_TRY(add_batch(slice, size, indices, floor, points, count));
    }
    size_t usable = 0;
    for (size_t i = 0; i < *count; i++)
        usable += !isnan(points[i].vol);
    const size_t needed =
        vsi_filter_is_on(options, VS_FILTER_FEW_STRIKES) ? FEWEST_STRIKES_FILTERED : FEWEST_STRIKES;
    if (usable < needed)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "a smile needs %zu usable strikes, and it has %zu", needed, usable);
    return VS_OK;
}

void vsi_slice_mark_outliers(vsi_slice *slice, const vs_smile *smile)
{
    size_t next = 0;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        if (!point->outlier)
            continue;
        for (; next < slice->count && slice->quotes[next].strike <= point->strike; next++)
            if (slice->quotes[next].strike == point->strike && slice->drops[next] == VSI_DROP_NONE)
                slice->drops[next] = VSI_DROP_OUTLIER;
    }
}
