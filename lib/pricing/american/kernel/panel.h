/* One panel of the premium's integral, one point to a lane. With d1 and d2 of S/B over the lag u,
 * the integrand is r e^-ru N(-side d2) - q S e^-qu N(-side d1). */
#ifndef VSI_PRICING_AMERICAN_KERNEL_PANEL_H
#define VSI_PRICING_AMERICAN_KERNEL_PANEL_H

#include "pricing/american/kernel/functions.h"

static vsi_premium integrate_panel(const vsi_boundary *boundary, const vsi_schemes *schemes,
                                   const vsi_panel *panel)
{
    const vsi_put *put = &boundary->put;
    double values[VSI_PANEL_POINTS], slopes[VSI_PANEL_POINTS], convexities[VSI_PANEL_POINTS];
    vec edges[VSI_PANEL_POINTS / LANES];
    for (size_t j = 0; j < VSI_PANEL_POINTS; j += LANES) {
        const vec y = panel->low + panel->width * vec_load(schemes->panel_points + j);
        edges[j / LANES] = boundary->start + offset_at(boundary, 1.0 - y * y);
    }
    for (size_t j = 0; j < VSI_PANEL_POINTS; j += LANES) {
        const vec y = panel->low + panel->width * vec_load(schemes->panel_points + j);
        const vec lag = panel->wait + y * y * (2.0 - y * y), edge = edges[j / LANES];
        const vec spread = put->deviation * vec_sqrt(lag), inverse = 1.0 / spread;
        const vec weight =
            4.0 * panel->width * y * (1.0 - y * y) * vec_load(schemes->panel_weights + j);
        const vec d2 = (panel->log_spot - edge + vsi_put_drift(put) * lag) * inverse;
        const vec density = times_density(weight, -put->rate * lag, d2);
        const vec dividends = times_exp(vec_all(put->yield), edge), flow = put->rate - dividends;
        const vec cash =
            put->rate * times_cdf(times_exp(weight, -put->rate * lag), density, -panel->side * d2);
        const vec asset =
            times_cdf(times_exp(weight * put->yield, panel->log_spot - put->yield * lag),
                      density * dividends, -panel->side * (d2 + spread));
        const vec peak = panel->side * density * inverse;
        vec_store(values + j, cash - asset);
        vec_store(slopes + j, -peak * flow - asset);
        vec_store(convexities + j, peak * (flow * d2 * inverse + put->rate));
    }
    vsi_premium sum = {0};
    for (size_t j = 0; j < VSI_PANEL_POINTS; j++) {
        sum.value += values[j];
        sum.slope += slopes[j];
        sum.convexity += convexities[j];
    }
    return sum;
}

#endif
