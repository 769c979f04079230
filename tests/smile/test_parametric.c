/* SVI, SABR and the mixture of lognormals. */
#include "core/memory.h"
#include "references.h"
#include "smile/smile.h"
#include "support/smiles.h"

enum {
    QUOTES = 41
};

static const double SVI[] = {0.01, 0.1, -0.6, 0.02, 0.15};

START_TEST(svi_has_its_closed_form_minimum_and_wings)
{
    vs_smile *smile = smile_of_parameters(VS_METHOD_SVI, SVI, 101.0, 0.5);
    const double k = 0.02 + 0.6 * 0.15 / 0.8, least = 0.01 + 0.1 * 0.15 * 0.8;
    ASSERT_NEAR(vol_of(smile, 101.0 * exp(k)), sqrt(least / 0.5), 1e-15);
    ASSERT_NEAR(vol_of(smile, 101.0 * exp(0.02)), sqrt((0.01 + 0.1 * 0.15) / 0.5), 1e-15);
    vsi_variance far_left, far_right;
    double left, right;
    smile->method->wing_slopes(smile, &left, &right);
    ck_assert(vsi_smile_variance(smile, -1e6, &far_left) &&
              vsi_smile_variance(smile, 1e6, &far_right));
    ASSERT_NEAR(left, far_left.w / 1e6, 1e-7);
    ASSERT_NEAR(right, far_right.w / 1e6, 1e-7);
    for (int i = -5; i <= 5; i++)
        assert_derivatives(smile, 0.2 * i, 1e-5, 1e-8);
    ck_assert(isnan(vs_smile_min_strike(smile)));
    vs_smile_free(smile);
}
END_TEST

START_TEST(sabr_matches_quantlib)
{
    vs_smile *smile = smile_of_parameters(VS_METHOD_SABR, SABR_CASES[_i], 101.0, 0.5);
    for (size_t i = 0; i < VSI_LENGTH(SABR_STRIKES); i++) {
        ASSERT_NEAR(vol_of(smile, SABR_STRIKES[i]), SABR_VOLS[_i][i], 1e-13);
        assert_derivatives(smile, log(SABR_STRIKES[i] / 101.0), 1e-5, 1e-7);
    }
    for (int i = -30; i <= 30; i++) /* across the switch to the series */
        assert_derivatives(smile, 5e-4 * i, 3e-4, 1e-5);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_mixture_matches_mpmath_where_prices_underflow)
{
    vs_smile *smile = smile_of_parameters(VS_METHOD_LOGNORMAL_MIXTURE, MIXTURE, 101.0, 0.5);
    for (size_t i = 0; i < VSI_LENGTH(MIXTURE_STRIKES); i++) {
        ASSERT_NEAR(vol_of(smile, MIXTURE_STRIKES[i]), MIXTURE_VOLS[i], 1e-13);
        assert_derivatives(smile, log(MIXTURE_STRIKES[i] / 101.0), 1e-5, 1e-6);
    }
    vs_smile_free(smile);
}
END_TEST

static void draw_parameters(vs_method method, double vol, double time, uint64_t *seed, double *p)
{
    const double s = vol * sqrt(time);
    if (method == VS_METHOD_SVI) {
        p[1] = fmin(s * random_uniform(seed, 0.05, 0.8), 0.9);
        p[2] = random_uniform(seed, -0.95, 0.9);
        p[3] = s * random_uniform(seed, -1.0, 1.5);
        p[4] = s * random_log_uniform(seed, 0.2, 2.5);
        p[0] = s * s * random_uniform(seed, 0.4, 1.0) - p[1] * p[4] * sqrt(1.0 - p[2] * p[2]);
    } else if (method == VS_METHOD_SABR) {
        p[1] = random_uniform(seed, 0.0, 1.0);
        p[0] = vol * pow(100.0, 1.0 - p[1]);
        p[2] = random_uniform(seed, -0.9, 0.9);
        p[3] = random_uniform(seed, 0.1, 1.2) / sqrt(time);
    } else {
        p[0] = random_uniform(seed, 0.1, 0.6);
        const double lower = exp(-s * random_uniform(seed, 0.5, 2.5));
        p[1] = lower / (p[0] * lower + 1.0 - p[0]);
        p[2] = vol * random_uniform(seed, 1.0, 2.0);
        p[3] = vol * random_uniform(seed, 0.5, 0.9);
    }
}

