#include "support/densities.h"

static void assert_grid_sums(const vs_density *density, size_t rows, double tolerance)
{
    vs_table *grid;
    ASSERT_OK(vs_density_grid(density, 0, 0.0, &grid));
    ck_assert_uint_eq(vs_table_row_count(grid), rows);
    const double *x = vs_table_numbers(grid, 0), *y = vs_table_numbers(grid, 1);
    const double *points = vs_table_numbers(grid, 3);
    double mass = 0.0, mean = 0.0;
    for (size_t i = 1; i < rows; i++) {
        ASSERT_THAT(x[i] > x[i - 1], "row %zu does not ascend", i);
        mass += 0.5 * (x[i] - x[i - 1]) * (y[i] + y[i - 1]) + points[i];
        mean += 0.5 * (x[i] - x[i - 1]) * (x[i] * y[i] + x[i - 1] * y[i - 1]) + x[i] * points[i];
    }
    ASSERT_NEAR(mass, 1.0, tolerance);
    ASSERT_NEAR(mean / 100.0, 1.0, tolerance);
    vs_table_free(grid);
}

START_TEST(a_trapezoid_sum_over_the_grid_gives_mass_and_forward)
{
    vs_density *densities[] = {
        take_density(lognormal_smile(0.1, 1e-4), 0.0),
        take_density(lognormal_smile(0.3, 10.0), 0.0),
        take_density(quoted_skew(VS_METHOD_ARBITRAGE_FREE, VS_EXTRAPOLATION_FLAT), 0.0),
        take_density(quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT), 0.0)};
    for (size_t i = 0; i < 4; i++) {
        assert_grid_sums(densities[i], i == 3 ? 2008 : 2001, i == 3 ? 3e-4 : 1e-5);
        vs_density_free(densities[i]);
    }
}
END_TEST

START_TEST(the_grid_leaves_out_its_tails_and_stays_on_the_smile)
{
    vs_density *density = take_density(lognormal_smile(0.01, 1.0), 0.0);
    vs_table *grid;
    ASSERT_OK(vs_density_grid(density, 11, 0.01, &grid));
    ASSERT_NEAR(number_in(grid, "cdf", 0), 0.01, 1e-6);
    ASSERT_NEAR(number_in(grid, "cdf", 10), 0.99, 5e-4);
    vs_table_free(grid);
    ASSERT_FAILS(vs_density_grid(density, 1, 0.0, &grid), VS_ERROR_INVALID_INPUT, "count");
    ASSERT_FAILS(vs_density_grid(density, SIZE_MAX, 0.0, &grid), VS_ERROR_LIMIT, "count");
    ASSERT_FAILS(vs_density_grid(density, 9, 0.5, &grid), VS_ERROR_INVALID_INPUT, "tail");
    vs_density_free(density);

    density = take_density(quoted_skew(VS_METHOD_CUBIC_SPLINE, VS_EXTRAPOLATION_NONE), 0.0);
    ASSERT_OK(vs_density_grid(density, 5, 0.0, &grid));
    ASSERT_NEAR(number_in(grid, "price", 0), 70.0, 1e-6);
    ASSERT_NEAR(number_in(grid, "price", 4), 130.0, 1e-6);
    ck_assert(number_in(grid, "density", 0) > 0.0 && number_in(grid, "density", 4) > 0.0);
    vs_table_free(grid);
    vs_density_free(density);
}
END_TEST

/* A lognormal peaks at its mean times exp(-1.5 s^2), and these two hardly overlap. */
START_TEST(modes_are_the_peaks_that_stand_out)
{
    const double mixture[] = {0.1, 0.73, 0.03, 0.02};
    vs_density *density =
        take_density(parametric_smile(VS_METHOD_LOGNORMAL_MIXTURE, mixture, 1.0), 0.0);
    vs_table *modes;
    ASSERT_OK(vs_density_modes(density, 0.01, &modes));
    ck_assert_uint_eq(vs_table_row_count(modes), 2);
    const double lower = 73.0 * exp(-1.5 * 0.03 * 0.03);
    ASSERT_NEAR(number_in(modes, "price", 0), lower, 1e-4);
    ASSERT_NEAR(number_in(modes, "density", 0), 0.1 * plain_lognormal_pdf(73.0, 0.03, lower), 1e-9);
    ASSERT_NEAR(number_in(modes, "price", 1), 103.0 * exp(-1.5 * 0.02 * 0.02), 1e-4);
    vs_table_free(modes);
    ASSERT_OK(vs_density_modes(density, 0.2, &modes));
    ck_assert_uint_eq(vs_table_row_count(modes), 1);
    vs_table_free(modes);
    ASSERT_FAILS(vs_density_modes(density, NAN, &modes), VS_ERROR_INVALID_INPUT, "prominence");
    vs_density_free(density);
}
END_TEST

START_TEST(a_lognormal_lies_on_the_diagonal_of_its_pp_plot)
{
    vs_density *density = take_density(lognormal_smile(0.3, 1.0), 0.0);
    vs_table *points;
    ASSERT_OK(vs_density_pp_points(density, 10, &points));
    for (size_t i = 0; i < 10; i++) {
        const double z = (number_in(points, "price", i) - 100.0) / (100.0 * sqrt(expm1(0.09)));
        ASSERT_NEAR(number_in(points, "probability", i), 0.05 + 0.1 * (double)i, 1e-15);
        ASSERT_NEAR(number_in(points, "lognormal", i), 0.05 + 0.1 * (double)i, 1e-9);
        ASSERT_NEAR(number_in(points, "normal", i), plain_normal_cdf(z), 1e-9);
    }
    vs_table_free(points);
    vs_density_free(density);

    const double heavy[] = {0.4, 0.5, 0.0, 0.0, 1.5};
    density = take_density(parametric_smile(VS_METHOD_SVI, heavy, 1.0), 0.0);
    ASSERT_OK(vs_density_pp_points(density, 1, &points));
    ck_assert(isnan(number_in(points, "normal", 0)) && number_in(points, "lognormal", 0) > 0.5);
    vs_table_free(points);
    ASSERT_FAILS(vs_density_pp_points(density, 0, &points), VS_ERROR_INVALID_INPUT, "count");
    vs_density_free(density);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("density tables", &tests);
    tcase_add_test(tests, a_trapezoid_sum_over_the_grid_gives_mass_and_forward);
    tcase_add_test(tests, the_grid_leaves_out_its_tails_and_stays_on_the_smile);
    tcase_add_test(tests, modes_are_the_peaks_that_stand_out);
    tcase_add_test(tests, a_lognormal_lies_on_the_diagonal_of_its_pp_plot);
    return suite;
}
