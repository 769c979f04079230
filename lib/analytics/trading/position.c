/* What a position pays, and what it is worth under the market's density and under a view. */
#include "analytics/trading/view.h"

#include "core/error.h"

vs_status vsi_check_legs(size_t count, const int32_t *instruments, const double *strikes)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(count == 0 || (instruments != NULL && strikes != NULL),
                "instruments or strikes is NULL");
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(instruments[i] >= VS_INSTRUMENT_BINARY_PUT &&
                        instruments[i] <= VS_INSTRUMENT_BINARY_CALL,
                    "instruments[%zu], %d, is not known", i, (int)instruments[i]);
        VSI_REQUIRE(strikes[i] >= 0.0 && strikes[i] < INFINITY,
                    "strikes[%zu] must be finite and not negative, not %g", i, strikes[i]);
    }
    return VS_OK;
}

static vs_status check_position(size_t count, const int32_t *instruments, const double *strikes,
                                const double *quantities)
{
    VSI_TRY(vsi_check_legs(count, instruments, strikes));
    VSI_REQUIRE(count == 0 || quantities != NULL, "quantities is NULL");
    for (size_t i = 0; i < count; i++)
        VSI_REQUIRE(isfinite(quantities[i]), "quantities[%zu] must be finite, not %g", i,
                    quantities[i]);
    return VS_OK;
}

/* The expected payoff, from the probability of ending in the money and the expected price there. */
static double leg_value(int32_t instrument, double strike, double mass, double price)
{
    if (instrument == VS_INSTRUMENT_BINARY_CALL || instrument == VS_INSTRUMENT_BINARY_PUT)
        return mass;
    return instrument == VS_INSTRUMENT_PUT ? strike * mass - price : price - strike * mass;
}

double vsi_leg_payoff(int32_t instrument, double strike, double price)
{
    const bool pays = instrument == VS_INSTRUMENT_FORWARD || (price > strike) == (instrument > 0);
    return pays ? leg_value(instrument, strike, 1.0, price) : 0.0;
}

static vs_status market_leg(const vs_density *market, int32_t instrument, double strike,
                            double *value)
{
    vsi_weight paid;
    VSI_TRY(vsi_density_between(market, instrument > 0 ? strike : 0.0,
                                instrument < 0 ? strike : INFINITY, &paid));
    *value = leg_value(instrument, strike, paid.mass, vsi_density_forward(market) * paid.share);
    return VS_OK;
}

static double view_leg(const vs_view *view, int32_t instrument, double strike)
{
    const vsi_weight paid = vsi_view_tail(view, instrument < 0 ? VS_PUT : VS_CALL,
                                          instrument == VS_INSTRUMENT_FORWARD ? 0.0 : strike);
    return leg_value(instrument, strike, paid.mass, paid.share);
}

vs_status vs_position_value(size_t count, const int32_t *instruments, const double *strikes,
                            const double *quantities, const vs_density *market, const vs_view *view,
                            double *market_value, double *view_value)
{
    if (view_value != NULL)
        *view_value = NAN;
    VSI_RESET_OUTPUT(market_value, NAN);
    VSI_REQUIRE_POINTER(view_value);
    VSI_REQUIRE_POINTER(market);
    VSI_TRY(check_position(count, instruments, strikes, quantities));
    double cost = 0.0, expected = 0.0;
    for (size_t i = 0; i < count; i++) {
        double value;
        if (quantities[i] == 0.0)
            continue;
        VSI_TRY(market_leg(market, instruments[i], strikes[i], &value));
        cost += quantities[i] * value;
        if (view != NULL)
            expected += quantities[i] * view_leg(view, instruments[i], strikes[i]);
    }
    VSI_REQUIRE(isfinite(cost) && isfinite(expected), "the position is too large to value");
    *market_value = market->smile->market.discount * cost;
    *view_value = view != NULL ? market->smile->market.discount * expected : NAN;
    return VS_OK;
}

vs_status vs_position_payoff(size_t count, const int32_t *instruments, const double *strikes,
                             const double *quantities, size_t price_count, const double *prices,
                             double *payoffs)
{
    VSI_REQUIRE_COUNT(price_count);
    VSI_REQUIRE(price_count == 0 || (prices != NULL && payoffs != NULL),
                "prices or payoffs is NULL");
    const vs_status status = check_position(count, instruments, strikes, quantities);
    for (size_t row = 0; row < price_count; row++) {
        double sum = status == VS_OK && isfinite(prices[row]) ? 0.0 : NAN;
        for (size_t i = 0; i < count && status == VS_OK; i++)
            sum += quantities[i] * vsi_leg_payoff(instruments[i], strikes[i], prices[row]);
        payoffs[row] = sum;
    }
    return status;
}
