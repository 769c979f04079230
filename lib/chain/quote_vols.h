/* The implied volatilities of a slice's quotes. */
#ifndef VSI_CHAIN_QUOTE_VOLS_H
#define VSI_CHAIN_QUOTE_VOLS_H

#include "chain/slice.h"

enum {
    VSI_QUOTE_BATCH = 128
};

/* Each is NaN where there is no such price, or no positive volatility gives it. */
typedef struct vsi_quote_vols {
    double bid, middle, ask;
    double ceiling; /* of a single price: the volatility half a tick higher */
    vsi_drop fault; /* why the middle has none, or the ask where there is no bid */
} vsi_quote_vols;

/* For the quotes at up to VSI_QUOTE_BATCH `indices`, in a slice whose forward is known. */
vs_status vsi_invert_quotes(const vsi_slice *slice, size_t count, const uint32_t *indices,
                            vsi_quote_vols *vols);

#endif