START_TEST(a_fit_recovers_the_parameters_behind_its_quotes)
{
    const vs_method method = (vs_method)_i;
    uint64_t seed = 7;
    for (int trial = 0; trial < (method == VS_METHOD_LOGNORMAL_MIXTURE ? 8 : 60); trial++) {
        const double time = random_log_uniform(&seed, 1e-3, 3.0),
                     vol = random_uniform(&seed, 0.1, 0.5);
        double truth[5], strikes[QUOTES], vols[QUOTES];
        draw_parameters(method, vol, time, &seed, truth);
        vs_smile *smile = smile_of_parameters(method, truth, 100.0, time), *fitted;
        for (int i = 0; i < QUOTES; i++) {
            strikes[i] = 100.0 * exp(vol * sqrt(time) * (i - 22) / 8.0);
            vols[i] = vol_of(smile, strikes[i]);
        }
        const vs_fit_options options = {.method = method, .sabr_beta = truth[1]};
        ASSERT_OK(vs_smile_fit(QUOTES, strikes, vols, NULL, NULL, 100.0, time, 1.0, NAN, &options,
                               &fitted));
        for (size_t j = 0; j < vs_smile_parameter_count(fitted); j++)
            ASSERT_NEAR(vs_smile_parameter(fitted, j), truth[j], 1e-6 * fabs(truth[j]) + 1e-9);
        vs_smile_free(smile);
        vs_smile_free(fitted);
    }
}
END_TEST

/* Raising alpha and nu by a factor of 2.27 gives this very smile again. */
START_TEST(a_sabr_fit_takes_the_smaller_of_two_equal_solutions)
{
    const double truth[] = {0.32, 1.0, -0.86, 0.325};
    vs_smile *smile = smile_of_parameters(VS_METHOD_SABR, truth, 1.0, 5.0);
    double strikes[21], vols[21];
    for (int i = 0; i < 21; i++) {
        strikes[i] = exp(0.335 * (i - 10));
        vols[i] = vol_of(smile, strikes[i]) + 0.03 * sin(0.45 * (i - 14));
    }
    vs_smile *fitted = fitted_smile((smile_recipe){VS_METHOD_SABR, .forward = 1.0, .time = 5.0}, 21,
                                    strikes, vols);
    ck_assert_double_lt(vs_smile_parameter(fitted, 0), 1.5 * vol_of(fitted, 1.0));
    vs_smile_free(smile);
    vs_smile_free(fitted);
}
END_TEST

START_TEST(flat_and_few_quotes_are_met)
{
    const smile_recipe recipe = {(vs_method)_i, .forward = 100.0, .time = 0.25};
    const double strikes[] = {90, 100, 110}, vols[][3] = {{0.2, 0.2, 0.2}, {0.23, 0.2, 0.19}};
    vs_smile *smile;
    for (size_t j = 0; j < 2; j++) {
        smile = fitted_smile(recipe, 3, strikes, vols[j]);
        for (size_t i = 0; i < 3; i++)
            ASSERT_NEAR(vol_of(smile, strikes[i]), vols[j][i], 1e-6);
        vs_smile_free(smile);
    }
    ASSERT_FAILS(try_fit(recipe, 2, strikes, vols[0], &smile), VS_ERROR_INSUFFICIENT_DATA,
                 "3 different");
}
END_TEST

