#include "support/history.h"

#include <stdbool.h>

enum {
    DAYS = 90,
    FIRST_SHOCK = 15,
    ECHO = 18, /* a further fall, which makes two high peaks that are not separate */
    SECOND_SHOCK = 70
};

static double planted_spot(int day)
{
    return 100.0 * (day % 2 ? 1.005 : 1.0) * (day >= FIRST_SHOCK ? 0.9 : 1.0) *
           (day >= ECHO ? 0.94 : 1.0) * (day >= SECOND_SHOCK ? 1.07 : 1.0);
}

static double planted_vsi(double z, double time, double atm_vol, bool shocked)
{
    return 100.0 + z * (-3.0 - 10.0 * time - 1.5 * shocked) + z * z * (2.0 - 1.0 * atm_vol) +
           0.1 * z * z * z;
}

static double planted_vol(history_option option)
{
    const double atm_vol = 0.5 + 0.1 * sin(option.day), time = option.days / 365.0;
    const double z = -log(option.forward_over_strike) / (atm_vol * sqrt(time));
    return atm_vol * planted_vsi(z, time, atm_vol, option.day >= FIRST_SHOCK) / 100.0;
}

static vs_table *planted_history(int day_count)
{
    return observe_history(
        VS_PAPER_TOMPKINS,
        &(history_plan){.day_count = day_count, .vol = planted_vol, .spot = planted_spot});
}

static void assert_planted_terms(const vs_regression *model, const char *shift)
{
    const char *names[] = {"intercept", "strike",           "strike*time", shift,
                           "strike^2",  "strike^2*atm_vol", "strike^3"};
    const double planted[] = {100.0, -3.0, -10.0, -1.5, 2.0, -1.0, 0.1};
    ck_assert_uint_eq(vs_regression_term_count(model), 23);
    for (size_t term = 0; term < 23; term++) {
        double expected = 0.0;
        for (size_t i = 0; i < 7; i++)
            expected +=
                strcmp(names[i], vs_regression_term_name(model, term)) == 0 ? planted[i] : 0;
        const double found = vs_regression_term_value(model, term, VS_TERM_COEFFICIENT);
        ASSERT_NEAR(isnan(found) ? 0.0 : found, expected, 1e-6);
    }
}

static void assert_planted_shocks(const vs_study *study)
{
    const vs_table *events = study_table(study, "events");
    ASSERT_NEAR(number_in(events, "start", 0), HISTORY_START + 86400.0 * ECHO, 0);
    ASSERT_NEAR(number_in(events, "start", 1), HISTORY_START + 86400.0 * SECOND_SHOCK, 0);
    ck_assert_str_eq(text_in(events, "source", 1), "found");
}

START_TEST(planted_coefficients_are_recovered)
{
    vs_table *rows = planted_history(DAYS);
    vs_study_options *options = study_options((const char *[]){"shocks", "2024-01-16", NULL});
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_TOMPKINS, rows, options, &study));
    assert_planted_terms(study_regression(study, "model"), "strike*shock1");
    ck_assert_uint_eq(vs_table_row_count(study_table(study, "quadratics")), 18);
    const vs_table *test = study_table(study, "out_of_sample");
    ASSERT_NEAR(number_in(test, "alpha", 0), 0.0, 1e-6);
    ASSERT_NEAR(number_in(test, "beta", 0), 1.0, 1e-8);
    double vsi;
    ASSERT_OK(vs_study_predict(study, 0.123, 0.3, HISTORY_START, 1, &(double){-1.7}, &vsi));
    ASSERT_NEAR(vsi, planted_vsi(-1.7, 0.123, 0.3, false), 1e-7);
    ASSERT_OK(vs_study_predict(study, 0.2, NAN, NAN, 1, &(double){1.0}, &vsi));
    ASSERT_NEAR(vsi, planted_vsi(1.0, 0.2, 0.5, true), 0.05);
    vs_study_free(study);
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

/* As for the paper's S&P 500, whose first shock is the crash; the second is before the sample. */
START_TEST(identical_and_constant_dummies_are_dropped)
{
    vs_table *rows = planted_history(40);
    vs_study_options *options =
        study_options((const char *[]){"crash", "2024-01-16", "shocks", "2024-01-16,2001-09-11",
                                       "stepwise", _i ? "1" : "0.05", NULL});
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_TOMPKINS, rows, options, &study));
    const vs_regression *model = study_regression(study, "model");
    assert_planted_terms(model, "strike*crash");
    ck_assert_int_eq(vs_regression_term_state(model, 5), VS_TERM_COLLINEAR);
    ck_assert_int_eq(vs_regression_term_state(model, 18), VS_TERM_CONSTANT);
    vs_study_free(study);
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

