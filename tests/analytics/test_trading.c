#include "support/densities.h"

/* The market is lognormal at 20% on a forward of 100, and the view at 16% on a mean of 103. */
static vs_density *market;
static vs_view *view;

static void set_up(void)
{
    market = take_density(lognormal_smile(0.2, 1.0), 0.0);
    ASSERT_OK(
        vs_view_from_mixture(1, (double[]){7.0}, (double[]){103.0}, (double[]){0.16}, 1.0, &view));
}

static void tear_down(void)
{
    vs_density_free(market);
    vs_view_free(view);
}

static double black(vs_kind kind, double mean, double strike, double vol)
{
    double price;
    ASSERT_OK(vs_black76_price(kind, mean, strike, 1.0, vol, -log(0.97), &price));
    return price;
}

START_TEST(the_optimal_payoff_is_shimkos_and_guarded_in_the_tails)
{
    const double prices[] = {70.0, 100.0, 130.0, 400.0, NAN};
    vs_table *table;
    ASSERT_OK(vs_view_optimal_payoff(view, market, 2.0, 0.0, 5, prices, &table));
    for (size_t i = 0; i < 3; i++) {
        const double q = plain_lognormal_pdf(100.0, 0.2, prices[i]);
        const double p = plain_lognormal_pdf(103.0, 0.16, prices[i]);
        ASSERT_NEAR(number_in(table, "payoff", i), (p - q) / (2.0 * q), 1e-13);
        ASSERT_NEAR(number_in(table, "view_density", i), p, 1e-15);
        ck_assert(number_in(table, "guarded", i) == 0.0);
    }
    ck_assert(number_in(table, "guarded", 3) == 1.0 && fabs(number_in(table, "payoff", 3)) < 1e-6);
    ck_assert_double_nan(number_in(table, "payoff", 4));
    vs_table_free(table);

    vs_view *far;
    ASSERT_OK(vs_view_from_points(2, (double[]){1000.0, 900.0}, (double[]){5.0, 5.0}, &far));
    ASSERT_OK(vs_view_optimal_payoff(far, market, 1.0, 0.01, 0, NULL, &table));
    const double peak = plain_lognormal_pdf(100.0, 0.2, 100.0 * exp(-0.06));
    const size_t last = vs_table_row_count(table) - 1;
    ck_assert(number_in(table, "price", 0) < 60.0 && number_in(table, "price", last) == 1000.0);
    ASSERT_NEAR(number_in(table, "payoff", last) * peak, 1.0, 0.02);
    vs_table_free(table);
    vs_view_free(far);
}
END_TEST

START_TEST(a_position_is_valued_under_both_densities)
{
    const int32_t instruments[] = {VS_INSTRUMENT_CALL, VS_INSTRUMENT_PUT, VS_INSTRUMENT_FORWARD,
                                   VS_INSTRUMENT_BINARY_CALL, VS_INSTRUMENT_BINARY_PUT};
    const double strikes[] = {110.0, 90.0, 95.0, 120.0, 80.0},
                 amounts[] = {1.0, -2.0, 0.5, 3.0, 4.0};
    const double means[] = {100.0, 103.0}, vols[] = {0.2, 0.16};
    double values[2], payoffs[4];
    ASSERT_OK(
        vs_position_value(5, instruments, strikes, amounts, market, view, values, values + 1));
    for (size_t i = 0; i < 2; i++) {
        const double m = means[i], s = vols[i];
        const double binaries = 3.0 * plain_normal_cdf(log(m / 120.0) / s - 0.5 * s) +
                                4.0 * plain_normal_cdf(log(80.0 / m) / s + 0.5 * s);
        ASSERT_NEAR(values[i],
                    black(VS_CALL, m, 110.0, s) - 2.0 * black(VS_PUT, m, 90.0, s) +
                        0.97 * (0.5 * (m - 95.0) + binaries),
                    1e-12);
    }
    ASSERT_OK(
        vs_position_value(5, instruments, strikes, amounts, market, NULL, values, values + 1));
    ck_assert_double_nan(values[1]);
    ASSERT_OK(vs_position_payoff(5, instruments, strikes, amounts, 4,
                                 (double[]){80.0, 100.0, 130.0, INFINITY}, payoffs));
    ck_assert(payoffs[0] == -23.5 && payoffs[1] == 2.5 && payoffs[2] == 40.5 && isnan(payoffs[3]));
}
END_TEST

