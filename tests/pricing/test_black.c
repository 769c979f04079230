#include "core/memory.h"
#include "support/support.h"

#include <float.h>

enum {
    GREEKS = 8
};

START_TEST(textbook_prices)
{
    /* Hull's Black-Scholes example and Haug's Black-76 and cash-or-nothing examples. */
    double price;
    ASSERT_OK(vs_black_scholes_price(VS_CALL, 42, 40, 0.5, 0.2, 0.1, 0, &price));
    ASSERT_NEAR(price, 4.76, 0.005);
    ASSERT_OK(vs_black76_price(VS_PUT, 19, 19, 0.75, 0.28, 0.1, &price));
    ASSERT_NEAR(price, 1.7011, 0.00005);
    ASSERT_OK(vs_black76_binary_greeks(VS_BINARY_CASH_OR_NOTHING, VS_PUT, 100, 80, 0.75, 0.35, 0.06,
                                       1, &price));
    ASSERT_NEAR(10 * price, 2.6710, 0.00005);
}
END_TEST

START_TEST(a_decimal_price_at_intrinsic_gives_zero)
{
    double vol;
    ASSERT_OK(vs_black_scholes_implied_vol(VS_CALL, 1576.65, 2076.65, 500, 0.25, 0, 0, &vol));
    ck_assert_double_eq(vol, 0);
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        const double low = floor(random_log_uniform(&seed, 1, 1e6));
        const double gap = floor(random_log_uniform(&seed, 1, 1e6)), high = low + gap;
        ASSERT_OK(vs_black76_implied_vol(VS_PUT, gap / 100, low / 100, high / 100, 1, 0, &vol));
        ASSERT_THAT(vol == 0, "%g cents under %g gave %g", low, high, vol);
    }
}
END_TEST

START_TEST(a_discounted_intrinsic_value_gives_zero)
{
    uint64_t seed = 2;
    for (int i = 0; i < 5000; i++) {
        const double strike = random_log_uniform(&seed, 10, 1000),
                     time = random_log_uniform(&seed, 0.001, 30);
        const double rate = random_uniform(&seed, -0.05, 0.2),
                     yield = random_uniform(&seed, 0, 0.1);
        const double gain = 100 * exp(-yield * time) - strike * exp(-rate * time);
        double vol;
        ASSERT_OK(vs_black_scholes_implied_vol(gain > 0 ? VS_CALL : VS_PUT, fabs(gain), 100, strike,
                                               time, rate, yield, &vol));
        ASSERT_THAT(vol == 0, "case %d gave %g", i, vol);
    }
}
END_TEST

START_TEST(no_solution_says_which_bound)
{
    double vol = 0;
    ASSERT_FAILS(
        vs_black_scholes_implied_vol(VS_CALL, 1529.75, 4127.83, 2600, 133.0 / 252, 0.01, 0, &vol),
        VS_ERROR_BELOW_INTRINSIC, "1541.52");
    ck_assert_double_nan(vol);
    ASSERT_FAILS(vs_black76_implied_vol(VS_CALL, 10, 110.000001, 100, 1, 0, &vol),
                 VS_ERROR_BELOW_INTRINSIC, "10.000001");
    ASSERT_STATUS(vs_black76_implied_vol(VS_PUT, -1e-20, 100, 90, 1, 0, &vol),
                  VS_ERROR_BELOW_INTRINSIC);
    ASSERT_FAILS(vs_black_scholes_implied_vol(VS_CALL, 100, 100, 90, 1, 0.05, 0, &vol),
                 VS_ERROR_ABOVE_UPPER_BOUND, "bound of 100");
    ASSERT_FAILS(vs_black76_implied_vol(VS_PUT, 89, 100, 90, 1, 0.05, &vol),
                 VS_ERROR_ABOVE_UPPER_BOUND, "85.6106");
    ASSERT_FAILS(vs_black76_implied_vol(VS_CALL, 11, 100, 90, 0, 0, &vol),
                 VS_ERROR_ABOVE_UPPER_BOUND, "10, at expiry");
    ASSERT_STATUS(vs_black76_implied_vol(VS_PUT, 1, 100, 0, 1, 0, &vol),
                  VS_ERROR_ABOVE_UPPER_BOUND);
}
END_TEST

