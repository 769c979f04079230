#include "numeric/linear_model.h"
#include "study/references.h"
#include "support/support.h"

/* NIST's Statistical Reference Datasets, Longley (1967), in the public domain. */
static const double LONGLEY_Y[16] = {60323, 61122, 60171, 61187, 63221, 63639, 64989, 63761,
                                     66019, 67857, 68169, 66513, 68655, 69564, 69331, 70551};
static const double LONGLEY_X[16 * 6] = {
    83,    234289, 2356, 1590, 107608, 1947, 88.5,  259426, 2325, 1456, 108632, 1948,
    88.2,  258054, 3682, 1616, 109773, 1949, 89.5,  284599, 3351, 1650, 110929, 1950,
    96.2,  328975, 2099, 3099, 112075, 1951, 98.1,  346999, 1932, 3594, 113270, 1952,
    99,    365385, 1870, 3547, 115094, 1953, 100,   363112, 3578, 3350, 116219, 1954,
    101.2, 397469, 2904, 3048, 117388, 1955, 104.6, 419180, 2822, 2857, 118734, 1956,
    108.4, 442769, 2936, 2798, 120445, 1957, 110.8, 444546, 4681, 2637, 121950, 1958,
    112.6, 482704, 3813, 2552, 123366, 1959, 114.2, 502601, 3931, 2514, 125368, 1960,
    115.7, 518173, 4806, 2572, 127852, 1961, 116.9, 554894, 4007, 2827, 130081, 1962};

enum {
    ROWS = 600
};

#define ASSERT_CLOSE(actual, expected, share) ASSERT_NEAR(actual, expected, (share)*fabs(expected))

static double coefficient(const vs_regression *fit, size_t term)
{
    return vs_regression_term_value(fit, term, VS_TERM_COEFFICIENT);
}

static void wavy_data(double *y, double *x, double *weights)
{
    for (size_t row = 0; row < ROWS; row++, x += 3) {
        const double i = (double)row;
        x[0] = sin(i);
        x[1] = 5.0 + cos(0.3 * i);
        x[2] = i / 100.0;
        y[row] = 2.0 + 0.5 * x[0] - 0.1 * x[1] + sin(i * i) * (1.5 + x[0]);
        weights[row] = (double)(1 + row % 7);
    }
}

START_TEST(every_figure_agrees_with_statsmodels)
{
    double y[ROWS], x[3 * ROWS], weights[ROWS];
    wavy_data(y, x, weights);
    vs_regression *fit;
    ASSERT_OK(vs_regression_fit(ROWS, 3, y, x, _i ? weights : NULL, NULL, NULL, &fit));
    for (vs_term_figure figure = VS_TERM_COEFFICIENT; figure <= VS_TERM_WHITE_P; figure++)
        for (size_t term = 0; term < 4; term++)
            ASSERT_CLOSE(vs_regression_term_value(fit, term, figure),
                         (_i ? WEIGHTED_TERMS : ORDINARY_TERMS)[figure][term], 1e-10);
    vs_table *summary;
    ASSERT_OK(vs_regression_summary(fit, &summary));
    for (size_t figure = 0; figure <= VS_REGRESSION_RESIDUAL_STD; figure++)
        ASSERT_CLOSE(vs_table_numbers(summary, figure)[0],
                     (_i ? WEIGHTED_FIT : ORDINARY_FIT)[figure], 1e-10);
    vs_table_free(summary);
    vs_regression_free(fit);
}
END_TEST

START_TEST(longley_has_the_certified_digits)
{
    const double certified[7][2] = {
        {-3482258.63459582, 890420.383607373},     {15.0618722713733, 84.9149257747669},
        {-0.0358191792925910, 0.0334910077722432}, {-2.02022980381683, 0.488399681651699},
        {-1.03322686717359, 0.214274163161675},    {-0.0511041056535807, 0.226073200069370},
        {1829.15146461355, 455.478499142212}};
    vs_regression *fit;
    ASSERT_OK(vs_regression_fit(16, 6, LONGLEY_Y, LONGLEY_X, NULL, NULL, NULL, &fit));
    for (size_t term = 0; term < 7; term++) {
        ASSERT_CLOSE(coefficient(fit, term), certified[term][0], 1e-12);
        ASSERT_CLOSE(vs_regression_term_value(fit, term, VS_TERM_STD_ERROR), certified[term][1],
                     1e-12);
    }
    ASSERT_CLOSE(vs_regression_value(fit, VS_REGRESSION_R_SQUARED), 0.995479004577296, 1e-12);
    ASSERT_CLOSE(vs_regression_value(fit, VS_REGRESSION_F), 330.285339234588, 1e-12);
    ASSERT_CLOSE(vs_regression_value(fit, VS_REGRESSION_RESIDUAL_STD), 304.854073561965, 1e-12);
    vs_regression_free(fit);
}
END_TEST

