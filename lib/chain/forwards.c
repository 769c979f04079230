#include "chain/forwards.h"

#include "chain/american.h"
#include "chain/rates.h"
#include "chain/valuation.h"
#include "core/error.h"
#include "core/memory.h"

/* A pooled rate less certain than this is worth a note. */
static const double DOUBTFUL_RATE_ERROR = 0.02;

/* Where dividends come in lumps, the slope absorbs more of the model's error than the scatter
 * shows. */
static const double AMERICAN_RATE_DOUBT = 4.0;

/* American pairs are valued again once their market has moved this far, in logarithms and for a
 * year to expiry. */
static const double MARKET_TOLERANCE = 2e-4;

/* Early exercise makes the plain slope of parity look like a negative rate, and from there the
 * iteration can settle on a false solution in which the calls carry the premium. */
static const double FIRST_RATE = 0.03;

enum {
    MAX_AMERICAN_PASSES = 8
};

typedef struct term {
    vsi_slice *slice;
    vsi_pairs pairs;
    double discount_error;
} term;

/* What is kept of an American expiry from pass to pass. */
typedef struct american_term {
    vsi_market stated;
    vsi_pairs quoted;
    double forward, discount, spot; /* where the pairs were last valued */
    vsi_pair european[VSI_AMERICAN_PAIRS];
} american_term;

/* The live slices by time, with a rate node for each. */
typedef struct curve {
    const vs_chain *chain;
    vsi_notes *notes;
    size_t count;
    term *terms;
    vsi_rate_node *nodes;
} curve;

static vsi_estimate observed_rate(const term *one, vs_forward_source source)
{
    const vsi_market *market = &one->slice->market;
    vsi_estimate discount = {market->discount, 0.0};
    if (isnan(discount.value))
        discount = source == VS_FORWARD_SPOT ? (vsi_estimate){NAN, INFINITY}
                                             : vsi_parity_discount(one->pairs);
    if (one->slice->american)
        discount.error *= AMERICAN_RATE_DOUBT;
    return (vsi_estimate){-log(discount.value) / market->time,
                          discount.error / (discount.value * market->time)};
}

static vs_status find_discounts(const curve *all, vs_forward_source source)
{
    const double given = all->chain->rate;
    for (size_t i = 0; i < all->count; i++) {
        vsi_rate_node *node = &all->nodes[i];
        node->time = all->terms[i].slice->market.time;
        node->pooled = (vsi_estimate){given, 0.0};
        if (isnan(given))
            node->observed = observed_rate(&all->terms[i], source);
    }
    if (isnan(given))
        vsi_pool_rates(all->count, all->nodes);

    bool doubtful = false;
    for (size_t i = 0; i < all->count; i++) {
        vsi_market *market = &all->terms[i].slice->market;
        const vsi_estimate rate = all->nodes[i].pooled;
        if (!isnan(market->discount))
            continue;
        market->discount = exp(-rate.value * market->time);
        all->terms[i].discount_error = rate.error * market->time;
        doubtful = doubtful || rate.error > DOUBTFUL_RATE_ERROR;
    }
    if (!doubtful)
        return VS_OK;
    return vsi_notes_add(all->notes,
                         "The quotes say little about the interest rate, which is taken as "
                         "%.2f%%. Supply it with the rate option (--rate).",
                         100.0 * all->nodes[all->count - 1].pooled.value + 0.0);
}

static double spot_forward(const vs_chain *chain, const vsi_market *market)
{
    if (chain->futures)
        return chain->spot;
    const double yield = isnan(chain->dividend_yield) ? 0.0 : chain->dividend_yield;
    return chain->spot * exp(-yield * market->time) / market->discount;
}

/* One price cannot stand for the futures of several expiries. */
static bool spot_can_serve(const curve *all)
{
    return !isnan(all->chain->spot) && (!all->chain->futures || all->count == 1);
}

static bool quotes_agree_with_spot(const curve *all)
{
    if (!spot_can_serve(all) || isnan(all->chain->rate))
        return false;
    /* A single stock has a yield of its own, if only from borrow, however well the spreads hide it.
     */
    if (all->chain->exercise == VS_EXERCISE_AMERICAN && !all->chain->futures &&
        isnan(all->chain->dividend_yield))
        return false;
    for (size_t i = 0; i < all->count; i++) {
        const term *one = &all->terms[i];
        const vsi_market *market = &one->slice->market;
        const double forward = spot_forward(all->chain, market);
        if (!isnan(market->forward) || one->pairs.count == 0)
            continue;
        /* A single price has no spread to hide a difference in. */
        if (one->slice->single_prices || !vsi_parity_allows(one->pairs, forward, market->discount))
            return false;
    }
    return true;
}

static void set_forward(vsi_slice *slice, double forward, vsi_origin origin)
{
    if (slice->origin == VSI_ORIGIN_NONE && vsi_is_positive(forward)) {
        slice->market.forward = forward;
        slice->origin = origin;
    }
}

