/* Between a smile's strikes and their places on any axis. */
#include "smile/curve.h"
#include "smile/delta.h"

#include "core/error.h"

/* A curve that was drawn on the standardised axis keeps the scale that it was drawn with. */
static vs_status axis_of(const vs_smile *smile, vs_axis axis, vsi_axis *found)
{
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(axis, VS_AXIS_DELTA);
    VSI_TRY(vsi_axis_require_market(axis, &smile->market));
    *found = (vsi_axis){axis, &smile->market, NAN};
    if (axis != VS_AXIS_STANDARDISED)
        return VS_OK;
    if (smile->method->curve == NULL || smile->axis != axis)
        return vs_smile_vol(smile, smile->market.forward, &found->atm_vol);
    *found = vsi_curve_axis(smile);
    return VS_OK;
}

vs_status vs_smile_moneyness(const vs_smile *smile, vs_axis axis, double strike, double *moneyness)
{
    VSI_RESET_OUTPUT(moneyness, NAN);
    vsi_axis found;
    VSI_TRY(axis_of(smile, axis, &found));
    VSI_REQUIRE_POSITIVE(strike);
    double vol = NAN;
    if (axis == VS_AXIS_DELTA)
        VSI_TRY(vs_smile_vol(smile, strike, &vol));
    const double k = vsi_log_moneyness(strike, smile->market.forward);
    const double place = axis == VS_AXIS_STRIKE ? strike : vsi_axis_place(&found, k, vol);
    VSI_REQUIRE(isfinite(place), "strike %g has no finite place on this axis", strike);
    *moneyness = place;
    return VS_OK;
}

vs_status vs_smile_strike(const vs_smile *smile, vs_axis axis, double moneyness, double *strike)
{
    VSI_RESET_OUTPUT(strike, NAN);
    vsi_axis found;
    VSI_TRY(axis_of(smile, axis, &found));
    double k;
    if (axis == VS_AXIS_DELTA) {
        VSI_REQUIRE(moneyness > 0.0 && moneyness < 1.0,
                    "a delta must be above 0 and below 1, not %g", moneyness);
        VSI_TRY(
            vsi_smile_log_moneyness_at_delta(smile, (vsi_delta){VS_CALL, moneyness, false}, &k));
    } else {
        k = vsi_axis_log_moneyness(&found, moneyness, NAN);
    }
    const double result = axis == VS_AXIS_STRIKE ? moneyness : smile->market.forward * exp(k);
    VSI_REQUIRE(vsi_is_positive(result), "no strike has the moneyness %g on this axis", moneyness);
    *strike = result;
    return VS_OK;
}
