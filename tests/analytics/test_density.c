#include "support/densities.h"

static double pdf(const vs_density *density, double price)
{
    double value;
    ASSERT_THAT(vs_density_pdf(density, price, &value) == VS_OK, "%s", vs_last_error());
    return value;
}

static double cdf(const vs_density *density, double price)
{
    double value;
    ASSERT_OK(vs_density_cdf(density, price, &value));
    return value;
}

static double quantile(const vs_density *density, double probability)
{
    double value;
    ASSERT_OK(vs_density_quantile(density, probability, &value));
    return value;
}

static double butterfly(const vs_smile *smile, double strike, double step)
{
    return (forward_price(smile, VS_CALL, strike - step) -
            2.0 * forward_price(smile, VS_CALL, strike) +
            forward_price(smile, VS_CALL, strike + step)) /
           (step * step);
}

static double put_slope(const vs_smile *smile, double from, double to)
{
    return (forward_price(smile, VS_PUT, to) - forward_price(smile, VS_PUT, from)) / (to - from);
}

START_TEST(a_flat_smile_gives_the_lognormal)
{
    vs_density *density = take_density(lognormal_smile(0.4, 0.25), 0.0);
    for (int z = -12; z <= 12; z++) {
        const double price = 100.0 * exp(0.2 * z - 0.02), below = plain_normal_cdf(z);
        ASSERT_NEAR(pdf(density, price) / plain_lognormal_pdf(100.0, 0.2, price), 1.0, 1e-12);
        ASSERT_NEAR(cdf(density, price) / below, 1.0, 1e-12);
        if (z < 5)
            ASSERT_NEAR(quantile(density, below) / price, 1.0, 1e-11);
        double above;
        ASSERT_OK(vs_density_probability(density, price, INFINITY, &above));
        ASSERT_NEAR(above / plain_normal_cdf(-z), 1.0, 1e-12);
    }
    ck_assert(pdf(density, -1.0) == 0.0 && pdf(density, INFINITY) == 0.0);
    ck_assert(cdf(density, 0.0) == 0.0 && cdf(density, INFINITY) == 1.0);
    ck_assert(quantile(density, 0.0) == 0.0 && quantile(density, 1.0) == INFINITY);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_BELOW_QUOTES),
                plain_normal_cdf(log(0.8) / 0.2 + 0.1), 1e-14);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_ABOVE_QUOTES),
                plain_normal_cdf(log(0.8) / 0.2 - 0.1), 1e-14);
    ck_assert(vs_density_mass(density, VS_MASS_NEGATIVE) == 0.0);
    ck_assert(vs_density_mass(density, VS_MASS_POINTS) == 0.0);
    vs_density_free(density);
}
END_TEST

START_TEST(every_method_gives_the_derivatives_of_its_prices)
{
    for (int method = 0; method <= VS_METHOD_LOGNORMAL_MIXTURE; method++) {
        vs_smile *smile = quoted_skew((vs_method)method, VS_EXTRAPOLATION_FLAT);
        vs_density *density;
        ASSERT_OK(vs_density_create(smile, 0.0, &density));
        for (int i = 0; i < 12; i++) {
            const double strike = 45.0 + 10.0 * i;
            ASSERT_NEAR(pdf(density, strike), butterfly(smile, strike, 0.01), 1e-8);
            ASSERT_NEAR(cdf(density, strike), put_slope(smile, strike - 1e-3, strike + 1e-3), 1e-8);
        }
        ASSERT_NEAR(vs_density_mass(density, VS_MASS_TOTAL), 1.0,
                    method == VS_METHOD_SABR ? 1e-4 : 1e-8);
        vs_density_free(density);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_kink_is_a_point_mass)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT);
    vs_density *density;
    ASSERT_OK(vs_density_create(smile, 0.0, &density));
    double sizes = 0.0, negative = 0.0;
    for (int i = 7; i <= 13; i++) {
        const double strike = 10.0 * i;
        const double before = put_slope(smile, strike - 1e-6, strike);
        const double after = put_slope(smile, strike, strike + 1e-6);
        ASSERT_NEAR(cdf(density, strike), after, 1e-7);
        ASSERT_NEAR(cdf(density, strike - 1e-6), before, 1e-7);
        if (after > before && cdf(density, 69.999) < before)
            ASSERT_NEAR(quantile(density, 0.5 * (before + after)), strike, 1e-12);
        sizes += fabs(after - before);
        negative += fmax(before - after, 0.0);
    }
    ck_assert_double_gt(negative, 0.01);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_POINTS), sizes, 1e-6);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_NEGATIVE), negative, 1e-6);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_BELOW_QUOTES), put_slope(smile, 70.0 - 1e-6, 70.0),
                1e-7);
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN), 100.0, 1e-8);
    vs_density_free(density);
    vs_smile_free(smile);
}
END_TEST

