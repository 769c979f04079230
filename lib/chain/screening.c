#include "chain/screening.h"

#include "numeric/median.h"

#include <math.h>

enum {
    SAMPLE_SIZE = 255,
    FEWEST_PAIRS_FOR_SCATTER = 5
};

/* In median misses: three standard deviations of a normal error. */
static const double PARITY_SCATTERS = 4.5;

static void take_back_screening(vsi_slice *slice)
{
    const uint32_t faults = 1U << VSI_DROP_EMPTY | 1U << VSI_DROP_CROSSED | 1U << VSI_DROP_NO_ASK |
                            1U << VSI_DROP_DUPLICATE;
    for (size_t i = 0; i < slice->count; i++)
        if ((faults >> slice->drops[i] & 1U) == 0)
            slice->drops[i] = VSI_DROP_NONE;
}

/* A file that gives neither figure shows nothing about activity. */
static bool is_inactive(const vsi_quote *quote)
{
    return !(quote->volume > 0.0F) && !(quote->open_interest > 0.0F) &&
           (quote->volume == 0.0F || quote->open_interest == 0.0F);
}

/* Black (1975): waiting is better while the dividends are worth less than the interest on the
 * strike. Their dates are not known here, so the test takes all that the forward implies. */
static bool may_exercise_early(const vsi_slice *slice, const vsi_quote *quote)
{
    const vsi_market *market = &slice->market;
    const double underlying = slice->futures ? market->forward : market->spot;
    const double dividends = underlying - market->discount * market->forward;
    return slice->american && quote->kind == VS_CALL && underlying > quote->strike &&
           dividends > quote->strike * (1.0 - market->discount);
}

static vsi_drop filter_quote(const vsi_slice *slice, const vs_fit_options *options,
                             const vsi_quote *quote)
{
    if (vsi_filter_is_on(options, VS_FILTER_NO_ACTIVITY) && is_inactive(quote))
        return VSI_DROP_NO_ACTIVITY;
    if (vsi_filter_is_on(options, VS_FILTER_IN_THE_MONEY) && !vsi_is_otm(slice, quote))
        return VSI_DROP_IN_THE_MONEY;
    if (vsi_filter_is_on(options, VS_FILTER_MINIMUM_TICK) &&
        vsi_quote_range(slice, quote).bid < 1.5 * slice->tick)
        return VSI_DROP_MINIMUM_TICK;
    if (vsi_filter_is_on(options, VS_FILTER_EARLY_EXERCISE) && may_exercise_early(slice, quote))
        return VSI_DROP_EARLY_EXERCISE;
    return VSI_DROP_NONE;
}

/* By how much a pair's spreads fail to reach parity. For American options that is a pair of bounds:
 * D F - K <= call - put <= S - D K. */
static double parity_miss(const vsi_slice *slice, const vsi_quote *call, const vsi_quote *put)
{
    const vsi_market *market = &slice->market;
    const double prepaid = market->discount * market->forward, strike = call->strike;
    const double underlying = slice->futures ? market->forward : fmax(market->spot, prepaid);
    const double exact = prepaid - market->discount * strike;
    const double low = slice->american ? fmin(prepaid - strike, exact) : exact;
    const double high = slice->american ? underlying - market->discount * strike : exact;
    const vsi_range c = vsi_quote_range(slice, call), p = vsi_quote_range(slice, put);
    return fmax(fmax(low - (c.ask - p.bid), c.bid - p.ask - high), 0.0);
}

/* Single prices have no spread, and are set at different moments or by different rules. So they
 * miss parity by many ticks, and only the other pairs can show what is usual. */
static double single_price_allowance(const vsi_slice *slice)
{
    const size_t step = 1 + slice->count / 2 / SAMPLE_SIZE;
    double misses[SAMPLE_SIZE];
    size_t pairs = 0, taken = 0;
    for (size_t first = 0, end = 0; first < slice->count; first = end) {
        end = vsi_strike_end(slice, first);
        const size_t put = vsi_find_kind(slice, first, end, VS_PUT);
        const size_t call = vsi_find_kind(slice, put, end, VS_CALL);
        if (call < end && pairs++ % step == 0)
            misses[taken++] = parity_miss(slice, &slice->quotes[call], &slice->quotes[put]);
    }
    return taken < FEWEST_PAIRS_FOR_SCATTER
               ? slice->tick
               : fmax(slice->tick, PARITY_SCATTERS * vsi_median(taken, misses));
}

