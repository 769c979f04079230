/* The exercise style of a chain that was read. */
#include "io/reader/batch.h"

#include <math.h>

/* An American put is never offered for less than it gives at once. The margin is for a stale spot.
 */
static bool puts_are_european(const vs_chain *chain)
{
    size_t below = 0;
    for (const vsi_expiry *expiry = chain->expiries; expiry < chain->expiries + chain->expiry_count;
         expiry++) {
        for (size_t i = 0; i < expiry->quote_count && !expiry->quoted_in_vols; i++) {
            const vsi_quote *quote = &expiry->quotes[i];
            const double offer = isnan(quote->ask) ? quote->price : quote->ask;
            below +=
                quote->kind == VS_PUT && offer > 0.0 && offer < quote->strike - 1.005 * chain->spot;
        }
    }
    return below >= 3 && !chain->futures;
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
