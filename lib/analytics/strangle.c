/* The broker's market strangle, and the FX quotes that a smile implies. */
#include <volsmile/fx.h>

#include "analytics/delta.h"
#include "core/error.h"
#include "numeric/roots.h"
#include "pricing/normal.h"
#include "pricing/normalised.h"

enum {
    MAX_BRACKET_STEPS = 40,
    NEWTON_STEPS = 8
};

static double option_price(vs_kind kind, double k, double s)
{
    return vsi_normalised_price(k, s) + fmax(-(double)kind * expm1(k), 0.0);
}

static vsi_strangle priced(double put, double call, double put_vol, double call_vol, double time)
{
    const double root_time = sqrt(time), left = put_vol * root_time, right = call_vol * root_time;
    const double price = option_price(VS_PUT, put, left) + option_price(VS_CALL, call, right);
    const double vega =
        vsi_normal_pdf(put / left - 0.5 * left) + vsi_normal_pdf(call / right - 0.5 * right);
    return (vsi_strangle){put, call, price, root_time * vega};
}

vs_status vsi_strangle_at(const vsi_market *market, vs_delta_convention convention, double delta,
                          double vol, vsi_strangle *strangle)
{
    double put, call;
    VSI_TRY(vsi_market_delta_place(market, convention, VS_PUT, -delta, vol, &put));
    VSI_TRY(vsi_market_delta_place(market, convention, VS_CALL, delta, vol, &call));
    *strangle = priced(put, call, vol, vol, market->time);
    return VS_OK;
}

static vs_status read_legs(const vs_smile *smile, const vsi_strangle *strangle, double *put,
                           double *call)
{
    VSI_TRY(vs_smile_vol(smile, smile->market.forward * exp(strangle->put), put));
    return vs_smile_vol(smile, smile->market.forward * exp(strangle->call), call);
}

vs_status vsi_strangle_miss(const vs_smile *smile, const vsi_strangle *strangle, double *miss)
{
    double put, call;
    VSI_TRY(read_legs(smile, strangle, &put, &call));
    const double price = priced(strangle->put, strangle->call, put, call, smile->market.time).price;
    *miss = (price - strangle->price) / strangle->vega;
    return VS_OK;
}

vs_status vsi_strangle_leg_vols(const vs_smile *smile, const vsi_strangle *strangle, double *put,
                                double *call)
{
    VSI_TRY(read_legs(smile, strangle, put, call));
    for (int i = 0; i < NEWTON_STEPS; i++) {
        const vsi_strangle now =
            priced(strangle->put, strangle->call, *put, *call, smile->market.time);
        const double limit = 0.5 * fmin(*put, *call);
        const double step = fmax(fmin((now.price - strangle->price) / now.vega, limit), -limit);
        *put -= step;
        *call -= step;
    }
    return VS_OK;
}

typedef struct strangle_problem {
    const vs_smile *smile;
    vs_delta_convention convention;
    double delta;
    vs_status status; /* of the last evaluation */
} strangle_problem;

static double miss_at(double vol, void *context)
{
    strangle_problem *problem = context;
    vsi_strangle strangle;
    double miss = NAN;
    problem->status = vsi_strangle_at(&problem->smile->market, problem->convention, problem->delta,
                                      vol, &strangle);
    if (problem->status == VS_OK)
        problem->status = vsi_strangle_miss(problem->smile, &strangle, &miss);
    return miss;
}

/* The one volatility at which the smile agrees with the strangle's price, sought from `vol`. */
static vs_status solve_strangle(strangle_problem *problem, double *vol)
{
    const double start = miss_at(*vol, problem);
    VSI_TRY(problem->status);
    double near = *vol, step = copysign(fmin(1.5 * fabs(start) / *vol + 1e-12, 0.25), start);
    for (int i = 0; i < MAX_BRACKET_STEPS; i++) {
        const double far = near * exp(step), miss = miss_at(far, problem);
        if (miss * start <= 0.0)
            return vsi_find_root(miss_at, problem, fmin(near, far), fmax(near, far), 0.0, vol);
        near = isnan(miss) ? near : far;
        step = isnan(miss) ? 0.5 * step : copysign(fmin(2.0 * fabs(step), 0.25), step);
    }
    VSI_TRY(problem->status);
    return VSI_FAIL(VS_ERROR_UNDEFINED, "no one volatility prices the %g-delta strangle",
                    100.0 * problem->delta);
}

static vs_status wing_vol(const vs_smile *smile, vs_delta_convention convention, vs_kind kind,
                          double delta, double *vol)
{
    double strike;
    VSI_TRY(vs_smile_delta_to_strike(smile, convention, kind, (double)kind * delta, &strike));
    return vs_smile_vol(smile, strike, vol);
}

vs_status vs_smile_fx_quote(const vs_smile *smile, vs_atm_convention atm,
                            vs_delta_convention convention,
                            vs_butterfly_convention butterfly_convention, double delta,
                            double *atm_vol, double *risk_reversal, double *butterfly)
{
    double *const outputs[] = {atm_vol, risk_reversal, butterfly};
    for (size_t i = 0; i < 3; i++)
        if (outputs[i] != NULL)
            *outputs[i] = NAN;
    VSI_REQUIRE_POINTER(atm_vol);
    VSI_REQUIRE_POINTER(risk_reversal);
    VSI_REQUIRE_POINTER(butterfly);
    VSI_REQUIRE_ENUM(butterfly_convention, VS_BUTTERFLY_SMILE);
    VSI_REQUIRE(delta > 0.0 && delta < 0.5, "delta must be above 0 and below 0.5, not %g", delta);
    double strike, centre, put, call;
    VSI_TRY(vs_smile_atm_strike(smile, atm, convention, &strike));
    VSI_TRY(vs_smile_vol(smile, strike, &centre));
    VSI_TRY(wing_vol(smile, convention, VS_PUT, delta, &put));
    VSI_TRY(wing_vol(smile, convention, VS_CALL, delta, &call));
    double wings = 0.5 * (put + call);
    strangle_problem problem = {smile, convention, delta, VS_OK};
    if (butterfly_convention == VS_BUTTERFLY_MARKET_STRANGLE)
        VSI_TRY(solve_strangle(&problem, &wings));
    *atm_vol = centre;
    *risk_reversal = call - put;
    *butterfly = wings - centre;
    return VS_OK;
}
