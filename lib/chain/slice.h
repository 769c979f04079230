/* A slice: one expiry of a chain on its way to a smile. It owns a sorted copy of the quotes. */
#ifndef VSI_CHAIN_SLICE_H
#define VSI_CHAIN_SLICE_H

#include "chain/chain.h"
#include "core/date.h"
#include "smile/smile.h"

enum {
    VSI_REASON_SIZE = 200
};

/* Where a forward came from. Saved surfaces hold these numbers. */
typedef enum vsi_origin {
    VSI_ORIGIN_NONE = 0,
    VSI_ORIGIN_STATED = 1,
    VSI_ORIGIN_PARITY = 2,
    VSI_ORIGIN_SPOT = 3,
    VSI_ORIGIN_NEIGHBOURS = 4, /* carried over from other expiries */
    VSI_ORIGIN_COUNT
} vsi_origin;

typedef struct vsi_slice {
    vsi_market market; /* forward and discount are NaN until found */
    vsi_origin origin;
    char root[VSI_NAME_SIZE];
    char skipped[VSI_REASON_SIZE]; /* why it has no smile; "" while it may have one */
    bool quoted_in_vols;
    bool single_prices; /* `price` counts, and bids and asks do not */
    bool american, futures;
    double yield;      /* dividends and borrow, for valuing early exercise; the rate on a future */
    double tick;       /* the step of the prices, or 0 if they have none */
    vsi_quote *quotes; /* by strike, then put before call */
    uint8_t *drops;    /* a vsi_drop for each quote */
    size_t count;
} vsi_slice;

/* The slices of a chain, by time. All zeros is the empty list. */
typedef struct vsi_slices {
    vsi_slice *items;
    size_t count;
} vsi_slices;

/* What the market offers for one option; both sides are the price where there is only one. */
typedef struct vsi_range {
    double bid, ask; /* no bid is 0 */
} vsi_range;

/* Sorts the quotes, drops the empty, crossed and repeated ones, and skips expired slices. On
 * failure the list is left for vsi_slices_clear. */
vs_status vsi_slices_create(const vs_chain *chain, vsi_notes *notes, vsi_slices *slices);
void vsi_slices_clear(vsi_slices *slices);

void vsi_slice_skip(vsi_slice *slice, const char *format, ...) VSI_PRINTF(2, 3);

/* For messages: writes its instant, or else its time, and returns `name`. */
const char *vsi_slice_name(const vsi_slice *slice, char name[VSI_INSTANT_SIZE]);

static inline bool vsi_slice_is_live(const vsi_slice *slice)
{
    return slice->skipped[0] == '\0';
}

/* The index after the last quote with the strike of quote `first`. */
static inline size_t vsi_strike_end(const vsi_slice *slice, size_t first)
{
    size_t end = first + 1;
    while (end < slice->count && slice->quotes[end].strike == slice->quotes[first].strike)
        end++;
    return end;
}

/* The index of the quote of `kind` from `first` to before `end` that is not dropped, or `end`. */
static inline size_t vsi_find_kind(const vsi_slice *slice, size_t first, size_t end, int32_t kind)
{
    while (first < end && (slice->quotes[first].kind != kind || slice->drops[first] != 0))
        first++;
    return first;
}

static inline vsi_range vsi_quote_range(const vsi_slice *slice, const vsi_quote *quote)
{
    if (slice->single_prices)
        return (vsi_range){quote->price, quote->price};
    return (vsi_range){quote->bid > 0.0 ? quote->bid : 0.0, quote->ask};
}

static inline double vsi_range_middle(vsi_range range)
{
    return 0.5 * range.bid + 0.5 * range.ask;
}

/* The call at the forward counts as out of the money. */
static inline int32_t vsi_otm_kind(const vsi_slice *slice, double strike)
{
    return strike < slice->market.forward ? VS_PUT : VS_CALL;
}

static inline bool vsi_is_otm(const vsi_slice *slice, const vsi_quote *quote)
{
    return quote->kind == 0 || quote->kind == vsi_otm_kind(slice, quote->strike);
}

/* How many of its quotes have each reason. */
void vsi_slice_count_drops(const vsi_slice *slice, size_t counts[VSI_DROP_COUNT]);

/* Such as "no_bid"; "" for VSI_DROP_NONE. */
const char *vsi_drop_name(vsi_drop drop);
const char *vsi_origin_name(vsi_origin origin);

#endif
