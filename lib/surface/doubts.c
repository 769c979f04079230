#include "surface/doubts.h"

#include "chain/valuation.h"
#include "core/error.h"

static const double HIGHEST_USUAL_RATE = 0.5;

/* In its logarithm: more than staleness explains. */
static const double SPOT_DOUBT = 0.1;

/* In standard deviations of the price at the expiry. */
static const double TELLING_DIVIDEND = 0.08;

static vs_status doubt_rate(const char *name, double rate, vsi_notes *notes)
{
    if (!(fabs(rate) > HIGHEST_USUAL_RATE))
        return VS_OK;
    return vsi_notes_add(notes, "The %s %g means %g%% a year. Give decimals, not percent.", name,
                         rate, 100.0 * rate);
}

static double log_prepaid(const vs_smile *smile)
{
    return log(smile->market.forward * smile->market.discount);
}

/* Early exercise is valued with a smooth yield, which misjudges the calls of an expiry soon after
 * an ex-date. Such a date shows as a fall in the prepaid forward that later expiries do not
 * keep up. Only the first is told of, as the later ones weigh less. */
static vs_status doubt_dividend(vs_surface *surface)
{
    const vsi_slice *slice = surface->slices.items;
    for (size_t i = 0; i + 1 < surface->smile_count; i++, slice++) {
        while (!vsi_slice_is_live(slice))
            slice++;
        if (!slice->american || slice->futures)
            continue;
        const vs_smile *here = surface->smiles[i],
                       *last = surface->smiles[surface->smile_count - 1];
        const vs_smile *before = i > 0 ? surface->smiles[i - 1] : NULL;
        const double time = here->market.time;
        const double start = before != NULL ? log_prepaid(before) : log(vsi_slice_spot(slice));
        const double period = time - (before != NULL ? before->market.time : 0.0);
        const double later_yield =
            (log_prepaid(here) - log_prepaid(last)) / (last->market.time - time);
        const double lump = start - log_prepaid(here) - fmax(later_yield, 0.0) * period;
        char when[VSI_INSTANT_SIZE];
        if (lump > TELLING_DIVIDEND * vsi_smile_quoted_atm_vol(here) * sqrt(time))
            return vsi_notes_add(&surface->notes,
                                 "A cash dividend seems to go ex shortly before %s. It is valued "
                                 "as a smooth yield, so the volatilities of that expiry may be "
                                 "too high, by a point or more.",
                                 vsi_slice_name(slice, when));
    }
    return VS_OK;
}

static vs_status doubt_spot(const vs_chain *chain, vs_surface *surface)
{
    if (chain->futures || surface->smile_count == 0)
        return VS_OK;
    const vsi_market *first = &surface->smiles[0]->market;
    if (!(fabs(log(first->forward / chain->spot)) > SPOT_DOUBT + HIGHEST_USUAL_RATE * first->time))
        return VS_OK;
    return vsi_notes_add(&surface->notes,
                         "The first forward, %g, is far from the spot %g: one of them is of "
                         "another day or underlying.",
                         first->forward, chain->spot);
}

vs_status vsi_note_doubts(const vs_chain *chain, vs_surface *surface)
{
    vsi_notes *notes = &surface->notes;
    VSI_TRY(doubt_rate("rate", chain->rate, notes));
    VSI_TRY(doubt_rate("dividend yield", chain->dividend_yield, notes));
    VSI_TRY(doubt_spot(chain, surface));
    VSI_TRY(doubt_dividend(surface));
    size_t duplicates = 0;
    for (size_t i = 0; i < surface->slices.count; i++) {
        const vsi_slice *slice = &surface->slices.items[i];
        size_t counts[VSI_DROP_COUNT];
        vsi_slice_count_drops(slice, counts);
        duplicates += counts[VSI_DROP_DUPLICATE];
        const size_t outliers = counts[VSI_DROP_OUTLIER], used = counts[VSI_DROP_NONE];
        char when[VSI_INSTANT_SIZE];
        if (outliers >= 2 && 2 * outliers > used)
            VSI_TRY(
                vsi_notes_add(notes,
                              "At %s the smile misses %zu of its %zu quotes, which may conflict "
                              "with one another or with other expiries.",
                              vsi_slice_name(slice, when), outliers, outliers + used));
    }
    if (duplicates == 0)
        return VS_OK;
    return vsi_notes_add(notes,
                         "Options are quoted more than once: the tightest quote of each is "
                         "used, and %zu left out.",
                         duplicates);
}
