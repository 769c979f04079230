/* Reading a curve at a strike: extrapolation, and the change from its axis to k. */
#include "smile/curve.h"

#include "numeric/roots.h"
#include "pricing/normal.h"

/* A place that rounding has carried this far beyond the range, relative to its size, is inside. */
static const double RANGE_SLACK = 1e-13;

static const vsi_jet NO_VOL = {NAN, NAN, NAN};

/* Whether the piece that is continued from `edge` has no trough at or below zero before `x`. */
static bool stays_positive(const vs_smile *smile, double edge, double x, vsi_jet at_x)
{
    const vsi_curve *curve = smile->method->curve;
    const double span = x - edge;
    /* Taken just outside, since a curve's second derivative may jump at its edge. */
    const double from = edge + copysign(1e-9 * (fabs(edge) + fmin(fabs(span), 1.0)), span);
    const vsi_jet jet = curve->at(smile, from);
    const double third = (at_x.curvature - jet.curvature) / (x - from);
    const double root = sqrt(jet.curvature * jet.curvature - 2.0 * third * jet.slope);
    const double trough = from + (jet.curvature > 0.0 ? -2.0 * jet.slope / (root + jet.curvature)
                                                      : (root - jet.curvature) / third);
    const double share = (trough - edge) / span;
    return curve->at(smile, edge).value > 0.0 &&
           (!(share > 0.0 && share < 1.0) || curve->at(smile, trough).value > 0.0);
}

static vsi_jet vol_at_place(const vs_smile *smile, vs_extrapolation rule, double x)
{
    const vsi_curve *curve = smile->method->curve;
    const double *header = smile->values + smile->method->parameter_count;
    const double low = header[VSI_CURVE_LOW], high = header[VSI_CURVE_HIGH];
    if (isnan(x))
        return NO_VOL;
    const double edge = x < low ? low : x > high ? high : x;
    if (fabs(x - edge) <= RANGE_SLACK * fabs(edge))
        return curve->at(smile, edge);
    if (rule == VS_EXTRAPOLATION_NONE)
        return NO_VOL;
    if (rule == VS_EXTRAPOLATION_FLAT)
        return (vsi_jet){curve->at(smile, edge).value, 0.0, 0.0};
    const vsi_jet jet = curve->at(smile, x);
    return stays_positive(smile, edge, x, jet) ? jet : NO_VOL;
}

/* On the delta axis a strike's place depends on its volatility, so the two are found together, as
 * the deviation s = vol sqrt(T) at which the curve gives s back. */
typedef struct delta_problem {
    const vs_smile *smile;
    vs_extrapolation rule;
    double k, root_time;
} delta_problem;

static double deviation_excess(double s, void *context)
{
    const delta_problem *problem = context;
    const double delta = vsi_normal_cdf(0.5 * s - problem->k / s);
    const double vol = vol_at_place(problem->smile, problem->rule, delta).value;
    return s - fmax(vol, 0.0) * problem->root_time; /* fmax reads a NaN as 0 */
}

static double solve_deviation(delta_problem *problem, double start)
{
    const bool too_high = deviation_excess(start, problem) > 0.0;
    double near = start, factor = too_high ? 1.0 / 1.1 : 1.1, s = NAN;
    for (int step = 0; step < 40; step++) {
        const double far = near * factor;
        if ((deviation_excess(far, problem) > 0.0) != too_high) {
            vsi_find_root(deviation_excess, problem, fmin(near, far), fmax(near, far), 0.0, &s);
            break;
        }
        near = far;
        factor *= too_high ? 1.0 / 1.05 : 1.05;
    }
    return s;
}

