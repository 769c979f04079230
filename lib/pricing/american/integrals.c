#include "pricing/american/integrals.h"

#include "pricing/normal.h"

#include <math.h>

static double offset_at(const vsi_boundary *boundary, double root_time)
{
    return vsi_boundary_at(boundary, root_time) - boundary->start;
}

static void linearise_node(const vsi_boundary *boundary, size_t i, vsi_linearised *system)
{
    const vsi_scheme *scheme = boundary->scheme;
    const vsi_put *put = &boundary->put;
    const double w = scheme->nodes[i], time = w * w, spread = put->deviation * w;
    const double drift = vsi_put_drift(put) + put->deviation * put->deviation;
    const double here = offset_at(boundary, w), rate = put->rate * exp(-boundary->start);
    double density[VSI_MAX_POINTS], pull[VSI_MAX_POINTS], interest[VSI_MAX_POINTS];
    double tail = 0.0, flow = 0.0;
    for (size_t j = 0; j < scheme->point_count; j++) {
        const double there = offset_at(boundary, w * scheme->earlier[j]);
        const double lag = time * scheme->root_lags[j] * scheme->root_lags[j];
        const double inverse = 1.0 / (spread * scheme->root_lags[j]);
        const double d = (here - there + drift * lag) * inverse;
        const double weight = time * scheme->weights[j] * exp(-put->yield * lag);
        density[j] = weight * vsi_normal_pdf(d) * inverse;
        interest[j] = density[j] * rate * exp(-there);
        const double source = interest[j] - density[j] * put->yield;
        pull[j] = source * d * inverse;
        flow += source;
        tail += weight * vsi_normal_cdf(boundary->side * d);
    }
    const double d = (boundary->start + here + drift * time) / spread;
    const double european = boundary->side > 0.0 ? exp(-put->yield * time) : 0.0;
    const double yield = boundary->side * put->yield;
    const double left = european * vsi_normal_cdf(d) + fmax(yield, 0.0) * tail;
    const double right = flow - fmin(yield, 0.0) * tail;
    const double share = put->yield / (yield > 0.0 ? left : right);
    system->residuals[i] = log(left / right);
    double own = european * vsi_normal_pdf(d) / (spread * left);
    for (size_t k = 0; k < scheme->node_count; k++)
        system->columns[k][i] = 0.0;
    for (size_t j = 0; j < scheme->point_count; j++) {
        const double push = density[j] * share + pull[j] / right;
        const double x = 2.0 * w * scheme->earlier[j] - 1.0;
        double term = (interest[j] / right - push) * spread * scheme->earlier[j], before = term * x;
        own += push;
        for (size_t k = 0; k < scheme->node_count; k++) {
            const double next = 2.0 * x * term - before;
            system->columns[k][i] += term;
            before = term;
            term = next;
        }
    }
    for (size_t k = 0; k < scheme->node_count; k++)
        system->columns[k][i] += own * spread * scheme->basis[k][i];
}

void vsi_linearise(const vsi_boundary *boundary, vsi_linearised *system)
{
    for (size_t i = 0; i < boundary->scheme->node_count; i++)
        linearise_node(boundary, i, system);
}

vsi_premium vsi_integrate_panel(const vsi_boundary *boundary, const vsi_schemes *schemes,
                                const vsi_panel *panel)
{
    const vsi_put *put = &boundary->put;
    vsi_premium sum = {0};
    for (size_t j = 0; j < VSI_PANEL_POINTS; j++) {
        const double y = panel->low + panel->width * schemes->panel_points[j], w = 1.0 - y * y;
        const double lag = panel->wait + y * y * (1.0 + w), spread = put->deviation * sqrt(lag);
        const double weight = 4.0 * y * w * panel->width * schemes->panel_weights[j];
        const double edge = vsi_boundary_at(boundary, w), dividends = put->yield * exp(edge);
        const double d = (panel->log_spot - edge + vsi_put_drift(put) * lag) / spread;
        const double discount = weight * exp(-put->rate * lag);
        const double density = panel->side * discount * vsi_normal_pdf(d) / spread;
        const double asset = weight * put->yield *
                             exp(fmin(panel->log_spot - put->yield * lag, 700.0)) *
                             vsi_normal_cdf(-panel->side * (d + spread));
        sum.value += discount * put->rate * vsi_normal_cdf(-panel->side * d) - asset;
        sum.slope -= density * (put->rate - dividends) + asset;
        sum.convexity += density * ((put->rate - dividends) * d / spread + dividends);
    }
    return sum;
}
