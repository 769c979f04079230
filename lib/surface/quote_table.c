/* The table with a row per quote: its volatilities, its Greeks, and how the fit treats it. */
#include "chain/valuation.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "surface/fit.h"
#include "surface/repricing.h"

#include <volsmile/black.h>

enum {
    LINE,
    EXPIRY,
    ROOT,
    TIME,
    FORWARD,
    KIND,
    STRIKE,
    BID,
    ASK,
    PRICE,
    BID_VOL,
    MID_VOL,
    ASK_VOL,
    DELTA,
    GAMMA,
    VEGA,
    THETA,
    RHO,
    FITTED_VOL,
    FITTED_PRICE,
    INSIDE_SPREAD,
    VOL_ERROR,
    SPREAD_ERROR,
    DROPPED,
    COLUMN_COUNT
};

static const vsi_column columns[COLUMN_COUNT] = {
    [LINE] = {"line", VS_COLUMN_INTEGER},
    [EXPIRY] = {"expiry", VS_COLUMN_INSTANT},
    [ROOT] = {"root", VS_COLUMN_TEXT},
    [TIME] = {"time", VS_COLUMN_NUMBER},
    [FORWARD] = {"forward", VS_COLUMN_NUMBER},
    [KIND] = {"kind", VS_COLUMN_TEXT},
    [STRIKE] = {"strike", VS_COLUMN_NUMBER},
    [BID] = {"bid", VS_COLUMN_NUMBER},
    [ASK] = {"ask", VS_COLUMN_NUMBER},
    [PRICE] = {"price", VS_COLUMN_NUMBER},
    [BID_VOL] = {"bid_vol", VS_COLUMN_NUMBER},
    [MID_VOL] = {"mid_vol", VS_COLUMN_NUMBER},
    [ASK_VOL] = {"ask_vol", VS_COLUMN_NUMBER},
    [DELTA] = {"delta", VS_COLUMN_NUMBER},
    [GAMMA] = {"gamma", VS_COLUMN_NUMBER},
    [VEGA] = {"vega", VS_COLUMN_NUMBER},
    [THETA] = {"theta", VS_COLUMN_NUMBER},
    [RHO] = {"rho", VS_COLUMN_NUMBER},
    [FITTED_VOL] = {"fitted_vol", VS_COLUMN_NUMBER},
    [FITTED_PRICE] = {"fitted_price", VS_COLUMN_NUMBER},
    [INSIDE_SPREAD] = {"inside_spread", VS_COLUMN_BOOLEAN},
    [VOL_ERROR] = {"vol_error", VS_COLUMN_NUMBER},
    [SPREAD_ERROR] = {"spread_error", VS_COLUMN_NUMBER},
    [DROPPED] = {"dropped", VS_COLUMN_TEXT},
};

typedef struct valued_batch {
    vsi_repricing fitted;
    vsi_quote_vols vols[VSI_QUOTE_BATCH];
    double greeks[VSI_SLICE_GREEKS * VSI_QUOTE_BATCH];
} valued_batch;

static vs_status write_quote(const vsi_slice *slice, size_t index, size_t row, vs_table *table)
{
    const vsi_quote *quote = &slice->quotes[index];
    vsi_table_set_number(table, LINE, row, quote->line > 0 ? (double)quote->line : NAN);
    vsi_table_set_number(table, EXPIRY, row, slice->market.expiry);
    vsi_table_set_number(table, TIME, row, slice->market.time);
    vsi_table_set_number(table, FORWARD, row, slice->market.forward);
    vsi_table_set_number(table, STRIKE, row, quote->strike);
    if (!slice->quoted_in_vols) {
        vsi_table_set_number(table, BID, row, quote->bid);
        vsi_table_set_number(table, ASK, row, quote->ask);
        vsi_table_set_number(table, PRICE, row, quote->price);
    }
    VSI_TRY(vsi_table_set_text(table, ROOT, row, slice->root));
    VSI_TRY(vsi_table_set_text(table, KIND, row, vsi_kind_name(quote->kind)));
    return vsi_table_set_text(table, DROPPED, row, vsi_drop_name((vsi_drop)slice->drops[index]));
}

static vs_status value_batch(const vsi_slice *slice, const vs_smile *smile, valued_batch *batch)
{
    vsi_repricing *fitted = &batch->fitted;
    VSI_TRY(vsi_reprice(slice, smile, fitted));
    VSI_TRY(vsi_invert_quotes(slice, fitted->count, fitted->indices, batch->vols));
    double middles[VSI_QUOTE_BATCH];
    for (size_t i = 0; i < fitted->count; i++)
        middles[i] = batch->vols[i].middle;
    return vsi_slice_greeks(slice, fitted->count, fitted->kinds, fitted->strikes, middles,
                            batch->greeks);
}

