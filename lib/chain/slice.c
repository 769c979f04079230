#include "chain/slice.h"

#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* With fewer two-sided quotes than this, an expiry is better served by its single prices. */
enum {
    FEWEST_SPREADS = 3
};

const char *vsi_drop_name(vsi_drop drop)
{
    static const char *const names[VSI_DROP_COUNT] = {
        [VSI_DROP_NONE] = "",
        [VSI_DROP_EMPTY] = "empty",
        [VSI_DROP_CROSSED] = "crossed",
        [VSI_DROP_BELOW_INTRINSIC] = "below_intrinsic",
        [VSI_DROP_ABOVE_UPPER_BOUND] = "above_upper_bound",
        [VSI_DROP_EXERCISE_BOUNDARY] = "exercise_boundary",
        [VSI_DROP_DUPLICATE] = "duplicate",
        [VSI_DROP_IN_THE_MONEY] = "in_the_money",
        [VSI_DROP_OTHER_SIDE] = "other_side",
        [VSI_DROP_NO_BID] = "no_bid",
        [VSI_DROP_NO_ASK] = "no_ask",
        [VSI_DROP_NO_ACTIVITY] = "no_activity",
        [VSI_DROP_PARITY] = "parity",
        [VSI_DROP_MINIMUM_TICK] = "minimum_tick",
        [VSI_DROP_BUTTERFLY] = "butterfly",
        [VSI_DROP_EARLY_EXERCISE] = "early_exercise",
        [VSI_DROP_OUTLIER] = "outlier",
        [VSI_DROP_EXPIRY_SKIPPED] = "expiry_skipped",
    };
    return names[drop];
}

const char *vsi_origin_name(vsi_origin origin)
{
    static const char *const names[VSI_ORIGIN_COUNT] = {
        [VSI_ORIGIN_NONE] = "",
        [VSI_ORIGIN_STATED] = "stated",
        [VSI_ORIGIN_PARITY] = "parity",
        [VSI_ORIGIN_SPOT] = "spot",
        [VSI_ORIGIN_NEIGHBOURS] = "neighbours",
    };
    return names[origin];
}

void vsi_slice_skip(vsi_slice *slice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsi_format_list(slice->skipped, sizeof slice->skipped, format, arguments);
    va_end(arguments);
    vsi_make_printable(slice->skipped);
}

void vsi_slice_count_drops(const vsi_slice *slice, size_t counts[VSI_DROP_COUNT])
{
    memset(counts, 0, VSI_DROP_COUNT * sizeof *counts);
    for (size_t i = 0; i < slice->count; i++)
        counts[slice->drops[i]]++;
}

const char *vsi_slice_name(const vsi_slice *slice, char name[VSI_INSTANT_SIZE])
{
    vsi_format_instant(slice->market.expiry, name);
    if (name[0] == '\0')
        vsi_format(name, VSI_INSTANT_SIZE, "time %.6g", slice->market.time);
    return name;
}

void vsi_slices_clear(vsi_slices *slices)
{
    for (size_t i = 0; i < slices->count; i++) {
        vsi_free(slices->items[i].quotes);
        vsi_free(slices->items[i].drops);
    }
    vsi_free(slices->items);
    *slices = (vsi_slices){0};
}

static int by_strike_and_kind(const void *left, const void *right)
{
    const vsi_quote *a = left, *b = right;
    if (a->strike != b->strike)
        return a->strike < b->strike ? -1 : 1;
    return a->kind != b->kind ? a->kind - b->kind : (a->line > b->line) - (a->line < b->line);
}

/* Files list each kind by strike as a rule, and then one merge is the whole sort. */
static void copy_sorted(size_t count, const vsi_quote *quotes, vsi_quote *sorted)
{
    size_t put = 0, other = 0;
    bool ascending = true;
    for (size_t i = 0; i < count; i++) {
        while (put < count && quotes[put].kind != VS_PUT)
            put++;
        while (other < count && quotes[other].kind == VS_PUT)
            other++;
        const bool take_put =
            other == count || (put < count && quotes[put].strike <= quotes[other].strike);
        sorted[i] = quotes[take_put ? put++ : other++];
        ascending = ascending && (i == 0 || by_strike_and_kind(&sorted[i - 1], &sorted[i]) <= 0);
    }
    if (!ascending)
        qsort(sorted, count, sizeof *sorted, by_strike_and_kind);
}

static bool has_spreads(const vsi_expiry *expiry)
{
    size_t found = 0;
    for (size_t i = 0; i < expiry->quote_count && found < FEWEST_SPREADS; i++)
        found += expiry->quotes[i].bid > 0.0 && expiry->quotes[i].ask >= expiry->quotes[i].bid;
    return found == FEWEST_SPREADS;
}

/* Where other expiries have a live market, the price beside an empty one is an old trade. */
static vs_status choose_prices(const vsi_expiry *expiry, bool chain_has_spreads, vsi_notes *notes,
                               vsi_slice *slice)
{
    if (has_spreads(expiry))
        return VS_OK;
    bool any_price = false, any_side = false;
    for (size_t i = 0; i < expiry->quote_count; i++) {
        any_price = any_price || expiry->quotes[i].price > 0.0;
        any_side = any_side || !isnan(expiry->quotes[i].bid) || !isnan(expiry->quotes[i].ask);
    }
    slice->single_prices = any_price && !(any_side && chain_has_spreads);
    if (slice->single_prices && any_side)
        return vsi_notes_add(notes, "There are too few bids and asks, so last or settlement prices "
                                    "are fitted. They may be stale.");
    return VS_OK;
}

