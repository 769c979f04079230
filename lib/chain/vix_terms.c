/* The variance of each expiry, as the Cboe VIX white paper calculates it. */
#include <volsmile/vix.h>

#include "chain/forwards.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

/* A strip whose last option is worth more than this share of the one at the money has been cut
 * short by the file, and would give too low a variance. */
#define MAX_LAST_PRICE 0.1

enum {
    ZERO_BIDS_THAT_END_A_WING = 2
};

typedef struct vix_term {
    double forward, atm_strike, min_strike, max_strike, variance;
    size_t strikes;
    const char *reason;
} vix_term;

typedef struct strike_prices {
    double strike;
    double put, call; /* the middle; 0 without a bid, and NaN if absent or unusable */
} strike_prices;

static size_t list_prices(const vsi_slice *slice, strike_prices *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < slice->count; i++) {
        const vsi_quote *quote = &slice->quotes[i];
        if (count == 0 || rows[count - 1].strike != quote->strike)
            rows[count++] = (strike_prices){quote->strike, NAN, NAN};
        double *price = quote->kind == VS_PUT ? &rows[count - 1].put : &rows[count - 1].call;
        const vsi_range range = vsi_quote_range(slice, quote);
        if (slice->drops[i] == VSI_DROP_NONE)
            *price = range.bid > 0.0 ? vsi_range_middle(range) : 0.0;
        else if (slice->drops[i] == VSI_DROP_EMPTY && isnan(*price))
            *price = 0.0;
    }
    return count;
}

static bool is_pair(const strike_prices *row)
{
    return row->put > 0.0 && row->call > 0.0;
}

/* By parity at the strike where the call and the put are closest. */
static double find_forward(size_t count, const strike_prices *rows, double discount)
{
    double forward = NAN, least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double difference = rows[i].call - rows[i].put;
        if (is_pair(&rows[i]) && fabs(difference) < least) {
            least = fabs(difference);
            forward = rows[i].strike + difference / discount;
        }
    }
    return forward;
}

typedef struct wing_sum {
    double sum; /* of price dK / K^2, with the centre's half step towards this wing */
    double last_strike, last_price;
    size_t count;
    bool listed_to_the_end; /* it ran out of strikes, and not of bids */
} wing_sum;

/* Each step between strikes goes half to either end, and the last strike has a whole one. */
static wing_sum sum_wing(size_t count, const strike_prices *rows, size_t centre, vs_kind kind)
{
    wing_sum wing = {0.0, rows[centre].strike, 0.5 * (rows[centre].put + rows[centre].call), 0,
                     true};
    const size_t available = kind == VS_PUT ? centre : count - 1 - centre;
    double half_step = 0.0, density = wing.last_price / wing.last_strike / wing.last_strike;
    int zero_bids = 0;
    for (size_t i = 1; i <= available && zero_bids < ZERO_BIDS_THAT_END_A_WING; i++) {
        const strike_prices *row = &rows[kind == VS_PUT ? centre - i : centre + i];
        const double price = kind == VS_PUT ? row->put : row->call;
        zero_bids += price == 0.0;
        if (!(price > 0.0))
            continue;
        zero_bids = 0;
        half_step = 0.5 * fabs(row->strike - wing.last_strike);
        const double next = price / row->strike / row->strike;
        wing.sum += half_step * (density + next);
        density = next;
        wing.last_strike = row->strike;
        wing.last_price = price;
        wing.count++;
    }
    wing.sum += half_step * density;
    wing.listed_to_the_end = zero_bids == 0;
    return wing;
}

static bool is_cut_short(const wing_sum *wing, const strike_prices *centre)
{
    return wing->count == 0 ||
           (wing->listed_to_the_end &&
            wing->last_price > MAX_LAST_PRICE * 0.5 * (centre->put + centre->call));
}

