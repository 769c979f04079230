#include <volsmile/metrics.h>

#include "analytics/shape.h"
#include "core/error.h"
#include "smile/delta.h"

double vsi_triple_metric(vsi_triple vols, vs_metric metric)
{
    switch (metric) {
    case VS_METRIC_U_IN:
        return fabs(vols.left - vols.atm);
    case VS_METRIC_U_OUT:
        return fabs(vols.right - vols.atm);
    case VS_METRIC_U_AT:
        return fabs(0.5 * vols.left + 0.5 * vols.right - vols.atm);
    case VS_METRIC_U_G:
        return vols.left != 0.0 ? 100.0 * (vols.left - vols.right) / vols.left : NAN;
    default:
        return NAN;
    }
}

vs_status vs_smile_metric(const vs_smile *smile, vs_metric metric, double width, double *value)
{
    VSI_RESET_OUTPUT(value, NAN);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(metric, VS_METRIC_U_G);
    VSI_REQUIRE(width > 0.0 && width < 1.0, "width must be above 0 and below 1, not %g", width);
    const double forward = smile->market.forward;
    vsi_triple vols = {NAN, NAN, NAN};
    if (metric != VS_METRIC_U_OUT)
        VSI_TRY(vs_smile_vol(smile, forward / (1.0 + width), &vols.left));
    if (metric != VS_METRIC_U_G)
        VSI_TRY(vs_smile_vol(smile, forward, &vols.atm));
    if (metric != VS_METRIC_U_IN)
        VSI_TRY(vs_smile_vol(smile, forward / (1.0 - width), &vols.right));
    *value = vsi_triple_metric(vols, metric);
    return VS_OK;
}

static double risk_reversal_of(vs_wing_convention convention, double put_vol, double call_vol)
{
    return convention == VS_WING_CONVENTION_MARKET ? call_vol - put_vol : put_vol - call_vol;
}

/* How many times the market's butterfly a convention quotes. */
static double butterfly_multiple(vs_wing_convention convention)
{
    return convention == VS_WING_CONVENTION_MARKET ? 1.0 : 2.0;
}

static vs_status wing_vol(const vs_smile *smile, vs_kind kind, double delta, double *vol)
{
    double k;
    VSI_TRY(vsi_smile_log_moneyness_at_delta(smile, (vsi_delta){kind, kind * delta, false}, &k));
    return vs_smile_vol(smile, smile->market.forward * exp(k), vol);
}

static vs_status read_wings(const vs_smile *smile, double delta, vs_wing_convention convention,
                            vsi_triple *vols)
{
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(convention, VS_WING_CONVENTION_TEXTBOOK);
    VSI_REQUIRE(delta > 0.0 && delta <= 0.5,
                "delta must be above 0 and at most 0.5, such as 0.25, not %g", delta);
    VSI_TRY(wing_vol(smile, VS_PUT, delta, &vols->left));
    return wing_vol(smile, VS_CALL, delta, &vols->right);
}

vs_status vs_smile_risk_reversal(const vs_smile *smile, double delta, vs_wing_convention convention,
                                 double *risk_reversal)
{
    VSI_RESET_OUTPUT(risk_reversal, NAN);
    vsi_triple vols;
    VSI_TRY(read_wings(smile, delta, convention, &vols));
    *risk_reversal = risk_reversal_of(convention, vols.left, vols.right);
    return VS_OK;
}

vs_status vs_smile_butterfly(const vs_smile *smile, double delta, vs_wing_convention convention,
                             double *butterfly)
{
    VSI_RESET_OUTPUT(butterfly, NAN);
    vsi_triple vols;
    VSI_TRY(read_wings(smile, delta, convention, &vols));
    VSI_TRY(vs_smile_vol(smile, smile->market.forward, &vols.atm));
    double risk_reversal;
    return vs_wings_to_quotes(convention, vols.left, vols.atm, vols.right, &risk_reversal,
                              butterfly);
}

/* So that one output is NaN even if the other is NULL. */
static void reset_outputs(double *first, double *second)
{
    if (first != NULL)
        *first = NAN;
    if (second != NULL)
        *second = NAN;
}

vs_status vs_wings_to_quotes(vs_wing_convention convention, double put_vol, double atm_vol,
                             double call_vol, double *risk_reversal, double *butterfly)
{
    reset_outputs(risk_reversal, butterfly);
    VSI_REQUIRE_POINTER(risk_reversal);
    VSI_REQUIRE_POINTER(butterfly);
    VSI_REQUIRE_ENUM(convention, VS_WING_CONVENTION_TEXTBOOK);
    VSI_REQUIRE_POSITIVE(put_vol);
    VSI_REQUIRE_POSITIVE(atm_vol);
    VSI_REQUIRE_POSITIVE(call_vol);
    *risk_reversal = risk_reversal_of(convention, put_vol, call_vol);
    *butterfly = butterfly_multiple(convention) * (0.5 * call_vol + 0.5 * put_vol - atm_vol);
    return VS_OK;
}

vs_status vs_wings_from_quotes(vs_wing_convention convention, double atm_vol, double risk_reversal,
                               double butterfly, double *put_vol, double *call_vol)
{
    reset_outputs(put_vol, call_vol);
    VSI_REQUIRE_POINTER(put_vol);
    VSI_REQUIRE_POINTER(call_vol);
    VSI_REQUIRE_ENUM(convention, VS_WING_CONVENTION_TEXTBOOK);
    VSI_REQUIRE_POSITIVE(atm_vol);
    VSI_REQUIRE_FINITE(risk_reversal);
    VSI_REQUIRE_FINITE(butterfly);
    const double middle = atm_vol + butterfly / butterfly_multiple(convention);
    const double tilt = (convention == VS_WING_CONVENTION_MARKET ? 0.5 : -0.5) * risk_reversal;
    VSI_REQUIRE(
        vsi_is_positive(middle - tilt) && vsi_is_positive(middle + tilt),
        "these quotes give the put a volatility of %g and the call %g: both must be positive",
        middle - tilt, middle + tilt);
    *put_vol = middle - tilt;
    *call_vol = middle + tilt;
    return VS_OK;
}
