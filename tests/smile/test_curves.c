/* The papers' methods: their values, axes and extrapolation. */
#include "core/memory.h"
#include "references.h"
#include "smile/smile.h"
#include "support/quotes.h"
#include "support/smiles.h"

enum {
    COUNT = VSI_LENGTH(STRIKES),
    AXES = VS_AXIS_DELTA + 1,
    CURVES = VS_METHOD_QUADRATIC_SPLINE - VS_METHOD_LINEAR + 1
};

static vs_smile *curve(vs_method method, vs_axis axis, vs_extrapolation extrapolation)
{
    return fitted_smile((smile_recipe){method, axis, extrapolation, 101.0, 0.5}, COUNT, STRIKES,
                        VOLS);
}

/* The loop index runs over every method on every axis. */
static vs_smile *any_curve(int index, vs_extrapolation extrapolation)
{
    return curve((vs_method)(VS_METHOD_LINEAR + index / AXES), (vs_axis)(index % AXES),
                 extrapolation);
}

START_TEST(the_bspline_gives_the_forte_values)
{
    vs_smile *smile = forte_smile();
    ASSERT_NEAR(vol_of(smile, 100.0 / 1.06), 0.250830, 5e-7);
    ASSERT_NEAR(vol_of(smile, 100.0), 0.264353, 5e-7);
    ASSERT_NEAR(vol_of(smile, 100.0 / 0.94), 0.280003, 5e-7);
    ASSERT_NEAR(100.0 / vs_smile_max_strike(smile), 0.836667, 5e-7);
    ASSERT_NEAR(100.0 / vs_smile_min_strike(smile), 1.151667, 5e-7);
    double vol;
    ASSERT_FAILS(vs_smile_vol(smile, 100.0 / 1.2, &vol), VS_ERROR_OUT_OF_RANGE, "not extrapolate");
    vs_smile_free(smile);
}
END_TEST

/* The textbook's Table 16.1: bids of out-of-the-money options. */
START_TEST(the_oex_smile_is_about_18_and_a_half_at_the_money)
{
    const double strikes[] = {550, 585, 590, 610}, bids[] = {0.45, 5.00, 6.10, 0.55};
    const double expected[] = {0.278164, 0.201297, 0.183769, 0.166580};
    const double spot = 589.14, rate = 0.0198, time = 8.0 / 365.0;
    double vols[4], price;
    for (size_t i = 0; i < 4; i++)
        ASSERT_OK(vs_black_scholes_implied_vol(i < 2 ? VS_PUT : VS_CALL, bids[i], spot, strikes[i],
                                               time, rate, 0.0, &vols[i]));
    const vs_fit_options options = vsi_fit_options_preset(VS_PRESET_GARCIA_MACHADO);
    vs_smile *smile;
    ASSERT_OK(vs_smile_fit(4, strikes, vols, NULL, NULL, spot * exp(rate * time), time,
                           exp(-rate * time), spot, &options, &smile));
    for (size_t i = 0; i < 4; i++) {
        ASSERT_NEAR(vol_of(smile, strikes[i]), expected[i], 5e-7);
        ASSERT_OK(vs_smile_price(smile, i < 2 ? VS_PUT : VS_CALL, strikes[i], &price));
        ASSERT_NEAR(price, bids[i], 1e-10);
    }
    ASSERT_NEAR(vol_of(smile, vs_smile_forward(smile)), 0.185, 0.001);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_line_weighs_the_two_neighbours)
{
    const double strikes[] = {2300, 2200, 2400}, vols[] = {0.20, 0.25, 0.19};
    const smile_recipe recipe = {VS_METHOD_LINEAR, .forward = 2280.0, .time = 0.1};
    vs_smile *smile = fitted_smile(recipe, 3, strikes, vols);
    ASSERT_NEAR(vol_of(smile, 2280.0), 0.8 * 0.20 + 0.2 * 0.25, 1e-15);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_cubic_spline_matches_scipy)
{
    vs_smile *smile = curve(VS_METHOD_CUBIC_SPLINE, VS_AXIS_STRIKE, VS_EXTRAPOLATION_CONTINUE);
    for (size_t i = 0; i < VSI_LENGTH(PROBES); i++)
        ASSERT_NEAR(vol_of(smile, PROBES[i]), NATURAL_SPLINE[i], 1e-14);
    vs_smile_free(smile);
}
END_TEST

