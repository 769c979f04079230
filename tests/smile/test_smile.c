/* What holds for a smile of any method: its inputs, options, axes, prices and safety. */
#include "core/memory.h"
#include "references.h"
#include "smile/delta.h"
#include "support/quotes.h"
#include "support/smiles.h"

enum {
    COUNT = VSI_LENGTH(STRIKES)
};

static const vs_fit_options LINEAR = {.method = VS_METHOD_LINEAR};

static vs_smile *usual_smile(vs_method method, vs_axis axis, vs_extrapolation extrapolation)
{
    return fitted_smile((smile_recipe){method, axis, extrapolation, 101.0, 0.5}, COUNT, STRIKES,
                        VOLS);
}

START_TEST(methods_go_by_name)
{
    vs_method found;
    for (int method = 0; method <= VS_METHOD_INTERPOLATED; method++) {
        ASSERT_OK(vs_method_from_name(vs_method_name((vs_method)method), &found));
        ck_assert_int_eq(found, method);
    }
    ck_assert_str_eq(vs_method_name((vs_method)99), "");
    ASSERT_FAILS(vs_method_from_name("spline", &found), VS_ERROR_INVALID_INPUT, "cubic_spline");
    ck_assert_int_eq(found, VS_METHOD_NONE);
}
END_TEST

START_TEST(options_keep_what_is_set_and_refuse_the_rest)
{
    vs_fit_options *options;
    ASSERT_STATUS(vs_fit_options_create((vs_preset)5, &options), VS_ERROR_INVALID_INPUT);
    ASSERT_OK(vs_fit_options_create(VS_PRESET_TOMPKINS, &options));
    ASSERT_OK(vs_fit_options_set_method(options, VS_METHOD_SABR));
    ASSERT_OK(vs_fit_options_set_axis(options, VS_AXIS_DELTA));
    ASSERT_OK(vs_fit_options_set_extrapolation(options, VS_EXTRAPOLATION_CONTINUE));
    ASSERT_OK(vs_fit_options_set_sabr_beta(options, 0.5));
    ASSERT_OK(vs_fit_options_set_side(options, VS_SIDE_PUTS));
    ASSERT_OK(vs_fit_options_set_forward_source(options, VS_FORWARD_SPOT));
    ASSERT_OK(vs_fit_options_set_filter(options, VS_FILTER_PARITY, 0));
    ASSERT_OK(vs_fit_options_set_filter(options, VS_FILTER_NO_ACTIVITY, 7));
    ASSERT_STATUS(vs_fit_options_set_method(options, VS_METHOD_INTERPOLATED), VS_ERROR_UNSUPPORTED);
    ASSERT_STATUS(vs_fit_options_set_axis(options, (vs_axis)-1), VS_ERROR_INVALID_INPUT);
    ASSERT_STATUS(vs_fit_options_set_sabr_beta(options, NAN), VS_ERROR_INVALID_INPUT);
    ASSERT_STATUS(vs_fit_options_set_filter(options, (vs_filter)40, 1), VS_ERROR_INVALID_INPUT);
    ck_assert(options->method == VS_METHOD_SABR && options->axis == VS_AXIS_DELTA);
    ck_assert(options->extrapolation == VS_EXTRAPOLATION_CONTINUE && options->sabr_beta == 0.5);
    ck_assert(options->side == VS_SIDE_PUTS && options->forward_source == VS_FORWARD_SPOT);
    ck_assert(vsi_filter_is_on(options, VS_FILTER_NO_ACTIVITY));
    ck_assert(vsi_filter_is_on(options, VS_FILTER_BUTTERFLY));
    ck_assert(!vsi_filter_is_on(options, VS_FILTER_PARITY));
    vs_fit_options_free(options);
}
END_TEST

