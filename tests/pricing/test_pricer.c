/* The pricer's interface: settings, limits, statuses and arrays, for every model. */
#include "contract.h"

enum {
    MODELS = VS_MODEL_AMERICAN + 1,
    GREEKS = 8,
    COUNT = 41 /* over two groups */
};

static const contract PUT = {VS_PUT, 100.0, 105.0, 0.75, 0.3, 0.05, 0.0};

START_TEST(european_models_are_blacks_formulas)
{
    const contract c = {VS_CALL, 100.0, 95.0, 0.5, 0.25, 0.04, _i == 0 ? 0.02 : 0.0};
    vs_pricer *pricer = pricer_for(_i == 1 ? VS_MODEL_BLACK76 : VS_MODEL_BLACK_SCHOLES, c);
    ASSERT_OK(vs_pricer_set_futures(pricer, _i > 0));
    const vs_binary asset = VS_BINARY_ASSET_OR_NOTHING;
    double actual[3][GREEKS], expected[2][GREEKS];
    const int32_t kind = c.kind;
    ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, GREEKS, actual[0]));
    ASSERT_OK(
        vs_pricer_binary_greeks(pricer, asset, c.kind, c.strike, c.time, c.vol, GREEKS, actual[1]));
    ASSERT_OK(vs_pricer_binary_greeks_array(pricer, asset, 1, &kind, NULL, &c.strike, &c.time,
                                            &c.vol, NULL, NULL, NULL, GREEKS, actual[2], NULL));
    if (_i == 0) {
        ASSERT_OK(vs_black_scholes_greeks(c.kind, c.spot, c.strike, c.time, c.vol, c.rate, c.yield,
                                          GREEKS, expected[0]));
        ASSERT_OK(vs_black_scholes_binary_greeks(asset, c.kind, c.spot, c.strike, c.time, c.vol,
                                                 c.rate, c.yield, GREEKS, expected[1]));
    } else {
        ASSERT_OK(vs_black76_greeks(c.kind, c.spot, c.strike, c.time, c.vol, c.rate, GREEKS,
                                    expected[0]));
        ASSERT_OK(vs_black76_binary_greeks(asset, c.kind, c.spot, c.strike, c.time, c.vol, c.rate,
                                           GREEKS, expected[1]));
    }
    for (size_t g = 0; g < GREEKS; g++) {
        for (size_t i = 0; i < 3; i++)
            ASSERT_NEAR(actual[i][g], expected[i > 0][g], 0.0);
    }
    vs_pricer_free(pricer);
}
END_TEST

static void assert_same(double actual, double expected)
{
    ASSERT_THAT(actual == expected || (isnan(actual) && isnan(expected)), "%.17g is not %.17g",
                actual, expected);
}

/* With a bad element, one exercised at once, a stride of 0 and the pricer's own rate. */
START_TEST(arrays_give_the_bits_of_scalar_calls)
{
    int32_t kinds[COUNT], statuses[3][COUNT];
    double strikes[COUNT], vols[COUNT], prices[COUNT], implied[COUNT], greeks[GREEKS * COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        kinds[i] = i % 3 ? VS_PUT : VS_CALL;
        strikes[i] = i == 7 ? -1.0 : 60.0 + 3.0 * (double)i;
        vols[i] = 0.1 + 0.05 * (double)(i % 9);
    }
    vs_pricer *pricer = pricer_for((vs_model)_i, PUT);
    if (_i == VS_MODEL_BINOMIAL)
        ASSERT_OK(vs_pricer_set_steps(pricer, 30));
    const size_t pricing[] = {1, 9, 1, 0, 1, 9, 9}, inverting[] = {1, 1, 0, 1, 0, 9, 9};
    ASSERT_OK(vs_pricer_price_array(pricer, COUNT, kinds, NULL, strikes, &PUT.time, vols, NULL,
                                    NULL, pricing, prices, statuses[0]));
    ASSERT_OK(vs_pricer_greeks_array(pricer, COUNT, kinds, NULL, strikes, &PUT.time, vols, NULL,
                                     NULL, pricing, GREEKS, greeks, statuses[1]));
    ASSERT_OK(vs_pricer_implied_vol_array(pricer, COUNT, kinds, prices, &PUT.spot, strikes,
                                          &PUT.time, NULL, NULL, inverting, implied, statuses[2]));
    for (size_t i = 0; i < COUNT; i++) {
        double one[GREEKS];
        ck_assert_int_eq(statuses[0][i], i == 7 ? VS_ERROR_INVALID_INPUT : VS_OK);
        ck_assert_int_eq(
            vs_pricer_greeks(pricer, kinds[i], strikes[i], PUT.time, vols[i], GREEKS, one),
            statuses[1][i]);
        for (size_t g = 0; g < GREEKS; g++)
            assert_same(greeks[g * COUNT + i], one[g]);
        assert_same(prices[i], one[0]);
        ck_assert_int_eq(
            vs_pricer_implied_vol(pricer, kinds[i], prices[i], strikes[i], PUT.time, one),
            statuses[2][i]);
        assert_same(implied[i], one[0]);
    }
    ASSERT_NEAR(implied[13], vols[13], 1e-8);
    vs_pricer_free(pricer);
}
END_TEST

