#include "support/densities.h"

/* From raw moments; `raw[n]` is E[x^n]. */
static void assert_moments(const vs_density *density, vs_variable variable, const double raw[5],
                           double tolerance)
{
    const double m = raw[1], variance = raw[2] - m * m;
    const double third = raw[3] - 3.0 * m * raw[2] + 2.0 * m * m * m;
    const double fourth = raw[4] - 4.0 * m * raw[3] + 6.0 * m * m * raw[2] - 3.0 * m * m * m * m;
    const double expected[] = {m, sqrt(variance), third / pow(variance, 1.5),
                               fourth / (variance * variance)};
    for (int moment = 0; moment < 4; moment++)
        ASSERT_NEAR(whole_moment(density, variable, (vs_moment)moment), expected[moment],
                    tolerance * fmax(1.0, fabs(expected[moment])));
}

static void add_lognormal(double weight, double ratio, double s, double prices[5], double logs[5])
{
    const double m = log(ratio) - 0.5 * s * s, v = s * s;
    const double normal[] = {1.0, m, m * m + v, m * (m * m + 3.0 * v),
                             m * m * (m * m + 6.0 * v) + 3.0 * v * v};
    for (int n = 0; n <= 4; n++) {
        prices[n] += weight * pow(100.0 * ratio, n) * exp(0.5 * n * (n - 1) * v);
        logs[n] += weight * normal[n];
    }
}

static double variance_swap(const vs_smile *smile, double lower, double upper)
{
    double variance;
    ASSERT_OK(vs_smile_variance_swap(smile, lower, upper, &variance));
    return variance;
}

START_TEST(a_flat_smile_has_the_moments_of_the_lognormal)
{
    const double vols[] = {0.05, 0.3, 1.0, 3.0};
    for (size_t i = 0; i < 4; i++) {
        double prices[5] = {0.0}, logs[5] = {0.0};
        add_lognormal(1.0, 1.0, vols[i], prices, logs);
        vs_density *density = take_density(lognormal_smile(vols[i], 1.0), 0.0);
        assert_moments(density, VS_VARIABLE_PRICE, prices, 1e-8);
        assert_moments(density, VS_VARIABLE_LOG_RETURN, logs, 1e-8);
        vs_density_free(density);
    }
}
END_TEST

START_TEST(a_flat_smile_is_its_own_variance_swap_at_any_width)
{
    const double vols[] = {1e-6, 0.2, 2.0, 2.0}, times[] = {2.0, 2.0, 12.5, 800.0};
    for (size_t i = 0; i < 4; i++) {
        vs_smile *smile = lognormal_smile(vols[i], times[i]);
        ASSERT_NEAR(variance_swap(smile, 0.0, INFINITY) / (vols[i] * vols[i]), 1.0, 1e-8);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_mixture_has_the_moments_of_its_parts)
{
    const double cases[][4] = {{0.3, 0.85, 0.4, 0.15}, {0.3, 0.7, 0.03, 0.04}};
    for (size_t i = 0; i < 2; i++) {
        const double *p = cases[i];
        double prices[5] = {0.0}, logs[5] = {0.0};
        add_lognormal(p[0], p[1], 0.5 * p[2], prices, logs);
        add_lognormal(1.0 - p[0], (1.0 - p[0] * p[1]) / (1.0 - p[0]), 0.5 * p[3], prices, logs);
        vs_smile *smile = parametric_smile(VS_METHOD_LOGNORMAL_MIXTURE, p, 0.25);
        ASSERT_NEAR(variance_swap(smile, 0.0, INFINITY), -2.0 * logs[1] / 0.25, 1e-8);
        vs_density *density = take_density(smile, 0.0);
        assert_moments(density, VS_VARIABLE_PRICE, prices, 1e-7);
        assert_moments(density, VS_VARIABLE_LOG_RETURN, logs, 1e-7);
        vs_density_free(density);
    }
}
END_TEST

START_TEST(moments_between_two_prices_are_conditional)
{
    vs_density *density = take_density(lognormal_smile(0.3, 1.0), 0.0);
    const double low = log(0.83) / 0.3 + 0.15, high = log(1.41) / 0.3 + 0.15;
    const double mass = plain_normal_cdf(high) - plain_normal_cdf(low);
    double mean;
    ASSERT_OK(vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 83.0, 141.0, &mean));
    ASSERT_NEAR(mean, 100.0 * (plain_normal_cdf(high - 0.3) - plain_normal_cdf(low - 0.3)) / mass,
                1e-9);
    ASSERT_FAILS(vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 1e9, 2e9, &mean),
                 VS_ERROR_UNDEFINED, "no positive mass");
    ASSERT_FAILS(vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 9.0, 8.0, &mean),
                 VS_ERROR_INVALID_INPUT, "lower");
    ASSERT_FAILS(vs_density_moment(density, VS_VARIABLE_PRICE, (vs_moment)4, 0.0, 8.0, &mean),
                 VS_ERROR_INVALID_INPUT, "moment");
    vs_density_free(density);
}
END_TEST

