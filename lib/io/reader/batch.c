#include "io/reader/batch.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "io/reader/read_limits.h"

#include <stdlib.h>

enum {
    SATURDAY = 5,
    OPEN = 9 * 3600 + 1800
};

static bool is_same_series(const vsi_series *series, const vsi_row *row)
{
    const vsi_series_key *a = &series->key, *b = &row->series;
    return a->date.day == b->date.day && fabs(a->time - b->time) <= VSI_SAME_TIME * fabs(a->time) &&
           a->date.clock == b->date.clock && a->date.offset == b->date.offset &&
           a->morning == b->morning && a->date.month_only == b->date.month_only &&
           series->in_vols == row->source->in_vols && series->in_coin == row->in_coin &&
           strcmp(a->root, b->root) == 0;
}

static vs_status date_series(vsi_batch *batch, vsi_series *series)
{
    const vsi_product *product = &batch->product;
    vsi_moment date = series->key.date;
    if (date.month_only) {
        if (batch->futures || product->market > VSI_VENUE_UK) {
            series->left_out = "the expiry names only a month, and its day is not known";
            return VS_OK;
        }
        date.day = vsi_venue_monthly_expiry(product->market, date.day);
        VSI_TRY(vsi_notes_add(&batch->notes,
                              "Expiries that name only a month were taken as its third Friday."));
    }
    /* Until February 2015 US options expired on the Saturday after their last trading day. */
    const bool us = product->market == VSI_VENUE_US;
    if (us && product->market_is_known && vsi_weekday(date.day) == SATURDAY &&
        !vsi_moment_is_timed(&date)) {
        date.day = vsi_venue_trading_day(product->market, date.day);
        VSI_TRY(vsi_notes_add(
            &batch->notes,
            "Saturday expiries were moved to the trading day before, when they settle."));
    }
    double clock = vsi_product_expiry_clock(product, series->key.root, date.day);
    if (series->key.morning >= 0)
        clock = series->key.morning == 1 ? OPEN : NAN;
    series->instant = vsi_moment_is_timed(&date) ? vsi_venue_resolve(product->market, &date)
                      : isnan(clock)             ? vsi_venue_close(product->market, date.day)
                                     : vsi_venue_instant(product->market, date.day, clock);
    if (!vsi_moment_is_timed(&date) && !series->in_vols)
        series->early =
            (vsi_venue_close(product->market, date.day) - series->instant) / VSI_SECONDS_PER_YEAR;
    return VS_OK;
}

static bool is_selected(const vsi_batch *batch, const vsi_series *series, const vsi_row *row)
{
    const vsi_moment *wanted = &row->options->expiry;
    const vsi_venue market = batch->product.market;
    if (!wanted->has_day)
        return true;
    const double instant = series->key.date.has_day
                               ? series->instant
                               : row->stamp + series->key.time * VSI_SECONDS_PER_YEAR;
    if (isnan(instant))
        return false;
    if (vsi_moment_is_timed(wanted))
        return fabs(instant - vsi_venue_resolve(market, wanted)) < 1.0;
    return wanted->day == series->key.date.day || wanted->day == vsi_venue_day(market, instant);
}