START_TEST(a_price_one_unit_below_its_upper_bound_has_a_volatility)
{
    /* At the money the headroom is 2 N(-s/2), and N(-8.2923610758136) is 2^-54. */
    double vol;
    ASSERT_OK(vs_black76_implied_vol(VS_PUT, 1 - DBL_EPSILON / 2, 1, 1, 1, 0, &vol));
    ASSERT_NEAR(vol, 2 * 8.2923610758136, 1e-12);
}
END_TEST

START_TEST(half_a_day_and_negative_rates_round_trip)
{
    double price, vol;
    ASSERT_OK(vs_black_scholes_price(VS_PUT, 100, 99, 0.5 / 365, 0.15, -0.0075, -0.01, &price));
    ASSERT_OK(
        vs_black_scholes_implied_vol(VS_PUT, price, 100, 99, 0.5 / 365, -0.0075, -0.01, &vol));
    ASSERT_NEAR(vol, 0.15, 1e-15);
}
END_TEST

START_TEST(zeros_price_to_their_limits)
{
    double g[GREEKS];
    ASSERT_OK(vs_black_scholes_greeks(VS_CALL, 100, 0, 2, 0.3, 0.05, 0.01, GREEKS, g));
    ASSERT_NEAR(g[VS_GREEK_PRICE], 100 * exp(-0.02), 1e-13);
    ASSERT_NEAR(g[VS_GREEK_DELTA], exp(-0.02), 1e-15);
    ASSERT_OK(vs_black_scholes_greeks(VS_PUT, 100, 120, 2, 0, 0.05, 0, GREEKS, g));
    ASSERT_NEAR(g[VS_GREEK_PRICE], 120 * exp(-0.1) - 100, 1e-13);
    ASSERT_OK(vs_black_scholes_greeks(VS_CALL, 100, 100, 0, 0.3, 0.05, 0, GREEKS, g));
    ck_assert(g[VS_GREEK_PRICE] == 0 && g[VS_GREEK_DELTA] == 0.5);
    ck_assert(g[VS_GREEK_GAMMA] == INFINITY && g[VS_GREEK_THETA] == -INFINITY);
}
END_TEST

static void any_greeks(int payoff, vs_kind kind, const double *in, double *greeks)
{
    if (payoff == 2)
        ASSERT_OK(
            vs_black_scholes_greeks(kind, 100, in[0], in[1], in[2], 0.03, 0.03, GREEKS, greeks));
    else
        ASSERT_OK(vs_black_scholes_binary_greeks((vs_binary)payoff, kind, 100, in[0], in[1], in[2],
                                                 0.03, 0.03, GREEKS, greeks));
}

/* The kernel gives the nearby values and the scalar formulas the limits. */
START_TEST(every_greek_is_continuous_at_a_zero)
{
    for (int i = 0; i < 54; i++) {
        const int payoff = i % 3, zero = i / 3 % 3;
        const vs_kind kind = i / 9 % 2 ? VS_CALL : VS_PUT;
        double in[] = {(double[]){90, 100, 110}[i / 18], 2, 0.3}, limit[GREEKS], near[GREEKS];
        in[zero] = 0;
        any_greeks(payoff, kind, in, limit);
        in[zero] = 1e-30;
        any_greeks(payoff, kind, in, near);
        for (int g = 0; g < GREEKS; g++)
            ASSERT_THAT(isinf(limit[g]) ? near[g] / limit[g] == 0 && near[g] * limit[g] > 0 &&
                                              fabs(near[g]) > 1e9
                                        : fabs(near[g] - limit[g]) < 1e-10,
                        "case %d, Greek %d: %g beside %g", i, g, limit[g], near[g]);
    }
}
END_TEST