/* Through (1, 0.3), (2, 0.2) and (4, 0.4): a line, then 0.2 - 0.1 t + 0.1 t^2 with t = K - 2. */
START_TEST(the_quadratic_spline_starts_with_a_line)
{
    const double strikes[] = {1, 2, 4}, vols[] = {0.3, 0.2, 0.4};
    const smile_recipe recipe = {VS_METHOD_QUADRATIC_SPLINE, VS_AXIS_STRIKE,
                                 VS_EXTRAPOLATION_CONTINUE, 2.0, 1.0};
    vs_smile *smile = fitted_smile(recipe, 3, strikes, vols);
    ASSERT_NEAR(vol_of(smile, 0.5), 0.35, 1e-15);
    ASSERT_NEAR(vol_of(smile, 1.25), 0.275, 1e-15);
    ASSERT_NEAR(vol_of(smile, 2.5), 0.175, 1e-15);
    ASSERT_NEAR(vol_of(smile, 5.0), 0.8, 1e-14);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_parabola_matches_numpy)
{
    const vs_fit_options options = {.method = VS_METHOD_QUADRATIC};
    vs_smile *smile;
    ASSERT_OK(vs_smile_fit(COUNT, STRIKES, VOLS, NULL, _i ? WEIGHTS : NULL, 101.0, 0.5, 1.0, NAN,
                           &options, &smile));
    ck_assert_uint_eq(vs_smile_parameter_count(smile), 3);
    ck_assert_str_eq(vs_smile_parameter_name(smile, 2), "c");
    for (size_t i = 0; i < 3; i++)
        ASSERT_NEAR(vs_smile_parameter(smile, i), _i ? WEIGHTED_PARABOLA[i] : PARABOLA[i], 1e-12);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_parabola_is_in_the_places_that_the_smile_reports)
{
    vs_smile *smile = curve(VS_METHOD_QUADRATIC, (vs_axis)_i, VS_EXTRAPOLATION_NONE);
    double x;
    ASSERT_OK(vs_smile_moneyness(smile, (vs_axis)_i, 93.0, &x));
    const double a = vs_smile_parameter(smile, 0), b = vs_smile_parameter(smile, 1);
    ASSERT_NEAR(vol_of(smile, 93.0), a + b * x + vs_smile_parameter(smile, 2) * x * x, 1e-13);
    vs_smile_free(smile);
}
END_TEST

START_TEST(interpolating_curves_meet_their_quotes_and_end_there)
{
    vs_smile *smile = any_curve(_i, VS_EXTRAPOLATION_NONE);
    const vs_method method = vs_smile_method(smile);
    for (size_t i = 0; i < COUNT && method != VS_METHOD_QUADRATIC && method != VS_METHOD_BSPLINE;
         i++)
        ASSERT_NEAR(vol_of(smile, STRIKES[i]), VOLS[i], 1e-13);
    const double low = vs_smile_min_strike(smile), high = vs_smile_max_strike(smile);
    const double strikes[] = {low * (1 - 1e-9), low, high, high * (1 + 1e-9)};
    double vols[4];
    int32_t statuses[4];
    ASSERT_OK(vs_smile_vol_array(smile, 4, strikes, vols, statuses));
    for (size_t i = 0; i < 4; i++)
        ck_assert_int_eq(statuses[i], i % 3 == 0 ? VS_ERROR_OUT_OF_RANGE : VS_OK);
    double left, right;
    smile->method->wing_slopes(smile, &left, &right);
    ck_assert(isnan(left) && isnan(right));
    vs_smile_free(smile);
}
END_TEST

START_TEST(flat_wings_hold_the_last_volatility_and_begin_at_joins)
{
    vs_smile *smile = any_curve(_i, VS_EXTRAPOLATION_FLAT);
    const double low = vs_smile_min_strike(smile), high = vs_smile_max_strike(smile);
    ASSERT_NEAR(vol_of(smile, 1e-310), vol_of(smile, low), 1e-13);
    ASSERT_NEAR(vol_of(smile, 1e308), vol_of(smile, high), 1e-13);
    double joins[COUNT], left, right;
    const size_t count = smile->method->joins(smile, COUNT, joins);
    ASSERT_NEAR(joins[0], log(low / 101.0), 1e-12);
    ASSERT_NEAR(joins[count - 1], log(high / 101.0), 1e-12);
    smile->method->wing_slopes(smile, &left, &right);
    ck_assert(left == 0.0 && right == 0.0);
    vs_smile_free(smile);
}
END_TEST

START_TEST(derivatives_are_exact_inside_and_beyond_the_quotes)
{
    vs_smile *smile = any_curve(_i, VS_EXTRAPOLATION_CONTINUE);
    for (size_t i = 0; i < VSI_LENGTH(PROBES); i++)
        assert_derivatives(smile, log(PROBES[i] / 101.0), 1e-6, 1e-7);
    vs_smile_free(smile);
}
END_TEST

/* The quotes lie on 10 (K - 1.5)^2 - 0.1, which is negative from 1.4 to 1.6 and positive again
 * after. */
