/* An accessor with nothing to read gives its enum's _NONE, which is no setting. */
#include "support/support.h"

START_TEST(accessors_give_none_for_null_and_for_a_bad_index)
{
    ck_assert_int_eq(vs_smile_method(NULL), VS_METHOD_NONE);
    ck_assert_int_eq(vs_chain_exercise(NULL), VS_EXERCISE_NONE);
    ck_assert_int_eq(vs_surface_exercise(NULL), VS_EXERCISE_NONE);
    ck_assert_int_eq(vs_table_column_type(NULL, 0), VS_COLUMN_NONE);
    ck_assert_int_eq(vs_regression_term_state(NULL, 0), VS_TERM_NONE);
    const double x[] = {1, 2, 4}, y[] = {1, 3, 4};
    vs_regression *regression;
    vs_table *summary;
    ASSERT_OK(vs_regression_fit(3, 1, y, x, NULL, NULL, NULL, &regression));
    ASSERT_OK(vs_regression_summary(regression, &summary));
    ck_assert_int_eq(vs_regression_term_state(regression, 2), VS_TERM_NONE);
    ck_assert_int_eq(vs_table_column_type(summary, vs_table_column_count(summary)), VS_COLUMN_NONE);
    ASSERT_STATUS(vs_table_add_numbers(summary, "x", VS_COLUMN_NONE, x), VS_ERROR_INVALID_INPUT);
    vs_table_free(summary);
    vs_regression_free(regression);
}
END_TEST

START_TEST(no_setter_takes_none)
{
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    const double parameters[] = {0.02, 0.1, -0.4, 0.0, 0.2};
    vs_fit_options *fit;
    vs_read_options *read;
    vs_chain *chain;
    vs_pricer *pricer;
    vs_smile *smile;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &fit));
    ASSERT_OK(vs_read_options_create(&read));
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(vs_pricer_create(VS_MODEL_BINOMIAL, 100.0, 0.0, 0.0, &pricer));
    ASSERT_STATUS(vs_fit_options_set_method(fit, VS_METHOD_NONE), invalid);
    ASSERT_STATUS(vs_smile_from_parameters(VS_METHOD_NONE, 5, parameters, 1, 1, 1, 1, &smile),
                  invalid);
    ASSERT_STATUS(vs_read_options_set_exercise(read, VS_EXERCISE_NONE), invalid);
    ASSERT_STATUS(vs_chain_set_exercise(chain, VS_EXERCISE_NONE), invalid);
    ASSERT_STATUS(vs_pricer_set_exercise(pricer, VS_EXERCISE_NONE), invalid);
    vs_pricer_free(pricer);
    vs_chain_free(chain);
    vs_read_options_free(read);
    vs_fit_options_free(fit);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("none", &tests);
    tcase_add_test(tests, accessors_give_none_for_null_and_for_a_bad_index);
    tcase_add_test(tests, no_setter_takes_none);
    return suite;
}
