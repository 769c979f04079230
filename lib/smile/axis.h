/* Moneyness axes: from k = ln(strike / forward) to a place on an axis, and back. */
#ifndef VSI_SMILE_AXIS_H
#define VSI_SMILE_AXIS_H

#include "numeric/spline.h"
#include "smile/smile.h"

typedef struct vsi_axis {
    vs_axis id;
    const vsi_market *market;
    double atm_vol; /* read by the standardised axis only */
} vsi_axis;

/* VS_ERROR_MISSING_INPUT if the axis needs a spot that the market lacks. */
vs_status vsi_axis_require_market(vs_axis axis, const vsi_market *market);

/* The place and its derivatives in k. Not for the delta axis, which depends on the volatility. */
vsi_jet vsi_axis_jet(const vsi_axis *axis, double k);

/* Only the delta axis reads `vol`, the volatility at that place. */
double vsi_axis_place(const vsi_axis *axis, double k, double vol);
double vsi_axis_log_moneyness(const vsi_axis *axis, double place, double vol);

/* Whether places fall as the strike rises. */
bool vsi_axis_descends(vs_axis axis);

/* The place that counts as at the money. */
double vsi_axis_centre(vs_axis axis, const vsi_market *market);

/* The jet of outer(inner(k)). */
static inline vsi_jet vsi_jet_compose(vsi_jet outer, vsi_jet inner)
{
    return (vsi_jet){outer.value, outer.slope * inner.slope,
                     outer.curvature * inner.slope * inner.slope + outer.slope * inner.curvature};
}

/* From the jet of a volatility in k. False unless that is positive and all is finite. */
static inline bool vsi_variance_from_vol(vsi_jet vol, double time, vsi_variance *variance)
{
    *variance = (vsi_variance){vol.value * vol.value * time, 2.0 * vol.value * vol.slope * time,
                               2.0 * (vol.slope * vol.slope + vol.value * vol.curvature) * time};
    return vol.value > 0.0 && vsi_variance_is_usable(*variance);
}

#endif
