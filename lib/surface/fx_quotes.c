#include "surface/fx_quotes.h"

#include "chain/chain.h"
#include "core/error.h"
#include "core/memory.h"
#include "smile/decimals.h"

#include <string.h>

/* No currency comes near this, so such a figure was given in percent. */
#define MAX_FX_VOL 5.0

vs_status vs_fx_quotes_create(double spot, vs_butterfly_convention butterfly_convention,
                              vs_fx_quotes **quotes)
{
    VSI_RESET_OUTPUT(quotes, NULL);
    VSI_REQUIRE_POSITIVE(spot);
    VSI_REQUIRE_ENUM(butterfly_convention, VS_BUTTERFLY_SMILE);
    *quotes = vsi_allocate(1, sizeof **quotes);
    if (*quotes == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    **quotes = (vs_fx_quotes){.spot = spot, .butterfly_convention = butterfly_convention};
    return VS_OK;
}

void vs_fx_quotes_free(vs_fx_quotes *quotes)
{
    if (quotes != NULL)
        vsi_free(quotes->tenors);
    vsi_free(quotes);
}

static vs_status insert_wing(vsi_fx_tenor *tenor, vsi_fx_wing wing)
{
    VSI_REQUIRE(wing.delta > 0.0 && wing.delta < 0.5,
                "a delta must be above 0 and below 0.5, such as 0.25, not %g", wing.delta);
    VSI_REQUIRE(isfinite(wing.risk_reversal) && isfinite(wing.butterfly),
                "the quotes at delta %g must be finite, not %g and %g", wing.delta,
                wing.risk_reversal, wing.butterfly);
    VSI_REQUIRE(tenor->atm_vol + wing.butterfly > 0.0,
                "butterfly %g at delta %g leaves no positive volatility", wing.butterfly,
                wing.delta);
    size_t place = tenor->count++;
    for (; place > 0 && tenor->wings[place - 1].delta <= wing.delta; place--) {
        VSI_REQUIRE(tenor->wings[place - 1].delta != wing.delta, "delta %g is given twice",
                    wing.delta);
        tenor->wings[place] = tenor->wings[place - 1];
    }
    tenor->wings[place] = wing;
    return VS_OK;
}

static vs_status insert_tenor(vs_fx_quotes *quotes, const vsi_fx_tenor *tenor)
{
    const double time = tenor->market.time;
    size_t place = 0;
    for (size_t i = 0; i < quotes->count; i++) {
        const double other = quotes->tenors[i].market.time;
        VSI_REQUIRE(fabs(other - time) > VSI_SAME_TIME * time, "time %g has its quotes already",
                    time);
        place += other < time;
    }
    vsi_fx_tenor *tenors =
        vsi_grow(quotes->tenors, &quotes->capacity, quotes->count + 1, sizeof *tenors);
    if (tenors == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    memmove(tenors + place + 1, tenors + place, (quotes->count - place) * sizeof *tenors);
    tenors[place] = *tenor;
    quotes->tenors = tenors;
    quotes->count++;
    return VS_OK;
}

vs_status vs_fx_quotes_add(vs_fx_quotes *quotes, double forward, double time, double discount,
                           vs_atm_convention atm, vs_delta_convention convention, double atm_vol,
                           size_t count, const double *deltas, const double *risk_reversals,
                           const double *butterflies)
{
    VSI_REQUIRE_POINTER(quotes);
    VSI_REQUIRE_ENUM(atm, VS_ATM_DELTA_NEUTRAL);
    VSI_REQUIRE_ENUM(convention, VS_DELTA_SPOT_PREMIUM_ADJUSTED);
    VSI_REQUIRE_POSITIVE(atm_vol);
    VSI_TRY(vsi_require_decimal_vols(atm_vol, time, MAX_FX_VOL));
    if (count > VSI_MAX_FX_DELTAS)
        return VSI_FAIL(VS_ERROR_LIMIT, "a tenor takes up to %d deltas, not %zu", VSI_MAX_FX_DELTAS,
                        count);
    VSI_REQUIRE(count == 0 || (deltas != NULL && risk_reversals != NULL && butterflies != NULL),
                "deltas, risk_reversals or butterflies is NULL");
    vsi_fx_tenor tenor = {.market = {forward, time, discount, quotes->spot, NAN},
                          .atm = atm,
                          .convention = convention,
                          .atm_vol = atm_vol};
    VSI_TRY(vsi_market_validate(&tenor.market));
    for (size_t i = 0; i < count; i++)
        VSI_TRY(insert_wing(&tenor, (vsi_fx_wing){deltas[i], risk_reversals[i], butterflies[i]}));
    return insert_tenor(quotes, &tenor);
}

vs_status vsi_fx_blame_tenor(vs_status status, const vsi_fx_tenor *tenor)
{
    if (status != VS_OK && status != VS_ERROR_OUT_OF_MEMORY)
        vsi_set_error("at time %g, %s", tenor->market.time, vs_last_error());
    return status;
}