static vsi_drop fault_of(vsi_range range)
{
    if (!vsi_is_positive(range.ask))
        return vsi_is_positive(range.bid) ? VSI_DROP_NO_ASK : VSI_DROP_EMPTY;
    return range.bid > range.ask ? VSI_DROP_CROSSED : VSI_DROP_NONE;
}

static bool is_tighter(vsi_range a, vsi_range b)
{
    return (a.bid > 0.0) != (b.bid > 0.0) ? a.bid > 0.0 : a.ask - a.bid < b.ask - b.bid;
}

static void drop_unusable(vsi_slice *slice)
{
    const vsi_quote *kept = NULL;
    for (size_t i = 0; i < slice->count; i++) {
        const vsi_quote *quote = &slice->quotes[i];
        const vsi_range range = vsi_quote_range(slice, quote);
        slice->drops[i] = (uint8_t)fault_of(range);
        if (slice->drops[i] != VSI_DROP_NONE)
            continue;
        if (kept != NULL && kept->strike == quote->strike && kept->kind == quote->kind) {
            if (!is_tighter(range, vsi_quote_range(slice, kept))) {
                slice->drops[i] = VSI_DROP_DUPLICATE;
                continue;
            }
            slice->drops[kept - slice->quotes] = VSI_DROP_DUPLICATE;
        }
        kept = quote;
    }
}

static bool is_multiple(double value, double step)
{
    const double steps = value / step;
    return steps < 1e9 && fabs(steps - (double)(int64_t)(steps + 0.5)) < 1e-6;
}

/* The coarsest usual step of which every ask or price is a multiple. */
static double find_tick(const vsi_slice *slice)
{
    static const double steps[] = {1.0,   0.5,   0.25, 0.1,  0.05, 0.025, 0.01, 0.005,
                                   25e-4, 0.001, 5e-4, 1e-4, 5e-5, 1e-5,  1e-6};
    /* A few round figures prove no coarse tick. */
    static const size_t fewest_for_proof = 8, cent = 6;
    size_t level = slice->count < fewest_for_proof ? cent : 0;
    for (size_t i = 0; i < slice->count;) {
        if (slice->drops[i] != VSI_DROP_NONE ||
            is_multiple(vsi_quote_range(slice, &slice->quotes[i]).ask, steps[level])) {
            i++;
        } else if (++level == VSI_LENGTH(steps)) {
            return 0.0;
        } else {
            i = 0;
        }
    }
    return steps[level];
}

static vs_status fill_slice(const vs_chain *chain, const vsi_expiry *expiry, vsi_slice *slice)
{
    slice->quotes = vsi_allocate(expiry->quote_count, sizeof *slice->quotes);
    slice->drops = vsi_allocate(expiry->quote_count, sizeof *slice->drops);
    if (slice->quotes == NULL || slice->drops == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    slice->count = expiry->quote_count;
    slice->market = (vsi_market){expiry->forward, expiry->time, expiry->discount, chain->spot,
                                 vsi_expiry_instant(chain, expiry)};
    slice->origin = isnan(expiry->forward) ? VSI_ORIGIN_NONE : VSI_ORIGIN_STATED;
    memcpy(slice->root, expiry->root, sizeof slice->root);
    slice->quoted_in_vols = expiry->quoted_in_vols;
    slice->american = chain->exercise == VS_EXERCISE_AMERICAN && !expiry->quoted_in_vols;
    slice->futures = chain->futures;
    copy_sorted(slice->count, expiry->quotes, slice->quotes);
    drop_unusable(slice);
    slice->tick = slice->quoted_in_vols ? 0.0 : find_tick(slice);
    if (!(expiry->time > 0.0))
        vsi_slice_skip(slice, "expired");
    else if (memchr(slice->drops, VSI_DROP_NONE, slice->count) == NULL)
        vsi_slice_skip(slice, "all of its %zu quotes are empty or crossed", slice->count);
    return VS_OK;
}

static int by_time(const void *left, const void *right)
{
    const vsi_slice *a = left, *b = right;
    if (a->market.time != b->market.time)
        return a->market.time < b->market.time ? -1 : 1;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    return strcmp(a->root, b->root);
}

static void skip_simultaneous(vsi_slices *slices)
{
    double last = 0.0;
    for (size_t i = 0; i < slices->count; i++) {
        vsi_slice *slice = &slices->items[i];
        if (!vsi_slice_is_live(slice))
            continue;
        if (slice->market.time - last <= VSI_SAME_TIME * last)
            vsi_slice_skip(slice, "a series with more quotes expires at the same time");
        else
            last = slice->market.time;
    }
}

vs_status vsi_slices_create(const vs_chain *chain, vsi_notes *notes, vsi_slices *slices)
{
    slices->items = vsi_allocate_zeroed(chain->expiry_count, sizeof *slices->items);
    if (slices->items == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    slices->count = chain->expiry_count;
    bool chain_has_spreads = false;
    for (size_t i = 0; i < slices->count && !chain_has_spreads; i++)
        chain_has_spreads = has_spreads(&chain->expiries[i]);
    for (size_t i = 0; i < slices->count; i++) {
        VSI_TRY(choose_prices(&chain->expiries[i], chain_has_spreads, notes, &slices->items[i]));
        VSI_TRY(fill_slice(chain, &chain->expiries[i], &slices->items[i]));
    }
    qsort(slices->items, slices->count, sizeof *slices->items, by_time);
    skip_simultaneous(slices);
    return VS_OK;
}
