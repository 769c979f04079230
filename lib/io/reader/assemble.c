/* From gathered rows to a chain: its instant, its expiries and what is assumed about them. */
#include "io/reader/batch.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "numeric/median.h"

/* A series' place in the chain. */
typedef struct placement {
    size_t count, expiry;
    double time;
} placement;

/* What one pass over the entries finds. */
typedef struct census {
    bool has_volume, has_trade_days;
    size_t empty;
    size_t styles[2], put_styles[2]; /* by vs_exercise */
    double spot;
} census;

typedef struct assembly {
    census counted;
    const vsi_portion *portion;
    const vsi_batch *batch;
    const vs_read_options *options;
    vs_chain *chain;
    placement *placements;
    double *scratch;    /* a number for each entry */
    int32_t fresh_from; /* an earlier trade is stale */
    bool is_redated;    /* the date option outranks the stated times to expiry */
} assembly;

static bool is_stale(const assembly *work, const vsi_entry *entry)
{
    return entry->traded < work->fresh_from;
}

static vs_status set_quote_time(assembly *work)
{
    const vsi_portion *portion = work->portion;
    const vsi_venue market = work->batch->product.market;
    const vsi_entry *latest = &portion->entries[portion->count - 1];
    const vsi_moment *given = &work->options->date;
    double stated = latest->stamp;
    bool exact = portion->is_one_of_many;
    if (portion->takes_date_option && given->has_day && !portion->is_one_of_many &&
        (vsi_moment_is_timed(given) || given->day != vsi_venue_day(market, stated))) {
        stated = vsi_venue_resolve(market, given);
        exact = vsi_moment_is_timed(given);
    }
    work->is_redated = work->batch->is_redated || fabs(stated - latest->stamp) > 0.0;
    const bool snaps = !exact && !isnan(stated) && work->batch->product.market_is_known;
    const double instant = snaps ? vsi_venue_last_open(market, stated) : stated;
    work->chain->quote_time = instant;
    if (!(instant < stated))
        return VS_OK;
    char from[VSI_INSTANT_SIZE], to[VSI_INSTANT_SIZE];
    vsi_format_instant(stated, from);
    vsi_format_instant(instant, to);
    if (!latest->timed)
        vsi_format_day(vsi_venue_day(market, stated), from);
    return vsi_notes_add(
        &work->chain->notes,
        "The market was closed at %s, so the quotes are taken as those of the last close, %s.",
        from, to);
}

/* The rows of a live feed state slightly different levels. */
static double typical(size_t count, double *values)
{
    for (size_t i = 1; i < count; i++)
        if (values[i] != values[0])
            return vsi_median(count, values);
    return count > 0 ? values[0] : NAN;
}

static census take_census(const vsi_portion *portion, double *spots)
{
    census counted = {0};
    size_t spot_count = 0;
    for (const vsi_entry *entry = portion->entries; entry < portion->entries + portion->count;
         entry++) {
        const vsi_quote *quote = &entry->quote;
        counted.has_volume |= quote->volume > 0.0F;
        counted.has_trade_days |= entry->traded != VSI_FRESH && entry->traded != VSI_NOT_TRADED;
        counted.empty += !(quote->ask > 0.0 || quote->bid > 0.0 ||
                           (!portion->batch->has_spreads && quote->price > 0.0));
        if (entry->exercise >= 0) {
            counted.styles[entry->exercise]++;
            counted.put_styles[entry->exercise] += quote->kind == VS_PUT;
        }
        spots[spot_count] = entry->spot;
        spot_count += !isnan(entry->spot);
    }
    counted.spot = typical(spot_count, spots);
    return counted;
}

static void set_freshness(assembly *work)
{
    const double quote_time = work->chain->quote_time;
    /* A volume column of nothing but zeros tells nothing. */
    work->fresh_from = work->counted.has_trade_days && !isnan(quote_time)
                           ? vsi_venue_day(work->batch->product.market, quote_time)
                           : VSI_NOT_TRADED + work->counted.has_volume;
}

