/* Tompkins, section 5: shocks are the two highest spikes in the underlying's weighted volatility.
 */
#include <volsmile/historical.h>

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "study/study.h"

#include <string.h>

/* Two peaks are separate if between them volatility falls below this share of the lower one. */
static const double SEPARATING_DIP = 0.9;

/* Without a spot, a forward is followed to a contract that is this near its expected maturity. */
static const double SAME_CONTRACT_DAYS = 0.1;

typedef struct price_series {
    const vsi_history *history;
    const double *spots, *forwards;
    size_t count;
    double *dates, *prices, *vols;
} price_series;

static size_t date_end(const vsi_history *history, size_t first)
{
    size_t end = first + 1;
    while (end < history->count &&
           history->items[end].quote_time == history->items[first].quote_time)
        end++;
    return end;
}

static double price_ratio(const double *prices, const vsi_observation *before,
                          const vsi_observation *after)
{
    return vsi_optional_value(prices, after->row) / vsi_optional_value(prices, before->row);
}

/* From the date that starts at `before` to the one at `after`: by the spot, or else by the nearest
 * contract that both dates have, so that a roll is no jump. NaN if neither serves. */
static double growth(const price_series *series, size_t before, size_t after)
{
    const vsi_observation *items = series->history->items;
    const double by_spot = price_ratio(series->spots, &items[before], &items[after]);
    if (vsi_is_positive(by_spot))
        return by_spot;
    const double elapsed =
        (items[after].quote_time - items[before].quote_time) / VSI_SECONDS_PER_DAY;
    const size_t before_end = after, after_end = date_end(series->history, after);
    while (before < before_end && after < after_end) {
        const double gap = items[before].days - elapsed - items[after].days;
        if (fabs(gap) <= SAME_CONTRACT_DAYS)
            return price_ratio(series->forwards, &items[before], &items[after]);
        if (gap < 0.0)
            before++;
        else
            after++;
    }
    return NAN;
}

static void link_prices(price_series *series)
{
    const vsi_history *history = series->history;
    series->dates[0] = history->items[0].quote_time;
    series->prices[0] = 1.0;
    series->count = 1;
    for (size_t before = 0, after = date_end(history, 0);
         after < history->count && !isnan(history->items[after].quote_time);
         before = after, after = date_end(history, after)) {
        const double price = series->prices[series->count - 1] * growth(series, before, after);
        if (!vsi_is_positive(price))
            continue;
        series->dates[series->count] = history->items[after].quote_time;
        series->prices[series->count++] = price;
    }
}

static bool is_peak(const price_series *series, size_t i)
{
    return series->vols[i] > series->vols[i - 1] &&
           (i + 1 == series->count || series->vols[i] >= series->vols[i + 1]);
}

/* The highest peak that is separate from the peak at `top`, or 0. */
static size_t second_peak(const price_series *series, size_t top)
{
    const double *vols = series->vols;
    size_t best = 0;
    for (int step = -1; step <= 1; step += 2) {
        double trough = vols[top];
        for (size_t i = top; i > 0 && i < series->count; i += (size_t)step) {
            trough = fmin(trough, vols[i]);
            if (is_peak(series, i) && trough < SEPARATING_DIP * vols[i] &&
                (best == 0 || vols[i] > vols[best]))
                best = i;
        }
    }
    return best;
}

static vs_status find_peaks(price_series *series, double decay, double shocks[VSI_SHOCKS])
{
    link_prices(series);
    if (series->count < 3)
        return VS_OK;
    /* Starting from the whole sample's volatility keeps the first returns from making a peak. */
    double initial_vol;
    VSI_TRY(vs_historical_vol(series->count, series->prices, 1.0, &initial_vol));
    VSI_TRY(vs_ewma_vols(series->count, series->prices, 1.0, decay, initial_vol, series->vols));
    size_t top = 0;
    for (size_t i = 1; i < series->count; i++)
        if (is_peak(series, i) && (top == 0 || series->vols[i] > series->vols[top]))
            top = i;
    const size_t second = top > 0 ? second_peak(series, top) : 0;
    if (top > 0)
        shocks[0] = series->dates[second > 0 && second < top ? second : top];
    if (second > 0)
        shocks[1] = series->dates[second < top ? top : second];
    return VS_OK;
}

vs_status vsi_find_shocks(const vsi_history *history, double decay, vsi_notes *notes,
                          double shocks[VSI_SHOCKS])
{
    shocks[0] = shocks[1] = NAN;
    for (size_t i = 1; i < history->count; i++)
        if (strcmp(history->items[i].underlying, history->items[0].underlying) != 0)
            return vsi_notes_add(notes, "Several underlyings are pooled, so no shocks are sought.");
    price_series series = {.history = history};
    VSI_TRY(vsi_optional_numbers(history->table, "spot", &series.spots));
    VSI_TRY(vsi_optional_numbers(history->table, "forward", &series.forwards));
    size_t dates = 0;
    for (size_t first = 0; first < history->count; first = date_end(history, first))
        dates++;
    series.dates = vsi_allocate(3 * dates, sizeof *series.dates);
    if (series.dates == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    series.prices = series.dates + dates;
    series.vols = series.prices + dates;
    const vs_status status = find_peaks(&series, decay, shocks);
    vsi_free(series.dates);
    if (status != VS_OK || !isnan(shocks[1]))
        return status;
    if (series.count < 3)
        return vsi_notes_add(notes,
                             "Shocks are sought only with a spot or forward on three dates.");
    return vsi_notes_add(notes, "The weighted volatility over %zu dates shows %s.", series.count,
                         isnan(shocks[0]) ? "no shock" : "only one shock");
}