/* Vogt's SVI parameters, which hold a butterfly arbitrage. */
START_TEST(negative_density_is_measured_and_kept)
{
    const double vogt[] = {-0.0410, 0.1331, 0.3060, 0.3586, 0.4153};
    vs_smile *smile = parametric_smile(VS_METHOD_SVI, vogt, 1.0);
    double expected = 0.0;
    for (int i = 0; i < 3000; i++)
        expected -= 0.1 * fmin(butterfly(smile, 150.0 + 0.1 * i, 0.1), 0.0);
    vs_density *density = take_density(smile, 0.0);
    ck_assert_double_lt(pdf(density, 240.0), 0.0);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_NEGATIVE) / expected, 1.0, 1e-4);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_TOTAL), 1.0, 1e-9);
    ck_assert_double_nan(vs_density_mass(density, VS_MASS_BELOW_QUOTES));
    vs_density_free(density);
}
END_TEST

START_TEST(the_butterfly_form_is_pihlajas_difference)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT);
    vs_density *analytic, *density;
    ASSERT_OK(vs_density_create(smile, 0.0, &analytic));
    ASSERT_OK(vs_density_create(smile, 4.0, &density));
    double sum = 0.0;
    for (int i = 0; i < 8000; i++)
        sum += 0.01 * butterfly(smile, 60.005 + 0.01 * i, 4.0);
    for (int strike = 60; strike <= 140; strike++)
        ASSERT_NEAR(pdf(density, strike), butterfly(smile, strike, 4.0), 1e-13);
    ASSERT_NEAR(cdf(density, 140.0) - cdf(density, 60.0), sum, 1e-8);
    ASSERT_NEAR(cdf(density, quantile(density, 0.3)), 0.3, 1e-12);
    ck_assert(cdf(density, 1e-9) < 1e-12 && cdf(density, 1e9) == 1.0);
    ASSERT_NEAR(vs_density_mass(density, VS_MASS_TOTAL), 1.0, 1e-9);
    ck_assert(vs_density_mass(density, VS_MASS_POINTS) == 0.0);
    /* The triangle adds its own variance. */
    ASSERT_NEAR(pow(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_STD), 2.0),
                pow(whole_moment(analytic, VS_VARIABLE_PRICE, VS_MOMENT_STD), 2.0) + 16.0 / 6.0,
                1e-6);
    vs_density_free(analytic);
    vs_density_free(density);
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_butterfly_that_reaches_below_zero_keeps_the_mean)
{
    vs_density *density = take_density(lognormal_smile(0.6, 5.0), 10.0);
    ck_assert_double_lt(vs_density_mass(density, VS_MASS_TOTAL), 0.999);
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN), 100.0, 1e-5);
    vs_density_free(density);
}
END_TEST

START_TEST(the_default_step_shrinks_with_the_deviation)
{
    vs_smile *year = lognormal_smile(0.2, 1.0), *hour = lognormal_smile(0.2, 1e-4);
    vs_smile *smooth = quoted_skew(VS_METHOD_CUBIC_SPLINE, VS_EXTRAPOLATION_FLAT);
    ASSERT_NEAR(vs_density_default_step(year), 1.0, 1e-15);
    ck_assert(vs_density_default_step(smooth) == 0.0 && isnan(vs_density_default_step(NULL)));
    vs_density *density = take_density(hour, vs_density_default_step(hour));
    ASSERT_NEAR(whole_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_STD), 0.2, 0.001);
    vs_density_free(density);
    vs_smile_free(year);
    vs_smile_free(smooth);
}
END_TEST