/* With `elapsed` years gone by. Variant 0 is plain, 1 on a future, and 2 pays cash dividends. */
static vs_pricer *variant_pricer(vs_model model, int variant, contract c, double elapsed)
{
    const double times[] = {0.2 - elapsed, 0.6 - elapsed}, amounts[] = {2.0, 1.0};
    vs_pricer *pricer = pricer_for(model, c);
    ASSERT_OK(vs_pricer_set_futures(pricer, variant == 1));
    ASSERT_OK(vs_pricer_set_dividends(pricer, variant == 2 ? 2 : 0, times, amounts));
    return pricer;
}

START_TEST(greeks_are_the_slopes_of_the_price)
{
    static const struct {
        vs_model model;
        int variant;
        contract option;
        double share;
    } cases[] = {
        {VS_MODEL_BLACK_SCHOLES, 2, {VS_CALL, 100, 95, 1, 0.3, 0.05, 0.01}, 1e-3},
        {VS_MODEL_BAW, 0, {VS_PUT, 100, 105, 1, 0.3, 0.05, 0.01}, 1e-3},
        {VS_MODEL_BAW, 1, {VS_CALL, 100, 90, 1, 0.3, 0.08, 0.0}, 1e-3},
        {VS_MODEL_AMERICAN, 1, {VS_CALL, 100, 90, 1, 0.3, 0.08, 0.0}, 1e-3},
        {VS_MODEL_AMERICAN, 0, {VS_PUT, 22, 100, 5, 0.12, -0.01, -0.04}, 1e-2},
        {VS_MODEL_AMERICAN, 0, {VS_PUT, 90, 100, 10, 0.3, -0.01, -0.03}, 1e-3},
        {VS_MODEL_BINOMIAL, 2, {VS_PUT, 100, 105, 1, 0.3, 0.05, 0.0}, 4e-2},
    };
    const contract c = cases[_i].option;
    const double bump = cases[_i].model == VS_MODEL_BINOMIAL ? 0.05 : 2e-3;
    const struct {
        vs_greek greek;
        double spot, vol, elapsed, rate;
    } slopes[] = {{VS_GREEK_DELTA, .spot = bump * c.spot},
                  {VS_GREEK_VEGA, .vol = bump * c.vol},
                  {VS_GREEK_THETA, .elapsed = bump},
                  {VS_GREEK_RHO, .rate = 0.01 * bump}};
    double greeks[GREEKS];
    vs_pricer *pricer = variant_pricer(cases[_i].model, cases[_i].variant, c, 0.0);
    ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, GREEKS, greeks));
    vs_pricer_free(pricer);
    for (size_t i = 0; i < 4; i++) {
        double difference = 0.0;
        for (int sign = -1; sign <= 1; sign += 2) {
            const contract moved = {c.kind,
                                    c.spot + sign * slopes[i].spot,
                                    c.strike,
                                    c.time - sign * slopes[i].elapsed,
                                    c.vol + sign * slopes[i].vol,
                                    c.rate + sign * slopes[i].rate,
                                    c.yield};
            pricer =
                variant_pricer(cases[_i].model, cases[_i].variant, moved, sign * slopes[i].elapsed);
            difference += sign * price_with(pricer, moved);
            vs_pricer_free(pricer);
        }
        const double width =
            2.0 * (slopes[i].spot + slopes[i].vol + slopes[i].elapsed + slopes[i].rate);
        ASSERT_NEAR(greeks[slopes[i].greek], difference / width,
                    cases[_i].share * fabs(difference / width));
    }
}
END_TEST