START_TEST(a_view_through_points_is_integrated_exactly)
{
    vs_view *triangle;
    ASSERT_OK(vs_view_from_points(3, (double[]){120.0, 80.0, 100.0}, (double[]){0.0, 0.0, 9.0},
                                  &triangle));
    const int32_t instruments[] = {VS_INSTRUMENT_CALL, VS_INSTRUMENT_BINARY_PUT,
                                   VS_INSTRUMENT_FORWARD};
    const double strikes[] = {110.0, 90.0, 96.0}, expected[] = {1000.0 / 2400.0, 0.125, 4.0};
    for (size_t i = 0; i < 3; i++) {
        double cost, worth;
        ASSERT_OK(vs_position_value(1, &instruments[i], &strikes[i], (double[]){1.0}, market,
                                    triangle, &cost, &worth));
        ASSERT_NEAR(worth, 0.97 * expected[i], 1e-13);
    }
    vs_view_free(triangle);
}
END_TEST

/* With one instrument the answer is its expected profit over its variance and the risk aversion. */
START_TEST(one_leg_has_the_mean_variance_quantity)
{
    double quantity, explained;
    ASSERT_OK(vs_view_closest_position(view, market, 2.0, 1e-12, 0, 1,
                                       (int32_t[]){VS_INSTRUMENT_FORWARD}, (double[]){100.0},
                                       &quantity, &explained));
    ASSERT_NEAR(quantity * 2.0 * 1e4 * expm1(0.04), 3.0, 1e-5);
    ck_assert(explained > 0.1 && explained < 0.5);
}
END_TEST

/* The view is the market times 1 + a butterfly less its cost, so that is the optimal payoff. */
START_TEST(a_payoff_that_is_listed_is_found)
{
    enum {
        POINTS = 2000,
        LEGS = 23
    };
    static double prices[POINTS], densities[POINTS];
    const double cost =
        (black(VS_CALL, 100.0, 90.0, 0.2) - 2.0 * black(VS_CALL, 100.0, 100.0, 0.2) +
         black(VS_CALL, 100.0, 110.0, 0.2)) /
        0.97;
    for (size_t i = 0; i < POINTS; i++) {
        prices[i] = 0.2 * (double)(i + 1);
        densities[i] = plain_lognormal_pdf(100.0, 0.2, prices[i]) *
                       (1.0 + 0.1 * (fmax(10.0 - fabs(prices[i] - 100.0), 0.0) - cost));
    }
    vs_view *tilted;
    ASSERT_OK(vs_view_from_points(POINTS, prices, densities, &tilted));
    /* Calls, puts and the forward, of which parity makes many redundant. */
    int32_t instruments[LEGS];
    double strikes[LEGS], quantities[LEGS], explained, payoffs[4];
    for (int i = 0; i < LEGS; i++) {
        instruments[i] = i < 11   ? VS_INSTRUMENT_CALL
                         : i < 22 ? VS_INSTRUMENT_PUT
                                  : VS_INSTRUMENT_FORWARD;
        strikes[i] = 75.0 + 5.0 * (i % 11);
    }
    ASSERT_OK(vs_view_closest_position(tilted, market, 0.1, 0.0, 0, LEGS, instruments, strikes,
                                       quantities, &explained));
    ASSERT_OK(vs_position_payoff(LEGS, instruments, strikes, quantities, 4,
                                 (double[]){70.0, 95.0, 100.0, 130.0}, payoffs));
    ASSERT_NEAR(explained, 1.0, 1e-4);
    ASSERT_NEAR(payoffs[1] - payoffs[0], 5.0, 0.01);
    ASSERT_NEAR(payoffs[2] - payoffs[0], 10.0, 0.01);
    ASSERT_NEAR(payoffs[3] - payoffs[0], 0.0, 0.01);

    ASSERT_OK(vs_view_closest_position(tilted, market, 0.1, 0.0, 2, LEGS, instruments, strikes,
                                       quantities, &explained));
    int held = 0;
    for (int i = 0; i < LEGS; i++)
        held += quantities[i] != 0.0;
    ck_assert(held == 2 && explained < 0.9);

    /* Taken one by one, three legs miss the butterfly; exchanging them finds it. */
    ASSERT_OK(vs_view_closest_position(tilted, market, 0.1, 0.0, 3, 11, instruments, strikes,
                                       quantities, &explained));
    ASSERT_NEAR(quantities[5], -2.0, 0.01);
    vs_view_free(tilted);
}
END_TEST

