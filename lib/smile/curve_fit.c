/* Laying a smile's quotes out on its axis, for a curve to be drawn through them. */
#include "smile/curve.h"

#include "core/error.h"

/* Deltas crowd against 0 and 1 in the wings, where a spline through all of them would swing. */
static const double MIN_DELTA_STEP = 1e-6;

static double place_on(const vsi_axis *axis, const vsi_point *point)
{
    return vsi_axis_place(axis, vsi_log_moneyness(point->strike, axis->market->forward),
                          point->vol);
}

double vsi_curve_place_of(const vs_smile *smile, const vsi_point *point)
{
    const vsi_axis axis = vsi_curve_axis(smile);
    return place_on(&axis, point);
}

static bool is_node(const vsi_point *point)
{
    return !isnan(point->vol) && !point->outlier;
}

static size_t nearest_to_forward(const vs_smile *smile)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        const double distance = fabs(vsi_log_moneyness(point->strike, smile->market.forward));
        if (!isnan(point->vol) && distance < least) {
            nearest = i;
            least = distance;
        }
    }
    return nearest;
}

/* Walks from the money to one wing, and marks the quotes that do not advance along the axis. Noisy
 * volatilities can turn a delta back. */
static void mark_stalled(vs_smile *smile, const vsi_axis *axis, size_t start, bool upwards)
{
    const double sign = upwards != vsi_axis_descends(axis->id) ? 1.0 : -1.0;
    const double min_step = axis->id == VS_AXIS_DELTA ? MIN_DELTA_STEP : 0.0;
    const size_t steps = upwards ? smile->point_count - 1 - start : start;
    double reached = place_on(axis, &smile->points[start]);
    for (size_t step = 1; step <= steps; step++) {
        vsi_point *point = &smile->points[upwards ? start + step : start - step];
        if (isnan(point->vol))
            continue;
        const double place = place_on(axis, point);
        point->outlier = !(sign * (place - reached) > min_step);
        reached = point->outlier ? reached : place;
    }
}

static size_t count_nodes(vs_smile *smile, const vsi_axis *axis)
{
    const size_t start = nearest_to_forward(smile);
    mark_stalled(smile, axis, start, true);
    mark_stalled(smile, axis, start, false);
    size_t count = 0;
    for (size_t i = 0; i < smile->point_count; i++)
        count += is_node(&smile->points[i]);
    return count;
}

static void lay_out(vs_smile *smile, const vsi_axis *axis)
{
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    double low = INFINITY, high = -INFINITY;
    size_t filled = 0;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        if (!is_node(point))
            continue;
        const double place = place_on(axis, point);
        low = fmin(low, place);
        high = fmax(high, place);
        smile->min_strike = filled == 0 ? point->strike : smile->min_strike;
        smile->max_strike = point->strike;
        if (nodes.count > 0) {
            const size_t slot = vsi_axis_descends(axis->id) ? nodes.count - 1 - filled : filled;
            nodes.x[slot] = place;
            nodes.y[slot] = point->vol;
        }
        filled++;
    }
    nodes.header[VSI_CURVE_ATM_VOL] = axis->atm_vol;
    nodes.header[VSI_CURVE_LOW] = low;
    nodes.header[VSI_CURVE_HIGH] = high;
}

/* For a curve that does not end at its outer quotes. */
static void find_strike_range(vs_smile *smile)
{
    const double *header = vsi_curve_nodes(smile).header, forward = smile->market.forward;
    const double first = forward * exp(vsi_curve_log_moneyness(smile, header[VSI_CURVE_LOW]));
    const double last = forward * exp(vsi_curve_log_moneyness(smile, header[VSI_CURVE_HIGH]));
    const bool descends = vsi_axis_descends(smile->axis);
    const double low = descends ? last : first, high = descends ? first : last;
    if (vsi_is_positive(low) && vsi_is_positive(high) && low <= high) {
        smile->min_strike = low;
        smile->max_strike = high;
    }
}

/* On the delta axis a curve that swings can give one strike several volatilities. */
static vs_status require_quotes_met(const vs_smile *smile)
{
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        double vol = NAN;
        vs_smile_vol_array(smile, 1, &point->strike, &vol, NULL);
        if (is_node(point) && !(fabs(vol - point->vol) <= 1e-6 * point->vol))
            return VSI_FAIL(VS_ERROR_UNDEFINED,
                            "on the delta axis the %s curve folds over near strike %g: choose "
                            "another axis, or a method that smooths",
                            smile->method->name, point->strike);
    }
    return VS_OK;
}

vs_status vsi_curve_fit(vs_smile *smile, const vs_fit_options *options)
{
    const vsi_curve *curve = smile->method->curve;
    VSI_TRY(vsi_smile_require_quotes(smile, curve->min_quotes));
    VSI_TRY(vsi_axis_require_market(options->axis, &smile->market));
    smile->axis = options->axis;
    smile->extrapolation = options->extrapolation;
    const vsi_axis axis = {options->axis, &smile->market, vsi_smile_quoted_atm_vol(smile)};
    const size_t count = curve->columns > 0 ? count_nodes(smile, &axis) : 0;
    if (curve->columns > 0 && count < curve->min_quotes)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "the %s method needs %zu quotes that advance along the axis, and has %zu",
                        smile->method->name, curve->min_quotes, count);
    VSI_TRY(vsi_smile_allocate_values(smile, smile->method->parameter_count + VSI_CURVE_HEADER +
                                                 curve->columns * count));
    lay_out(smile, &axis);
    if (curve->solve != NULL)
        VSI_TRY(curve->solve(smile));
    VSI_TRY(vsi_curve_validate(smile));
    const bool interpolates = curve->columns > 0 && curve->knots == NULL;
    if (curve->knots != NULL || (!interpolates && smile->axis == VS_AXIS_DELTA))
        find_strike_range(smile);
    return interpolates && smile->axis == VS_AXIS_DELTA ? require_quotes_met(smile) : VS_OK;
}

vs_status vsi_curve_validate(const vs_smile *smile)
{
    const vsi_curve *curve = smile->method->curve;
    const size_t head = smile->method->parameter_count + VSI_CURVE_HEADER;
    VSI_REQUIRE(smile->value_count >= head + curve->columns * curve->min_quotes &&
                    smile->value_count == head + curve->columns * vsi_curve_nodes(smile).count,
                "%zu values do not make a %s curve", smile->value_count, smile->method->name);
    VSI_TRY(vsi_axis_require_market(smile->axis, &smile->market));
    for (size_t i = 0; i < smile->value_count; i++)
        VSI_REQUIRE(isfinite(smile->values[i]), "the %s curve is not finite on this axis",
                    smile->method->name);
    const vsi_nodes nodes = vsi_curve_nodes(smile);
    VSI_REQUIRE(nodes.header[VSI_CURVE_ATM_VOL] > 0.0 &&
                    nodes.header[VSI_CURVE_LOW] < nodes.header[VSI_CURVE_HIGH],
                "the %s curve has no range", smile->method->name);
    for (size_t i = 1; i < nodes.count; i++)
        VSI_REQUIRE(nodes.x[i] > nodes.x[i - 1], "the curve's places do not ascend at %g",
                    nodes.x[i]);
    return VS_OK;
}