START_TEST(a_smile_that_ends_gives_a_density_that_ends)
{
    for (int step = 0; step <= 2; step += 2) {
        vs_smile *smile = quoted_skew(VS_METHOD_QUADRATIC, VS_EXTRAPOLATION_NONE);
        const double below = put_slope(smile, 70.0, 70.0 + 2.0 * step + 1e-6);
        const double above = 1.0 - put_slope(smile, 130.0 - 2.0 * step - 1e-6, 130.0);
        vs_density *density = take_density(smile, step);
        double value;
        ASSERT_NEAR(vs_density_mass(density, VS_MASS_TOTAL), 1.0 - below - above, 1e-3);
        ASSERT_NEAR(vs_density_mass(density, VS_MASS_BELOW_QUOTES), below, 1e-3);
        ASSERT_NEAR(vs_density_mass(density, VS_MASS_ABOVE_QUOTES), above, 1e-3);
        ASSERT_FAILS(vs_density_pdf(density, 69.0, &value), VS_ERROR_OUT_OF_RANGE, "price 69");
        ASSERT_FAILS(vs_density_cdf(density, 131.0, &value), VS_ERROR_OUT_OF_RANGE, "price 131");
        ASSERT_FAILS(vs_density_quantile(density, 0.01, &value), VS_ERROR_OUT_OF_RANGE, "0.01");
        ASSERT_FAILS(vs_density_quantile(density, 0.99, &value), VS_ERROR_OUT_OF_RANGE, "0.99");
        ASSERT_FAILS(
            vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 0.0, INFINITY, &value),
            VS_ERROR_OUT_OF_RANGE, "the smile ends");
        ASSERT_OK(vs_density_moment(density, VS_VARIABLE_PRICE, VS_MOMENT_MEAN, 70.0 + step * 1.01,
                                    130.0 - step * 1.01, &value));
        vs_density_free(density);
    }
    vs_smile *smile = quoted_skew(VS_METHOD_QUADRATIC, VS_EXTRAPOLATION_NONE);
    vs_density *density;
    ASSERT_FAILS(vs_density_create(smile, 40.0, &density), VS_ERROR_OUT_OF_RANGE, "does not fit");
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_payoff_through_points_is_worth_its_options)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT);
    vs_density *density;
    ASSERT_OK(vs_density_create(smile, 0.0, &density));
    double value;
    ASSERT_OK(vs_density_expectation(density, 4, (double[]){80.0, 90.0, 115.0, 116.0},
                                     (double[]){10.0, 0.0, 0.0, 2.0}, &value));
    ASSERT_NEAR(value,
                forward_price(smile, VS_PUT, 90.0) + 2.0 * forward_price(smile, VS_CALL, 115.0),
                1e-11);
    ASSERT_OK(
        vs_density_expectation(density, 2, (double[]){95.0, 95.0}, (double[]){3.0, 1.0}, &value));
    ASSERT_NEAR(value, 1.0 + 2.0 * put_slope(smile, 94.999, 95.001), 1e-8);
    ASSERT_OK(vs_density_expectation(density, 4, (double[]){85.0, 85.0, 105.0, 105.0},
                                     (double[]){0.0, 1.0, 1.0, 0.0}, &value));
    ASSERT_NEAR(value, put_slope(smile, 104.999, 105.001) - put_slope(smile, 84.999, 85.001), 1e-8);
    const double falling[] = {2.0, 1.0}, missing[] = {1.0, NAN};
    ASSERT_FAILS(vs_density_expectation(density, 2, falling, falling, &value),
                 VS_ERROR_INVALID_INPUT, "ascend");
    ASSERT_FAILS(vs_density_expectation(density, 2, missing, falling, &value),
                 VS_ERROR_INVALID_INPUT, "point 1");
    ASSERT_FAILS(vs_density_expectation(density, 1, falling, falling, &value),
                 VS_ERROR_INVALID_INPUT, "2 points");
    vs_density_free(density);
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_binary_is_the_limit_of_a_centred_spread)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT);
    for (int strike = 65; strike <= 135; strike += 5) {
        double put, call, asset;
        ASSERT_OK(vs_smile_binary_price(smile, VS_BINARY_CASH_OR_NOTHING, VS_PUT, strike, &put));
        ASSERT_OK(vs_smile_binary_price(smile, VS_BINARY_CASH_OR_NOTHING, VS_CALL, strike, &call));
        ASSERT_OK(
            vs_smile_binary_price(smile, VS_BINARY_ASSET_OR_NOTHING, VS_CALL, strike, &asset));
        ASSERT_NEAR(put, 0.97 * put_slope(smile, strike - 1e-5, strike + 1e-5), 1e-7);
        ASSERT_NEAR(put + call, 0.97, 1e-15);
        ASSERT_NEAR(asset - strike * call, 0.97 * forward_price(smile, VS_CALL, strike), 1e-12);
    }
    double price;
    ASSERT_FAILS(vs_smile_binary_price(smile, VS_BINARY_CASH_OR_NOTHING, VS_PUT, -1.0, &price),
                 VS_ERROR_INVALID_INPUT, "strike");
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_bad_element_spoils_no_other)
{
    vs_density *density = take_density(lognormal_smile(0.2, 1.0), 0.0);
    const double inputs[] = {0.5, NAN, 90.0};
    double outputs[3];
    int32_t statuses[3];
    ASSERT_OK(vs_density_pdf_array(density, 3, inputs, outputs, statuses));
    ck_assert(outputs[2] == pdf(density, 90.0) && isnan(outputs[1]));
    ck_assert(statuses[0] == VS_OK && statuses[1] == VS_ERROR_INVALID_INPUT);
    ASSERT_OK(vs_density_cdf_array(density, 3, inputs, outputs, NULL));
    ck_assert(outputs[2] == cdf(density, 90.0) && isnan(outputs[1]));
    ASSERT_OK(vs_density_quantile_array(density, 3, inputs, outputs, statuses));
    ck_assert(outputs[0] == quantile(density, 0.5) && statuses[2] == VS_ERROR_INVALID_INPUT);
    ASSERT_FAILS(vs_density_pdf_array(NULL, 3, inputs, outputs, NULL), VS_ERROR_INVALID_INPUT,
                 "density");
    ck_assert_double_nan(outputs[0]);
    ASSERT_FAILS(vs_density_probability(density, 2.0, 1.0, outputs), VS_ERROR_INVALID_INPUT,
                 "lower");
    vs_density_free(density);
}
END_TEST

