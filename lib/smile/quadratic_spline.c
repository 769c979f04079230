/* Parabolas through the quotes that meet with equal slopes, of which the lowest on the axis is a
 * line (Pihlaja, appendix A). values: as in curve.h, with the slope at each quote as the third
 * column. */
#include "smile/curve.h"
#include "smile/methods.h"

static vs_status solve_slopes(vs_smile *smile)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    for (size_t i = 0; i + 1 < nodes.count; i++) {
        const double chord = (nodes.y[i + 1] - nodes.y[i]) / (nodes.x[i + 1] - nodes.x[i]);
        if (i == 0)
            nodes.extra[0] = chord;
        nodes.extra[i + 1] = 2.0 * chord - nodes.extra[i];
    }
    return VS_OK;
}

static vsi_jet spline_at(const vs_smile *smile, double x)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    const size_t i = vsi_find_interval(nodes.count, nodes.x, x);
    const double t = x - nodes.x[i], slope = nodes.extra[i];
    const double curvature = (nodes.extra[i + 1] - slope) / (nodes.x[i + 1] - nodes.x[i]);
    return (vsi_jet){nodes.y[i] + t * (slope + 0.5 * t * curvature), slope + t * curvature,
                     curvature};
}

static const vsi_curve CURVE = {
    .min_quotes = 2, .columns = 3, .solve = solve_slopes, .at = spline_at};

const vsi_smile_method vsi_quadratic_spline_method = {
    .id = VS_METHOD_QUADRATIC_SPLINE, .name = "quadratic_spline", VSI_CURVE_HOOKS, .curve = &CURVE};