START_TEST(quotes_are_sorted_merged_and_may_be_bounds)
{
    const double strikes[] = {110, 100, 130, 90, 100, 100, 95, 130};
    const double bids[] = {0.18, 0.19, 0.0, 0.25, 0.23, NAN, NAN, NAN};
    const double asks[] = {0.20, 0.21, 0.4, 0.25, 0.25, 0.9, NAN, 0.3};
    const double weights[] = {1, 3, 1, 1, 1, 1, 0, 1};
    vs_smile *smile;
    vs_table *points;
    ASSERT_OK(vs_smile_fit(8, strikes, bids, asks, weights, 100.0, 1.0, 1.0, NAN, &LINEAR, &smile));
    ASSERT_OK(vs_smile_points(smile, &points));
    ck_assert_uint_eq(vs_table_row_count(points), 4);
    ck_assert(number_in(points, "vol", 0) == 0.25 && isnan(number_in(points, "bid_vol", 0)));
    ASSERT_NEAR(number_in(points, "bid_vol", 1), 0.20, 1e-15);
    ASSERT_NEAR(number_in(points, "fitted_vol", 1), 0.21, 1e-15);
    ck_assert(isnan(number_in(points, "vol", 3)) && number_in(points, "ask_vol", 3) == 0.3);
    ck_assert(vs_smile_min_strike(smile) == 90.0 && vs_smile_max_strike(smile) == 110.0);
    vs_table_free(points);
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_bad_quote_is_named)
{
    const double good[] = {1, 2}, low[] = {1, 1}, negative[] = {1, -2}, infinite[] = {1, INFINITY};
    const struct {
        const double *strikes, *vols, *asks, *weights;
        const char *words;
    } cases[] = {
        {negative, good, NULL, NULL, "strikes[1]"},  {good, infinite, NULL, NULL, "vols[1]"},
        {good, good, infinite, NULL, "ask_vols[1]"}, {good, good, low, NULL, "its ask"},
        {good, good, NULL, negative, "weights[1]"},  {NULL, good, NULL, NULL, "strikes"}};
    vs_smile *smile;
    for (size_t i = 0; i < VSI_LENGTH(cases); i++)
        ASSERT_FAILS(vs_smile_fit(2, cases[i].strikes, cases[i].vols, cases[i].asks,
                                  cases[i].weights, 1.0, 1.0, 1.0, NAN, &LINEAR, &smile),
                     VS_ERROR_INVALID_INPUT, cases[i].words);
    ASSERT_FAILS(vs_smile_fit(2, good, good, NULL, NULL, 1.0, 0.0, 1.0, NAN, &LINEAR, &smile),
                 VS_ERROR_INVALID_INPUT, "time");
    ASSERT_FAILS(vs_smile_fit(2, low, good, NULL, NULL, 1.0, 1.0, 1.0, NAN, &LINEAR, &smile),
                 VS_ERROR_INSUFFICIENT_DATA, "2 different strikes");
    ASSERT_FAILS(vs_smile_fit(0, NULL, NULL, NULL, NULL, 1.0, 1.0, 1.0, NAN, NULL, &smile),
                 VS_ERROR_INSUFFICIENT_DATA, "no quotes");
    const vs_fit_options on_spot = vsi_fit_options_preset(VS_PRESET_GARCIA_MACHADO);
    ASSERT_FAILS(vs_smile_fit(2, good, good, NULL, NULL, 1.0, 1.0, 1.0, NAN, &on_spot, &smile),
                 VS_ERROR_MISSING_INPUT, "spot");
}
END_TEST