START_TEST(black76_holds_the_future_fixed)
{
    double future[GREEKS], spot[GREEKS];
    ASSERT_OK(vs_black76_greeks(VS_PUT, 100, 105, 2, 0.3, 0.04, GREEKS, future));
    ASSERT_OK(vs_black_scholes_greeks(VS_PUT, 100, 105, 2, 0.3, 0.04, 0.04, GREEKS, spot));
    spot[VS_GREEK_RHO] = -2 * spot[VS_GREEK_PRICE];
    for (int g = 0; g < GREEKS; g++)
        ck_assert_double_eq(future[g], spot[g]);
}
END_TEST

START_TEST(scale_changes_nothing)
{
    double unit_price, price, vol;
    ASSERT_OK(vs_black76_price(VS_CALL, 1, 1.25, 2, 0.3, 0.04, &unit_price));
    for (int power = -1000; power <= 1020; power += 20) {
        const double scale = ldexp(1, power);
        ASSERT_OK(vs_black76_price(VS_CALL, scale, 1.25 * scale, 2, 0.3, 0.04, &price));
        ASSERT_NEAR(price / scale, unit_price, 4e-16);
        ASSERT_OK(vs_black76_implied_vol(VS_CALL, price, scale, 1.25 * scale, 2, 0.04, &vol));
        ASSERT_NEAR(vol, 0.3, 1e-15);
    }
}
END_TEST

START_TEST(bad_input_is_named)
{
    double out[GREEKS] = {0};
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    ASSERT_FAILS(vs_black76_price((vs_kind)0, 1, 1, 1, 1, 0, out), invalid, "kind");
    ck_assert_double_nan(out[0]);
    ASSERT_FAILS(vs_black76_price(VS_PUT, 0, 1, 1, 1, 0, out), invalid, "forward must be positive");
    ASSERT_FAILS(vs_black76_price(VS_PUT, 1, -1, 1, 1, 0, out), invalid, "strike");
    ASSERT_FAILS(vs_black76_price(VS_PUT, 1, 1, INFINITY, 1, 0, out), invalid, "time");
    ASSERT_FAILS(vs_black76_price(VS_PUT, 1, 1, 1, -0.2, 0, out), invalid, "vol must");
    ASSERT_FAILS(vs_black76_price(VS_PUT, 1, 1, 1, 1, -1e4, out), invalid, "range of a double");
    ASSERT_FAILS(vs_black76_price(VS_PUT, 1, 1, 1, 1, 0, NULL), invalid, "price is NULL");
    ASSERT_FAILS(vs_black76_implied_vol(VS_PUT, NAN, 1, 1, 1, 0, out), invalid, "price must");
    ASSERT_FAILS(vs_black76_implied_vol(VS_PUT, 0.1, 1, 1, 1, 0, NULL), invalid, "vol is NULL");
    ASSERT_FAILS(vs_black_scholes_price(VS_PUT, 1, 1, 1, 1, 0, NAN, out), invalid,
                 "dividend_yield");
    ASSERT_FAILS(vs_black76_greeks(VS_PUT, 1, 1, 1, 1, 0, 9, out), invalid, "greek_count");
    ASSERT_FAILS(vs_black76_binary_greeks((vs_binary)2, VS_PUT, 1, 1, 1, 1, 0, 2, out), invalid,
                 "binary 2");
    ck_assert_double_nan(out[1]);
}
END_TEST

static double wild(uint64_t *seed, double usual)
{
    static const double odd[] = {0, -0.0, -1, NAN, INFINITY, -INFINITY, DBL_MAX, DBL_MIN, 5e-324};
    const double choice = random_uniform(seed, 0, 30);
    if (choice < 3)
        return odd[(int)(3 * choice)];
    return choice < 10 ? exp(random_uniform(seed, -740, 709))
                       : usual * exp(2 * random_normal(seed));
}

