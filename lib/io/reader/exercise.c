/* The exercise style of a chain that was read. */
#include "io/reader/batch.h"

#include <math.h>

/* The offer of a put, or NaN. */
static double put_offer(const vsi_quote *quote)
{
    const double offer = isnan(quote->ask) ? quote->price : quote->ask;
    return quote->kind == VS_PUT && offer > 0.0 ? offer : NAN;
}

/* An American put is never offered for less than it gives at once, and a European one is from some
 * strike upwards. A stale quote is so on its own. The margin is for a stale spot. */
static bool puts_run_below_intrinsic(const vsi_expiry *expiry, double spot)
{
    const vsi_quote *end = expiry->quotes + expiry->quote_count;
    double highest_above = 0.0;
    for (const vsi_quote *quote = expiry->quotes; quote < end; quote++)
        if (put_offer(quote) >= quote->strike - 1.005 * spot)
            highest_above = fmax(highest_above, quote->strike);
    size_t below = 0;
    for (const vsi_quote *quote = expiry->quotes; quote < end; quote++)
        below += quote->strike > highest_above && put_offer(quote) < quote->strike - 1.005 * spot;
    return below >= 3;
}

static bool puts_are_european(const vs_chain *chain)
{
    for (size_t i = 0; i < chain->expiry_count && !chain->futures; i++)
        if (!chain->expiries[i].quoted_in_vols &&
            puts_run_below_intrinsic(&chain->expiries[i], chain->spot))
            return true;
    return false;
}

vs_status vsi_chain_settle_exercise(vs_chain *chain, const vs_read_options *options,
                                    const vsi_product *product, const size_t all[2],
                                    const size_t puts[2])
{
    if (options->exercise != 0)
        return vs_chain_set_exercise(chain, (vs_exercise)(options->exercise - 1));
    const size_t *votes = puts[0] + puts[1] > 0 ? puts : all;
    const bool stated = all[0] + all[1] > 0,
               listed = product->is_known || product->market == VSI_VENUE_CRYPTO;
    chain->exercise = !stated               ? product->exercise
                      : votes[1] > votes[0] ? VS_EXERCISE_AMERICAN
                                            : VS_EXERCISE_EUROPEAN;
    chain->exercise_source = stated   ? VSI_EXERCISE_FILE
                             : listed ? VSI_EXERCISE_KNOWN_ROOT
                                      : VSI_EXERCISE_DEFAULT;
    if (!stated && chain->exercise == VS_EXERCISE_AMERICAN && !product->market_is_known &&
        puts_are_european(chain)) {
        chain->exercise = VS_EXERCISE_EUROPEAN;
        return vsi_notes_add(
            &chain->notes, "The options are taken to be European, since puts are offered below "
                           "their intrinsic value; the exercise option (--exercise) changes that.");
    }
    const char *style = chain->exercise == VS_EXERCISE_AMERICAN ? "American" : "European";
    if (all[0] > 0 && all[1] > 0)
        return vsi_notes_add(&chain->notes,
                             "The file has %zu European and %zu American quotes. All are valued as "
                             "%s, like most of its puts, for which early exercise matters most.",
                             all[0], all[1], style);
    if (chain->exercise_source != VSI_EXERCISE_DEFAULT || chain->expiries[0].quoted_in_vols)
        return VS_OK;
    return vsi_notes_add(&chain->notes,
                         "The file gives no exercise style, so the options are taken to be %s; the "
                         "exercise option (--exercise) changes that.",
                         style);
}