/* By the spot, and without one by the forwards. The echo lifts the first spike to its top. */
START_TEST(the_two_separate_peaks_are_found)
{
    vs_table *all = planted_history(DAYS), *rows;
    const char *names[] = {"quote_time",          "days", "atm_vol",
                           "standardised_strike", "vsi",  _i ? "forward" : "spot"};
    ASSERT_OK(vs_table_select(all, 6, names, &rows));
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_TOMPKINS, rows, NULL, &study));
    assert_planted_shocks(study);
    /* Three contracts are seen at exactly 60 days, each with 31 strikes. */
    ASSERT_NEAR(
        vs_regression_value(study_regression(study, "quadratic 60"), VS_REGRESSION_OBSERVATIONS),
        3 * 31, 0);
    vs_study_free(study);
    vs_table_free(rows);
    vs_table_free(all);
}
END_TEST

START_TEST(undated_smiles_give_their_quadratic)
{
    const double z[] = {-2, -1, 0, 1, 2, 0}, errors[] = {1, -4, 6, -4, 1, 0};
    double vsi[6];
    for (size_t i = 0; i < 6; i++)
        vsi[i] = 101.0 - 5.0 * z[i] + 2.0 * z[i] * z[i] + 0.1 * errors[i];
    vs_table *rows;
    ASSERT_OK(vs_table_create(6, &rows));
    ASSERT_OK(
        vs_table_add_numbers(rows, "days", VS_COLUMN_NUMBER, (double[]){28, 29, 30, 31, 32, 200}));
    ASSERT_OK(
        vs_table_add_numbers(rows, "atm_vol", VS_COLUMN_NUMBER, (double[]){1, 1, 1, 1, 1, 1}));
    ASSERT_OK(vs_table_add_numbers(rows, "standardised_strike", VS_COLUMN_NUMBER, z));
    ASSERT_OK(vs_table_add_numbers(rows, "vsi", VS_COLUMN_NUMBER, vsi));
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_TOMPKINS, rows, NULL, &study));
    const vs_table *quadratics = study_table(study, "quadratics");
    ASSERT_NEAR(number_in(quadratics, "days", 0), 30, 0);
    ASSERT_NEAR(number_in(quadratics, "slope", 0), -5.0, 1e-12);
    ASSERT_NEAR(number_in(quadratics, "curvature", 0), 2.0, 1e-12);
    /* The errors are orthogonal to a parabola: s^2 = 0.7 / 2, and (X'X)^-1 begins with 17/35. */
    ASSERT_NEAR(number_in(quadratics, "intercept_t", 0), 1.0 / sqrt(0.35 * 17 / 35), 1e-10);
    ck_assert_uint_eq(vs_table_row_count(study_table(study, "out_of_sample")), 0);
    ck_assert_uint_eq(vs_study_note_count(study), 2);
    vs_study_free(study);
    vs_study_options *options = study_options((const char *[]){"crash", "1987-10-19", NULL});
    ASSERT_FAILS(vs_study_create(VS_PAPER_TOMPKINS, rows, options, &study), VS_ERROR_MISSING_INPUT,
                 "quote_time");
    ASSERT_OK(vs_study_options_set(options, "crash", NULL));
    ASSERT_OK(vs_study_options_set(options, "min_days", "100"));
    ASSERT_FAILS(vs_study_create(VS_PAPER_TOMPKINS, rows, options, &study),
                 VS_ERROR_INSUFFICIENT_DATA, "92.5");
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

START_TEST(a_chain_without_observations_says_why)
{
    static const struct {
        double time, forward, last_strike;
        const char *words;
    } cases[] = {
        {1.0, 100.0, 104.0, "no expiry is from 2.5 to 92.5 days"},
        {0.1, 100.0, 98.0, "do not reach the forward"},
        {0.1, 110.0, 104.0, "of its 14 quotes, 14 were dropped as parity"},
    };
    known_market market = usual_market();
    const double times[] = {2.0, cases[_i].time};
    vs_chain *chain = known_chain(&market, 1, times);
    for (int strike = 92; strike <= cases[_i].last_strike; strike += 2) {
        for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
            const double price = known_price(&market, kind, strike, times[1]);
            add_one_quote(chain, times[1], kind, strike, price - 0.05, price + 0.05);
        }
    }
    if (cases[_i].forward != 100.0)
        ASSERT_OK(vs_chain_set_forward(chain, times[1], cases[_i].forward, 1.0));
    vs_table *rows;
    ASSERT_FAILS(vs_study_observe(VS_PAPER_TOMPKINS, chain, NULL, NULL, &rows),
                 VS_ERROR_INSUFFICIENT_DATA, cases[_i].words);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("tompkins", &tests);
    tcase_add_test(tests, planted_coefficients_are_recovered);
    tcase_add_loop_test(tests, identical_and_constant_dummies_are_dropped, 0, 2);
    tcase_add_loop_test(tests, the_two_separate_peaks_are_found, 0, 2);
    tcase_add_test(tests, undated_smiles_give_their_quadratic);
    tcase_add_loop_test(tests, a_chain_without_observations_says_why, 0, 3);
    return suite;
}