START_TEST(any_input_gives_a_number_or_a_reason)
{
    uint64_t seed = 3;
    for (int i = 0; i < 40000; i++) {
        const double usual[] = {100, 100, 1, 0.3, i % 3 ? 0.02 : -0.02, 0.01, 5};
        double x[VSI_LENGTH(usual)], g[GREEKS], vol, price;
        for (size_t j = 0; j < VSI_LENGTH(usual); j++)
            x[j] = wild(&seed, usual[j]);
        const vs_kind kind = i % 2 ? VS_CALL : VS_PUT;
        vs_status status =
            i % 5 < 2
                ? vs_black_scholes_binary_greeks((vs_binary)(i % 5), kind, x[0], x[1], x[2], x[3],
                                                 x[4], x[5], GREEKS, g)
                : vs_black_scholes_greeks(kind, x[0], x[1], x[2], x[3], x[4], x[5], GREEKS, g);
        for (int j = 0; j < GREEKS; j++)
            ASSERT_THAT(!isnan(g[j]) == (status == VS_OK), "case %d, Greek %d", i, j);
        ASSERT_THAT(status != VS_OK || (g[0] >= 0 && isfinite(g[0])), "case %d: price %g", i, g[0]);
        status = vs_black_scholes_implied_vol(kind, x[6], x[0], x[1], x[2], x[4], x[5], &vol);
        ASSERT_THAT(status != VS_ERROR_NOT_CONVERGED, "case %d did not converge", i);
        ASSERT_THAT(status == VS_OK ? vol >= 0 && isfinite(vol) : isnan(vol), "case %d: vol %g", i,
                    vol);
        if (status == VS_OK && vol > 1e-290 && x[6] > 1e-290) {
            ASSERT_OK(vs_black_scholes_price(kind, x[0], x[1], x[2], vol, x[4], x[5], &price));
            ASSERT_THAT(fabs(price / x[6] - 1) < 1e-10, "case %d: %g for %g", i, price, x[6]);
        }
    }
}
END_TEST

enum {
    COUNT = 139
};

START_TEST(strides_repeat_and_skip)
{
    int32_t kinds[2 * COUNT], statuses[COUNT];
    double strikes[3 * COUNT], prices[COUNT], greeks[2 * COUNT], one[2];
    const double forward = 100, time = 0.5, vol = 0.4, rate = 0.03;
    for (int i = 0; i < 3 * COUNT; i++) {
        kinds[i % (2 * COUNT)] = i % 3 ? VS_CALL : VS_PUT;
        strikes[i] = 80 + 0.1 * i;
    }
    strikes[210] = -1;
    const size_t strides[] = {2, 0, 3, 0, 0, 0}, inverse_strides[] = {2, 1, 0, 3, 0, 0};
    ASSERT_OK(vs_black76_price_array(COUNT, kinds, &forward, strikes, &time, &vol, &rate, strides,
                                     prices, NULL));
    ASSERT_OK(vs_black76_greeks_array(COUNT, kinds, &forward, strikes, &time, &vol, &rate, strides,
                                      2, greeks, statuses));
    for (size_t i = 0; i < COUNT; i++) {
        ck_assert_int_eq(statuses[i], vs_black76_greeks(kinds[2 * i], forward, strikes[3 * i], time,
                                                        vol, rate, 2, one));
        ck_assert(i == 70 ? isnan(prices[i]) : prices[i] == one[0] && greeks[COUNT + i] == one[1]);
    }
    ASSERT_OK(vs_black76_implied_vol_array(COUNT, kinds, prices, &forward, strikes, &time, &rate,
                                           inverse_strides, prices, statuses));
    for (size_t i = 0; i < COUNT; i++)
        ck_assert(i == 70 ? statuses[i] == VS_ERROR_INVALID_INPUT : fabs(prices[i] - vol) < 1e-14);
}
END_TEST

