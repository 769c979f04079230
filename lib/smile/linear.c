/* Straight lines between neighbouring quotes. values: as in curve.h, with two columns. */
#include "smile/curve.h"
#include "smile/methods.h"

static vsi_jet line_at(const vs_smile *smile, double x)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    const size_t i = vsi_find_interval(nodes.count, nodes.x, x);
    const double slope = (nodes.y[i + 1] - nodes.y[i]) / (nodes.x[i + 1] - nodes.x[i]);
    return (vsi_jet){nodes.y[i] + slope * (x - nodes.x[i]), slope, 0.0};
}

static const vsi_curve CURVE = {.min_quotes = 2, .columns = 2, .at = line_at};

const vsi_smile_method vsi_linear_method = {
    .id = VS_METHOD_LINEAR, .name = "linear", VSI_CURVE_HOOKS, .curve = &CURVE};