START_TEST(every_axis_has_its_definition_and_its_inverse)
{
    vs_smile *smile = usual_smile(VS_METHOD_LINEAR, VS_AXIS_STRIKE, VS_EXTRAPOLATION_FLAT);
    const double spot = 0.98 * 101.0, k = log(111.0 / 101.0), s = 0.199 * sqrt(0.5);
    const double expected[] = {111.0 / 101.0,
                               k,
                               101.0 / 111.0,
                               111.0 / spot,
                               spot / 111.0,
                               0.99 * 111.0 / spot,
                               k / ((0.75 * 0.214 + 0.25 * 0.205) * sqrt(0.5)),
                               111.0,
                               0.5 * erfc((k / s - 0.5 * s) / sqrt(2.0))};
    double place, strike;
    for (int axis = 0; axis <= VS_AXIS_DELTA; axis++) {
        ASSERT_OK(vs_smile_moneyness(smile, (vs_axis)axis, 111.0, &place));
        ASSERT_NEAR(place, expected[axis], 1e-14);
        ASSERT_OK(vs_smile_strike(smile, (vs_axis)axis, place, &strike));
        ASSERT_NEAR(strike, 111.0, 1e-12);
    }
    ASSERT_FAILS(vs_smile_strike(smile, VS_AXIS_STRIKE_OVER_SPOT, -1.0, &strike),
                 VS_ERROR_INVALID_INPUT, "no strike");
    ASSERT_FAILS(vs_smile_strike(smile, VS_AXIS_DELTA, 25.0, &strike), VS_ERROR_INVALID_INPUT,
                 "delta");
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_delta_leads_back_to_its_strike)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 2000; trial++) {
        const vs_kind kind = trial % 2 ? VS_CALL : VS_PUT;
        const bool adjusted = trial % 4 >= 2;
        const double s = random_log_uniform(&seed, 1e-4, 4.0),
                     k = s * random_uniform(&seed, -3.0, 3.0);
        const vsi_delta delta = {kind, vsi_forward_delta(kind, adjusted, k, s), adjusted};
        const bool before_peak = vsi_forward_delta(kind, adjusted, k + 1e-6 * s, s) > delta.value;
        double found;
        ASSERT_THAT(vsi_log_moneyness_at_delta(s, delta, &found) == VS_OK, "%s", vs_last_error());
        ASSERT_NEAR(vsi_forward_delta(kind, adjusted, found, s), delta.value,
                    1e-13 * fabs(delta.value));
        ASSERT_THAT(before_peak ? found > k : fabs(found - k) < 1e-8 * s, "%g is not %g", found, k);
    }
}
END_TEST

START_TEST(a_delta_out_of_reach_says_why)
{
    vs_smile *smile = usual_smile(VS_METHOD_LINEAR, VS_AXIS_STRIKE, VS_EXTRAPOLATION_NONE);
    double k;
    ASSERT_FAILS(vsi_log_moneyness_at_delta(1.0, (vsi_delta){VS_CALL, 0.5, true}, &k),
                 VS_ERROR_UNDEFINED, "the most is 0.31");
    ASSERT_STATUS(vsi_log_moneyness_at_delta(0.1, (vsi_delta){VS_PUT, -1.0, false}, &k),
                  VS_ERROR_UNDEFINED);
    ASSERT_STATUS(vsi_log_moneyness_at_delta(0.1, (vsi_delta){VS_PUT, 0.2, false}, &k),
                  VS_ERROR_INVALID_INPUT);
    ASSERT_FAILS(vsi_smile_log_moneyness_at_delta(smile, (vsi_delta){VS_CALL, 0.01, false}, &k),
                 VS_ERROR_OUT_OF_RANGE, "ends near strike 125");
    const double last = vsi_forward_delta(VS_CALL, false, log(125.0 / 101.0), 0.212 * sqrt(0.5));
    ASSERT_OK(vsi_smile_log_moneyness_at_delta(smile, (vsi_delta){VS_CALL, last, false}, &k));
    ASSERT_NEAR(101.0 * exp(k), 125.0, 1e-10);
    vs_smile_free(smile);
}
END_TEST

START_TEST(prices_keep_parity_and_one_bad_element_spoils_no_other)
{
    enum {
        MANY = 600
    };
    vs_smile *smile = usual_smile(VS_METHOD_CUBIC_SPLINE, VS_AXIS_STRIKE, VS_EXTRAPOLATION_NONE);
    double strikes[MANY], prices[MANY], price, other;
    int32_t kinds[MANY], statuses[MANY];
    for (int i = 0; i < MANY; i++) {
        strikes[i] = i == 300 ? 0.0 : i == 301 ? NAN : 70.0 + 0.1 * i;
        kinds[i] = i == 302 ? 0 : i % 2 ? VS_PUT : VS_CALL;
    }
    ASSERT_OK(vs_smile_price_array(smile, MANY, kinds, strikes, prices, statuses));
    for (int i = 0; i < MANY; i++) {
        const vs_status status = vs_smile_price(smile, (vs_kind)kinds[i], strikes[i], &price);
        ASSERT_THAT(statuses[i] == (int32_t)status && (status == VS_OK) != isnan(prices[i]),
                    "element %d", i);
        if (status != VS_OK)
            continue;
        ASSERT_THAT(price == prices[i], "element %d", i);
        vs_smile_price(smile, (vs_kind)-kinds[i], strikes[i], &other);
        ASSERT_NEAR(kinds[i] * (price - other), 0.99 * (101.0 - strikes[i]), 1e-12);
    }
    ck_assert(statuses[0] == VS_ERROR_OUT_OF_RANGE && statuses[300] == VS_OK);
    ck_assert(statuses[301] == VS_ERROR_INVALID_INPUT && statuses[302] == VS_ERROR_INVALID_INPUT);
    vs_smile_free(smile);
}
END_TEST