static vs_status add_series(vsi_batch *batch, const vsi_row *row)
{
    if (batch->series_count == VSI_MAX_CHAIN_EXPIRIES)
        return VSI_FAIL(VS_ERROR_LIMIT, "line %u: a chain has more than the limit of %d expiries",
                        row->records->line, VSI_MAX_CHAIN_EXPIRIES);
    vsi_series *all =
        vsi_grow(batch->series, &batch->series_capacity, batch->series_count + 1, sizeof *all);
    if (all == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    batch->series = all;
    batch->last_series = batch->series_count++;
    const vsi_source *source = row->source;
    vsi_series *series = &all[batch->last_series];
    *series =
        (vsi_series){.key = row->series,
                     .instant = NAN,
                     .discount = row->discount,
                     .rate = row->in_coin ? NAN : row->rate / source->rate_scale,
                     .yield = row->yield / source->rate_scale,
                     .in_vols = source->in_vols,
                     .in_coin = row->in_coin,
                     /* A volatility belongs with the time that it was computed from. */
                     .time_rules = !source->is_dated ||
                                   (source->in_vols && vsi_source_has(source, VSI_MEANS_TIME))};
    if (series->key.date.has_day)
        VSI_TRY(date_series(batch, series));
    if (row->has_legacy_name)
        VSI_TRY(vsi_notes_add(&batch->notes,
                              "A name is not UTF-8, and was read as Windows-1252; the "
                              "encoding option (--encoding) names another code page."));
    series->is_unselected = series->left_out == NULL && !is_selected(batch, series, row);
    if (series->is_unselected)
        series->left_out = "its expiry was not selected";
    return VS_OK;
}

static vs_status meet_source(vsi_batch *batch, const vsi_row *row)
{
    const vsi_source *source = row->source;
    if (batch->last_source == NULL)
        batch->product = row->product;
    batch->last_source = source;
    const bool futures = batch->product.futures || (source->futures && !batch->product.is_known);
    batch->futures = row->options->futures != 0 ? row->options->futures == VSI_CHOSE_YES
                                                : batch->futures || futures;
    batch->is_redated = batch->is_redated || source->is_redated;
    batch->snapshots = batch->snapshots || source->snapshots;
    batch->has_spreads = batch->has_spreads || vsi_source_has(source, VSI_MEANS_ASK);
    for (size_t i = 0; i < source->notes.count; i++)
        VSI_TRY(vsi_notes_add(&batch->notes, "%s", source->notes.items[i]));
    return VS_OK;
}

vs_status vsi_batch_find_series(vsi_batch *batch, const vsi_row *row, const vsi_series **series)
{
    if (batch->last_source != row->source)
        VSI_TRY(meet_source(batch, row));
    if (batch->series_count == 0 || !is_same_series(&batch->series[batch->last_series], row)) {
        size_t i = 0;
        while (i < batch->series_count && !is_same_series(&batch->series[i], row))
            i++;
        batch->last_series = i;
        if (i == batch->series_count)
            VSI_TRY(add_series(batch, row));
    }
    *series = &batch->series[batch->last_series];
    return VS_OK;
}

static void tally(vsi_tally *counted, uint32_t line, const char *text)
{
    if (counted->count++ == 0) {
        counted->line = line;
        vsi_format(counted->first, sizeof counted->first, "%s", text);
    }
}

vs_status vsi_batch_add(vsi_batch *batch, const vsi_row *row, uint32_t source)
{
    const size_t count = batch->count + row->entry_count;
    if (count > VSI_MAX_CHAIN_QUOTES)
        return VSI_FAIL(VS_ERROR_LIMIT, "line %u: a chain has more than the limit of %d quotes",
                        row->records->line, VSI_MAX_CHAIN_QUOTES);
    if (count > batch->capacity) {
        vsi_entry *entries = vsi_grow(batch->entries, &batch->capacity, count, sizeof *entries);
        if (entries == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        batch->entries = entries;
    }
    for (size_t i = 0; i < row->entry_count; i++) {
        vsi_entry *entry = &batch->entries[batch->count++];
        *entry = row->entries[i];
        entry->source = source;
        entry->series = (uint16_t)batch->last_series;
    }
    batch->several_instants |= fabs(row->stamp - batch->entries[0].stamp) > 0.0;
    if (row->disagreement[0] != '\0')
        tally(&batch->disagreements, row->records->line, row->disagreement);
    if (row->fault != NULL)
        tally(&batch->half_rows, row->records->line,
              row->detail[0] != '\0' ? row->detail : row->fault);
    batch->saturday_symbols = batch->saturday_symbols || row->saturday_symbol;
    return VS_OK;
}

static int compare_entries(const void *left, const void *right)
{
    const vsi_entry *a = left, *b = right;
    if (a->stamp != b->stamp)
        return a->stamp < b->stamp ? -1 : 1;
    if (a->source != b->source)
        return a->source < b->source ? -1 : 1;
    if (a->quote.line != b->quote.line)
        return a->quote.line < b->quote.line ? -1 : 1;
    return b->quote.kind - a->quote.kind;
}

/* A set of contracts: each slot holds 1 + the index of the latest entry of one. */
typedef struct contract_set {
    uint32_t *slots;
    size_t mask;
} contract_set;

static uint32_t *slot_of(const contract_set *set, const vsi_entry *entries, const vsi_entry *entry)
{
    const double contract[] = {entry->quote.strike, 4.0 * entry->series + entry->quote.kind};
    for (size_t i = (size_t)(vsi_hash(VSI_HASH_START, contract, sizeof contract) >> 20);; i++) {
        uint32_t *slot = &set->slots[i & set->mask];
        const vsi_entry *other = &entries[*slot - (*slot > 0)];
        if (*slot == 0 ||
            (other->quote.strike == entry->quote.strike && other->series == entry->series &&
             other->quote.kind == entry->quote.kind))
            return slot;
    }
}

/* A new chain starts at the first instant that quotes a contract again. */
static size_t cut_at_repeats(const vsi_batch *batch, const contract_set *set, size_t *sizes)
{
    const vsi_entry *entries = batch->entries;
    size_t chains = 0, start = 0, instant_start = 0;
    for (size_t i = 0; i < batch->count; i++) {
        if (entries[i].stamp != entries[instant_start].stamp)
            instant_start = i;
        uint32_t *slot = slot_of(set, entries, &entries[i]);
        if (*slot > start && *slot <= instant_start) {
            sizes[chains++] = instant_start - start;
            start = instant_start;
        }
        *slot = (uint32_t)i + 1;
    }
    sizes[chains] = batch->count - start;
    return chains + 1;
}

vs_status vsi_batch_split(vsi_batch *batch, size_t **sizes, size_t *chain_count)
{
    const bool one_instant = !batch->several_instants;
    *chain_count = 1;
    *sizes = vsi_allocate(one_instant ? 1 : batch->count, sizeof **sizes);
    if (*sizes == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    **sizes = batch->count;
    if (one_instant)
        return VS_OK;
    contract_set set = {.mask = 15};
    while (set.mask < 2 * batch->count)
        set.mask = 2 * set.mask + 1;
    set.slots = vsi_allocate_zeroed(set.mask + 1, sizeof *set.slots);
    if (set.slots == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    qsort(batch->entries, batch->count, sizeof *batch->entries, compare_entries);
    *chain_count = cut_at_repeats(batch, &set, *sizes);
    vsi_free(set.slots);
    return VS_OK;
}

void vsi_batch_reset(vsi_batch *batch)
{
    vsi_notes_clear(&batch->notes);
    *batch = (vsi_batch){.entries = batch->entries,
                         .capacity = batch->capacity,
                         .series = batch->series,
                         .series_capacity = batch->series_capacity};
}

void vsi_batch_free(vsi_batch *batch)
{
    if (batch == NULL)
        return;
    vsi_notes_clear(&batch->notes);
    vsi_free(batch->entries);
    vsi_free(batch->series);
    vsi_free(batch);
}
