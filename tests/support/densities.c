#include "support/densities.h"

static vs_smile *fitted(vs_method method, vs_extrapolation extrapolation, size_t count,
                        const double *strikes, const double *vols, double time)
{
    vs_fit_options *options;
    vs_smile *smile;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    ASSERT_OK(vs_fit_options_set_method(options, method));
    ASSERT_OK(vs_fit_options_set_extrapolation(options, extrapolation));
    ASSERT_OK(
        vs_smile_fit(count, strikes, vols, NULL, NULL, 100.0, time, 0.97, NAN, options, &smile));
    vs_fit_options_free(options);
    return smile;
}

vs_smile *lognormal_smile(double vol, double time)
{
    const double strikes[] = {80.0, 125.0}, vols[] = {vol, vol};
    return fitted(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT, 2, strikes, vols, time);
}

vs_smile *quoted_skew(vs_method method, vs_extrapolation extrapolation)
{
    const double strikes[] = {70.0, 80.0, 90.0, 100.0, 110.0, 120.0, 130.0};
    const double vols[] = {0.30, 0.26, 0.226, 0.20, 0.183, 0.176, 0.177};
    return fitted(method, extrapolation, 7, strikes, vols, 1.0);
}

vs_smile *parametric_smile(vs_method method, const double *parameters, double time)
{
    vs_smile *smile;
    ASSERT_OK(vs_smile_from_parameters(method, method == VS_METHOD_SVI ? 5 : 4, parameters, 100.0,
                                       time, 0.97, 99.0, &smile));
    return smile;
}

vs_density *take_density(vs_smile *smile, double step)
{
    vs_density *density;
    ASSERT_OK(vs_density_create(smile, step, &density));
    vs_smile_free(smile);
    return density;
}

double whole_moment(const vs_density *density, vs_variable variable, vs_moment moment)
{
    double value;
    ASSERT_OK(vs_density_moment(density, variable, moment, 0.0, INFINITY, &value));
    return value;
}

double forward_price(const vs_smile *smile, vs_kind kind, double strike)
{
    double price;
    ASSERT_THAT(vs_smile_price(smile, kind, strike, &price) == VS_OK, "%s", vs_last_error());
    return price / vs_smile_discount(smile);
}

double plain_normal_cdf(double x)
{
    return 0.5 * erfc(-x / sqrt(2.0));
}

double plain_lognormal_pdf(double mean, double deviation, double price)
{
    const double z = log(price / mean) / deviation + 0.5 * deviation;
    return exp(-0.5 * z * z) / (price * deviation * sqrt(2.0 * M_PI));
}
