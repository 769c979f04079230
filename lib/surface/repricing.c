#include "surface/repricing.h"

#include "chain/valuation.h"
#include "core/error.h"
#include "surface/surface.h"

vs_status vsi_reprice(const vsi_slice *slice, const vs_smile *smile, vsi_repricing *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        const vsi_quote *quote = &slice->quotes[batch->indices[i]];
        batch->kinds[i] = quote->kind != 0 ? quote->kind : vsi_otm_kind(slice, quote->strike);
        batch->strikes[i] = quote->strike;
        batch->vols[i] = batch->prices[i] = NAN;
    }
    if (smile == NULL || batch->count == 0)
        return VS_OK;
    VSI_TRY(vs_smile_vol_array(smile, batch->count, batch->strikes, batch->vols, NULL));
    return vsi_slice_price(slice, batch->count, batch->kinds, batch->strikes, batch->vols,
                           batch->prices);
}

vs_status vsi_count_inside(const vsi_slice *slice, const vs_smile *smile, size_t *quotes,
                           size_t *inside)
{
    *quotes = *inside = 0;
    for (size_t next = 0; next < slice->count;) {
        vsi_repricing batch;
        for (batch.count = 0; next < slice->count && batch.count < VSI_QUOTE_BATCH; next++) {
            const vsi_quote *quote = &slice->quotes[next];
            if (vsi_is_otm(slice, quote) && vsi_is_two_sided(vsi_quote_range(slice, quote)))
                batch.indices[batch.count++] = (uint32_t)next;
        }
        VSI_TRY(vsi_reprice(slice, smile, &batch));
        *quotes += batch.count;
        for (size_t i = 0; i < batch.count; i++)
            *inside += vsi_range_holds(vsi_quote_range(slice, &slice->quotes[batch.indices[i]]),
                                       vsi_fitted_quote(slice, &batch, i));
    }
    return VS_OK;
}

double vs_surface_inside_spread(const vs_surface *surface)
{
    size_t all_quotes = 0, all_inside = 0, fitted = 0;
    for (size_t i = 0; surface != NULL && i < surface->slices.count; i++) {
        const vsi_slice *slice = &surface->slices.items[i];
        size_t quotes, inside;
        if (!vsi_slice_is_live(slice))
            continue;
        if (vsi_count_inside(slice, surface->smiles[fitted++], &quotes, &inside) != VS_OK)
            return NAN;
        all_quotes += quotes;
        all_inside += inside;
    }
    return all_quotes > 0 ? (double)all_inside / (double)all_quotes : NAN;
}