START_TEST(limits_have_their_values)
{
    vs_pricer *pricer =
        pricer_for((vs_model)_i, (contract){.spot = 100.0, .rate = 0.1, .yield = 0.05});
    ASSERT_NEAR(price_with(pricer, (contract){VS_PUT, .strike = 110.0, .vol = 0.2}), 10.0, 0.0);
    ASSERT_NEAR(price_with(pricer, (contract){VS_CALL, .time = 1.0, .vol = 0.2}), 100.0, 0.0);
    ASSERT_NEAR(price_with(pricer, (contract){VS_PUT, .time = 1.0, .vol = 0.2}), 0.0, 0.0);
    /* Without volatility, 100 (e^-0.05t - e^-0.1t) is greatest at t = 20 ln 2. */
    double greeks[GREEKS], vol;
    ASSERT_OK(vs_pricer_greeks(pricer, VS_CALL, 100.0, 30.0, 0.0, GREEKS, greeks));
    ASSERT_NEAR(greeks[VS_GREEK_PRICE], 25.0, 1e-12);
    ASSERT_NEAR(greeks[VS_GREEK_DELTA], 0.5, 1e-12);
    ASSERT_NEAR(greeks[VS_GREEK_THETA], 0.0, 1e-12);
    ASSERT_OK(vs_pricer_implied_vol(pricer, VS_CALL, 25.0, 100.0, 30.0, &vol));
    ASSERT_NEAR(vol, 0.0, 0.0);
    ASSERT_OK(vs_pricer_greeks(pricer, VS_PUT, 200.0, 1.0, 0.2, GREEKS, greeks));
    for (size_t g = 0; g < GREEKS; g++)
        ASSERT_NEAR(greeks[g], g == VS_GREEK_PRICE ? 100.0 : g == VS_GREEK_DELTA ? -1.0 : 0.0, 0.0);
    vs_pricer_free(pricer);
}
END_TEST

START_TEST(a_price_without_one_volatility_says_why)
{
    vs_pricer *pricer = pricer_for((vs_model)_i, PUT);
    double vol;
    ASSERT_FAILS(vs_pricer_implied_vol(pricer, VS_PUT, 30.1, 130.1, 1.0, &vol),
                 VS_ERROR_EXERCISE_BOUNDARY, "exercising now");
    ck_assert(isnan(vol));
    ASSERT_FAILS(vs_pricer_implied_vol(pricer, VS_PUT, 29.0, 130.0, 1.0, &vol),
                 VS_ERROR_BELOW_INTRINSIC, "30");
    ASSERT_FAILS(vs_pricer_implied_vol(pricer, VS_PUT, 130.0, 130.0, 1.0, &vol),
                 VS_ERROR_ABOVE_UPPER_BOUND, "130");
    ASSERT_FAILS(vs_pricer_implied_vol(pricer, VS_PUT, 31.0, 130.0, 0.0, &vol),
                 VS_ERROR_ABOVE_UPPER_BOUND, "30");
    ASSERT_FAILS(vs_pricer_implied_vol(pricer, VS_PUT, NAN, 130.0, 1.0, &vol),
                 VS_ERROR_INVALID_INPUT, "price");
    ASSERT_STATUS(vs_pricer_implied_vol(pricer, VS_PUT, -1.0, 130.0, 1.0, &vol),
                  VS_ERROR_INVALID_INPUT);
    ASSERT_OK(vs_pricer_implied_vol(pricer, VS_PUT, 0.0, 90.0, 1.0, &vol));
    ASSERT_NEAR(vol, 0.0, 0.0);
    /* Just above intrinsic value, and above any European price. */
    for (int i = 0; i < 2; i++) {
        const double price = i == 0 ? 30.001 : 129.0;
        ASSERT_OK(vs_pricer_implied_vol(pricer, VS_PUT, price, 130.0, 1.0, &vol));
        ASSERT_NEAR(
            price_with(pricer, (contract){VS_PUT, .strike = 130.0, .time = 1.0, .vol = vol}), price,
            1e-6);
    }
    vs_pricer_free(pricer);
}
END_TEST

static int32_t may_exercise(const vs_pricer *pricer, vs_kind kind, double strike, double time)
{
    int32_t possible;
    ASSERT_OK(vs_pricer_early_exercise_possible(pricer, kind, strike, time, &possible));
    return possible;
}