static vix_term find_term(const vsi_slice *slice, strike_prices *rows)
{
    vix_term term = {NAN, NAN, NAN, NAN, NAN, 0, slice->skipped};
    if (!vsi_slice_is_live(slice))
        return term;
    term.reason = "the quotes are volatilities, not prices";
    if (slice->quoted_in_vols)
        return term;
    const size_t count = list_prices(slice, rows);
    const double discount = slice->market.discount;
    term.forward = find_forward(count, rows, discount);
    size_t centre = count;
    for (size_t i = 0; i < count && rows[i].strike <= term.forward; i++)
        centre = is_pair(&rows[i]) ? i : centre;
    term.reason = "no strike at or below the forward has bids for a call and a put";
    if (centre == count)
        return term;
    const wing_sum puts = sum_wing(count, rows, centre, VS_PUT);
    const wing_sum calls = sum_wing(count, rows, centre, VS_CALL);
    term = (vix_term){term.forward,
                      rows[centre].strike,
                      puts.last_strike,
                      calls.last_strike,
                      NAN,
                      puts.count + calls.count + 1,
                      "the strikes stop too near the money"};
    if (is_cut_short(&puts, &rows[centre]) || is_cut_short(&calls, &rows[centre]))
        return term;
    const double gap = term.forward / term.atm_strike - 1.0;
    const double variance =
        (2.0 * (puts.sum + calls.sum) / discount - gap * gap) / slice->market.time;
    term.variance = vsi_is_positive(variance) ? variance : NAN;
    term.reason = vsi_is_positive(variance) ? "" : "the quotes give no positive variance";
    return term;
}

enum {
    EXPIRY,
    ROOT,
    TIME,
    RATE,
    FORWARD,
    ATM_STRIKE,
    STRIKES,
    MIN_STRIKE,
    MAX_STRIKE,
    VARIANCE,
    REASON
};

static const vsi_column COLUMNS[] = {
    {"expiry", VS_COLUMN_INSTANT},    {"root", VS_COLUMN_TEXT},
    {"time", VS_COLUMN_NUMBER},       {"rate", VS_COLUMN_NUMBER},
    {"forward", VS_COLUMN_NUMBER},    {"atm_strike", VS_COLUMN_NUMBER},
    {"strikes", VS_COLUMN_INTEGER},   {"min_strike", VS_COLUMN_NUMBER},
    {"max_strike", VS_COLUMN_NUMBER}, {"variance", VS_COLUMN_NUMBER},
    {"reason", VS_COLUMN_TEXT}};

static vs_status fill_row(const vsi_slice *slice, const vix_term *term, size_t row, vs_table *table)
{
    const vsi_market *market = &slice->market;
    const double cells[] = {
        [EXPIRY] = market->expiry,
        [TIME] = market->time,
        [RATE] = vsi_slice_is_live(slice) ? 0.0 - log(market->discount) / market->time : NAN,
        [FORWARD] = term->forward,
        [ATM_STRIKE] = term->atm_strike,
        [STRIKES] = (double)term->strikes,
        [MIN_STRIKE] = term->min_strike,
        [MAX_STRIKE] = term->max_strike,
        [VARIANCE] = term->variance};
    for (size_t column = 0; column < VSI_LENGTH(cells); column++)
        if (column != ROOT)
            vsi_table_set_number(table, column, row, cells[column]);
    VSI_TRY(vsi_table_set_text(table, ROOT, row, slice->root));
    return vsi_table_set_text(table, REASON, row, term->reason);
}

static vs_status fill_terms(const vs_chain *chain, vsi_slices *slices, vsi_notes *notes,
                            vs_table *table)
{
    VSI_TRY(vsi_slices_create(chain, notes, slices));
    /* Only for the discount factors: the white paper has its own rule for the forward. */
    VSI_TRY(vsi_find_forwards(chain, VS_FORWARD_AUTOMATIC, slices, notes));
    for (size_t i = 0; i < slices->count; i++) {
        strike_prices *rows = vsi_allocate(slices->items[i].count, sizeof *rows);
        if (rows == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        const vix_term term = find_term(&slices->items[i], rows);
        vsi_free(rows);
        VSI_TRY(fill_row(&slices->items[i], &term, i, table));
    }
    return VS_OK;
}

vs_status vs_chain_vix_terms(const vs_chain *chain, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(chain);
    VSI_TRY(vsi_table_create(chain->expiry_count, VSI_LENGTH(COLUMNS), COLUMNS, table));
    vsi_slices slices = {0};
    vsi_notes notes = {0};
    const vs_status status = fill_terms(chain, &slices, &notes, *table);
    vsi_slices_clear(&slices);
    vsi_notes_clear(&notes);
    return vsi_table_deliver(status, table);
}
