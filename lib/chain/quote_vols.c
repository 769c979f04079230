#include "chain/quote_vols.h"

#include "chain/valuation.h"
#include "core/error.h"

enum {
    CAPACITY = 3 * VSI_QUOTE_BATCH
};

/* The prices to invert in one call, each with the places for its results. */
typedef struct batch {
    size_t count;
    int32_t kinds[CAPACITY], statuses[CAPACITY];
    double strikes[CAPACITY], prices[CAPACITY], vols[CAPACITY];
    double *targets[CAPACITY];
    vsi_drop *faults[CAPACITY];
} batch;

static void enqueue(batch *queue, const vsi_quote *quote, double price, double *target,
                    vsi_drop *fault)
{
    if (!vsi_is_positive(price))
        return;
    const size_t i = queue->count++;
    queue->kinds[i] = quote->kind;
    queue->strikes[i] = quote->strike;
    queue->prices[i] = price;
    queue->targets[i] = target;
    queue->faults[i] = fault;
}

static void enqueue_quote(const vsi_slice *slice, const vsi_quote *quote, batch *queue,
                          vsi_quote_vols *vols)
{
    const vsi_range range = vsi_quote_range(slice, quote);
    *vols = (vsi_quote_vols){NAN, NAN, NAN, NAN, VSI_DROP_NONE};
    if (slice->single_prices || range.bid == range.ask) {
        enqueue(queue, quote, range.ask, &vols->middle, &vols->fault);
        if (range.ask > 0.0 && slice->tick > 0.0)
            enqueue(queue, quote, range.ask + 0.5 * slice->tick, &vols->ceiling, NULL);
        return;
    }
    enqueue(queue, quote, range.bid, &vols->bid, NULL);
    enqueue(queue, quote, range.ask, &vols->ask, range.bid > 0.0 ? NULL : &vols->fault);
    if (range.bid > 0.0 && range.bid < range.ask)
        enqueue(queue, quote, vsi_range_middle(range), &vols->middle, &vols->fault);
}

static vsi_drop fault_of(int32_t status)
{
    if (status == VS_OK || status == VS_ERROR_BELOW_INTRINSIC)
        return VSI_DROP_BELOW_INTRINSIC; /* a price at intrinsic value carries no volatility */
    return status == VS_ERROR_EXERCISE_BOUNDARY ? VSI_DROP_EXERCISE_BOUNDARY
                                                : VSI_DROP_ABOVE_UPPER_BOUND;
}

vs_status vsi_invert_quotes(const vsi_slice *slice, size_t count, const uint32_t *indices,
                            vsi_quote_vols *vols)
{
    batch queue;
    queue.count = 0;
    for (size_t i = 0; i < count; i++)
        enqueue_quote(slice, &slice->quotes[indices[i]], &queue, &vols[i]);
    if (!slice->quoted_in_vols)
        VSI_TRY(vsi_slice_invert(slice, queue.count, queue.kinds, queue.strikes, queue.prices,
                                 queue.vols, queue.statuses));
    for (size_t i = 0; i < queue.count; i++) {
        const double vol = slice->quoted_in_vols ? queue.prices[i] : queue.vols[i];
        if (vsi_is_positive(vol))
            *queue.targets[i] = vol;
        else if (queue.faults[i] != NULL)
            *queue.faults[i] = fault_of(queue.statuses[i]);
    }
    return VS_OK;
}
