#include "smile/fit_options.h"

#include "core/error.h"
#include "core/memory.h"

#define FILTER(name) (1U << VS_FILTER_##name)

/* Whatever a preset does not name is the default, which is 0 in every enum. */
static const vs_fit_options PRESETS[] = {
    [VS_PRESET_DEFAULT] = {.sabr_beta = 1.0},
    [VS_PRESET_DUQUE_LOPES] = {.method = VS_METHOD_BSPLINE,
                               .axis = VS_AXIS_FORWARD_OVER_STRIKE,
                               .extrapolation = VS_EXTRAPOLATION_NONE,
                               .sabr_beta = 1.0,
                               .side = VS_SIDE_CALLS,
                               .filters = FILTER(FEW_STRIKES) | FILTER(EARLY_EXERCISE)},
    [VS_PRESET_GARCIA_MACHADO] = {.method = VS_METHOD_LINEAR,
                                  .axis = VS_AXIS_STRIKE_OVER_SPOT,
                                  .extrapolation = VS_EXTRAPOLATION_NONE,
                                  .sabr_beta = 1.0,
                                  .side = VS_SIDE_CALLS},
    [VS_PRESET_TOMPKINS] = {.method = VS_METHOD_LINEAR,
                            .extrapolation = VS_EXTRAPOLATION_NONE,
                            .sabr_beta = 1.0,
                            .filters = FILTER(PARITY) | FILTER(MINIMUM_TICK) | FILTER(BUTTERFLY) |
                                       FILTER(IN_THE_MONEY)},
    [VS_PRESET_PIHLAJA] = {.method = VS_METHOD_QUADRATIC,
                           .axis = VS_AXIS_STRIKE_OVER_SPOT,
                           .extrapolation = VS_EXTRAPOLATION_CONTINUE,
                           .sabr_beta = 1.0,
                           .filters = FILTER(NO_ACTIVITY)},
};

const vs_fit_options *vsi_fit_options_or_default(const vs_fit_options *options)
{
    return options != NULL ? options : &PRESETS[VS_PRESET_DEFAULT];
}

vs_fit_options vsi_fit_options_preset(vs_preset preset)
{
    return PRESETS[preset];
}

vs_status vs_fit_options_create(vs_preset preset, vs_fit_options **options)
{
    VSI_RESET_OUTPUT(options, NULL);
    VSI_REQUIRE_ENUM(preset, VS_PRESET_PIHLAJA);
    *options = vsi_duplicate(&PRESETS[preset], 1, sizeof **options);
    return *options != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

void vs_fit_options_free(vs_fit_options *options)
{
    vsi_free(options);
}

vs_status vs_fit_options_set_method(vs_fit_options *options, vs_method method)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(method, VS_METHOD_INTERPOLATED);
    if (method == VS_METHOD_INTERPOLATED)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "an interpolated smile comes from a surface and cannot be fitted");
    options->method = method;
    return VS_OK;
}

vs_status vs_fit_options_set_axis(vs_fit_options *options, vs_axis axis)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(axis, VS_AXIS_DELTA);
    options->axis = axis;
    return VS_OK;
}

vs_status vs_fit_options_set_extrapolation(vs_fit_options *options, vs_extrapolation extrapolation)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(extrapolation, VS_EXTRAPOLATION_NONE);
    options->extrapolation = extrapolation;
    return VS_OK;
}

vs_status vs_fit_options_set_sabr_beta(vs_fit_options *options, double beta)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE(beta >= 0.0 && beta <= 1.0, "beta must be from 0 to 1, not %g", beta);
    options->sabr_beta = beta;
    return VS_OK;
}

vs_status vs_fit_options_set_side(vs_fit_options *options, vs_side side)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(side, VS_SIDE_PUTS);
    options->side = side;
    return VS_OK;
}

vs_status vs_fit_options_set_filter(vs_fit_options *options, vs_filter filter, int32_t enabled)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(filter, VS_FILTER_EARLY_EXERCISE);
    const uint32_t bit = 1U << filter;
    options->filters = enabled != 0 ? options->filters | bit : options->filters & ~bit;
    return VS_OK;
}

vs_status vs_fit_options_set_forward_source(vs_fit_options *options, vs_forward_source source)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(source, VS_FORWARD_SPOT);
    options->forward_source = source;
    return VS_OK;
}