static vsi_jet vol_on_delta_axis(const vs_smile *smile, double k)
{
    const double *header = vsi_curve_nodes(smile).header, root_time = sqrt(smile->market.time);
    delta_problem problem = {smile, VS_EXTRAPOLATION_FLAT, k, root_time};
    double s = solve_deviation(&problem, header[VSI_CURVE_ATM_VOL] * root_time);
    const double held = vsi_normal_cdf(0.5 * s - k / s);
    if (smile->extrapolation == VS_EXTRAPOLATION_CONTINUE &&
        (held < header[VSI_CURVE_LOW] || held > header[VSI_CURVE_HIGH])) {
        problem.rule = VS_EXTRAPOLATION_CONTINUE;
        s = solve_deviation(&problem, s);
    }
    /* The curve and k = s^2/2 - d s are both functions of d, the d1 of Black's formula. */
    const double d = 0.5 * s - k / s, density = vsi_normal_pdf(d);
    const vsi_jet delta = {vsi_normal_cdf(d), density, -d * density};
    const vsi_jet vol =
        vsi_jet_compose(vol_at_place(smile, smile->extrapolation, delta.value), delta);
    if (!(fabs(vol.value * root_time - s) <= 1e-6 * s))
        return NO_VOL;
    const double s_d = vol.slope * root_time, s_dd = vol.curvature * root_time;
    const double k_d = s_d * (s - d) - s, k_dd = s_dd * (s - d) + s_d * (s_d - 2.0);
    return vsi_jet_compose(vol, (vsi_jet){d, 1.0 / k_d, -k_dd / (k_d * k_d * k_d)});
}

bool vsi_curve_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    if (smile->axis == VS_AXIS_DELTA)
        return vsi_variance_from_vol(vol_on_delta_axis(smile, k), smile->market.time, variance);
    const vsi_axis axis = vsi_curve_axis(smile);
    const vsi_jet place = vsi_axis_jet(&axis, k);
    const vsi_jet vol = vol_at_place(smile, smile->extrapolation, place.value);
    /* A flat wing stays so where the place overflows. */
    const bool flat = vol.slope == 0.0 && vol.curvature == 0.0;
    return vsi_variance_from_vol(flat ? vol : vsi_jet_compose(vol, place), smile->market.time,
                                 variance);
}

double vsi_curve_log_moneyness(const vs_smile *smile, double x)
{
    const vsi_axis axis = vsi_curve_axis(smile);
    const double vol = axis.id == VS_AXIS_DELTA ? smile->method->curve->at(smile, x).value : NAN;
    return vsi_axis_log_moneyness(&axis, x, vol);
}

size_t vsi_curve_joins(const vs_smile *smile, size_t capacity, double *joins)
{
    const vsi_curve *curve = smile->method->curve;
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    size_t count = nodes.count > 0 ? nodes.count : 2, found = 0;
    const double *knots = nodes.count > 0 ? nodes.x : nodes.header + VSI_CURVE_LOW;
    if (curve->knots != NULL)
        knots = curve->knots(smile, &count);
    double previous = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double k = vsi_curve_log_moneyness(
            smile, knots[vsi_axis_descends(smile->axis) ? count - 1 - i : i]);
        if (!(k > previous && k < INFINITY))
            continue;
        if (found < capacity)
            joins[found] = k;
        previous = k;
        found++;
    }
    return found;
}

/* A polynomial in a place either settles or outgrows any line, which two far readings tell apart.
 */
static double wing_slope(const vs_smile *smile, double sign)
{
    vsi_variance near, far;
    if (smile->extrapolation == VS_EXTRAPOLATION_NONE ||
        !vsi_curve_variance(smile, 50.0 * sign, &near) ||
        !vsi_curve_variance(smile, 100.0 * sign, &far))
        return NAN;
    const bool settles = smile->extrapolation == VS_EXTRAPOLATION_FLAT ||
                         smile->axis == VS_AXIS_DELTA || fabs(far.w - near.w) <= 1e-9 * near.w;
    if (settles)
        return 0.0;
    return far.w > near.w ? INFINITY : NAN;
}

void vsi_curve_wing_slopes(const vs_smile *smile, double *left, double *right)
{
    *left = wing_slope(smile, -1.0);
    *right = wing_slope(smile, 1.0);
}