static void assert_safe_to_read(const vs_smile *smile)
{
    const double strikes[] = {1e-300, 50.0, 90.0, 101.0, 120.0, 1e300};
    double vols[6], joins[COUNT], left, right;
    vs_smile_vol_array(smile, 6, strikes, vols, NULL);
    for (size_t i = 0; i < 6; i++)
        ASSERT_THAT(isnan(vols[i]) || (vols[i] > 0.0 && isfinite(vols[i])), "a volatility of %g",
                    vols[i]);
    if (smile->method->joins != NULL)
        smile->method->joins(smile, COUNT, joins);
    smile->method->wing_slopes(smile, &left, &right);
    vs_smile_risk_reversal(smile, 0.25, VS_WING_CONVENTION_MARKET, &left);
}

START_TEST(corrupt_values_are_refused_or_harmless)
{
    const double junk[] = {NAN, INFINITY, -1e308, 1e308, 1e-320, 0.0, -1.0, 0.5, 3.0};
    vs_smile *smile =
        usual_smile((vs_method)_i, VS_AXIS_STRIKE_OVER_FORWARD, VS_EXTRAPOLATION_FLAT);
    uint64_t seed = 11;
    size_t refused = 0;
    for (int trial = 0; trial < 400; trial++) {
        vs_smile *copy;
        ASSERT_THAT(vsi_smile_copy(smile, &copy) == VS_OK, "no copy");
        copy->values[(size_t)random_uniform(&seed, 0.0, (double)copy->value_count)] =
            junk[trial % 9];
        copy->axis = (vs_axis)random_uniform(&seed, 0.0, VS_AXIS_DELTA + 2.0);
        copy->extrapolation = (vs_extrapolation)random_uniform(&seed, 0.0, 3.0);
        if (trial % 10 == 0)
            copy->value_count = (size_t)random_uniform(&seed, 0.0, (double)copy->value_count);
        if (vsi_smile_validate(copy) == VS_OK)
            assert_safe_to_read(copy);
        else
            refused++;
        vs_smile_free(copy);
    }
    ck_assert(refused > 0 && refused < 400);
    vs_smile_free(smile);
}
END_TEST

START_TEST(wild_quotes_give_a_smile_or_an_error)
{
    uint64_t seed = 5;
    size_t fitted = 0;
    for (int trial = 0; trial < (_i == VS_METHOD_LOGNORMAL_MIXTURE ? 20 : 150); trial++) {
        const double range = trial % 3 == 0 ? 1e150 : trial % 3 == 1 ? 100.0 : 1.0 + 1e-14;
        const smile_recipe recipe = {(vs_method)_i, (vs_axis)(trial / 3 % 9),
                                     (vs_extrapolation)(trial / 27 % 3), 100.0,
                                     random_log_uniform(&seed, 1.0 / range, range)};
        double strikes[COUNT], vols[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            strikes[i] = 100.0 * random_log_uniform(&seed, 1.0 / range, range);
            vols[i] = 0.2 * random_log_uniform(&seed, 1.0 / range, range);
        }
        vs_smile *smile;
        if (try_fit(recipe, COUNT, strikes, vols, &smile) != VS_OK)
            continue;
        ASSERT_THAT(vsi_smile_validate(smile) == VS_OK, "%s", vs_last_error());
        assert_safe_to_read(smile);
        vs_smile_free(smile);
        fitted++;
    }
    ck_assert_uint_gt(fitted, 0);
}
END_TEST