START_TEST(a_continued_curve_ends_at_its_first_zero)
{
    const double strikes[] = {1.0, 1.1, 1.2, 1.3}, vols[] = {2.4, 1.5, 0.8, 0.3};
    const smile_recipe recipe = {VS_METHOD_QUADRATIC, VS_AXIS_STRIKE, VS_EXTRAPOLATION_CONTINUE,
                                 1.0, 1.0};
    vs_smile *smile = fitted_smile(recipe, 4, strikes, vols);
    double vol, left, right;
    ASSERT_NEAR(vol_of(smile, 1.35), 0.125, 1e-12);
    ASSERT_FAILS(vs_smile_vol(smile, 1.5, &vol), VS_ERROR_OUT_OF_RANGE, "no positive volatility");
    ASSERT_FAILS(vs_smile_vol(smile, 3.0, &vol), VS_ERROR_OUT_OF_RANGE, "no positive volatility");
    smile->method->wing_slopes(smile, &left, &right);
    ck_assert(left == 0.0 && isnan(right));
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_spline_that_swings_below_zero_says_so)
{
    const double strikes[] = {90, 91, 92, 120}, vols[] = {0.9, 0.5, 0.1, 0.1};
    const smile_recipe recipe = {VS_METHOD_CUBIC_SPLINE, .forward = 100.0, .time = 1.0};
    vs_smile *smile = fitted_smile(recipe, 4, strikes, vols);
    double vol;
    ASSERT_FAILS(vs_smile_vol(smile, 100.0, &vol), VS_ERROR_UNDEFINED, "no positive volatility");
    vs_smile_free(smile);
}
END_TEST

/* At 90% the call at 125 has a higher delta than the one at 111. */
START_TEST(a_quote_whose_delta_turns_back_is_marked)
{
    const double strikes[] = {90, 100, 111, 125}, vols[] = {0.22, 0.2, 0.2, 0.9};
    smile_recipe recipe = {VS_METHOD_LINEAR, VS_AXIS_DELTA, .forward = 100.0, .time = 0.5};
    vs_smile *smile = fitted_smile(recipe, 4, strikes, vols);
    vs_table *points;
    ASSERT_OK(vs_smile_points(smile, &points));
    ck_assert(number_in(points, "outlier", 2) == 0.0 && number_in(points, "outlier", 3) == 1.0);
    ck_assert(vs_smile_max_strike(smile) == 111.0);
    vs_table_free(points);
    vs_smile_free(smile);
    recipe.method = VS_METHOD_BSPLINE;
    ASSERT_FAILS(try_fit(recipe, 4, strikes, vols, &smile), VS_ERROR_INSUFFICIENT_DATA, "advance");
}
END_TEST

START_TEST(a_spline_that_folds_over_in_delta_is_refused)
{
    double strikes[41], vols[41];
    for (int i = 0; i < 41; i++) {
        strikes[i] = 80.0 + i;
        vols[i] = i % 2 ? 0.201 : 0.199;
    }
    const smile_recipe recipe = {VS_METHOD_QUADRATIC_SPLINE, VS_AXIS_DELTA, .forward = 100.0,
                                 .time = 0.25};
    vs_smile *smile;
    ASSERT_FAILS(try_fit(recipe, 41, strikes, vols, &smile), VS_ERROR_UNDEFINED, "folds over");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("curves", &tests);
    tcase_add_test(tests, the_bspline_gives_the_forte_values);
    tcase_add_test(tests, the_oex_smile_is_about_18_and_a_half_at_the_money);
    tcase_add_test(tests, the_line_weighs_the_two_neighbours);
    tcase_add_test(tests, the_cubic_spline_matches_scipy);
    tcase_add_test(tests, the_quadratic_spline_starts_with_a_line);
    tcase_add_loop_test(tests, the_parabola_matches_numpy, 0, 2);
    tcase_add_loop_test(tests, the_parabola_is_in_the_places_that_the_smile_reports, 0, AXES);
    tcase_add_loop_test(tests, interpolating_curves_meet_their_quotes_and_end_there, 0,
                        CURVES * AXES);
    tcase_add_loop_test(tests, flat_wings_hold_the_last_volatility_and_begin_at_joins, 0,
                        CURVES * AXES);
    tcase_add_loop_test(tests, derivatives_are_exact_inside_and_beyond_the_quotes, 0,
                        CURVES * AXES);
    tcase_add_test(tests, a_continued_curve_ends_at_its_first_zero);
    tcase_add_test(tests, a_spline_that_swings_below_zero_says_so);
    tcase_add_test(tests, a_quote_whose_delta_turns_back_is_marked);
    tcase_add_test(tests, a_spline_that_folds_over_in_delta_is_refused);
    return suite;
}
