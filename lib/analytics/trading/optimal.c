#include "analytics/trading/optimal.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

#define DEFAULT_GUARD 1e-4
#define MAX_POINT_MASSES 0.05
#define GRID_TAIL 1e-3

enum {
    GRID_ROWS = 501
};

/* Near the forward, since a heavy left tail makes the density of the price rise without bound. */
static double peak_of(const vs_density *market)
{
    double peak = 0.0;
    for (size_t i = 0; i < vsi_density_node_count(market); i++)
        if (fabs(market->nodes[i].k - market->centre) < 3.0 * fmin(market->scale, 1.0))
            peak = fmax(peak, vsi_density_node_height(market, i));
    return peak / vsi_density_forward(market);
}

vs_status vsi_bet_start(const vs_view *view, const vs_density *market, double risk_aversion,
                        double guard, vsi_bet *bet)
{
    VSI_REQUIRE_POINTER(view);
    VSI_REQUIRE_POINTER(market);
    VSI_REQUIRE_POSITIVE(risk_aversion);
    VSI_REQUIRE(guard >= 0.0 && guard < 1.0, "guard must be from 0 to below 1, not %g", guard);
    const double point_masses = vs_density_mass(market, VS_MASS_POINTS);
    if (point_masses > MAX_POINT_MASSES)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "kinks in the smile give the market point masses of %.3g; make its density "
                        "with a step, or fit a smooth smile",
                        point_masses);
    *bet = (vsi_bet){view, market, risk_aversion,
                     (guard > 0.0 ? guard : DEFAULT_GUARD) * peak_of(market)};
    if (!(bet->floor > 0.0))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the market has no positive density near the forward");
    return VS_OK;
}

/* Pihlaja's equation 21. Negative market density counts as none. */
vsi_bet_point vsi_bet_at(const vsi_bet *bet, double price)
{
    vsi_bet_point point = {NAN, isfinite(price) ? vsi_view_pdf(bet->view, price) : NAN, NAN};
    if (vs_density_pdf(bet->market, price, &point.market) == VS_OK)
        point.payoff = (point.view - fmax(point.market, 0.0)) / fmax(point.market, bet->floor) /
                       bet->risk_aversion;
    return point;
}

static vs_status span_of(const vsi_bet *bet, double *lowest, double *highest)
{
    vs_table *ends;
    VSI_TRY(vs_density_grid(bet->market, 2, GRID_TAIL, &ends));
    const double *prices = vs_table_numbers(ends, 0);
    vsi_view_span(bet->view, GRID_TAIL, lowest, highest);
    *lowest = fmin(*lowest, prices[0]);
    *highest = fmax(*highest, prices[vs_table_row_count(ends) - 1]);
    vs_table_free(ends);
    return VS_OK;
}

vs_status vs_view_optimal_payoff(const vs_view *view, const vs_density *market,
                                 double risk_aversion, double guard, size_t count,
                                 const double *prices, vs_table **table)
{
    static const vsi_column columns[] = {{"price", VS_COLUMN_NUMBER},
                                         {"market_density", VS_COLUMN_NUMBER},
                                         {"view_density", VS_COLUMN_NUMBER},
                                         {"payoff", VS_COLUMN_NUMBER},
                                         {"guarded", VS_COLUMN_BOOLEAN}};
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(count == 0 || prices != NULL, "prices is NULL");
    vsi_bet bet;
    VSI_TRY(vsi_bet_start(view, market, risk_aversion, guard, &bet));
    double lowest = 0.0, highest = 0.0;
    if (count == 0)
        VSI_TRY(span_of(&bet, &lowest, &highest));
    const size_t rows = count > 0 ? count : GRID_ROWS;
    VSI_TRY(vsi_table_create(rows, VSI_LENGTH(columns), columns, table));
    for (size_t row = 0; row < rows; row++) {
        const double price =
            count > 0 ? prices[row] : lowest + (highest - lowest) / (GRID_ROWS - 1) * (double)row;
        const vsi_bet_point point = vsi_bet_at(&bet, price);
        const double cells[] = {price, point.market, point.view, point.payoff,
                                isnan(point.market) ? NAN : (double)(point.market < bet.floor)};
        for (size_t column = 0; column < VSI_LENGTH(cells); column++)
            vsi_table_set_number(*table, column, row, cells[column]);
    }
    return VS_OK;
}