START_TEST(a_wide_quote_counts_for_less)
{
    vs_smile *smile = smile_of_parameters(VS_METHOD_SVI, SVI, 101.0, 0.5), *fitted;
    double strikes[QUOTES], bids[QUOTES], asks[QUOTES];
    for (int i = 0; i < QUOTES; i++) {
        strikes[i] = 70.0 + 1.5 * i;
        bids[i] = vol_of(smile, strikes[i]) - 0.001;
        asks[i] = bids[i] + (i == 20 ? 0.4 : 0.002);
    }
    const vs_fit_options options = {.method = VS_METHOD_SVI};
    ASSERT_OK(
        vs_smile_fit(QUOTES, strikes, bids, asks, NULL, 101.0, 0.5, 1.0, NAN, &options, &fitted));
    ASSERT_NEAR(vol_of(fitted, strikes[20]), vol_of(smile, strikes[20]), 1e-5);
    vs_smile_free(smile);
    vs_smile_free(fitted);
}
END_TEST

START_TEST(parameters_outside_their_domain_are_named)
{
    static const struct {
        vs_method method;
        size_t count;
        double parameters[5];
        const char *words;
    } CASES[] = {
        {VS_METHOD_SVI, 4, {0.01, 0.1, 0, 0}, "takes 5"},
        {VS_METHOD_SVI, 5, {0.01, 0.1, 0, NAN, 0.1}, "m must"},
        {VS_METHOD_SVI, 5, {0.01, -0.1, 0, 0, 0.1}, "b must"},
        {VS_METHOD_SVI, 5, {0.01, 0.1, 1.1, 0, 0.1}, "rho must"},
        {VS_METHOD_SVI, 5, {0.01, 0.1, 0, 0, 0}, "sigma must"},
        {VS_METHOD_SVI, 5, {-0.02, 0.1, 0, 0, 0.1}, "least total variance"},
        {VS_METHOD_SABR, 4, {0, 1, 0, 1}, "alpha must"},
        {VS_METHOD_SABR, 4, {0.2, 1.5, 0, 1}, "beta must"},
        {VS_METHOD_SABR, 4, {0.2, 1, -1, 1}, "rho must"},
        {VS_METHOD_SABR, 4, {0.2, 1, 0, -1}, "nu must"},
        {VS_METHOD_SABR, 4, {0.2, 1, -0.99, 9}, "no positive volatility"},
        {VS_METHOD_LOGNORMAL_MIXTURE, 4, {1, 1, 0.2, 0.2}, "weight must"},
        {VS_METHOD_LOGNORMAL_MIXTURE, 4, {0.5, 2, 0.2, 0.2}, "forward_ratio must"},
        {VS_METHOD_LOGNORMAL_MIXTURE, 4, {0.5, 1, 0.2, 0}, "vol2 must"},
    };
    vs_smile *smile;
    for (size_t i = 0; i < VSI_LENGTH(CASES); i++) {
        ASSERT_FAILS(vs_smile_from_parameters(CASES[i].method, CASES[i].count, CASES[i].parameters,
                                              100.0, 1.0, 1.0, NAN, &smile),
                     VS_ERROR_INVALID_INPUT, CASES[i].words);
        ck_assert_ptr_null(smile);
    }
    ASSERT_FAILS(vs_smile_from_parameters(VS_METHOD_LINEAR, 5, SVI, 100.0, 1.0, 1.0, NAN, &smile),
                 VS_ERROR_UNSUPPORTED, "linear");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("parametric", &tests);
    tcase_add_test(tests, svi_has_its_closed_form_minimum_and_wings);
    tcase_add_loop_test(tests, sabr_matches_quantlib, 0, VSI_LENGTH(SABR_CASES));
    tcase_add_test(tests, the_mixture_matches_mpmath_where_prices_underflow);
    tcase_add_loop_test(tests, a_fit_recovers_the_parameters_behind_its_quotes, VS_METHOD_SVI,
                        VS_METHOD_INTERPOLATED);
    tcase_add_test(tests, a_sabr_fit_takes_the_smaller_of_two_equal_solutions);
    tcase_add_loop_test(tests, flat_and_few_quotes_are_met, VS_METHOD_SVI, VS_METHOD_INTERPOLATED);
    tcase_add_test(tests, a_wide_quote_counts_for_less);
    tcase_add_test(tests, parameters_outside_their_domain_are_named);
    return suite;
}
