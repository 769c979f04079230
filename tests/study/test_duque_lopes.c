#include "support/history.h"

static const double U_AT[] = {0.006, -2e-5, 0.004}, U_IN[] = {0.02, -3e-5, 0.01};

/* A parabola in F/K with those metrics. A uniform cubic B-spline with step h lies h^2/3 times the
 * curvature above a parabola, which is taken off beforehand. */
static double planted_vol(history_option option)
{
    const double atm = 0.5 + 0.1 * sin(option.day), x = option.forward_over_strike - 1.0;
    const double u_at = U_AT[0] + U_AT[1] * option.days + U_AT[2] * atm;
    const double u_in = U_IN[0] + U_IN[1] * option.days + U_IN[2] * atm;
    return atm + (u_in - u_at) * x / 0.06 + u_at * (x * x - 1e-4 / 3.0) / 0.0036;
}

START_TEST(planted_coefficients_are_recovered)
{
    vs_table *rows =
        observe_history(VS_PAPER_DUQUE_LOPES, &(history_plan){.day_count = 12, .vol = planted_vol});
    ck_assert_uint_eq(vs_table_row_count(rows), 48);
    ck_assert_str_eq(text_in(rows, "kind", 0), "call");
    ck_assert_str_eq(text_in(rows, "shape_5", 0), "LK");
    ASSERT_NEAR(number_in(rows, "days", 5), 63.0, 1e-12);
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_DUQUE_LOPES, rows, NULL, &study));
    ck_assert_uint_eq(vs_study_regression_count(study), 12);
    const vs_table *both = study_table(study, "both");
    for (size_t term = 0; term < 3; term++) {
        const double tolerance = 1e-8 * fabs(U_IN[term]);
        ck_assert_str_eq(text_in(both, "figure", 5 * term), "coefficient");
        ASSERT_NEAR(number_in(both, "u_in", 5 * term), U_IN[term], tolerance);
        ASSERT_NEAR(number_in(both, "u_at", 5 * term), U_AT[term], tolerance);
        ASSERT_NEAR(number_in(both, "u_out", 5 * term), U_IN[term] - 2 * U_AT[term], tolerance);
    }
    ASSERT_NEAR(number_in(study_table(study, "maturity"), "u_at", 5), U_AT[1], 1e-6);
    ck_assert_str_eq(text_in(study_table(study, "volatility"), "term", 5), "atm_vol");
    double vsi;
    ASSERT_FAILS(vs_study_predict(study, 0.1, NAN, NAN, 1, &(double){0}, &vsi),
                 VS_ERROR_UNSUPPORTED, "Tompkins");
    vs_study_free(study);
    vs_table_free(rows);
}
END_TEST

/* The linear method would extrapolate, but the quotes end at F/K = 1.03. */
START_TEST(half_a_smile_has_its_own_metric_under_any_method)
{
    const double strikes[] = {100 / 1.03, 100, 103, 100 / 0.94, 110};
    vs_chain *chain;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(
        vs_chain_add_vols(chain, 0.25, 5, strikes, (double[]){0.22, 0.2, 0.19, 0.185, 0.19}, NULL));
    ASSERT_OK(vs_chain_set_forward(chain, 0.25, 100, 1));
    vs_fit_options *linear;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &linear));
    ASSERT_OK(vs_fit_options_set_method(linear, VS_METHOD_LINEAR));
    vs_table *rows;
    ASSERT_OK(vs_study_observe(VS_PAPER_DUQUE_LOPES, chain, linear, NULL, &rows));
    ASSERT_NEAR(number_in(rows, "u_out", 0), 0.015, 1e-12);
    ck_assert(isnan(number_in(rows, "u_in", 0)) && isnan(number_in(rows, "u_g", 0)));
    ck_assert_str_eq(text_in(rows, "shape_2", 0), "LK");
    ck_assert_str_eq(text_in(rows, "shape_5", 0), "");
    vs_study *study;
    ASSERT_FAILS(vs_study_create(VS_PAPER_DUQUE_LOPES, rows, NULL, &study),
                 VS_ERROR_INSUFFICIENT_DATA, "three observations");
    vs_table_free(rows);
    vs_fit_options_free(linear);
    vs_chain_free(chain);
}
END_TEST

START_TEST(observations_from_elsewhere_need_few_columns)
{
    vs_table *rows;
    vs_study *study;
    ASSERT_OK(vs_table_create(6, &rows));
    ASSERT_OK(
        vs_table_add_numbers(rows, "days", VS_COLUMN_NUMBER, (double[]){10, 20, 30, 40, 400, 1}));
    ASSERT_OK(
        vs_table_add_numbers(rows, "u_at", VS_COLUMN_NUMBER, (double[]){9, 8, 7, 50, 50, 50}));
    ASSERT_FAILS(vs_study_create(VS_PAPER_DUQUE_LOPES, rows, NULL, &study), VS_ERROR_MISSING_INPUT,
                 "atm_vol");
    ASSERT_OK(
        vs_table_add_numbers(rows, "atm_vol", VS_COLUMN_NUMBER, (double[]){1, 3, 2, 4, 5, 6}));
    ASSERT_OK(vs_table_add_numbers(rows, "weight", VS_COLUMN_NUMBER, (double[]){1, 2, 3, 0, 1, 1}));
    vs_study_options *options =
        study_options((const char *[]){"min-days", "5", "max_days", "365", NULL});
    ASSERT_OK(vs_study_create(VS_PAPER_DUQUE_LOPES, rows, options, &study));
    ASSERT_NEAR(
        vs_regression_term_value(study_regression(study, "u_at ~ days"), 1, VS_TERM_COEFFICIENT),
        -0.1, 1e-14);
    ck_assert_ptr_null(study_regression(study, "u_in ~ days"));
    ck_assert_uint_eq(vs_study_note_count(study), 10);
    vs_study_free(study);
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("duque_lopes", &tests);
    tcase_add_test(tests, planted_coefficients_are_recovered);
    tcase_add_test(tests, half_a_smile_has_its_own_metric_under_any_method);
    tcase_add_test(tests, observations_from_elsewhere_need_few_columns);
    return suite;
}
