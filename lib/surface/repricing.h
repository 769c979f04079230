/* A slice's quotes priced back from its smile, a batch at a time. */
#ifndef VSI_SURFACE_REPRICING_H
#define VSI_SURFACE_REPRICING_H

#include "chain/quote_vols.h"

typedef struct vsi_repricing {
    size_t count;
    uint32_t indices[VSI_QUOTE_BATCH]; /* into the slice's quotes; the caller sets these two */
    int32_t kinds[VSI_QUOTE_BATCH];    /* out of the money, for a volatility without a kind */
    double strikes[VSI_QUOTE_BATCH], vols[VSI_QUOTE_BATCH], prices[VSI_QUOTE_BATCH];
} vsi_repricing;

/* Fills in the rest of `batch`. A NULL smile gives NaN volatilities and prices. */
vs_status vsi_reprice(const vsi_slice *slice, const vs_smile *smile, vsi_repricing *batch);

/* The fitted figure in the units of the quote: a price, or a volatility. */
static inline double vsi_fitted_quote(const vsi_slice *slice, const vsi_repricing *batch, size_t i)
{
    return slice->quoted_in_vols ? batch->vols[i] : batch->prices[i];
}

static inline bool vsi_is_two_sided(vsi_range range)
{
    return range.bid > 0.0 && range.ask > range.bid;
}

static inline bool vsi_range_holds(vsi_range range, double value)
{
    return value >= range.bid && value <= range.ask;
}

/* Counts the two-sided out-of-the-money quotes, dropped ones too, and those fitted inside. */
vs_status vsi_count_inside(const vsi_slice *slice, const vs_smile *smile, size_t *quotes,
                           size_t *inside);

#endif
