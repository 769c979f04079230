/* The natural cubic spline through the quotes. values: as in curve.h, with the second derivative at
 * each quote as the third column. */
#include "smile/curve.h"
#include "smile/methods.h"

static vs_status solve_curvatures(vs_smile *smile)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    return vsi_cubic_spline_fit(nodes.count, nodes.x, nodes.y, nodes.extra);
}

static vsi_jet spline_at(const vs_smile *smile, double x)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    return vsi_cubic_spline_at(nodes.count, nodes.x, nodes.y, nodes.extra, x);
}

static const vsi_curve CURVE = {
    .min_quotes = 2, .columns = 3, .solve = solve_curvatures, .at = spline_at};

const vsi_smile_method vsi_cubic_spline_method = {
    .id = VS_METHOD_CUBIC_SPLINE, .name = "cubic_spline", VSI_CURVE_HOOKS, .curve = &CURVE};