START_TEST(a_bad_step_or_scale_is_refused)
{
    vs_smile *smile = lognormal_smile(0.2, 1.0), *narrow = lognormal_smile(1e-12, 1.0);
    vs_density *density;
    const double steps[] = {-1.0, NAN, 1e-9, 60.0};
    for (size_t i = 0; i < 4; i++)
        ASSERT_FAILS(vs_density_create(smile, steps[i], &density), VS_ERROR_INVALID_INPUT, "step");
    ASSERT_FAILS(vs_density_create(narrow, 0.0, &density), VS_ERROR_LIMIT, "1e-12");
    ck_assert_ptr_null(density);
    ck_assert_double_nan(vs_density_mass(NULL, VS_MASS_TOTAL));
    vs_smile_free(smile);
    vs_smile_free(narrow);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("density", &tests);
    tcase_add_test(tests, a_flat_smile_gives_the_lognormal);
    tcase_add_test(tests, every_method_gives_the_derivatives_of_its_prices);
    tcase_add_test(tests, a_kink_is_a_point_mass);
    tcase_add_test(tests, negative_density_is_measured_and_kept);
    tcase_add_test(tests, the_butterfly_form_is_pihlajas_difference);
    tcase_add_test(tests, a_butterfly_that_reaches_below_zero_keeps_the_mean);
    tcase_add_test(tests, the_default_step_shrinks_with_the_deviation);
    tcase_add_test(tests, a_smile_that_ends_gives_a_density_that_ends);
    tcase_add_test(tests, a_payoff_through_points_is_worth_its_options);
    tcase_add_test(tests, a_binary_is_the_limit_of_a_centred_spread);
    tcase_add_test(tests, a_bad_element_spoils_no_other);
    tcase_add_test(tests, a_bad_step_or_scale_is_refused);
    return suite;
}