/* The interest on a strike of 100 at 8% is 1.98 for a quarter of a year. */
START_TEST(blacks_test_weighs_each_dividend_against_interest)
{
    vs_pricer *pricer = pricer_for(VS_MODEL_BINOMIAL, (contract){.spot = 150.0, .rate = 0.08});
    ck_assert(!may_exercise(pricer, VS_CALL, 100.0, 1.0) &&
              may_exercise(pricer, VS_PUT, 100.0, 1.0));
    ck_assert(!may_exercise(pricer, VS_PUT, 100.0, 0.0));
    const double times[] = {0.25, 0.5, 0.25, 0.9}, amounts[] = {1.0, 1.95, 0.95, 0.0};
    ASSERT_OK(vs_pricer_set_dividends(pricer, 4, times, amounts));
    ck_assert(!may_exercise(pricer, VS_CALL, 100.0, 0.75) &&
              !may_exercise(pricer, VS_CALL, 100.0, 0.9));
    ck_assert(may_exercise(pricer, VS_CALL, 100.0, 0.7) &&
              may_exercise(pricer, VS_CALL, 95.0, 1.0));
    for (int i = 0; i < 2; i++) {
        const contract call = {VS_CALL, .strike = 100.0, .time = i == 0 ? 0.75 : 0.55, .vol = 0.2};
        ASSERT_OK(vs_pricer_set_exercise(pricer, VS_EXERCISE_EUROPEAN));
        const double european = price_with(pricer, call);
        ASSERT_OK(vs_pricer_set_exercise(pricer, VS_EXERCISE_AMERICAN));
        ck_assert_int_eq(price_with(pricer, call) > european + 0.01, i);
    }
    ASSERT_OK(vs_pricer_set_dividends(pricer, 0, NULL, NULL));
    ASSERT_OK(vs_pricer_set_futures(pricer, 1));
    ck_assert(may_exercise(pricer, VS_CALL, 100.0, 1.0));
    vs_pricer_free(pricer);
}
END_TEST

START_TEST(settings_that_no_model_covers_are_refused)
{
    const double one = 1.0, yields[] = {0.0, 0.01};
    double results[2];
    int32_t kind = VS_PUT, statuses[2];
    vs_pricer *pricer = pricer_for((vs_model)_i, PUT);
    const bool tree = _i == VS_MODEL_BINOMIAL, black = _i <= VS_MODEL_BLACK76;
    const vs_status refused = VS_ERROR_UNSUPPORTED;
    ASSERT_STATUS(vs_pricer_set_steps(pricer, 10), tree ? VS_OK : refused);
    ASSERT_STATUS(vs_pricer_set_exercise(pricer, VS_EXERCISE_EUROPEAN),
                  tree || black ? VS_OK : refused);
    ASSERT_STATUS(vs_pricer_set_exercise(pricer, VS_EXERCISE_AMERICAN), black ? refused : VS_OK);
    ASSERT_STATUS(vs_pricer_set_futures(pricer, 0), _i == VS_MODEL_BLACK76 ? refused : VS_OK);
    ASSERT_STATUS(vs_pricer_binary_greeks(pricer, VS_BINARY_CASH_OR_NOTHING, VS_PUT, 1.0, 1.0, 0.2,
                                          1, results),
                  black ? VS_OK : refused);
    const bool takes_cash = tree || _i == VS_MODEL_BLACK_SCHOLES;
    ASSERT_STATUS(vs_pricer_set_dividends(pricer, 1, &one, &one), takes_cash ? VS_OK : refused);
    ASSERT_STATUS(vs_pricer_set_futures(pricer, 1), takes_cash ? refused : VS_OK);
    ASSERT_OK(vs_pricer_set_dividends(pricer, 0, NULL, NULL));
    ASSERT_OK(vs_pricer_set_futures(pricer, 1));
    ASSERT_FAILS(vs_pricer_set_dividends(pricer, 1, &one, &one), refused, "future");
    const size_t strides[] = {0, 0, 0, 0, 0, 0, 1};
    ASSERT_OK(vs_pricer_price_array(pricer, 2, &kind, NULL, &PUT.strike, &one, &PUT.vol, NULL,
                                    yields, strides, results, statuses));
    ck_assert(statuses[0] == VS_OK && results[0] > 5.0 && statuses[1] == (int32_t)refused &&
              isnan(results[1]));
    vs_pricer_free(pricer);
}
END_TEST

