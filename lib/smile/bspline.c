/* The parametric uniform cubic B-spline whose control points are the quotes (Duque and Lopes,
 * equations 16 to 18). values: as in curve.h, with the n - 2 places where its pieces meet as the
 * third column, and two zeros after them. */
#include "smile/curve.h"
#include "smile/methods.h"

#include "numeric/roots.h"

/* The piece over four control values, at u from 0 to 1. */
static vsi_jet blend(const double *control, double u)
{
    const double before = control[1] - control[0], between = control[2] - control[1];
    const double second = between - before, third = control[3] - control[2] - between - second;
    const double first = 0.5 * (before + between);
    return (vsi_jet){control[1] + second / 6.0 + u * (first + u * (0.5 * second + u * third / 6.0)),
                     first + u * (second + 0.5 * u * third), second + u * third};
}

static vs_status find_knots(vs_smile *smile)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    const size_t pieces = nodes.count - 3;
    for (size_t i = 0; i < pieces; i++)
        nodes.extra[i] = blend(nodes.x + i, 0.0).value;
    nodes.extra[pieces] = blend(nodes.x + pieces - 1, 1.0).value;
    nodes.header[VSI_CURVE_LOW] = nodes.extra[0];
    nodes.header[VSI_CURVE_HIGH] = nodes.extra[pieces];
    return VS_OK;
}

static const double *knots_of(const vs_smile *smile, size_t *count)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    *count = nodes.count - 2;
    return nodes.extra;
}

typedef struct piece_problem {
    const double *control;
    double x;
} piece_problem;

static double overshoot(double u, void *context)
{
    const piece_problem *problem = context;
    return blend(problem->control, u).value - problem->x;
}

static double parameter_at(const double *control, double x)
{
    piece_problem problem = {control, x};
    if (overshoot(0.0, &problem) >= 0.0)
        return 0.0;
    double u = 1.0;
    if (overshoot(1.0, &problem) > 0.0)
        vsi_find_root(overshoot, &problem, 0.0, 1.0, DBL_EPSILON, &u);
    return u;
}

/* Beyond its ends it follows its tangent, since x(u) of a continued piece can turn back. */
static vsi_jet spline_at(const vs_smile *smile, double at)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    const size_t i = vsi_find_interval(nodes.count - 2, nodes.extra, at);
    const double u = parameter_at(nodes.x + i, at);
    const vsi_jet x = blend(nodes.x + i, u), y = blend(nodes.y + i, u);
    const double slope = y.slope / x.slope;
    if (at < nodes.header[VSI_CURVE_LOW] || at > nodes.header[VSI_CURVE_HIGH])
        return (vsi_jet){y.value + slope * (at - x.value), slope, 0.0};
    return (vsi_jet){y.value, slope, (y.curvature - slope * x.curvature) / (x.slope * x.slope)};
}

static const vsi_curve CURVE = {
    .min_quotes = 4, .columns = 3, .solve = find_knots, .at = spline_at, .knots = knots_of};

const vsi_smile_method vsi_bspline_method = {
    .id = VS_METHOD_BSPLINE, .name = "bspline", VSI_CURVE_HOOKS, .curve = &CURVE};
