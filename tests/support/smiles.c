#include "support/smiles.h"

#include "smile/smile.h"

vs_status try_fit(smile_recipe recipe, size_t count, const double *strikes, const double *vols,
                  vs_smile **smile)
{
    vs_fit_options options = vsi_fit_options_preset(VS_PRESET_DEFAULT);
    options.method = recipe.method;
    options.axis = recipe.axis;
    options.extrapolation = recipe.extrapolation;
    return vs_smile_fit(count, strikes, vols, NULL, NULL, recipe.forward, recipe.time, 0.99,
                        0.98 * recipe.forward, &options, smile);
}

vs_smile *fitted_smile(smile_recipe recipe, size_t count, const double *strikes, const double *vols)
{
    vs_smile *smile;
    ASSERT_OK(try_fit(recipe, count, strikes, vols, &smile));
    return smile;
}

vs_smile *smile_of_parameters(vs_method method, const double *parameters, double forward,
                              double time)
{
    vs_smile *smile;
    ASSERT_OK(vs_smile_from_parameters(method, method == VS_METHOD_SVI ? 5 : 4, parameters, forward,
                                       time, exp(-0.03 * time), NAN, &smile));
    return smile;
}

vs_smile *flat_smile(double vol, double forward, double time)
{
    const double parameters[] = {0.5, 1.0, vol, vol};
    return smile_of_parameters(VS_METHOD_LOGNORMAL_MIXTURE, parameters, forward, time);
}

vs_smile *forte_smile(void)
{
    const double moneyness[] = {1.26, 1.15, 1.05, 0.97, 0.90, 0.84, 0.76};
    const double vols[] = {0.3033, 0.2236, 0.2557, 0.2688, 0.2944, 0.2978, 0.4301};
    double strikes[7];
    for (size_t i = 0; i < 7; i++)
        strikes[i] = 100.0 / moneyness[i];
    vs_fit_options *options;
    vs_smile *smile;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DUQUE_LOPES, &options));
    ASSERT_OK(vs_smile_fit(7, strikes, vols, NULL, NULL, 100.0, 0.25, 1.0, NAN, options, &smile));
    vs_fit_options_free(options);
    return smile;
}

vs_surface *surface_of(size_t count, vs_smile **smiles)
{
    vs_surface *surface;
    ASSERT_OK(vs_surface_from_smiles(count, (const vs_smile *const *)smiles, &surface));
    for (size_t i = 0; i < count; i++)
        vs_smile_free(smiles[i]);
    return surface;
}

double vol_of(const vs_smile *smile, double strike)
{
    double vol;
    ASSERT_THAT(vs_smile_vol(smile, strike, &vol) == VS_OK, "%s", vs_last_error());
    return vol;
}

void assert_derivatives(const vs_smile *smile, double k, double step, double tolerance)
{
    vsi_variance low, at, high;
    ASSERT_THAT(vsi_smile_variance(smile, k - step, &low) && vsi_smile_variance(smile, k, &at) &&
                    vsi_smile_variance(smile, k + step, &high),
                "%s on axis %d is not defined near %g", smile->method->name, smile->axis, k);
    ASSERT_NEAR(at.slope, (high.w - low.w) / (2.0 * step),
                tolerance * (sqrt(at.w) + fabs(at.slope)));
    ASSERT_NEAR(at.curvature, (high.slope - low.slope) / (2.0 * step),
                tolerance * (1.0 + fabs(at.curvature)));
}

double surface_value(const vs_surface *surface, vs_quantity quantity, double strike, double time)
{
    double value;
    ASSERT_THAT(vs_surface_evaluate(surface, quantity, strike, time, &value) == VS_OK, "%s",
                vs_last_error());
    return value;
}