static void write_values(const vsi_slice *slice, const valued_batch *batch, size_t i, size_t row,
                         vs_table *table)
{
    const vsi_repricing *fitted = &batch->fitted;
    const vsi_quote_vols *vols = &batch->vols[i];
    const vsi_range range = vsi_quote_range(slice, &slice->quotes[fitted->indices[i]]);
    const bool locked = !slice->single_prices && range.bid == range.ask;
    vsi_table_set_number(table, BID_VOL, row, locked ? vols->middle : vols->bid);
    vsi_table_set_number(table, MID_VOL, row, vols->middle);
    vsi_table_set_number(table, ASK_VOL, row, locked ? vols->middle : vols->ask);
    for (size_t greek = VS_GREEK_DELTA; greek < VSI_SLICE_GREEKS; greek++)
        vsi_table_set_number(table, DELTA + greek - VS_GREEK_DELTA, row,
                             batch->greeks[greek * fitted->count + i]);
    vsi_table_set_number(table, FITTED_VOL, row, fitted->vols[i]);
    vsi_table_set_number(table, FITTED_PRICE, row, fitted->prices[i]);
    vsi_table_set_number(table, VOL_ERROR, row, fitted->vols[i] - vols->middle);
    const double value = vsi_fitted_quote(slice, fitted, i);
    if (vsi_is_two_sided(range) && !isnan(value)) {
        vsi_table_set_number(table, INSIDE_SPREAD, row, vsi_range_holds(range, value));
        vsi_table_set_number(table, SPREAD_ERROR, row,
                             (value - vsi_range_middle(range)) / (range.ask - range.bid));
    }
}

/* A quote that was never inverted for the fit is better described by its own fault. */
static vs_status write_fault(const vsi_slice *slice, size_t index, vsi_drop fault, size_t row,
                             vs_table *table)
{
    const vsi_drop drop = (vsi_drop)slice->drops[index];
    if (fault == VSI_DROP_NONE || (drop != VSI_DROP_IN_THE_MONEY && drop != VSI_DROP_OTHER_SIDE))
        return VS_OK;
    return vsi_table_set_text(table, DROPPED, row, vsi_drop_name(fault));
}

static vs_status write_slice(const vsi_slice *slice, const vs_smile *smile, valued_batch *batch,
                             size_t first_row, vs_table *table)
{
    for (size_t i = 0; i < slice->count; i++)
        VSI_TRY(write_quote(slice, i, first_row + i, table));
    const vsi_market *market = &slice->market;
    if (!(market->time > 0.0 && market->forward > 0.0 && vsi_is_positive(market->discount)))
        return VS_OK;
    vsi_repricing *fitted = &batch->fitted;
    for (size_t next = 0; next < slice->count;) {
        for (fitted->count = 0; next < slice->count && fitted->count < VSI_QUOTE_BATCH; next++)
            fitted->indices[fitted->count++] = (uint32_t)next;
        VSI_TRY(value_batch(slice, smile, batch));
        for (size_t i = 0; i < fitted->count; i++) {
            const size_t index = fitted->indices[i];
            write_values(slice, batch, i, first_row + index, table);
            VSI_TRY(write_fault(slice, index, batch->vols[i].fault, first_row + index, table));
        }
    }
    return VS_OK;
}

vs_status vs_surface_quotes(const vs_surface *surface, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(surface);
    size_t rows = 0;
    for (size_t i = 0; i < surface->slices.count; i++)
        rows += surface->slices.items[i].count;
    VSI_TRY(vsi_table_create(rows, COLUMN_COUNT, columns, table));
    valued_batch *batch = vsi_allocate(1, sizeof *batch);
    vs_status status = batch != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
    size_t row = 0, fitted = 0;
    for (size_t i = 0; i < surface->slices.count && status == VS_OK; i++) {
        const vsi_slice *slice = &surface->slices.items[i];
        const vs_smile *smile = vsi_slice_is_live(slice) ? surface->smiles[fitted++] : NULL;
        status = write_slice(slice, smile, batch, row, *table);
        row += slice->count;
    }
    vsi_free(batch);
    return vsi_table_deliver(status, table);
}

vs_status vs_chain_implied_vols(const vs_chain *chain, const vs_fit_options *options,
                                vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    vs_surface *surface = NULL;
    VSI_TRY(vsi_surface_fit_any(chain, options, &surface));
    const vs_status status = vs_surface_quotes(surface, table);
    vs_surface_free(surface);
    return status;
}
