#include "support/quotes.h"

/* Prices at one volatility on a forward of 100.3, with a rate of 0. */
static void add_flat(vs_chain *chain, double time, double vol, int lowest, int highest)
{
    for (int i = 4 * lowest; i <= 4 * highest; i++) {
        for (int kind = VS_PUT; kind <= VS_CALL; kind += 2) {
            double price;
            ASSERT_OK(vs_black76_price((vs_kind)kind, 100.3, 0.25 * i, time, vol, 0.0, &price));
            add_one_quote(chain, time, kind, 0.25 * i, price, price);
        }
    }
}

static vs_chain *empty_chain(void)
{
    vs_chain *chain;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(vs_chain_set_rate(chain, 0.0));
    return chain;
}

static double vix(const vs_chain *chain, double horizon)
{
    double index;
    ASSERT_OK(vs_chain_vix(chain, horizon, &index));
    return index;
}

START_TEST(total_variance_runs_straight_between_the_nearest_expiries)
{
    vs_chain *chain = empty_chain();
    add_flat(chain, 0.3, 0.22, 50, 190);
    add_flat(chain, 0.1, 0.2, 50, 190);
    add_flat(chain, 0.2, 0.25, 50, 190);
    add_flat(chain, 0.14, 0.9, 95, 105);
    ASSERT_NEAR(vix(chain, 0.1), 20.0, 0.005);
    ASSERT_NEAR(vix(chain, 0.15), 100.0 * sqrt((0.004 + 0.0125) / 0.3), 0.005);
    ASSERT_NEAR(vix(chain, 0.09), 100.0 * sqrt((1.1 * 0.004 - 0.1 * 0.0125) / 0.09), 0.005);
    double index;
    ASSERT_FAILS(vs_chain_vix(chain, 0.01, &index), VS_ERROR_OUT_OF_RANGE, "before the first");
    ASSERT_FAILS(vs_chain_vix(chain, 30.0, &index), VS_ERROR_OUT_OF_RANGE, "after the last");
    ASSERT_FAILS(vs_chain_vix(chain, NAN, &index), VS_ERROR_INVALID_INPUT, "horizon");
    vs_chain_free(chain);
}
END_TEST

START_TEST(fridays_are_preferred_and_of_those_the_morning)
{
    const double days[] = {24.6, 24.8, 28.8, 30.8, 31.8}, vols[] = {0.2, 0.3, 0.3, 0.3, 0.2};
    vs_chain *chain = empty_chain();
    for (size_t i = 0; i < 5; i++)
        add_flat(chain, days[i] / 365.0, vols[i], 70, 140);
    ASSERT_NEAR(vix(chain, 30.0 / 365.0), 30.0, 0.01);
    ASSERT_OK(vs_chain_set_quote_time(chain, 5.0 * 86400.0)); /* a Tuesday */
    ASSERT_NEAR(vix(chain, 30.0 / 365.0), 20.0, 0.01);
    vs_chain_free(chain);
}
END_TEST

START_TEST(one_zero_bid_is_skipped_and_two_end_the_wing)
{
    const double puts[][3] = {{60, 0.1, 0.3}, {65, 0, 0.1}, {70, 0, 0},  {75, 0.1, 0.3},
                              {80, 0, 0.5},   {90, 1, 3},   {100, 4, 6}, {110, 9, 11}};
    const double calls[][3] = {{100, 5, 7}, {110, 1, 3}, {120, 2, 1}, {130, 0.1, 0.3}};
    vs_chain *chain = empty_chain();
    for (size_t i = 0; i < 8; i++)
        add_one_quote(chain, 0.5, VS_PUT, puts[i][0], puts[i][1], puts[i][2]);
    for (size_t i = 0; i < 4; i++)
        add_one_quote(chain, 0.5, VS_CALL, calls[i][0], calls[i][1], calls[i][2]);
    vs_table *terms;
    ASSERT_OK(vs_chain_vix_terms(chain, &terms));
    const double sum = 15.0 * 0.2 / (75 * 75) + 12.5 * 2.0 / (90 * 90) + 10.0 * 5.5 / (100 * 100) +
                       15.0 * 2.0 / (110 * 110) + 20.0 * 0.2 / (130 * 130);
    ASSERT_NEAR(number_in(terms, "variance", 0), (2.0 * sum - 0.01 * 0.01) / 0.5, 1e-15);
    ck_assert(number_in(terms, "forward", 0) == 101.0 && number_in(terms, "strikes", 0) == 5.0);
    ck_assert(number_in(terms, "min_strike", 0) == 75.0 &&
              number_in(terms, "atm_strike", 0) == 100.0);
    double index;
    ASSERT_FAILS(vs_chain_vix(chain, 0.4, &index), VS_ERROR_INSUFFICIENT_DATA, "has 1");
    vs_table_free(terms);
    vs_chain_free(chain);
}
END_TEST

START_TEST(an_expiry_without_a_variance_has_a_reason)
{
    vs_chain *chain = empty_chain();
    ASSERT_OK(vs_chain_set_spot(chain, 100.0));
    add_flat(chain, 0.1, 0.2, 97, 103);
    add_one_quote(chain, 0.2, VS_CALL, 100.0, 3.0, 4.0);
    ASSERT_OK(vs_chain_add_vols(chain, 0.3, 1, (double[]){100.0}, (double[]){0.2}, NULL));
    add_one_quote(chain, 0.4, VS_CALL, 100.0, 4.0, 3.0);
    const char *const reasons[] = {"too near the money", "a call and a put", "volatilities",
                                   "crossed"};
    vs_table *terms;
    ASSERT_OK(vs_chain_vix_terms(chain, &terms));
    for (size_t i = 0; i < 4; i++) {
        ck_assert_double_nan(number_in(terms, "variance", i));
        ck_assert_ptr_nonnull(strstr(text_in(terms, "reason", i), reasons[i]));
    }
    double index;
    ASSERT_FAILS(vs_chain_vix(chain, 0.08, &index), VS_ERROR_INSUFFICIENT_DATA, reasons[0]);
    vs_table_free(terms);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("vix", &tests);
    tcase_add_test(tests, total_variance_runs_straight_between_the_nearest_expiries);
    tcase_add_test(tests, fridays_are_preferred_and_of_those_the_morning);
    tcase_add_test(tests, one_zero_bid_is_skipped_and_two_end_the_wing);
    tcase_add_test(tests, an_expiry_without_a_variance_has_a_reason);
    return suite;
}