static double stated_time(const assembly *work, size_t index)
{
    const double time = work->placements[index].time, days = time * VSI_DAYS_PER_YEAR;
    return fabs(days - round(days)) < 1e-9 ? time - work->batch->series[index].early : time;
}

/* Whether two expiries state one time, so that only dates can part them. */
static bool stated_times_collide(const assembly *work)
{
    const vsi_series *all = work->batch->series;
    for (size_t i = 0; i < work->batch->series_count; i++) {
        const double time = work->placements[i].count > 0 ? stated_time(work, i) : NAN;
        for (size_t k = 0; k < i && time > 0.0; k++)
            if (work->placements[k].count > 0 && fabs(all[k].instant - all[i].instant) > 0.0 &&
                fabs(stated_time(work, k) - time) <= VSI_SAME_TIME * time)
                return true;
    }
    return false;
}

static vs_status place_series(assembly *work, size_t index)
{
    const vsi_series *series = &work->batch->series[index];
    placement *place = &work->placements[index];
    vs_chain *chain = work->chain;
    const double by_dates = (series->instant - chain->quote_time) / VSI_SECONDS_PER_YEAR;
    const bool time_rules = series->time_rules && !isnan(place->time);
    const bool is_stated = isnan(by_dates) || (time_rules && !work->is_redated);
    const double time = is_stated ? stated_time(work, index) : by_dates;
    if (time_rules && !is_stated)
        VSI_TRY(vsi_notes_add(&chain->notes, "Times to expiry are counted from the date option "
                                             "(--date), in place of the file's stated times."));
    if (isnan(time))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "some rows give neither a quote date nor a time to expiry; supply the date "
                        "option (--date YYYY-MM-DD)");
    for (place->expiry = 0; place->expiry < chain->expiry_count; place->expiry++) {
        const vsi_expiry *other = &chain->expiries[place->expiry];
        const bool same = fabs(other->time - time) <= VSI_SAME_TIME * fabs(time);
        if (same && fabs(other->instant - series->instant) > 0.0 && time > 0.0)
            return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                            "different expiries have the same time to expiry, %g; supply the quote "
                            "date with the date option (--date YYYY-MM-DD)",
                            time);
        if (same && other->quoted_in_vols != series->in_vols)
            return VSI_FAIL(
                VS_ERROR_UNSUPPORTED,
                "one expiry is quoted both in prices and in volatilities; read the files apart");
        if (same || other->instant == series->instant)
            break;
    }
    vsi_expiry *expiry;
    if (place->expiry == chain->expiry_count) {
        VSI_TRY(vsi_chain_add_expiry(chain, time, &expiry));
        expiry->instant = series->instant;
        expiry->quoted_in_vols = series->in_vols;
        memcpy(expiry->root, series->key.root, sizeof expiry->root);
    }
    chain->expiries[place->expiry].quote_capacity += place->count;
    return VS_OK;
}

