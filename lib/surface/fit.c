#include "surface/fit.h"

#include "chain/forwards.h"
#include "chain/points.h"
#include "core/error.h"
#include "core/memory.h"
#include "smile/arbitrage_free/joint.h"
#include "surface/doubts.h"

#include <string.h>

/* The default method's smiles get their values afterwards, all together. */
static vs_status start_smile(vsi_slice *slice, const vs_fit_options *options, vsi_point *points,
                             vs_smile **smile)
{
    size_t count;
    VSI_TRY(vsi_slice_points(slice, options, points, &count));
    if (options->method == VS_METHOD_ARBITRAGE_FREE)
        return vsi_smile_create(options->method, &slice->market, count, points, smile);
    return vsi_smile_fit_points(&slice->market, count, points, options, smile);
}

static vs_status start_smiles(const vs_fit_options *options, vs_surface *surface)
{
    size_t most = 0;
    for (size_t i = 0; i < surface->slices.count; i++)
        most = surface->slices.items[i].count > most ? surface->slices.items[i].count : most;
    vsi_point *points = vsi_allocate(most, sizeof *points);
    vs_status status = points != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < surface->slices.count && status != VS_ERROR_OUT_OF_MEMORY; i++) {
        vsi_slice *slice = &surface->slices.items[i];
        if (!vsi_slice_is_live(slice))
            continue;
        status = start_smile(slice, options, points, &surface->smiles[surface->smile_count]);
        if (status == VS_OK)
            surface->smile_count++;
        else
            vsi_slice_skip(slice, "%s", vs_last_error());
    }
    vsi_free(points);
    return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
}

static void record_drops(vs_surface *surface)
{
    size_t fitted = 0;
    for (size_t i = 0; i < surface->slices.count; i++) {
        vsi_slice *slice = &surface->slices.items[i];
        if (vsi_slice_is_live(slice)) {
            vsi_slice_mark_outliers(slice, surface->smiles[fitted++]);
            continue;
        }
        for (size_t j = 0; j < slice->count; j++)
            if (slice->drops[j] == VSI_DROP_NONE)
                slice->drops[j] = VSI_DROP_EXPIRY_SKIPPED;
    }
}

static vs_status fit(const vs_chain *chain, const vs_fit_options *options, vs_surface *surface)
{
    memcpy(surface->underlying, chain->underlying, sizeof surface->underlying);
    surface->quote_time = chain->quote_time;
    surface->exercise = chain->exercise;
    surface->exercise_source = chain->exercise_source;
    surface->calendar = !chain->futures;
    VSI_TRY(vsi_slices_create(chain, &surface->notes, &surface->slices));
    VSI_TRY(vsi_find_forwards(chain, options->forward_source, &surface->slices, &surface->notes));
    VSI_TRY(start_smiles(options, surface));
    if (options->method == VS_METHOD_ARBITRAGE_FREE && surface->smile_count > 0)
        VSI_TRY(vsi_fit_arbitrage_free(surface->smile_count, surface->smiles, surface->calendar,
                                       &surface->notes));
    record_drops(surface);
    return vsi_note_doubts(chain, surface);
}

vs_status vsi_surface_fit_any(const vs_chain *chain, const vs_fit_options *options,
                              vs_surface **surface)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_TRY(vsi_surface_create(chain->expiry_count, surface));
    return vsi_surface_deliver(fit(chain, vsi_fit_options_or_default(options), *surface), surface);
}

/* The expiry with the most quotes that is still to come gives the most telling reason. */
static vs_status explain_failure(const vsi_slices *slices)
{
    const vsi_slice *telling = NULL;
    for (size_t i = 0; i < slices->count; i++) {
        const vsi_slice *slice = &slices->items[i];
        if (slice->market.time > 0.0 && (telling == NULL || slice->count > telling->count))
            telling = slice;
    }
    if (slices->count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "the chain has no quotes");
    if (telling == NULL)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "every option has expired by the time of the quotes");
    char when[VSI_INSTANT_SIZE];
    return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "no expiry can be fitted; at %s, %s",
                    vsi_slice_name(telling, when), telling->skipped);
}

vs_status vs_surface_fit(const vs_chain *chain, const vs_fit_options *options, vs_surface **surface)
{
    VSI_RESET_OUTPUT(surface, NULL);
    VSI_TRY(vsi_surface_fit_any(chain, options, surface));
    if ((*surface)->smile_count > 0)
        return VS_OK;
    return vsi_surface_deliver(explain_failure(&(*surface)->slices), surface);
}