/* Columns: noise, a, a constant, b, a multiple of b, a copy of a. y = 1 + 3a - b + noise. */
static vs_regression *fit_redundant(double entry_p)
{
    uint64_t seed = 3;
    double y[ROWS], x[ROWS][6];
    for (size_t i = 0; i < ROWS; i++) {
        const double a = i % 3 == 0, b = 0.3 * random_normal(&seed);
        const double row[6] = {random_normal(&seed), a, 0.1, b, 2.0 * b + 0.7, a};
        memcpy(x[i], row, sizeof row);
        y[i] = 1.0 + 3.0 * a - b + 0.01 * random_normal(&seed);
    }
    vs_regression_options *options;
    ASSERT_OK(vs_regression_options_create(&options));
    ASSERT_OK(vs_regression_options_set_stepwise(options, entry_p));
    ASSERT_OK(vs_regression_options_set_null_intercept(options, 1.0));
    const char *names[] = {"noise", "a", "fixed", "b", "scaled b", "copy of a"};
    vs_regression *fit;
    ASSERT_OK(vs_regression_fit(ROWS, 6, y, (const double *)x, NULL, names, options, &fit));
    vs_regression_options_free(options);
    return fit;
}

START_TEST(redundant_columns_are_named_and_dropped)
{
    vs_regression *fit = fit_redundant(_i ? 0.01 : 1.0);
    const char *reasons[] = {"",         _i ? "not_selected" : "", "", "constant", "", "collinear",
                             "collinear"};
    vs_table *terms;
    ASSERT_OK(vs_regression_terms(fit, &terms));
    for (size_t term = 0; term < 7; term++) {
        ck_assert_str_eq(vs_table_text(terms, 9, term), reasons[term]);
        ck_assert((isnan(coefficient(fit, term)) != 0) == (*reasons[term] != '\0'));
    }
    ck_assert_str_eq(vs_regression_term_name(fit, 6), "copy of a");
    ck_assert_int_eq(vs_regression_term_state(fit, 3), VS_TERM_CONSTANT);
    ASSERT_NEAR(vs_regression_term_value(fit, 2, VS_TERM_STEP), _i ? 1 : 2, 0);
    ASSERT_NEAR(vs_regression_term_value(fit, 0, VS_TERM_T), 0.0, 4.0);
    double y[2];
    ASSERT_OK(vs_regression_predict(
        fit, 2, 6, (double[]){0, 1, NAN, 0.5, NAN, NAN, 0, INFINITY, 0, 0, 0, 0}, y));
    ASSERT_NEAR(y[0], 3.5, 0.005);
    ck_assert(isnan(y[1]));
    vs_table_free(terms);
    vs_regression_free(fit);
}
END_TEST

START_TEST(a_term_enters_when_its_p_value_is_below_the_threshold)
{
    vs_regression *all = fit_redundant(1.0);
    const double p = vs_regression_term_value(all, 1, VS_TERM_P);
    vs_regression *with = fit_redundant(p * 1.000001), *without = fit_redundant(p * 0.999999);
    ck_assert_int_eq(vs_regression_term_state(with, 1), VS_TERM_USED);
    ck_assert_int_eq(vs_regression_term_state(without, 1), VS_TERM_NOT_SELECTED);
    vs_regression_free(all);
    vs_regression_free(with);
    vs_regression_free(without);
}
END_TEST

START_TEST(units_and_missing_rows_do_not_matter)
{
    const double unit = _i ? 1e-300 : 1e300;
    const double x[] = {0, unit, NAN, 2 * unit, 3 * unit, 9 * unit};
    const double y[] = {unit, 3 * unit, 0, 4 * unit, 8 * unit, INFINITY};
    const double weights[] = {unit, unit, unit, unit, unit, 0};
    vs_regression *fit;
    ASSERT_OK(vs_regression_fit(6, 1, y, x, weights, NULL, NULL, &fit));
    ASSERT_CLOSE(coefficient(fit, 0), 0.7 * unit, 1e-13);
    ASSERT_CLOSE(coefficient(fit, 1), 2.2, 1e-13);
    ASSERT_CLOSE(vs_regression_value(fit, VS_REGRESSION_R_SQUARED), 24.2 / 26.0, 1e-13);
    ASSERT_NEAR(vs_regression_value(fit, VS_REGRESSION_LEFT_OUT), 2, 0);
    vs_regression_free(fit);
}
END_TEST