/* Lee: the moment of order 1 + p ends at the slope 2 - 4 (sqrt(p^2 + p) - p). */
START_TEST(a_price_moment_exists_up_to_lees_slope)
{
    for (int p = 1; p <= 3; p++) {
        for (int beyond = 0; beyond <= 1; beyond++) {
            const double slope = (2.0 - 4.0 * (sqrt(p * p + p) - p)) * (beyond ? 1.001 : 0.9);
            const double svi[] = {0.1, slope, 0.0, 0.0, 0.6};
            vs_density *density = take_density(parametric_smile(VS_METHOD_SVI, svi, 1.0), 0.0);
            double value;
            const vs_status status =
                vs_density_moment(density, VS_VARIABLE_PRICE, (vs_moment)p, 0.0, INFINITY, &value);
            ck_assert_int_eq(status, beyond ? VS_ERROR_UNDEFINED : VS_OK);
            ck_assert(!beyond || (isnan(value) && strstr(vs_last_error(), "no finite") != NULL));
            ASSERT_OK(
                vs_density_moment(density, VS_VARIABLE_PRICE, (vs_moment)p, 0.0, 300.0, &value));
            ck_assert(whole_moment(density, VS_VARIABLE_LOG_RETURN, VS_MOMENT_KURTOSIS) > 3.0);
            vs_density_free(density);
        }
    }
}
END_TEST

/* E[S^2] is twice the integral of the call price, so the variance needs no density. */
START_TEST(a_heavy_tail_has_the_variance_of_its_option_strip)
{
    const double svi[] = {0.1, 0.3, 0.0, 0.0, 0.6};
    vs_smile *smile = parametric_smile(VS_METHOD_SVI, svi, 1.0);
    double strip = 0.0;
    for (int i = -1000; i < 10000; i++) {
        const double u = 0.0005 * (i + 0.5), k = 3.0 * sinh(u < 0.0 ? 4.0 * u : u);
        const double dk = 0.0015 * (u < 0.0 ? 4.0 * cosh(4.0 * u) : cosh(u));
        strip +=
            200.0 * exp(k) * dk * forward_price(smile, u < 0.0 ? VS_PUT : VS_CALL, 100.0 * exp(k));
    }
    vs_density *density = take_density(smile, 0.0);
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_STD) / sqrt(strip), 1.0, 5e-6);
    vs_density_free(density);
}
END_TEST

START_TEST(a_wing_that_breaks_down_is_reported)
{
    const double sabr[] = {2.0, 0.5, -0.3, 0.5};
    vs_smile *smile = parametric_smile(VS_METHOD_SABR, sabr, 5.0);
    double value;
    ASSERT_FAILS(vs_smile_variance_swap(smile, 0.0, INFINITY, &value), VS_ERROR_UNDEFINED,
                 "gives no distribution");
    ck_assert_double_gt(variance_swap(smile, 50.0, 200.0), 0.02);
    vs_density *density = take_density(smile, 0.0);
    ASSERT_FAILS(
        vs_density_moment(density, VS_VARIABLE_LOG_RETURN, VS_MOMENT_STD, 0.0, INFINITY, &value),
        VS_ERROR_UNDEFINED, "prices below");
    ck_assert_double_lt(vs_density_mass(density, VS_MASS_TOTAL), 0.95);
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN), 100.0, 1e-6);
    vs_density_free(density);

    density = take_density(quoted_skew(VS_METHOD_QUADRATIC, VS_EXTRAPOLATION_CONTINUE), 0.0);
    ASSERT_FAILS(
        vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_STD, 0.0, INFINITY, &value),
        VS_ERROR_UNDEFINED, "prices above");
    ASSERT_OK(vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_STD, 60.0, 140.0, &value));
    vs_density_free(density);
}
END_TEST

START_TEST(a_corridor_is_its_strip_of_options)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_NONE);
    double strip = 0.0, value;
    for (int i = 0; i < 6000; i++) {
        const double strike = 70.005 + 0.01 * i;
        strip += 0.02 * forward_price(smile, i < 3000 ? VS_PUT : VS_CALL, strike) / strike / strike;
    }
    ASSERT_NEAR(variance_swap(smile, 70.0, 130.0), strip, 1e-8);
    ASSERT_FAILS(vs_smile_variance_swap(smile, 70.0, INFINITY, &value), VS_ERROR_OUT_OF_RANGE,
                 "above 130");
    ASSERT_FAILS(vs_smile_variance_swap(smile, NAN, 1.0, &value), VS_ERROR_INVALID_INPUT, "lower");
    vs_smile_free(smile);
}
END_TEST