static void use_parity(const curve *all)
{
    for (size_t i = 0; i < all->count; i++) {
        const term *one = &all->terms[i];
        const vsi_estimate discount = {one->slice->market.discount, one->discount_error};
        if (one->slice->origin == VSI_ORIGIN_NONE && one->pairs.count > 0)
            set_forward(one->slice, vsi_parity_forward(one->pairs, discount), VSI_ORIGIN_PARITY);
    }
}

/* The logarithm of the prepaid forward runs straight between the neighbours, which keeps their
 * dividends; the spot is the first. Beyond them only the known yield is carried on. */
static double carried_forward(const vs_chain *chain, const vsi_market *market,
                              const vsi_market *before, const vsi_market *after)
{
    const vsi_market *anchor = before != NULL ? before : after;
    const double prepaid = anchor->forward * anchor->discount;
    double yield = isnan(chain->dividend_yield) ? 0.0 : chain->dividend_yield;
    if (before != NULL && after != NULL)
        yield = log(prepaid / (after->forward * after->discount)) / (after->time - before->time);
    return prepaid * exp(-yield * (market->time - anchor->time)) / market->discount;
}

static void use_neighbours(const curve *all)
{
    const vsi_market today = {.forward = all->chain->spot, .discount = 1.0};
    const vsi_market *before = NULL;
    size_t next = 0;
    for (size_t i = 0; i < all->count; i++) {
        vsi_slice *slice = all->terms[i].slice;
        if (slice->origin != VSI_ORIGIN_NONE) {
            before = &slice->market;
            continue;
        }
        while (next < all->count &&
               (next <= i || all->terms[next].slice->origin == VSI_ORIGIN_NONE))
            next++;
        const vsi_market *after = next < all->count ? &all->terms[next].slice->market : NULL;
        if (before == NULL && after != NULL && !isnan(today.forward))
            before = &today;
        if (before != NULL || after != NULL)
            set_forward(slice, carried_forward(all->chain, &slice->market, before, after),
                        VSI_ORIGIN_NEIGHBOURS);
    }
}

static vs_status use_spot(const curve *all)
{
    bool used = false;
    for (size_t i = 0; i < all->count; i++) {
        vsi_slice *slice = all->terms[i].slice;
        set_forward(slice, spot_forward(all->chain, &slice->market), VSI_ORIGIN_SPOT);
        used = used || slice->origin == VSI_ORIGIN_SPOT;
    }
    if (!used || all->chain->futures || !isnan(all->chain->dividend_yield))
        return VS_OK;
    return vsi_notes_add(all->notes, "Forwards come from the spot %g, with no dividend yield.",
                         all->chain->spot);
}

static void skip_incomplete(const curve *all, vs_forward_source source)
{
    const char *remedy = source == VS_FORWARD_PARITY ? ""
                         : all->chain->futures
                             ? "; supply the future's price with the forward option (--forward)"
                             : "; supply the spot option (--spot)";
    for (size_t i = 0; i < all->count; i++) {
        vsi_slice *slice = all->terms[i].slice;
        if (!vsi_is_positive(slice->market.discount))
            vsi_slice_skip(slice, "the rate gives a discount factor of %g", slice->market.discount);
        else if (slice->origin == VSI_ORIGIN_NONE)
            vsi_slice_skip(slice, "no call and put prices at one strike give the forward%s",
                           remedy);
    }
}

static vs_status complete_markets(const curve *all, vs_forward_source source)
{
    const bool automatic = source == VS_FORWARD_AUTOMATIC;
    VSI_TRY(find_discounts(all, source));
    if (source == VS_FORWARD_SPOT || (automatic && quotes_agree_with_spot(all)))
        VSI_TRY(use_spot(all));
    else
        use_parity(all);
    if (automatic && !all->chain->futures)
        use_neighbours(all);
    if (automatic && spot_can_serve(all))
        VSI_TRY(use_spot(all));
    return VS_OK;
}

static void restore_stated(const curve *all, const american_term *kept)
{
    for (size_t i = 0; i < all->count; i++) {
        vsi_slice *slice = all->terms[i].slice;
        slice->market = kept[i].stated;
        slice->origin = isnan(slice->market.forward) ? VSI_ORIGIN_NONE : VSI_ORIGIN_STATED;
    }
}

