#include "analytics/slope.h"

#include "core/error.h"

bool vsi_smile_sided_variance(const vs_smile *smile, double k, double offset,
                              vsi_variance *variance)
{
    if (!vsi_smile_variance(smile, k + offset, variance))
        return false;
    variance->w -= offset * variance->slope;
    variance->slope -= offset * variance->curvature;
    return variance->w > 0.0;
}

vs_status vsi_smile_centred_variance(const vs_smile *smile, double strike, vsi_variance *variance)
{
    double vol;
    VSI_TRY(vs_smile_vol(smile, strike, &vol));
    const double k = vsi_log_moneyness(strike, smile->market.forward);
    double slopes = 0.0, sides = 0.0;
    for (int side = -1; side <= 1; side += 2) {
        if (vsi_smile_sided_variance(smile, k, side * VSI_NUDGE, variance)) {
            slopes += variance->slope;
            sides += 1.0;
        }
    }
    *variance = (vsi_variance){vol * vol * smile->market.time, slopes / sides, 0.0};
    if (!vsi_is_positive(variance->w) || !isfinite(variance->slope))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the smile has no slope at strike %g", strike);
    return VS_OK;
}