/* The default fit of noisy SSVI quotes. */
static vs_smile *random_smile(uint64_t *seed, double time)
{
    const double s = random_log_uniform(seed, 0.05, 1.0) * sqrt(time);
    const double rho = random_uniform(seed, -0.9, 0.5);
    const double bend = random_uniform(seed, 0.1, 1.2) / fmax(s, 1.0);
    double strikes[25], vols[25];
    for (size_t i = 0; i < 25; i++) {
        const double z = -4.0 + 0.28 * (double)i, x = bend * z;
        strikes[i] = 100.0 * exp(z * s);
        vols[i] = s * sqrt(0.5 * (1.0 + rho * x + sqrt(x * x + 2.0 * rho * x + 1.0)) / time) *
                  (1.0 + 0.003 * random_normal(seed));
    }
    vs_smile *smile;
    ASSERT_OK(vs_smile_fit(25, strikes, vols, NULL, NULL, 100.0, time, 1.0, NAN, NULL, &smile));
    return smile;
}

START_TEST(default_smiles_from_an_hour_to_ten_years_have_mass_one_and_the_forward)
{
    uint64_t seed = 7;
    for (int i = 0; i < 100; i++) {
        const double time = pow(87600.0, i / 99.0) / 8760.0;
        vs_smile *smile = random_smile(&seed, time);
        const double swap = variance_swap(smile, 0.0, INFINITY);
        vs_density *density = take_density(smile, 0.0);
        ASSERT_NEAR(vs_density_mass(density, VS_MASS_TOTAL), 1.0, 1e-9);
        ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN), 100.0, 1e-7);
        ck_assert(vs_density_mass(density, VS_MASS_NEGATIVE) == 0.0);
        ck_assert(vs_density_mass(density, VS_MASS_POINTS) == 0.0);
        /* The log contract by the density, against the strip of options. */
        ASSERT_NEAR(-2.0 * whole_moment(density, VS_VARIABLE_LOG_RETURN, VS_MOMENT_MEAN) / time /
                        swap,
                    1.0, 1e-6);
        vs_density_free(density);
    }
}
END_TEST

START_TEST(a_peak_too_narrow_for_the_nodes_is_a_point_mass)
{
    const double cornered[] = {0.04, 0.1, 0.0, 0.13, 1e-13};
    vs_density *density = take_density(parametric_smile(VS_METHOD_SVI, cornered, 1.0), 0.0);
    /* N'(d2) times the jump in the slope of w, over 2 sqrt(w). */
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_POINTS), 0.5 * exp(-0.28125) / sqrt(2.0 * M_PI),
                1e-6);
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN), 100.0, 1e-5);
    vs_density_free(density);
}
END_TEST

START_TEST(a_mean_is_the_forward_or_refused_on_wild_curves)
{
    uint64_t seed = 5;
    int refused = 0, given = 0;
    vs_fit_options *options;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    for (int i = 0; i < 400; i++) {
        ASSERT_OK(vs_fit_options_set_method(options, (vs_method)(1 + i % 5)));
        ASSERT_OK(vs_fit_options_set_axis(options, (vs_axis)(i % 9)));
        ASSERT_OK(vs_fit_options_set_extrapolation(options, (vs_extrapolation)(i % 2)));
        double strikes[6], vols[6], mean;
        for (size_t j = 0; j < 6; j++) {
            strikes[j] = 70.0 + 10.0 * ((double)j + random_uniform(&seed, 0.0, 0.9));
            vols[j] = random_uniform(&seed, 0.15, 0.35);
        }
        vs_smile *smile;
        if (vs_smile_fit(6, strikes, vols, NULL, NULL, 100.0, 0.5, 1.0, 99.0, options, &smile) !=
            VS_OK)
            continue;
        vs_density *density = take_density(smile, i % 7 == 0 ? 1.0 : 0.0);
        const bool exists = vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 0.0,
                                              INFINITY, &mean) == VS_OK;
        if (exists)
            ASSERT_NEAR(mean, 100.0, 0.3);
        ++*(exists ? &given : &refused);
        vs_density_free(density);
    }
    ck_assert(given > 200 && refused > 10);
    vs_fit_options_free(options);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("moments", &tests);
    tcase_add_test(tests, a_flat_smile_has_the_moments_of_the_lognormal);
    tcase_add_test(tests, a_flat_smile_is_its_own_variance_swap_at_any_width);
    tcase_add_test(tests, a_mixture_has_the_moments_of_its_parts);
    tcase_add_test(tests, moments_between_two_prices_are_conditional);
    tcase_add_test(tests, a_price_moment_exists_up_to_lees_slope);
    tcase_add_test(tests, a_heavy_tail_has_the_variance_of_its_option_strip);
    tcase_add_test(tests, a_wing_that_breaks_down_is_reported);
    tcase_add_test(tests, a_corridor_is_its_strip_of_options);
    tcase_add_test(tests, default_smiles_from_an_hour_to_ten_years_have_mass_one_and_the_forward);
    tcase_add_test(tests, a_peak_too_narrow_for_the_nodes_is_a_point_mass);
    tcase_add_test(tests, a_mean_is_the_forward_or_refused_on_wild_curves);
    return suite;
}