START_TEST(bad_settings_are_named)
{
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    const double one = 1.0, negative = -1.0, large = 200.0;
    vs_pricer *pricer;
    double price;
    ASSERT_FAILS(vs_pricer_create((vs_model)5, 1.0, 0.0, 0.0, &pricer), invalid, "model");
    ASSERT_FAILS(vs_pricer_create(VS_MODEL_BAW, 0.0, 0.0, 0.0, &pricer), invalid, "underlying");
    ASSERT_FAILS(vs_pricer_create(VS_MODEL_BAW, 1.0, NAN, 0.0, &pricer), invalid, "rate");
    ASSERT_FAILS(vs_pricer_create(VS_MODEL_BLACK76, 1.0, 0.0, 0.1, &pricer), VS_ERROR_UNSUPPORTED,
                 "yield");
    ck_assert_ptr_null(pricer);
    vs_pricer_free(NULL);
    pricer = pricer_for(VS_MODEL_BINOMIAL, PUT);
    ASSERT_FAILS(vs_pricer_set_steps(pricer, 0), invalid, "steps");
    ASSERT_FAILS(vs_pricer_set_steps(pricer, SIZE_MAX), VS_ERROR_LIMIT, "100000");
    ASSERT_FAILS(vs_pricer_set_exercise(pricer, (vs_exercise)2), invalid, "exercise");
    ASSERT_FAILS(vs_pricer_set_dividends(pricer, 1, &negative, &one), invalid, "time");
    ASSERT_FAILS(vs_pricer_set_dividends(pricer, 1, &one, &negative), invalid, "amount");
    ASSERT_FAILS(vs_pricer_set_dividends(pricer, 1, NULL, &one), invalid, "times");
    ASSERT_OK(vs_pricer_set_dividends(pricer, 1, &one, &large));
    ASSERT_FAILS(vs_pricer_price(pricer, VS_PUT, 100.0, 2.0, 0.2, &price), invalid, "dividends");
    vs_pricer_free(pricer);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    const double one = 1.0;
    const int32_t kind = VS_PUT;
    vs_pricer *pricer = pricer_for((vs_model)_i, PUT);
    double out = 0.0;
    int32_t status = VS_OK;
    ASSERT_FAILS(vs_pricer_price(NULL, VS_PUT, 1.0, 1.0, 0.2, &out), invalid, "pricer");
    ck_assert(isnan(out));
    ASSERT_FAILS(vs_pricer_price(pricer, VS_PUT, 1.0, 1.0, 0.2, NULL), invalid, "price");
    ASSERT_FAILS(vs_pricer_price(pricer, (vs_kind)0, 1.0, 1.0, 0.2, &out), invalid, "kind");
    ASSERT_FAILS(vs_pricer_price(pricer, VS_PUT, NAN, 1.0, 0.2, &out), invalid, "strike");
    ASSERT_FAILS(vs_pricer_price(pricer, VS_PUT, 1.0, -1.0, 0.2, &out), invalid, "time");
    ASSERT_FAILS(vs_pricer_price(pricer, VS_PUT, 1.0, 1.0, -0.2, &out), invalid, "vol");
    ASSERT_FAILS(vs_pricer_greeks(pricer, VS_PUT, 1.0, 1.0, 0.2, 9, &out), invalid, "greek_count");
    ASSERT_FAILS(vs_pricer_binary_greeks(pricer, (vs_binary)2, VS_PUT, 1.0, 1.0, 0.2, 1, &out),
                 invalid, "binary");
    ASSERT_FAILS(vs_pricer_early_exercise_possible(pricer, VS_PUT, 1.0, 1e9, &status), invalid,
                 "rate");
    ASSERT_OK(vs_pricer_price_array(pricer, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
                                    NULL));
    ASSERT_FAILS(vs_pricer_price_array(pricer, SIZE_MAX, &kind, NULL, &one, &one, &one, NULL, NULL,
                                       NULL, &out, NULL),
                 invalid, "count");
    out = 0.0;
    ASSERT_FAILS(vs_pricer_implied_vol_array(pricer, 1, &kind, NULL, NULL, &one, &one, NULL, NULL,
                                             NULL, &out, &status),
                 invalid, "prices");
    ck_assert(isnan(out));
    vs_pricer_free(pricer);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("pricer", &tests);
    tcase_add_loop_test(tests, european_models_are_blacks_formulas, 0, 3);
    tcase_add_loop_test(tests, arrays_give_the_bits_of_scalar_calls, 0, MODELS);
    tcase_add_loop_test(tests, greeks_are_the_slopes_of_the_price, 0, 7);
    tcase_add_loop_test(tests, limits_have_their_values, VS_MODEL_BAW, MODELS);
    tcase_add_loop_test(tests, a_price_without_one_volatility_says_why, VS_MODEL_BAW, MODELS);
    tcase_add_test(tests, blacks_test_weighs_each_dividend_against_interest);
    tcase_add_loop_test(tests, settings_that_no_model_covers_are_refused, 0, MODELS);
    tcase_add_test(tests, bad_settings_are_named);
    tcase_add_loop_test(tests, bad_arguments_are_named, 0, MODELS);
    return suite;
}
