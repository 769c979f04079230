/* The delta and at-the-money conventions. */
#include "analytics/delta.h"

#include "analytics/slope.h"
#include "core/error.h"
#include "numeric/roots.h"
#include "pricing/normal.h"
#include "smile/delta.h"

enum {
    MAX_BRACKET_STEPS = 60
};

static bool is_spot(vs_delta_convention convention)
{
    return convention == VS_DELTA_SPOT || convention == VS_DELTA_SPOT_PREMIUM_ADJUSTED;
}

static bool is_adjusted(vs_delta_convention convention)
{
    return convention == VS_DELTA_FORWARD_PREMIUM_ADJUSTED ||
           convention == VS_DELTA_SPOT_PREMIUM_ADJUSTED;
}

/* A delta in the convention over the forward delta. */
static vs_status factor_of(vs_delta_convention convention, double foreign_discount, double *factor)
{
    VSI_REQUIRE_ENUM(convention, VS_DELTA_SPOT_PREMIUM_ADJUSTED);
    if (is_spot(convention))
        VSI_REQUIRE_POSITIVE(foreign_discount);
    *factor = is_spot(convention) ? foreign_discount : 1.0;
    return VS_OK;
}

static vs_status market_factor(const vsi_market *market, vs_delta_convention convention,
                               double *factor)
{
    if (is_spot(convention) && isnan(market->spot))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "a spot delta needs a smile that has a spot");
    return factor_of(convention, market->forward / market->spot * market->discount, factor);
}

static vs_status deviation_of(double time, double vol, double *deviation)
{
    VSI_REQUIRE_POSITIVE(time);
    VSI_REQUIRE_POSITIVE(vol);
    *deviation = vol * sqrt(time);
    VSI_REQUIRE(vsi_is_positive(*deviation), "vol %g over time %g is out of range", vol, time);
    return VS_OK;
}

static vs_status deliver_strike(double forward, double k, double *strike)
{
    if (!vsi_is_positive(forward * exp(k)))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the strike, %g e^%g, is beyond a double", forward, k);
    *strike = forward * exp(k);
    return VS_OK;
}

static vs_status deliver_delta(double value, double *delta)
{
    if (!isfinite(value))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the delta is beyond a double");
    *delta = value;
    return VS_OK;
}

/* On `smile`, or at `deviation` without one. */
static vs_status find_place(const vs_smile *smile, double deviation, vs_delta_convention convention,
                            double factor, vs_kind kind, double delta, double *k)
{
    VSI_REQUIRE_KIND(kind);
    const vsi_delta target = {kind, delta / factor, is_adjusted(convention)};
    const vs_status status = smile != NULL ? vsi_smile_log_moneyness_at_delta(smile, target, k)
                                           : vsi_log_moneyness_at_delta(deviation, target, k);
    if (status != VS_OK && is_spot(convention))
        vsi_set_error("spot delta %g, with a foreign discount of %g: %s", delta, factor,
                      vs_last_error());
    return status;
}

vs_status vsi_market_delta_place(const vsi_market *market, vs_delta_convention convention,
                                 vs_kind kind, double delta, double vol, double *k)
{
    double factor, deviation;
    VSI_TRY(market_factor(market, convention, &factor));
    VSI_TRY(deviation_of(market->time, vol, &deviation));
    return find_place(NULL, deviation, convention, factor, kind, delta, k);
}

vs_status vs_delta_from_strike(vs_delta_convention convention, vs_kind kind, double forward,
                               double strike, double time, double vol, double foreign_discount,
                               double *delta)
{
    VSI_RESET_OUTPUT(delta, NAN);
    VSI_REQUIRE_KIND(kind);
    VSI_REQUIRE_POSITIVE(forward);
    VSI_REQUIRE_POSITIVE(strike);
    double factor, deviation;
    VSI_TRY(factor_of(convention, foreign_discount, &factor));
    VSI_TRY(deviation_of(time, vol, &deviation));
    const double k = vsi_log_moneyness(strike, forward);
    return deliver_delta(factor * vsi_forward_delta(kind, is_adjusted(convention), k, deviation),
                         delta);
}

vs_status vs_delta_to_strike(vs_delta_convention convention, vs_kind kind, double forward,
                             double delta, double time, double vol, double foreign_discount,
                             double *strike)
{
    VSI_RESET_OUTPUT(strike, NAN);
    VSI_REQUIRE_POSITIVE(forward);
    double factor, deviation, k;
    VSI_TRY(factor_of(convention, foreign_discount, &factor));
    VSI_TRY(deviation_of(time, vol, &deviation));
    VSI_TRY(find_place(NULL, deviation, convention, factor, kind, delta, &k));
    return deliver_strike(forward, k, strike);
}

/* A straddle has no delta where d1 = 0, or d2 = 0 with the premium adjustment: k = this times w. */
static double neutral_slope(vs_delta_convention convention)
{
    return is_adjusted(convention) ? -0.5 : 0.5;
}

