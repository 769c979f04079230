/* Volatilities off a smile of any method. */
#include "smile/smile.h"

#include "core/error.h"

static vs_status gap_status(const vs_smile *smile, double strike)
{
    if (!vsi_is_positive(strike))
        return VS_ERROR_INVALID_INPUT;
    const bool outside = strike < smile->min_strike || strike > smile->max_strike;
    return outside ? VS_ERROR_OUT_OF_RANGE : VS_ERROR_UNDEFINED;
}

vs_status vsi_smile_explain_gap(const vs_smile *smile, double strike)
{
    VSI_REQUIRE_POSITIVE(strike);
    const vs_status status = gap_status(smile, strike);
    if (status == VS_ERROR_OUT_OF_RANGE)
        return VSI_FAIL(status, "strike %g is outside the smile's range of %g to %g, and %s",
                        strike, smile->min_strike, smile->max_strike,
                        smile->extrapolation == VS_EXTRAPOLATION_NONE
                            ? "the smile does not extrapolate"
                            : "its extrapolation has no positive volatility there");
    return VSI_FAIL(status, "the %s smile has no positive volatility at strike %g",
                    smile->method->name, strike);
}

static double vol_from_variance(const vs_smile *smile, double strike)
{
    vsi_variance variance;
    if (!vsi_is_positive(strike) ||
        !vsi_smile_variance(smile, vsi_log_moneyness(strike, smile->market.forward), &variance))
        return NAN;
    const double vol = sqrt(variance.w / smile->market.time);
    return vsi_is_positive(vol) ? vol : NAN;
}

void vsi_vols_from_variance(const vs_smile *smile, size_t count, const double *strikes,
                            double *vols)
{
    for (size_t i = 0; i < count; i++)
        vols[i] = vol_from_variance(smile, strikes[i]);
}

/* Scalar calls come through here too, so that they give the same bits as arrays. */
static void fill_vols(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    if (smile->method->vols != NULL)
        smile->method->vols(smile, count, strikes, vols);
    else
        vsi_vols_from_variance(smile, count, strikes, vols);
}

vs_status vs_smile_vol(const vs_smile *smile, double strike, double *vol)
{
    VSI_RESET_OUTPUT(vol, NAN);
    VSI_REQUIRE_POINTER(smile);
    fill_vols(smile, 1, &strike, vol);
    return isnan(*vol) ? vsi_smile_explain_gap(smile, strike) : VS_OK;
}

vs_status vs_smile_vol_array(const vs_smile *smile, size_t count, const double *strikes,
                             double *vols, int32_t *statuses)
{
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VS_OK;
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(vols);
    fill_vols(smile, count, strikes, vols);
    for (size_t i = 0; statuses != NULL && i < count; i++)
        statuses[i] = isnan(vols[i]) ? (int32_t)gap_status(smile, strikes[i]) : VS_OK;
    return VS_OK;
}
