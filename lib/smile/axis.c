#include "smile/axis.h"

#include "core/error.h"
#include "pricing/normal.h"

static bool is_logarithmic(vs_axis axis)
{
    return axis == VS_AXIS_LOG_MONEYNESS || axis == VS_AXIS_STANDARDISED;
}

/* A place is this times k on a logarithmic axis, and times e^k or e^-k on one of ratios. */
static double scale_of(const vsi_axis *axis)
{
    const vsi_market *market = axis->market;
    switch (axis->id) {
    case VS_AXIS_STRIKE_OVER_SPOT:
        return market->forward / market->spot;
    case VS_AXIS_SPOT_OVER_STRIKE:
        return market->spot / market->forward;
    case VS_AXIS_DISCOUNTED_STRIKE_OVER_SPOT:
        return market->discount * market->forward / market->spot;
    case VS_AXIS_STANDARDISED:
        return 1.0 / (axis->atm_vol * sqrt(market->time));
    case VS_AXIS_STRIKE:
        return market->forward;
    default:
        return 1.0;
    }
}

vs_status vsi_axis_require_market(vs_axis axis, const vsi_market *market)
{
    const bool needs_spot = axis == VS_AXIS_STRIKE_OVER_SPOT || axis == VS_AXIS_SPOT_OVER_STRIKE ||
                            axis == VS_AXIS_DISCOUNTED_STRIKE_OVER_SPOT;
    if (needs_spot && isnan(market->spot))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "this axis needs the spot, which is not known");
    return VS_OK;
}

bool vsi_axis_descends(vs_axis axis)
{
    return axis == VS_AXIS_FORWARD_OVER_STRIKE || axis == VS_AXIS_SPOT_OVER_STRIKE ||
           axis == VS_AXIS_DELTA;
}

double vsi_axis_centre(vs_axis axis, const vsi_market *market)
{
    if (axis == VS_AXIS_STRIKE)
        return market->forward;
    if (axis == VS_AXIS_DELTA)
        return 0.5;
    return is_logarithmic(axis) ? 0.0 : 1.0;
}

vsi_jet vsi_axis_jet(const vsi_axis *axis, double k)
{
    const double scale = scale_of(axis);
    if (is_logarithmic(axis->id))
        return (vsi_jet){scale * k, scale, 0.0};
    const double sign = vsi_axis_descends(axis->id) ? -1.0 : 1.0, place = scale * exp(sign * k);
    return (vsi_jet){place, sign * place, place};
}

double vsi_axis_place(const vsi_axis *axis, double k, double vol)
{
    if (axis->id != VS_AXIS_DELTA)
        return vsi_axis_jet(axis, k).value;
    const double deviation = vol * sqrt(axis->market->time);
    return vsi_normal_cdf(0.5 * deviation - k / deviation);
}

double vsi_axis_log_moneyness(const vsi_axis *axis, double place, double vol)
{
    if (axis->id == VS_AXIS_DELTA) {
        const double deviation = vol * sqrt(axis->market->time);
        return deviation * (0.5 * deviation - vsi_normal_quantile(place));
    }
    const double scaled = place / scale_of(axis);
    if (is_logarithmic(axis->id))
        return scaled;
    return vsi_axis_descends(axis->id) ? -log(scaled) : log(scaled);
}