START_TEST(a_mean_and_a_constant_are_regressions_too)
{
    vs_regression *fit;
    double y;
    ASSERT_OK(vs_regression_fit(3, 0, (double[]){1, 2, 6}, NULL, NULL, NULL, NULL, &fit));
    ASSERT_OK(vs_regression_predict(fit, 1, 0, NULL, &y));
    ASSERT_NEAR(y, 3.0, 1e-14);
    ck_assert(isnan(vs_regression_value(fit, VS_REGRESSION_F_P)));
    vs_regression_free(fit);
    ASSERT_OK(
        vs_regression_fit(3, 1, (double[]){7, 7, 7}, (double[]){1, 2, 4}, NULL, NULL, NULL, &fit));
    ASSERT_NEAR(coefficient(fit, 0), 7.0, 0.0);
    ck_assert(isnan(vs_regression_value(fit, VS_REGRESSION_R_SQUARED)));
    vs_regression_free(fit);
}
END_TEST

/* With two degrees above, the tail is (1 + 2f/n)^(-n/2). */
START_TEST(tails_hold_for_any_degrees_of_freedom)
{
    uint64_t seed = 5;
    for (int i = 0; i < 5000; i++) {
        const double n = round(random_log_uniform(&seed, 1.0, 1e7));
        const double f = random_log_uniform(&seed, 1e-12, 500.0);
        ASSERT_CLOSE(vsi_f_tail(f, 2.0, n), exp(-0.5 * n * log1p(2.0 * f / n)), 1e-8);
        const double p = vsi_f_tail(random_log_uniform(&seed, 1e-300, 1e300),
                                    round(random_log_uniform(&seed, 1.0, 1000.0)), n);
        ASSERT_THAT(p >= 0.0 && p <= 1.0, "p is %g for n = %g", p, n);
    }
}
END_TEST

START_TEST(bad_input_is_named)
{
    const double x[] = {1, 2, 3}, bad[] = {1, -INFINITY, 3};
    vs_regression *fit;
    ASSERT_FAILS(vs_regression_fit(3, 1, x, bad, NULL, NULL, NULL, &fit), VS_ERROR_INVALID_INPUT,
                 "index 1");
    ASSERT_FAILS(vs_regression_fit(3, 1, x, x, bad, NULL, NULL, &fit), VS_ERROR_INVALID_INPUT,
                 "weight");
    for (size_t rows = 0; rows < 3; rows++)
        ASSERT_FAILS(vs_regression_fit(rows, 1, x, x, NULL, NULL, NULL, &fit),
                     VS_ERROR_INSUFFICIENT_DATA, "too few");
    ASSERT_FAILS(vs_regression_fit(1, 5000, x, x, NULL, NULL, NULL, &fit), VS_ERROR_LIMIT, "1000");
    ASSERT_FAILS(vs_regression_fit(3, 1, x, x, NULL, (const char *[]){NULL}, NULL, &fit),
                 VS_ERROR_INVALID_INPUT, "name");
    ck_assert_ptr_null(fit);
    ck_assert(isnan(coefficient(NULL, 0)) && isnan(vs_regression_value(NULL, VS_REGRESSION_F)));
    ASSERT_OK(vs_regression_fit(3, 1, x, x, NULL, NULL, NULL, &fit));
    double y;
    ASSERT_FAILS(vs_regression_predict(fit, 1, 2, x, &y), VS_ERROR_INVALID_INPUT, "1 columns");
    ck_assert(isnan(y) && isnan(vs_regression_term_value(fit, 0, (vs_term_figure)99)));
    vs_regression_free(fit);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("regression", &tests);
    tcase_add_loop_test(tests, every_figure_agrees_with_statsmodels, 0, 2);
    tcase_add_test(tests, longley_has_the_certified_digits);
    tcase_add_loop_test(tests, redundant_columns_are_named_and_dropped, 0, 2);
    tcase_add_test(tests, a_term_enters_when_its_p_value_is_below_the_threshold);
    tcase_add_loop_test(tests, units_and_missing_rows_do_not_matter, 0, 2);
    tcase_add_test(tests, a_mean_and_a_constant_are_regressions_too);
    tcase_add_test(tests, tails_hold_for_any_degrees_of_freedom);
    tcase_add_test(tests, bad_input_is_named);
    return suite;
}
