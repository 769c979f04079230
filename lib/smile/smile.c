/* Making, copying and releasing a smile, and its plain accessors. */
#include "smile/smile.h"

#include "core/error.h"
#include "core/memory.h"

vs_status vsi_market_validate(const vsi_market *market)
{
    const double forward = market->forward, time = market->time, discount = market->discount;
    VSI_REQUIRE_POSITIVE(forward);
    VSI_REQUIRE_POSITIVE(time);
    VSI_REQUIRE_POSITIVE(discount);
    VSI_REQUIRE(isnan(market->spot) || vsi_is_positive(market->spot),
                "spot must be positive and finite, or NaN, not %g", market->spot);
    VSI_REQUIRE(!isinf(market->expiry), "expiry must be finite, or NaN, not %g", market->expiry);
    return VS_OK;
}

vs_status vsi_smile_create(vs_method method, const vsi_market *market, size_t count,
                           const vsi_point *points, vs_smile **smile)
{
    *smile = NULL;
    const vsi_smile_method *table = vsi_smile_method_of(method);
    VSI_REQUIRE(table != NULL, "method %d is not known", (int)method);
    VSI_TRY(vsi_market_validate(market));
    vs_smile *made = vsi_allocate(1, sizeof *made);
    if (made == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    *made = (vs_smile){.method = table, .market = *market, .min_strike = NAN, .max_strike = NAN};
    if (count > 0 && (made->points = vsi_duplicate(points, count, sizeof *points)) == NULL) {
        vsi_free(made);
        return VS_ERROR_OUT_OF_MEMORY;
    }
    made->point_count = count;
    for (size_t i = 0; i < count; i++) {
        if (isnan(points[i].vol))
            continue;
        made->min_strike = isnan(made->min_strike) ? points[i].strike : made->min_strike;
        made->max_strike = points[i].strike;
    }
    *smile = made;
    return VS_OK;
}

static vs_status keep_or_free(vs_status status, vs_smile **smile)
{
    if (status != VS_OK) {
        vs_smile_free(*smile);
        *smile = NULL;
    }
    return status;
}

vs_status vsi_smile_fit_points(const vsi_market *market, size_t count, const vsi_point *points,
                               const vs_fit_options *options, vs_smile **smile)
{
    VSI_TRY(vsi_smile_create(options->method, market, count, points, smile));
    return keep_or_free((*smile)->method->fit(*smile, options), smile);
}

vs_status vsi_smile_allocate_values(vs_smile *smile, size_t count)
{
    double *values = vsi_allocate_zeroed(count, sizeof *values);
    if (values == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vsi_free(smile->values);
    smile->values = values;
    smile->value_count = count;
    return VS_OK;
}

static vs_status copy_contents(const vs_smile *smile, vs_smile *copy)
{
    if (smile->value_count > 0) {
        copy->values = vsi_duplicate(smile->values, smile->value_count, sizeof *smile->values);
        if (copy->values == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
    }
    copy->value_count = smile->value_count;
    copy->axis = smile->axis;
    copy->extrapolation = smile->extrapolation;
    copy->min_strike = smile->min_strike;
    copy->max_strike = smile->max_strike;
    copy->certified = smile->certified;
    for (size_t i = 0; i < VSI_LENGTH(smile->parts); i++)
        if (smile->parts[i] != NULL)
            VSI_TRY(vsi_smile_copy(smile->parts[i], &copy->parts[i]));
    return VS_OK;
}

vs_status vsi_smile_copy(const vs_smile *smile, vs_smile **copy)
{
    VSI_TRY(vsi_smile_create(smile->method->id, &smile->market, smile->point_count, smile->points,
                             copy));
    return keep_or_free(copy_contents(smile, *copy), copy);
}

static vs_status set_parameters(vs_smile *smile, size_t count, const double *parameters)
{
    VSI_REQUIRE(count == smile->method->parameter_count, "%s takes %zu parameters, not %zu",
                smile->method->name, smile->method->parameter_count, count);
    VSI_TRY(vsi_smile_allocate_values(smile, count));
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(isfinite(parameters[i]), "%s must be finite, not %g",
                    smile->method->parameter_names[i], parameters[i]);
        smile->values[i] = parameters[i];
    }
    smile->certified = smile->method->id == VS_METHOD_LOGNORMAL_MIXTURE;
    return smile->method->validate(smile);
}

vs_status vs_smile_from_parameters(vs_method method, size_t count, const double *parameters,
                                   double forward, double time, double discount, double spot,
                                   vs_smile **smile)
{
    VSI_RESET_OUTPUT(smile, NULL);
    VSI_REQUIRE_ENUM(method, VS_METHOD_INTERPOLATED);
    VSI_REQUIRE_POINTER(parameters);
    if (method != VS_METHOD_SVI && method != VS_METHOD_SABR &&
        method != VS_METHOD_LOGNORMAL_MIXTURE)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "only svi, sabr and lognormal_mixture are built from parameters, not %s",
                        vs_method_name(method));
    const vsi_market market = {forward, time, discount, spot, NAN};
    VSI_TRY(vsi_smile_create(method, &market, 0, NULL, smile));
    return keep_or_free(set_parameters(*smile, count, parameters), smile);
}

void vs_smile_free(vs_smile *smile)
{
    if (smile == NULL)
        return;
    for (size_t i = 0; i < VSI_LENGTH(smile->parts); i++)
        vs_smile_free(smile->parts[i]);
    vsi_free(smile->points);
    vsi_free(smile->values);
    vsi_free(smile);
}

vs_status vsi_smile_validate(const vs_smile *smile)
{
    VSI_TRY(vsi_market_validate(&smile->market));
    VSI_REQUIRE_ENUM(smile->axis, VS_AXIS_DELTA);
    VSI_REQUIRE_ENUM(smile->extrapolation, VS_EXTRAPOLATION_NONE);
    const double low = smile->min_strike, high = smile->max_strike;
    VSI_REQUIRE((isnan(low) && isnan(high)) || (low > 0.0 && low <= high && high < INFINITY),
                "%g to %g is no range of strikes", low, high);
    for (size_t i = 0; i < smile->point_count; i++) {
        const double strike = smile->points[i].strike;
        VSI_REQUIRE(isfinite(strike) && strike > (i > 0 ? smile->points[i - 1].strike : 0.0),
                    "strike %g is out of order", strike);
    }
    VSI_REQUIRE(smile->method->id == VS_METHOD_INTERPOLATED ||
                    (smile->parts[0] == NULL && smile->parts[1] == NULL),
                "a smile of method %s has no parts", smile->method->name);
    VSI_REQUIRE(smile->value_count >= smile->method->parameter_count,
                "%zu values are too few for %s", smile->value_count, smile->method->name);
    return smile->method->validate(smile);
}

vs_method vs_smile_method(const vs_smile *smile)
{
    return smile != NULL ? smile->method->id : VS_METHOD_NONE;
}

double vs_smile_time(const vs_smile *smile)
{
    return smile != NULL ? smile->market.time : NAN;
}

double vs_smile_forward(const vs_smile *smile)
{
    return smile != NULL ? smile->market.forward : NAN;
}

double vs_smile_discount(const vs_smile *smile)
{
    return smile != NULL ? smile->market.discount : NAN;
}

double vs_smile_spot(const vs_smile *smile)
{
    return smile != NULL ? smile->market.spot : NAN;
}

double vs_smile_expiry(const vs_smile *smile)
{
    return smile != NULL ? smile->market.expiry : NAN;
}

double vs_smile_min_strike(const vs_smile *smile)
{
    return smile != NULL ? smile->min_strike : NAN;
}

double vs_smile_max_strike(const vs_smile *smile)
{
    return smile != NULL ? smile->max_strike : NAN;
}

size_t vs_smile_parameter_count(const vs_smile *smile)
{
    return smile != NULL ? smile->method->parameter_count : 0;
}

const char *vs_smile_parameter_name(const vs_smile *smile, size_t index)
{
    return index < vs_smile_parameter_count(smile) ? smile->method->parameter_names[index] : "";
}

double vs_smile_parameter(const vs_smile *smile, size_t index)
{
    return index < vs_smile_parameter_count(smile) ? smile->values[index] : NAN;
}