static vs_status add_expiries(assembly *work, vsi_drops *drops)
{
    const vsi_portion *portion = work->portion;
    for (const vsi_entry *entry = portion->entries; entry < portion->entries + portion->count;
         entry++) {
        if (entry->lone_price && is_stale(work, entry)) {
            drops->rows_used--;
            VSI_TRY(vsi_drops_add(drops, entry->source, entry->quote.line,
                                  "its only price is a last trade from an earlier day", ""));
        } else if (work->placements[entry->series].count++ == 0 || !isnan(entry->time)) {
            work->placements[entry->series].time = entry->time;
        }
    }
    if (work->options->date.has_day && stated_times_collide(work))
        work->is_redated = true;
    for (size_t i = 0; i < work->batch->series_count; i++)
        if (work->placements[i].count > 0)
            VSI_TRY(place_series(work, i));
    for (size_t i = 0; i < work->chain->expiry_count; i++) {
        vsi_expiry *expiry = &work->chain->expiries[i];
        expiry->quotes = vsi_allocate(expiry->quote_capacity, sizeof *expiry->quotes);
        if (expiry->quotes == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
    }
    return VS_OK;
}

static vs_status add_quotes(assembly *work)
{
    const vsi_portion *portion = work->portion;
    vs_chain *chain = work->chain;
    /* Each expiry's forwards get a stretch of the scratch space. */
    struct stretch {
        size_t start, count, stale;
        bool has_asks;
    } *stretches = vsi_allocate_zeroed(chain->expiry_count + 1, sizeof *stretches);
    if (stretches == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < chain->expiry_count; i++)
        stretches[i + 1].start = stretches[i].start + chain->expiries[i].quote_capacity;
    for (const vsi_entry *entry = portion->entries; entry < portion->entries + portion->count;
         entry++) {
        const bool stale = is_stale(work, entry);
        if (stale && entry->lone_price)
            continue;
        const size_t index = work->placements[entry->series].expiry;
        vsi_quote *quote = &chain->expiries[index].quotes[chain->expiries[index].quote_count++];
        *quote = entry->quote;
        quote->price = stale ? NAN : quote->price;
        stretches[index].stale += stale;
        stretches[index].has_asks |= quote->ask > 0.0;
        if (!isnan(entry->forward))
            work->scratch[stretches[index].start + stretches[index].count++] = entry->forward;
    }
    size_t missed = 0;
    for (size_t i = 0; i < chain->expiry_count; i++) {
        chain->expiries[i].forward =
            typical(stretches[i].count, work->scratch + stretches[i].start);
        missed += stretches[i].has_asks ? 0 : stretches[i].stale;
    }
    vsi_free(stretches);
    return missed == 0 ? VS_OK
                       : vsi_notes_add(&chain->notes,
                                       "In expiries without bids and asks, %zu last prices from "
                                       "earlier days were left out.",
                                       missed);
}

/* One rate for all expiries is the chain's. Rates that differ become their discounts. */
static void set_rates(assembly *work)
{
    vs_chain *chain = work->chain;
    const vsi_series *all = work->batch->series, *first = NULL;
    bool one_rate = true, one_yield = true;
    for (size_t i = 0; i < work->batch->series_count; i++) {
        first = first == NULL && work->placements[i].count > 0 ? &all[i] : first;
        one_rate = one_rate && (work->placements[i].count == 0 || all[i].rate == first->rate);
        one_yield = one_yield && (work->placements[i].count == 0 || all[i].yield == first->yield);
    }
    chain->rate = one_rate && first != NULL ? first->rate : work->options->rate;
    chain->dividend_yield =
        one_yield && first != NULL ? first->yield : work->options->dividend_yield;
    for (size_t i = 0; i < work->batch->series_count; i++) {
        if (work->placements[i].count == 0)
            continue;
        vsi_expiry *expiry = &chain->expiries[work->placements[i].expiry];
        const double rate = isnan(chain->rate) ? all[i].rate : chain->rate;
        const double discount = isnan(all[i].discount) && !one_rate
                                    ? exp(-all[i].rate * expiry->time)
                                    : all[i].discount;
        const double forward = chain->spot * exp((rate - all[i].yield) * expiry->time);
        if (isnan(work->options->rate) && vsi_is_positive(discount))
            expiry->discount = discount;
        if (!one_yield && isnan(expiry->forward) && vsi_is_positive(forward))
            expiry->forward = forward;
    }
}

static vs_status set_forwards(assembly *work)
{
    vs_chain *chain = work->chain;
    bool coin = false;
    for (size_t i = 0; i < work->batch->series_count; i++)
        coin = coin || (work->placements[i].count > 0 && work->batch->series[i].in_coin);
    if (!coin)
        VSI_TRY(vsi_chain_review_stated(chain));
    if (!isnan(work->options->forward) && chain->expiry_count > 1)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "the forward option (--forward) is for one expiry, and there are %zu; "
                        "select one with the expiry option (--expiry)",
                        chain->expiry_count);
    if (!isnan(work->options->forward))
        chain->expiries[0].forward = work->options->forward;
    for (size_t i = 0; i < chain->expiry_count && coin; i++) {
        bool in_coin = false;
        for (size_t k = 0; k < work->batch->series_count; k++)
            in_coin =
                in_coin || (work->placements[k].count > 0 && work->placements[k].expiry == i &&
                            work->batch->series[k].in_coin);
        if (in_coin)
            VSI_TRY(vsi_expiry_convert_coin(&chain->expiries[i], !isnan(work->options->forward),
                                            chain->spot, &chain->notes));
    }
    return coin ? vsi_notes_add(&chain->notes,
                                "Premiums were read as coin and multiplied by each expiry's "
                                "forward, which leaves them undiscounted; the quotes option "
                                "(--quotes prices) reads them as they are.")
                : VS_OK;
}