START_TEST(a_point_without_a_volatility_is_skipped)
{
    const double strikes[] = {90, 100, 110}, bids[] = {0.3, 0.1, 0.2};
    const double gap[] = {0.3, NAN, 0.2}, one[] = {NAN, 0.2, NAN}, none[] = {NAN, NAN, NAN};
    vs_smile *smile;
    for (int with_asks = 0; with_asks < 2; with_asks++) {
        double vol;
        ASSERT_OK(vs_smile_fit(3, strikes, with_asks ? bids : gap, with_asks ? gap : NULL, NULL,
                               100.0, 1.0, 1.0, NAN, &LINEAR, &smile));
        ASSERT_OK(vs_smile_vol(smile, 100.0, &vol));
        ASSERT_NEAR(vol, 0.25, 1e-14);
        vs_smile_free(smile);
    }
    ASSERT_FAILS(vs_smile_fit(3, strikes, one, NULL, NULL, 100.0, 1.0, 1.0, NAN, &LINEAR, &smile),
                 VS_ERROR_INSUFFICIENT_DATA, "has 1");
    ASSERT_FAILS(vs_smile_fit(3, strikes, none, NULL, NULL, 100.0, 1.0, 1.0, NAN, NULL, &smile),
                 VS_ERROR_INSUFFICIENT_DATA, "NaN");
}
END_TEST

START_TEST(percent_is_refused_and_wild_markets_are_not)
{
    const double strikes[] = {90, 100, 110}, no_bids[] = {0.0, NAN, 0.0};
    const struct {
        double vols[3], time;
        bool percent;
    } cases[] = {
        {{26, 20, 19}, 0.5, true},    {{26, NAN, 10}, 1 / 365.0, true},
        {{9, 7, 8}, 1.0, true},       {{9, 8, 11}, 1 / 365.0, false},
        {{0.3, 0.2, 45}, 0.5, false}, {{3.2, 2.9, 3.1}, 10.0, false},
    };
    vs_chain *chain;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    for (size_t i = 0; i < 2 * VSI_LENGTH(cases); i++) {
        const double *given = cases[i / 2].vols, time = cases[i / 2].time;
        const double *vols = i % 2 ? no_bids : given, *asks = i % 2 ? given : NULL;
        const vs_status expected = cases[i / 2].percent ? VS_ERROR_INVALID_INPUT : VS_OK;
        const size_t held = vs_chain_quote_count(chain);
        ASSERT_STATUS(vs_chain_add_vols(chain, time, 3, strikes, vols, asks), expected);
        ck_assert_uint_eq(vs_chain_quote_count(chain), held + (expected == VS_OK ? 3 : 0));
        vs_smile *smile = NULL;
        if (expected != VS_OK)
            ASSERT_FAILS(
                vs_smile_fit(3, strikes, vols, asks, NULL, 100.0, time, 1.0, NAN, &LINEAR, &smile),
                expected, "give decimals, not percent");
        else
            ASSERT_OK(vs_smile_fit(3, strikes, given, NULL, NULL, 100.0, time, 1.0, NAN, &LINEAR,
                                   &smile));
        vs_smile_free(smile);
    }
    ASSERT_OK(vs_chain_add_vols(chain, 0.5, 1, strikes, cases[0].vols, NULL));
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("smile", &tests);
    tcase_add_test(tests, methods_go_by_name);
    tcase_add_test(tests, options_keep_what_is_set_and_refuse_the_rest);
    tcase_add_test(tests, quotes_are_sorted_merged_and_may_be_bounds);
    tcase_add_test(tests, a_bad_quote_is_named);
    tcase_add_test(tests, a_point_without_a_volatility_is_skipped);
    tcase_add_test(tests, percent_is_refused_and_wild_markets_are_not);
    tcase_add_test(tests, every_axis_has_its_definition_and_its_inverse);
    tcase_add_test(tests, a_delta_leads_back_to_its_strike);
    tcase_add_test(tests, a_delta_out_of_reach_says_why);
    tcase_add_test(tests, prices_keep_parity_and_one_bad_element_spoils_no_other);
    tcase_add_loop_test(tests, corrupt_values_are_refused_or_harmless, VS_METHOD_LINEAR,
                        VS_METHOD_INTERPOLATED);
    tcase_add_loop_test(tests, wild_quotes_give_a_smile_or_an_error, VS_METHOD_LINEAR,
                        VS_METHOD_INTERPOLATED);
    return suite;
}