START_TEST(agreeing_with_the_market_calls_for_no_position)
{
    vs_view *same;
    ASSERT_OK(
        vs_view_from_mixture(1, (double[]){1.0}, (double[]){100.0}, (double[]){0.2}, 1.0, &same));
    double quantities[2], explained;
    ASSERT_OK(vs_view_closest_position(same, market, 1.0, 0.0, 0, 2,
                                       (int32_t[]){VS_INSTRUMENT_PUT, VS_INSTRUMENT_BINARY_CALL},
                                       (double[]){90.0, 1e6}, quantities, &explained));
    ck_assert(quantities[0] == 0.0 && quantities[1] == 0.0 && explained == 1.0);
    vs_view_free(same);
}
END_TEST

START_TEST(a_bad_view_is_refused)
{
    const double ones[] = {1.0, 1.0}, rising[] = {1.0, 2.0}, zeros[] = {0.0, 0.0};
    const double negative[] = {1.0, -1.0};
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    vs_view *bad;
    ASSERT_FAILS(vs_view_from_points(1, rising, ones, &bad), invalid, "2 points");
    ASSERT_FAILS(vs_view_from_points(2, ones, ones, &bad), invalid, "twice");
    ASSERT_FAILS(vs_view_from_points(2, rising, negative, &bad), invalid, "point 1");
    ASSERT_FAILS(vs_view_from_points(2, rising, zeros, &bad), invalid, "mass of 0");
    ASSERT_FAILS(vs_view_from_mixture(2, negative, ones, ones, 1.0, &bad), invalid, "weights[1]");
    ASSERT_FAILS(vs_view_from_mixture(2, ones, zeros, ones, 1.0, &bad), invalid, "means[0]");
    ASSERT_FAILS(vs_view_from_mixture(2, ones, ones, negative, 1.0, &bad), invalid, "vols[1]");
    ASSERT_FAILS(vs_view_from_mixture(2, zeros, ones, ones, 1.0, &bad), invalid, "add up to 0");
    ck_assert_ptr_null(bad);
}
END_TEST

START_TEST(a_bad_bet_is_refused)
{
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    const int32_t call[] = {VS_INSTRUMENT_CALL}, unknown[] = {3};
    const double one[] = {1.0}, missing[] = {NAN};
    vs_table *table;
    double a, b;
    ASSERT_FAILS(vs_view_optimal_payoff(view, market, 0.0, 0.0, 0, NULL, &table), invalid,
                 "risk_aversion");
    ASSERT_FAILS(vs_view_optimal_payoff(view, market, 1.0, 1.0, 0, NULL, &table), invalid, "guard");
    ASSERT_FAILS(vs_position_value(1, unknown, one, one, market, view, &a, &b), invalid,
                 "instruments[0]");
    ASSERT_FAILS(vs_position_value(1, call, missing, one, market, view, &a, &b), invalid,
                 "strikes[0]");
    ASSERT_FAILS(vs_position_payoff(1, call, one, missing, 1, one, &a), invalid, "quantities[0]");
    ASSERT_FAILS(vs_view_closest_position(view, market, 1.0, 0.0, 0, 1001, call, one, &a, &b),
                 VS_ERROR_LIMIT, "1000");
    vs_density *kinked = take_density(quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_FLAT), 0.0);
    ASSERT_FAILS(vs_view_optimal_payoff(view, kinked, 1.0, 0.0, 0, NULL, &table),
                 VS_ERROR_UNSUPPORTED, "point masses");
    vs_density_free(kinked);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("trading", &tests);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_optimal_payoff_is_shimkos_and_guarded_in_the_tails);
    tcase_add_test(tests, a_position_is_valued_under_both_densities);
    tcase_add_test(tests, a_view_through_points_is_integrated_exactly);
    tcase_add_test(tests, one_leg_has_the_mean_variance_quantity);
    tcase_add_test(tests, a_payoff_that_is_listed_is_found);
    tcase_add_test(tests, agreeing_with_the_market_calls_for_no_position);
    tcase_add_test(tests, a_bad_view_is_refused);
    tcase_add_test(tests, a_bad_bet_is_refused);
    return suite;
}