static vs_status add_warnings(assembly *work)
{
    const vsi_batch *batch = work->batch;
    vsi_notes *notes = &work->chain->notes;
    const size_t empty = work->counted.empty;
    if (2 * empty > work->portion->count)
        VSI_TRY(vsi_notes_add(
            notes, "Most quotes are empty: %zu of %zu have %s.", empty, work->portion->count,
            batch->has_spreads ? "no bid and no ask, as in a file saved outside trading hours; "
                                 "download it again while the market is open"
                               : "no price"));
    if (batch->disagreements.count > 0)
        VSI_TRY(vsi_notes_add(notes,
                              "The contract symbol and the columns disagree in %zu row%s, and the "
                              "columns won. Line %u has %s.",
                              batch->disagreements.count, batch->disagreements.count > 1 ? "s" : "",
                              batch->disagreements.line, batch->disagreements.first));
    if (batch->saturday_symbols)
        VSI_TRY(vsi_notes_add(notes, "Some contract symbols date the expiry on a Saturday and the "
                                     "expiry column on the trading day before; the column won."));
    if (batch->half_rows.count > 0)
        VSI_TRY(vsi_notes_add(notes,
                              "The call or the put was left out of %zu row%s. In line %u %s.",
                              batch->half_rows.count, batch->half_rows.count > 1 ? "s" : "",
                              batch->half_rows.line, batch->half_rows.first));
    return VS_OK;
}

static vs_status assemble(assembly *work, vsi_drops *drops)
{
    for (size_t i = 0; i < work->batch->notes.count; i++)
        VSI_TRY(vsi_notes_add(&work->chain->notes, "%s", work->batch->notes.items[i]));
    work->chain->futures = work->batch->futures;
    VSI_TRY(set_quote_time(work));
    work->counted = take_census(work->portion, work->scratch);
    set_freshness(work);
    VSI_TRY(add_expiries(work, drops));
    if (work->chain->expiry_count == 0)
        return VS_OK;
    VSI_TRY(add_quotes(work));
    work->chain->spot = isnan(work->options->spot) ? work->counted.spot : work->options->spot;
    set_rates(work);
    VSI_TRY(set_forwards(work));
    VSI_TRY(vsi_chain_settle_exercise(work->chain, work->options, &work->batch->product,
                                      work->counted.styles, work->counted.put_styles));
    return add_warnings(work);
}

vs_status vsi_portion_build(const vsi_portion *portion, const vs_read_options *options,
                            vsi_drops *drops, vs_chain **chain)
{
    *chain = NULL;
    assembly work = {.portion = portion, .batch = portion->batch, .options = options};
    work.placements = vsi_allocate_zeroed(work.batch->series_count, sizeof *work.placements);
    work.scratch = vsi_allocate(portion->count, sizeof *work.scratch);
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (work.placements != NULL && work.scratch != NULL)
        status = vs_chain_create(work.batch->product.name, &work.chain);
    if (status == VS_OK)
        status = assemble(&work, drops);
    if (status == VS_OK && work.chain->expiry_count > 0)
        *chain = work.chain;
    else
        vs_chain_free(work.chain);
    vsi_free(work.placements);
    vsi_free(work.scratch);
    return status;
}
