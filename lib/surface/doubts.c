#include "surface/doubts.h"

#include "core/error.h"

static const double HIGHEST_USUAL_RATE = 0.5;

static vs_status doubt_rate(const char *name, double rate, vsi_notes *notes)
{
    if (!(fabs(rate) > HIGHEST_USUAL_RATE))
        return VS_OK;
    return vsi_notes_add(notes, "The %s %g means %g%% a year. Give decimals, not percent.", name,
                         rate, 100.0 * rate);
}

vs_status vsi_note_doubts(const vs_chain *chain, vs_surface *surface)
{
    vsi_notes *notes = &surface->notes;
    VSI_TRY(doubt_rate("rate", chain->rate, notes));
    VSI_TRY(doubt_rate("dividend yield", chain->dividend_yield, notes));
    size_t duplicates = 0;
    for (size_t i = 0; i < surface->slices.count; i++) {
        const vsi_slice *slice = &surface->slices.items[i];
        size_t counts[VSI_DROP_COUNT] = {0};
        for (size_t j = 0; j < slice->count; j++)
            counts[slice->drops[j]]++;
        duplicates += counts[VSI_DROP_DUPLICATE];
        const size_t outliers = counts[VSI_DROP_OUTLIER], used = counts[VSI_DROP_NONE];
        char when[VSI_INSTANT_SIZE];
        if (outliers > used)
            VSI_TRY(vsi_notes_add(notes,
                                  "At %s the smile misses %zu of its %zu quotes, which conflict "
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