vs_status vs_atm_strike(vs_atm_convention atm, vs_delta_convention convention, double forward,
                        double time, double vol, double spot, double *strike)
{
    VSI_RESET_OUTPUT(strike, NAN);
    VSI_REQUIRE_ENUM(atm, VS_ATM_DELTA_NEUTRAL);
    VSI_REQUIRE_ENUM(convention, VS_DELTA_SPOT_PREMIUM_ADJUSTED);
    VSI_REQUIRE_POSITIVE(forward);
    double s;
    VSI_TRY(deviation_of(time, vol, &s));
    if (atm == VS_ATM_SPOT)
        VSI_REQUIRE_POSITIVE(spot);
    return deliver_strike(atm == VS_ATM_SPOT ? spot : forward,
                          atm == VS_ATM_DELTA_NEUTRAL ? neutral_slope(convention) * s * s : 0.0,
                          strike);
}

vs_status vs_smile_delta(const vs_smile *smile, vs_delta_convention convention,
                         vs_smile_dynamics dynamics, vs_kind kind, double strike, double *delta)
{
    VSI_RESET_OUTPUT(delta, NAN);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(dynamics, VS_DYNAMICS_STICKY_LOCAL_VOL);
    VSI_REQUIRE_KIND(kind);
    VSI_REQUIRE_POSITIVE(strike);
    double factor;
    vsi_variance variance;
    VSI_TRY(market_factor(&smile->market, convention, &factor));
    VSI_TRY(vsi_smile_centred_variance(smile, strike, &variance));
    const double k = vsi_log_moneyness(strike, smile->market.forward), s = sqrt(variance.w);
    const double move = dynamics == VS_DYNAMICS_STICKY_STRIKE  ? 0.0
                        : dynamics == VS_DYNAMICS_STICKY_DELTA ? -1.0
                                                               : 1.0;
    const double adjustment = move * vsi_normal_pdf(-k / s + 0.5 * s) * variance.slope / (2.0 * s);
    return deliver_delta(
        factor * (vsi_forward_delta(kind, is_adjusted(convention), k, s) + adjustment), delta);
}

vs_status vs_smile_delta_to_strike(const vs_smile *smile, vs_delta_convention convention,
                                   vs_kind kind, double delta, double *strike)
{
    VSI_RESET_OUTPUT(strike, NAN);
    VSI_REQUIRE_POINTER(smile);
    double factor, k;
    VSI_TRY(market_factor(&smile->market, convention, &factor));
    VSI_TRY(find_place(smile, NAN, convention, factor, kind, delta, &k));
    return deliver_strike(smile->market.forward, k, strike);
}

typedef struct neutral_problem {
    const vs_smile *smile;
    double slope;
} neutral_problem;

static double neutral_gap(double k, void *context)
{
    const neutral_problem *problem = context;
    vsi_variance variance;
    return vsi_smile_variance(problem->smile, k, &variance) ? k / problem->slope - variance.w : NAN;
}

static vs_status find_neutral(const vs_smile *smile, double slope, double *k)
{
    neutral_problem problem = {smile, slope};
    const double forward = smile->market.forward;
    double near = 0.0, step = -slope * neutral_gap(0.0, &problem);
    if (isnan(step))
        return vsi_smile_explain_gap(smile, forward);
    for (int i = 0; i < MAX_BRACKET_STEPS; i++) {
        const double far = near + step, gap = neutral_gap(far, &problem);
        if (gap >= 0.0)
            return vsi_find_root(neutral_gap, &problem, fmin(near, far), fmax(near, far), 0.0, k);
        near = isnan(gap) ? near : far;
        step *= isnan(gap) ? 0.5 : 1.2;
    }
    if (isnan(neutral_gap(near + 4.0 * step, &problem)))
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE,
                        "the smile ends near strike %g, before a straddle without delta",
                        forward * exp(near));
    return VSI_FAIL(VS_ERROR_UNDEFINED, "no straddle on this smile is without delta");
}

vs_status vs_smile_atm_strike(const vs_smile *smile, vs_atm_convention atm,
                              vs_delta_convention convention, double *strike)
{
    VSI_RESET_OUTPUT(strike, NAN);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(atm, VS_ATM_DELTA_NEUTRAL);
    VSI_REQUIRE_ENUM(convention, VS_DELTA_SPOT_PREMIUM_ADJUSTED);
    if (atm == VS_ATM_SPOT && isnan(smile->market.spot))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "the smile has no spot to be at the money");
    double k = 0.0;
    if (atm == VS_ATM_DELTA_NEUTRAL)
        VSI_TRY(find_neutral(smile, neutral_slope(convention), &k));
    return deliver_strike(atm == VS_ATM_SPOT ? smile->market.spot : smile->market.forward, k,
                          strike);
}
