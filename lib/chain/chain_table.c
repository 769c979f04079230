/* A chain's quotes as a table, as they were given. */
#include "chain/chain.h"
#include "core/error.h"
#include "core/table.h"

enum {
    LINE,
    EXPIRY,
    TIME,
    ROOT,
    KIND,
    STRIKE,
    BID,
    ASK,
    PRICE,
    BID_VOL,
    ASK_VOL,
    VOL,
    VOLUME,
    OPEN_INTEREST,
    COLUMN_COUNT
};

static const vsi_column columns[COLUMN_COUNT] = {
    [LINE] = {"line", VS_COLUMN_INTEGER},
    [EXPIRY] = {"expiry", VS_COLUMN_INSTANT},
    [TIME] = {"time", VS_COLUMN_NUMBER},
    [ROOT] = {"root", VS_COLUMN_TEXT},
    [KIND] = {"kind", VS_COLUMN_TEXT},
    [STRIKE] = {"strike", VS_COLUMN_NUMBER},
    [BID] = {"bid", VS_COLUMN_NUMBER},
    [ASK] = {"ask", VS_COLUMN_NUMBER},
    [PRICE] = {"price", VS_COLUMN_NUMBER},
    [BID_VOL] = {"bid_vol", VS_COLUMN_NUMBER},
    [ASK_VOL] = {"ask_vol", VS_COLUMN_NUMBER},
    [VOL] = {"vol", VS_COLUMN_NUMBER},
    [VOLUME] = {"volume", VS_COLUMN_NUMBER},
    [OPEN_INTEREST] = {"open_interest", VS_COLUMN_NUMBER},
};

static vs_status write_rows(const vs_chain *chain, vs_table *table)
{
    size_t row = 0;
    for (size_t i = 0; i < chain->expiry_count; i++) {
        const vsi_expiry *expiry = &chain->expiries[i];
        const bool vols = expiry->quoted_in_vols;
        for (size_t j = 0; j < expiry->quote_count; j++, row++) {
            const vsi_quote *quote = &expiry->quotes[j];
            vsi_table_set_number(table, LINE, row, quote->line > 0 ? (double)quote->line : NAN);
            vsi_table_set_number(table, EXPIRY, row, vsi_expiry_instant(chain, expiry));
            vsi_table_set_number(table, TIME, row, expiry->time);
            vsi_table_set_number(table, STRIKE, row, quote->strike);
            vsi_table_set_number(table, vols ? BID_VOL : BID, row, quote->bid);
            vsi_table_set_number(table, vols ? ASK_VOL : ASK, row, quote->ask);
            vsi_table_set_number(table, vols ? VOL : PRICE, row, quote->price);
            vsi_table_set_number(table, VOLUME, row, quote->volume);
            vsi_table_set_number(table, OPEN_INTEREST, row, quote->open_interest);
            VSI_TRY(vsi_table_set_text(table, ROOT, row, expiry->root));
            VSI_TRY(vsi_table_set_text(table, KIND, row, vsi_kind_name(quote->kind)));
        }
    }
    return VS_OK;
}

vs_status vs_chain_quotes(const vs_chain *chain, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(chain);
    VSI_TRY(vsi_table_create(vs_chain_quote_count(chain), COLUMN_COUNT, columns, table));
    return vsi_table_deliver(write_rows(chain, *table), table);
}