static void filter_parity(vsi_slice *slice)
{
    const double allowance = slice->single_prices ? single_price_allowance(slice) : 0.0;
    for (size_t first = 0, end = 0; first < slice->count; first = end) {
        end = vsi_strike_end(slice, first);
        const size_t put = vsi_find_kind(slice, first, end, VS_PUT);
        const size_t call = vsi_find_kind(slice, put, end, VS_CALL);
        if (call < end && parity_miss(slice, &slice->quotes[call], &slice->quotes[put]) >
                              allowance + 1e-12 * slice->quotes[call].strike)
            slice->drops[call] = slice->drops[put] = VSI_DROP_PARITY;
    }
}

static bool is_butterfly_arbitrage(const vsi_slice *slice, const vsi_quote *low,
                                   const vsi_quote *middle, const vsi_quote *high)
{
    const double share = (high->strike - middle->strike) / (high->strike - low->strike);
    const double wings =
        share * vsi_quote_range(slice, low).ask + (1.0 - share) * vsi_quote_range(slice, high).ask;
    return vsi_quote_range(slice, middle).bid > wings * (1.0 + 1e-12);
}

static void filter_butterflies(vsi_slice *slice, int32_t kind)
{
    const size_t end = slice->count;
    size_t low = vsi_find_kind(slice, 0, end, kind);
    size_t middle = low < end ? vsi_find_kind(slice, low + 1, end, kind) : end;
    while (middle < end) {
        const size_t high = vsi_find_kind(slice, middle + 1, end, kind);
        if (high < end && is_butterfly_arbitrage(slice, &slice->quotes[low], &slice->quotes[middle],
                                                 &slice->quotes[high]))
            slice->drops[middle] = VSI_DROP_BUTTERFLY;
        else
            low = middle;
        middle = high;
    }
}

/* An in-the-money twin does not replace a quote that a filter removed. Nor does it serve on a
 * borrowed forward, whose error would swamp its time value. */
static void choose_side(vsi_slice *slice, vs_side side, size_t first, size_t end)
{
    const int32_t otm = vsi_otm_kind(slice, slice->quotes[first].strike);
    const int32_t wanted = side == VS_SIDE_CALLS ? VS_CALL : side == VS_SIDE_PUTS ? VS_PUT : otm;
    size_t chosen = vsi_find_kind(slice, first, end, wanted);
    if (chosen == end)
        chosen = vsi_find_kind(slice, first, end, 0);
    bool barred = slice->origin == VSI_ORIGIN_NEIGHBOURS;
    for (size_t i = first; chosen == end && i < end; i++)
        barred = barred || slice->drops[i] == VSI_DROP_MINIMUM_TICK ||
                 slice->drops[i] == VSI_DROP_BUTTERFLY;
    if (chosen == end && side == VS_SIDE_OUT_OF_THE_MONEY && !barred)
        chosen = vsi_find_kind(slice, first, end, -wanted);
    for (size_t i = first; i < end; i++)
        if (i != chosen && slice->drops[i] == VSI_DROP_NONE)
            slice->drops[i] = slice->quotes[i].kind == 0         ? VSI_DROP_DUPLICATE
                              : side == VS_SIDE_OUT_OF_THE_MONEY ? VSI_DROP_IN_THE_MONEY
                                                                 : VSI_DROP_OTHER_SIDE;
}

void vsi_screen(vsi_slice *slice, const vs_fit_options *options)
{
    take_back_screening(slice);
    if (!slice->quoted_in_vols && vsi_filter_is_on(options, VS_FILTER_PARITY))
        filter_parity(slice);
    for (size_t i = 0; options->filters != 0 && i < slice->count; i++)
        if (slice->drops[i] == VSI_DROP_NONE)
            slice->drops[i] = (uint8_t)filter_quote(slice, options, &slice->quotes[i]);
    if (!slice->quoted_in_vols && vsi_filter_is_on(options, VS_FILTER_BUTTERFLY)) {
        filter_butterflies(slice, VS_PUT);
        filter_butterflies(slice, VS_CALL);
    }
    for (size_t first = 0, end = 0; first < slice->count; first = end) {
        end = vsi_strike_end(slice, first);
        choose_side(slice, options->side, first, end);
    }
}
