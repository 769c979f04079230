/* Reads the quotes back off the fitted smiles, so that no miss goes untold. */
#include "surface/fx_quotes.h"

#include "core/error.h"
#include "surface/surface.h"

#define REPRICED 1e-8 /* in volatility */

/* A share of the at-the-money volatility. A smile that misses by more is not of these quotes. */
#define WILD 0.5

typedef struct worst_miss {
    double size, time;
    bool is_wild; /* this or any other */
    char quote[48];
} worst_miss;

static void compare(worst_miss *worst, const vsi_fx_tenor *tenor, double miss, double delta,
                    const char *name)
{
    worst->is_wild |= fabs(miss) > WILD * tenor->atm_vol;
    if (fabs(miss) <= worst->size)
        return;
    worst->size = fabs(miss);
    worst->time = tenor->market.time;
    if (delta > 0.0)
        vsi_format(worst->quote, sizeof worst->quote, "%g-delta %s", 100.0 * delta, name);
    else
        vsi_format(worst->quote, sizeof worst->quote, "%s", name);
}

static vs_status read_back(vs_butterfly_convention convention, const vsi_fx_tenor *tenor,
                           const vs_smile *smile, worst_miss *worst)
{
    double strike, vol, risk_reversal, butterfly;
    VSI_TRY(vs_smile_atm_strike(smile, tenor->atm, tenor->convention, &strike));
    VSI_TRY(vs_smile_vol(smile, strike, &vol));
    compare(worst, tenor, vol - tenor->atm_vol, 0.0, "at-the-money volatility");
    for (size_t i = 0; i < tenor->count; i++) {
        const vsi_fx_wing *wing = &tenor->wings[i];
        VSI_TRY(vs_smile_fx_quote(smile, tenor->atm, tenor->convention, convention, wing->delta,
                                  &vol, &risk_reversal, &butterfly));
        compare(worst, tenor, risk_reversal - wing->risk_reversal, wing->delta, "risk reversal");
        compare(worst, tenor, butterfly - wing->butterfly, wing->delta, "butterfly");
    }
    return VS_OK;
}

vs_status vsi_fx_strangle_sheet_miss(size_t count, const vsi_fx_tenor *tenors,
                                     vs_smile *const *smiles, double *miss)
{
    worst_miss worst = {0};
    for (size_t i = 0; i < count; i++)
        VSI_TRY(read_back(VS_BUTTERFLY_MARKET_STRANGLE, &tenors[i], smiles[i], &worst));
    *miss = worst.size;
    return VS_OK;
}

vs_status vsi_fx_check_repricing(const vs_fx_quotes *quotes, vs_method method, vs_surface *surface)
{
    worst_miss worst = {0};
    for (size_t i = 0; i < quotes->count; i++)
        VSI_TRY(vsi_fx_blame_tenor(
            read_back(quotes->butterfly_convention, &quotes->tenors[i], surface->smiles[i], &worst),
            &quotes->tenors[i]));
    if (worst.size <= REPRICED)
        return VS_OK;
    if (!vsi_method_interpolates(method) && !worst.is_wild)
        return vsi_notes_add(&surface->notes, "The %s smile misses the %s at time %g by %.2g.",
                             vs_method_name(method), worst.quote, worst.time, worst.size);
    return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "the %s smile misses the %s at time %g by %.2g%s",
                    vs_method_name(method), worst.quote, worst.time, worst.size,
                    method == VS_METHOD_ARBITRAGE_FREE
                        ? "; the quotes may hold an arbitrage, or be close to one"
                        : "");
}
