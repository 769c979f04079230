/* Densities of a continued parabola, whose option prices rise again far from the money. Expected
 * values are derivatives of Black's put along that parabola, taken with mpmath. */
#include "support/densities.h"

static vs_density *parabola_density(const double vols[5])
{
    const double strikes[] = {98.0, 99.0, 100.0, 101.0, 102.0};
    vs_fit_options *options;
    vs_smile *smile;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_PIHLAJA, &options));
    ASSERT_OK(
        vs_smile_fit(5, strikes, vols, NULL, NULL, 100.0, 7 / 365.0, 1.0, 100.0, options, &smile));
    vs_fit_options_free(options);
    return take_density(smile, 0.0);
}

static const double SKEW[] = {0.095, 0.086, 0.08, 0.077, 0.077};

START_TEST(quantiles_are_those_nearest_the_forward)
{
    const double probabilities[] = {0.01, 0.05, 0.1, 0.99};
    const double expected[] = {96.902528931, 98.068125963, 98.575070960, 102.492830762};
    vs_density *density = parabola_density(SKEW);
    for (size_t i = 0; i < 4; i++) {
        double price;
        ASSERT_OK(vs_density_quantile(density, probabilities[i], &price));
        ASSERT_NEAR(price, expected[i], 1e-8);
    }
    vs_density_free(density);
}
END_TEST

/* The put over its strike starts to rise again while 0.001 of the probability is still below. */
START_TEST(a_quantile_in_a_broken_wing_is_undefined)
{
    vs_density *density = parabola_density((const double[]){0.212, 0.1805, 0.15, 0.1205, 0.092});
    double price;
    ASSERT_FAILS(vs_density_quantile(density, 1e-4, &price), VS_ERROR_UNDEFINED, "lies below");
    ck_assert_double_nan(price);
    vs_density_free(density);
}
END_TEST

START_TEST(a_broken_wing_has_no_modes)
{
    vs_density *density = parabola_density(SKEW);
    vs_table *modes;
    ASSERT_OK(vs_density_modes(density, 0.0, &modes));
    ck_assert_uint_eq(vs_table_row_count(modes), 1);
    ASSERT_NEAR(number_in(modes, "price", 0), 100.147443, 1e-5);
    vs_table_free(modes);
    vs_density_free(density);
}
END_TEST

START_TEST(a_moment_is_undefined_if_a_lower_one_is)
{
    vs_density *density = parabola_density(SKEW);
    double value;
    ASSERT_FAILS(
        vs_density_moment(density, VS_VARIABLE_LOG_RETURN, (vs_moment)_i, 0.0, INFINITY, &value),
        VS_ERROR_UNDEFINED, "no distribution");
    vs_density_free(density);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("broken wings", &tests);
    tcase_add_test(tests, quantiles_are_those_nearest_the_forward);
    tcase_add_test(tests, a_quantile_in_a_broken_wing_is_undefined);
    tcase_add_test(tests, a_broken_wing_has_no_modes);
    tcase_add_loop_test(tests, a_moment_is_undefined_if_a_lower_one_is, 0, 4);
    return suite;
}