START_TEST(binaries_make_up_the_vanilla_option)
{
    const int32_t kinds[] = {VS_CALL, VS_PUT};
    const double s[] = {100, 100}, k[] = {90, 95}, t[] = {1, 2}, v[] = {0.2, 0.3},
                 r[] = {0.05, -0.01}, q[] = {0.02, 0};
    double asset[2], cash[2], vanilla[2], same[2], vols[2];
    ASSERT_OK(vs_black_scholes_binary_greeks_array(VS_BINARY_ASSET_OR_NOTHING, 2, kinds, s, k, t, v,
                                                   r, q, NULL, 1, asset, NULL));
    ASSERT_OK(vs_black_scholes_binary_greeks_array(VS_BINARY_CASH_OR_NOTHING, 2, kinds, s, k, t, v,
                                                   r, q, NULL, 1, cash, NULL));
    ASSERT_OK(vs_black_scholes_price_array(2, kinds, s, k, t, v, r, q, NULL, vanilla, NULL));
    ASSERT_OK(vs_black_scholes_greeks_array(2, kinds, s, k, t, v, r, q, NULL, 1, same, NULL));
    ASSERT_OK(vs_black_scholes_implied_vol_array(2, kinds, same, s, k, t, r, q, NULL, vols, NULL));
    for (int i = 0; i < 2; i++) {
        ASSERT_NEAR(kinds[i] * (asset[i] - k[i] * cash[i]), vanilla[i], 1e-13);
        ASSERT_NEAR(vols[i], v[i], 1e-15);
    }
    ASSERT_OK(vs_black76_binary_greeks_array(VS_BINARY_CASH_OR_NOTHING, 1, kinds, s, s, t, v, r,
                                             NULL, 1, cash, NULL));
    ASSERT_NEAR(cash[0], exp(-0.05) * 0.5 * erfc(0.1 / sqrt(2)), 1e-15);
}
END_TEST

START_TEST(a_refused_array_call_marks_every_element)
{
    const int32_t kinds[] = {VS_CALL, VS_PUT};
    const double x[] = {1, 1};
    const size_t strides[] = {1, 1, SIZE_MAX, 1, 1, 1};
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    double out[2] = {0};
    int32_t statuses[2] = {0};
    ASSERT_FAILS(vs_black76_implied_vol_array(2, kinds, x, x, NULL, x, x, NULL, out, statuses),
                 invalid, "strikes is NULL");
    ck_assert(isnan(out[1]) && statuses[1] == VS_ERROR_INVALID_INPUT);
    ASSERT_FAILS(vs_black76_price_array(2, kinds, x, x, x, x, x, strides, out, NULL), invalid,
                 "stride of strikes");
    ASSERT_FAILS(vs_black76_price_array(SIZE_MAX, kinds, x, x, x, x, x, NULL, out, NULL), invalid,
                 "too large");
    ASSERT_FAILS(vs_black76_price_array(2, kinds, x, x, x, x, x, NULL, NULL, NULL), invalid,
                 "results");
    ASSERT_FAILS(
        vs_black76_binary_greeks_array((vs_binary)-1, 2, kinds, x, x, x, x, x, NULL, 1, out, NULL),
        invalid, "binary");
    ASSERT_OK(vs_black76_price_array(0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL));
}
END_TEST

START_TEST(the_widest_instruction_set_is_in_use)
{
#if defined(__x86_64__)
    const char *expected = __builtin_cpu_supports("avx512dq") ? "avx512"
                           : __builtin_cpu_supports("avx2")   ? "avx2"
                                                              : "baseline";
#elif defined(__aarch64__)
    const char *expected = "neon";
#else
    const char *expected = "baseline";
#endif
    ck_assert_str_eq(vs_instruction_set(), expected);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("black", &tests);
    tcase_add_test(tests, textbook_prices);
    tcase_add_test(tests, a_decimal_price_at_intrinsic_gives_zero);
    tcase_add_test(tests, a_discounted_intrinsic_value_gives_zero);
    tcase_add_test(tests, no_solution_says_which_bound);
    tcase_add_test(tests, a_price_one_unit_below_its_upper_bound_has_a_volatility);
    tcase_add_test(tests, half_a_day_and_negative_rates_round_trip);
    tcase_add_test(tests, zeros_price_to_their_limits);
    tcase_add_test(tests, every_greek_is_continuous_at_a_zero);
    tcase_add_test(tests, black76_holds_the_future_fixed);
    tcase_add_test(tests, scale_changes_nothing);
    tcase_add_test(tests, bad_input_is_named);
    tcase_add_test(tests, any_input_gives_a_number_or_a_reason);
    tcase_add_test(tests, strides_repeat_and_skip);
    tcase_add_test(tests, binaries_make_up_the_vanilla_option);
    tcase_add_test(tests, a_refused_array_call_marks_every_element);
    tcase_add_test(tests, the_widest_instruction_set_is_in_use);
    return suite;
}