/* Values again the pairs of each expiry whose market has moved, and tells whether any has. */
static vs_status revalue_pairs(const curve *all, const vs_pricer *pricer, bool spot_is_fixed,
                               american_term *kept, bool *moved)
{
    *moved = false;
    for (size_t i = 0; i < all->count; i++) {
        const vsi_slice *slice = all->terms[i].slice;
        const vsi_market *market = &slice->market;
        american_term *last = &kept[i];
        if (!vsi_slice_has_market(slice) || last->quoted.count == 0)
            continue;
        const double spot = vsi_slice_spot(slice);
        const double move = fabs(log(market->forward / last->forward)) +
                            fabs(log(market->discount / last->discount)) +
                            fabs(log(spot / last->spot));
        if (move < MARKET_TOLERANCE * sqrt(market->time))
            continue;
        *moved = true;
        last->forward = market->forward;
        last->discount = market->discount;
        last->spot = spot;
        VSI_TRY(vsi_european_pairs(pricer, slice, last->quoted, spot_is_fixed, last->european,
                                   &all->terms[i].pairs));
    }
    return VS_OK;
}

/* Gauss-Newton from plain parity. Only the last estimate leaves notes. */
static vs_status iterate_american(const curve *all, vs_forward_source source, vsi_slices *slices,
                                  const vs_pricer *pricer, american_term *kept)
{
    vsi_notes discarded = {0};
    vs_chain first_guess = *all->chain;
    first_guess.rate = isnan(first_guess.rate) ? FIRST_RATE : first_guess.rate;
    curve draft = *all;
    draft.notes = &discarded;
    bool moved = true;
    for (int pass = 0; pass < MAX_AMERICAN_PASSES && moved; pass++) {
        draft.chain = pass == 0 ? &first_guess : all->chain;
        const vs_status status = complete_markets(&draft, source);
        vsi_notes_clear(&discarded);
        VSI_TRY(status);
        const bool spot_is_fixed = vsi_set_yields(all->chain, slices).source != VSI_SPOT_NONE;
        VSI_TRY(revalue_pairs(all, pricer, spot_is_fixed, kept, &moved));
        restore_stated(all, kept);
    }
    VSI_TRY(complete_markets(all, source));
    const vsi_spot spot = vsi_set_yields(all->chain, slices);
    for (size_t i = 0; i < all->count; i++) {
        if (all->terms[i].slice->american && vsi_slice_has_market(all->terms[i].slice))
            return vsi_note_spot(all->chain, spot, all->notes);
    }
    return VS_OK;
}

static vs_status complete_american_markets(const curve *all, vs_forward_source source,
                                           vsi_slices *slices)
{
    vs_pricer *pricer;
    VSI_TRY(vs_pricer_create(VS_MODEL_AMERICAN, 1.0, 0.0, 0.0, &pricer));
    american_term *kept = vsi_allocate(all->count, sizeof *kept);
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (kept != NULL) {
        for (size_t i = 0; i < all->count; i++)
            kept[i] = (american_term){.stated = all->terms[i].slice->market,
                                      .quoted = all->terms[i].pairs,
                                      .forward = NAN};
        status = iterate_american(all, source, slices, pricer, kept);
    }
    vsi_free(kept);
    vs_pricer_free(pricer);
    return status;
}

/* Such quotes still give volatilities, all of them wrong. */
static bool skip_foreign_scale(vsi_slice *slice, vsi_pairs pairs)
{
    const double slope = vsi_parity_foreign_scale(pairs, slice->market.time);
    if (!isnan(slope))
        vsi_slice_skip(slice,
                       "by put-call parity the strikes are on %.4g times the premiums' scale; "
                       "correct that with the strike_scale option (--strike-scale), or --quotes "
                       "coin",
                       1.0 / slope);
    return !isnan(slope);
}

vs_status vsi_find_forwards(const vs_chain *chain, vs_forward_source source, vsi_slices *slices,
                            vsi_notes *notes)
{
    if (source == VS_FORWARD_SPOT && isnan(chain->spot))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "forwards from the spot need the spot option (--spot)");
    curve all = {chain, notes, 0, vsi_allocate(slices->count, sizeof *all.terms),
                 vsi_allocate(slices->count, sizeof *all.nodes)};
    vsi_pair *pairs = vsi_allocate(vs_chain_quote_count(chain) / 2, sizeof *pairs);
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (all.terms != NULL && all.nodes != NULL && pairs != NULL) {
        vsi_pair *free_pairs = pairs;
        for (size_t i = 0; i < slices->count; i++) {
            vsi_slice *slice = &slices->items[i];
            if (!vsi_slice_is_live(slice))
                continue;
            const vsi_pairs found =
                vsi_parity_near_spot(vsi_parity_pairs(slice, free_pairs),
                                     chain->futures ? NAN : chain->spot, slice->market.time);
            if (skip_foreign_scale(slice, found))
                continue;
            all.terms[all.count++] = (term){slice, found, 0.0};
            free_pairs += found.count;
        }
        status = chain->exercise == VS_EXERCISE_AMERICAN
                     ? complete_american_markets(&all, source, slices)
                     : complete_markets(&all, source);
        skip_incomplete(&all, source);
    }
    vsi_free(all.terms);
    vsi_free(all.nodes);
    vsi_free(pairs);
    return status;
}
