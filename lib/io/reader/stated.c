/* The forwards and discounts that a file states, held against its calls and puts. */
#include "io/reader/batch.h"

#include "core/error.h"
#include "core/memory.h"
#include "numeric/median.h"

#include <stdlib.h>

enum {
    PAIRS_FOR_A_DISCOUNT = 5
};

/* A strike within this share of the forward is near the money. */
static const double NEAR_IN_COIN = 0.2;

/* A call less the put of its strike. */
typedef struct pair {
    double strike, difference;
    double slack; /* half of both spreads; 0 for single prices */
} pair;

static int compare_quotes(const void *left, const void *right)
{
    const vsi_quote *a = left, *b = right;
    if (a->strike != b->strike)
        return a->strike < b->strike ? -1 : 1;
    return b->kind - a->kind;
}

static bool is_two_sided(const vsi_quote *quote)
{
    return quote->bid > 0.0 && quote->ask >= quote->bid;
}

/* Delivers the expiry's pairs, which you free. */
static vs_status find_pairs(const vsi_expiry *expiry, pair **pairs, size_t *count)
{
    *count = 0;
    vsi_quote *quotes = vsi_duplicate(expiry->quotes, expiry->quote_count, sizeof *quotes);
    *pairs = quotes != NULL ? vsi_allocate(expiry->quote_count, sizeof **pairs) : NULL;
    if (*pairs != NULL) {
        qsort(quotes, expiry->quote_count, sizeof *quotes, compare_quotes);
        for (size_t i = 1; i < expiry->quote_count; i++) {
            const vsi_quote *call = &quotes[i - 1], *put = &quotes[i];
            if (call->strike != put->strike || call->kind != VS_CALL || put->kind != VS_PUT)
                continue;
            if (is_two_sided(call) && is_two_sided(put))
                (*pairs)[(*count)++] =
                    (pair){call->strike, 0.5 * (call->bid + call->ask - put->bid - put->ask),
                           0.5 * (call->ask - call->bid + put->ask - put->bid)};
            else if (call->price > 0.0 && put->price > 0.0)
                (*pairs)[(*count)++] = (pair){call->strike, call->price - put->price, 0.0};
        }
    }
    vsi_free(quotes);
    return *pairs != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

/* Single prices have no spread to go by. Where they fall on one line, as settlements do and last
 * trades do not, the line crosses zero at the forward. */
static bool line_contradicts(const pair *pairs, size_t count, double forward)
{
    for (size_t i = 1; i + 2 < count; i++) {
        if (!(pairs[i].difference >= 0.0 && pairs[i + 1].difference < 0.0))
            continue;
        const double slope = (pairs[i + 2].difference - pairs[i - 1].difference) /
                             (pairs[i + 2].strike - pairs[i - 1].strike);
        const double crossing = pairs[i].strike - pairs[i].difference / slope;
        double scatter = 0.0;
        for (size_t k = i - 1; k <= i + 2; k++)
            scatter =
                fmax(scatter, fabs(pairs[k].difference - slope * (pairs[k].strike - crossing)) +
                                  pairs[k].slack);
        return fabs(crossing - forward) > fmax(4.0 * scatter, 2e-4 * forward);
    }
    return false;
}

/* At the strike nearest the forward, the discount matters least: 20% covers it. */
static bool contradicts(const pair *pairs, size_t count, double forward)
{
    const pair *nearest = NULL;
    for (size_t i = 0; i < count; i++)
        if (pairs[i].slack > 0.0 &&
            (nearest == NULL || fabs(pairs[i].strike - forward) < fabs(nearest->strike - forward)))
            nearest = &pairs[i];
    return nearest != NULL && fabs(nearest->difference - (forward - nearest->strike)) >
                                  nearest->slack + 0.2 * fabs(forward - nearest->strike);
}

vs_status vsi_chain_review_stated(vs_chain *chain)
{
    /* A vendor whose forward is wrong for one expiry has a model's forward for them all. */
    bool contradicted = false;
    for (int pass = 0; pass < 1 + contradicted; pass++) {
        for (size_t i = 0; i < chain->expiry_count; i++) {
            vsi_expiry *expiry = &chain->expiries[i];
            if (expiry->quoted_in_vols || (isnan(expiry->forward) && isnan(expiry->discount)))
                continue;
            pair *pairs;
            size_t count;
            VSI_TRY(find_pairs(expiry, &pairs, &count));
            contradicted = contradicted || contradicts(pairs, count, expiry->forward) ||
                           line_contradicts(pairs, count, expiry->forward);
            vsi_free(pairs);
            if (pass == 1 && count > 0)
                expiry->forward = NAN;
            if (count >= PAIRS_FOR_A_DISCOUNT && !isnan(expiry->discount) && isnan(chain->rate)) {
                expiry->discount = NAN;
                VSI_TRY(vsi_notes_add(&chain->notes,
                                      "Discounts come from put-call parity, which the "
                                      "prices allow, and not from the file's column."));
            }
        }
    }
    return contradicted
               ? vsi_notes_add(
                     &chain->notes,
                     "The file's forwards break put-call parity, so forwards come from parity.")
               : VS_OK;
}

/* In coin, a call less a put is 1 - K/F. Some files give the index where Deribit gives the future,
 * and the pairs near the money, which have the narrowest spreads, then rule it out. */
static bool coin_pairs_contradict(const pair *pairs, size_t count, double forward)
{
    size_t near = 0, missed = 0;
    for (const pair *one = pairs; one < pairs + count; one++) {
        if (!(one->slack > 0.0 && fabs(one->difference) < NEAR_IN_COIN))
            continue;
        near++;
        missed += fabs(one->difference - (1.0 - one->strike / forward)) > one->slack;
    }
    return missed >= 2 && 2 * missed > near;
}

static vs_status review_coin_forward(vsi_expiry *expiry, vsi_notes *notes)
{
    pair *pairs;
    size_t count;
    VSI_TRY(find_pairs(expiry, &pairs, &count));
    double *forwards = vsi_allocate(count, sizeof *forwards);
    for (size_t i = 0; i < count && forwards != NULL; i++)
        forwards[i] =
            pairs[i].difference < 1.0 ? pairs[i].strike / (1.0 - pairs[i].difference) : NAN;
    const vs_status status = forwards != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
    const bool contradicted = coin_pairs_contradict(pairs, count, expiry->forward);
    if (status == VS_OK && (contradicted || isnan(expiry->forward)))
        expiry->forward = vsi_median(count, forwards);
    vsi_free(forwards);
    vsi_free(pairs);
    VSI_TRY(status);
    return contradicted ? vsi_notes_add(notes, "Where the file's forward breaks put-call parity, "
                                               "the forward comes from parity.")
                        : VS_OK;
}

vs_status vsi_expiry_convert_coin(vsi_expiry *expiry, bool forward_is_users, double spot,
                                  vsi_notes *notes)
{
    if (!forward_is_users)
        VSI_TRY(review_coin_forward(expiry, notes));
    if (!vsi_is_positive(expiry->forward))
        expiry->forward = spot;
    if (isnan(expiry->forward))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "the premiums are in coin, and nothing gives the coin's price; supply it "
                        "with the spot option (--spot)");
    expiry->discount = 1.0;
    for (vsi_quote *quote = expiry->quotes; quote < expiry->quotes + expiry->quote_count; quote++) {
        quote->bid *= expiry->forward;
        quote->ask *= expiry->forward;
        quote->price *= expiry->forward;
    }
    return VS_OK;
}
