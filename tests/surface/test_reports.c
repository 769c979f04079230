#include "support/quotes.h"

static const double TIMES[] = {0.25, 1.0};

START_TEST(the_quote_table_recovers_the_volatilities_and_greeks)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 1, &TIMES[1]);
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    ASSERT_OK(vs_chain_set_rate(chain, market.rate));
    ASSERT_OK(vs_chain_set_dividend_yield(chain, market.dividend_yield));
    vs_table *quotes;
    ASSERT_OK(vs_chain_implied_vols(chain, NULL, &quotes));
    for (size_t row = 0; row < vs_table_row_count(quotes); row++) {
        const double strike = number_in(quotes, "strike", row);
        const double vol = known_vol(&market, strike, 1.0);
        const double d1 = log(known_forward(&market, 1.0) / strike) / vol + 0.5 * vol;
        const double kind = strcmp(text_in(quotes, "kind", row), "call") == 0 ? 1.0 : -1.0;
        const double carry = exp(-market.dividend_yield);
        ASSERT_NEAR(number_in(quotes, "mid_vol", row), vol, 1e-12);
        ASSERT_NEAR(number_in(quotes, "delta", row),
                    0.5 * kind * carry * erfc(-kind * d1 * M_SQRT1_2), 1e-11);
        ASSERT_NEAR(number_in(quotes, "vega", row),
                    market.spot * carry * exp(-0.5 * d1 * d1) / sqrt(2.0 * M_PI), 1e-9);
        ck_assert(number_in(quotes, "bid_vol", row) < vol &&
                  vol < number_in(quotes, "ask_vol", row));
        const double bid = number_in(quotes, "bid", row), ask = number_in(quotes, "ask", row);
        ASSERT_NEAR(number_in(quotes, "spread_error", row),
                    (number_in(quotes, "fitted_price", row) - 0.5 * (bid + ask)) / (ask - bid),
                    1e-9);
        ASSERT_NEAR(number_in(quotes, "vol_error", row), 0.0, 1e-3);
        ck_assert(number_in(quotes, "inside_spread", row) == 1.0);
    }
    vs_table_free(quotes);
    vs_chain_free(chain);
}
END_TEST

START_TEST(inside_spread_counts_dropped_quotes_and_only_two_sided_ones)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 2, TIMES);
    add_one_quote(chain, 0.25, VS_PUT, 91, 4.0, 4.05);   /* an outlier */
    add_one_quote(chain, 0.25, VS_PUT, 70, 0.0, 0.5);    /* no bid */
    add_one_quote(chain, 0.25, VS_CALL, 91, 20.0, 21.0); /* in the money */
    vs_surface *surface;
    vs_table *summary, *quotes;
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    ASSERT_OK(vs_surface_summary(surface, &summary));
    ASSERT_OK(vs_surface_quotes(surface, &quotes));
    ck_assert_str_eq(text_in(quotes, "dropped", row_of_quote(quotes, VS_PUT, 91)), "outlier");
    ck_assert(number_in(summary, "quotes", 0) == 22.0 && number_in(summary, "used", 0) == 21.0);
    ASSERT_NEAR(number_in(summary, "inside_spread", 0), 21.0 / 22.0, 1e-15);
    ASSERT_NEAR(vs_surface_inside_spread(surface), 42.0 / 43.0, 1e-15);
    vs_table_free(quotes);
    vs_table_free(summary);
    vs_surface_free(surface);
    vs_chain_free(chain);
}
END_TEST

START_TEST(the_summary_of_a_flat_smile_is_lognormal)
{
    const double strikes[] = {80, 90, 100, 110, 125}, vols[] = {0.2, 0.2, 0.2, 0.2, 0.2};
    vs_chain *chain;
    vs_surface *surface;
    vs_table *summary;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(vs_chain_add_vols(chain, 1.0, 5, strikes, vols, NULL));
    ASSERT_OK(vs_chain_set_forward(chain, 1.0, 100.0, exp(-0.03)));
    ASSERT_OK(vs_chain_set_quote_time(chain, 1e9));
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    ASSERT_OK(vs_surface_summary(surface, &summary));
    const double excess = expm1(0.04);
    const struct {
        const char *column;
        double value;
    } expected[] = {
        {"expiry", 1e9 + 365 * 86400.0},
        {"rate", 0.03},
        {"atm_vol", 0.2},
        {"rr25", 0.0},
        {"bf25", 0.0},
        {"u_at", 0.0},
        {"mean", 100.0},
        {"std", 100.0 * sqrt(excess)},
        {"skewness", (excess + 3.0) * sqrt(excess)},
        {"log_skewness", 0.0},
        {"log_kurtosis", 3.0},
        {"negative_mass", 0.0},
        {"variance_swap_vol", 0.2},
        {"max_vol_error", 0.0},
        {"quotes", 0.0},
    };
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        ASSERT_THAT(fabs(number_in(summary, expected[i].column, 0) - expected[i].value) < 1e-5,
                    "%s is %.12g", expected[i].column, number_in(summary, expected[i].column, 0));
    ck_assert(isnan(number_in(summary, "inside_spread", 0)));
    ck_assert(isnan(vs_surface_inside_spread(surface)));
    vs_table_free(summary);
    vs_surface_free(surface);
    vs_chain_free(chain);
}
END_TEST

START_TEST(the_order_of_the_quotes_does_not_matter)
{
    uint64_t seed = (uint64_t)_i;
    const known_market market = usual_market();
    vs_chain *sorted = known_chain(&market, 2, TIMES), *shuffled = known_chain(&market, 0, NULL);
    vs_table *given;
    ASSERT_OK(vs_chain_quotes(sorted, &given));
    const size_t count = vs_table_row_count(given);
    size_t order[84];
    ck_assert_uint_eq(count, 84);
    for (size_t i = 0; i < count; i++) {
        const size_t j = (size_t)random_uniform(&seed, 0.0, (double)i + 1.0);
        order[i] = i;
        order[i] = order[j];
        order[j] = i;
    }
    for (size_t i = 0; i < count; i++)
        add_one_quote(shuffled, number_in(given, "time", order[i]),
                      text_in(given, "kind", order[i])[0] == 'c' ? VS_CALL : VS_PUT,
                      number_in(given, "strike", order[i]), number_in(given, "bid", order[i]),
                      number_in(given, "ask", order[i]));
    char *texts[2];
    for (int i = 0; i < 2; i++) {
        vs_table *quotes;
        ASSERT_OK(vs_chain_implied_vols(i == 0 ? sorted : shuffled, NULL, &quotes));
        ASSERT_OK(vs_table_format(quotes, VS_TABLE_CSV, &texts[i]));
        vs_table_free(quotes);
    }
    ck_assert(strcmp(texts[0], texts[1]) == 0);
    vs_buffer_free(texts[0]);
    vs_buffer_free(texts[1]);
    vs_table_free(given);
    vs_chain_free(sorted);
    vs_chain_free(shuffled);
}
END_TEST

START_TEST(a_chain_without_a_smile_says_why)
{
    vs_chain *chain;
    vs_surface *surface;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_FAILS(vs_surface_fit(chain, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA, "no quotes");
    add_one_quote(chain, 0.0, VS_CALL, 100, 1.0, 1.1);
    ASSERT_FAILS(vs_surface_fit(chain, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA, "expired");
    add_one_quote(chain, 0.5, VS_CALL, 100, 5.0, 5.1);
    add_one_quote(chain, 0.5, VS_PUT, 100, 5.0, 5.1);
    ASSERT_FAILS(vs_surface_fit(chain, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA, "needs 3");

    vs_table *quotes;
    ASSERT_OK(vs_chain_implied_vols(chain, NULL, &quotes));
    ck_assert_str_eq(text_in(quotes, "dropped", 2), "expiry_skipped");
    ASSERT_NEAR(erf(number_in(quotes, "mid_vol", 2) / 4.0), 0.0505, 1e-14);
    vs_table_free(quotes);
    vs_chain_free(chain);
}
END_TEST

static void assert_fit(const vs_chain *chain, const char *note, double atm_vol)
{
    vs_surface *surface;
    vs_table *summary;
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    ASSERT_OK(vs_surface_summary(surface, &summary));
    ck_assert(note != NULL ? surface_has_note(surface, note) : vs_surface_note_count(surface) == 0);
    if (!isnan(atm_vol)) {
        ASSERT_NEAR(number_in(summary, "atm_vol", 0), atm_vol, 1e-3);
        ASSERT_NEAR(number_in(summary, "implied_yield", 0), usual_market().dividend_yield, 1e-6);
    }
    vs_table_free(summary);
    vs_surface_free(surface);
}

START_TEST(an_update_needs_a_cleared_chain_and_says_so)
{
    known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 1, TIMES);
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    market.atm_vol = 0.4;
    add_known_expiry(chain, &market, TIMES[0]);
    assert_fit(chain, "quoted more than once", 0.25);
    ASSERT_OK(vs_chain_clear_quotes(chain));
    add_known_expiry(chain, &market, TIMES[0]);
    assert_fit(chain, NULL, 0.4);
    vs_chain_free(chain);
}
END_TEST

START_TEST(an_outvoted_expiry_and_a_rate_in_percent_are_noted)
{
    known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 2, TIMES);
    market.atm_vol = 0.6;
    add_known_expiry(chain, &market, 0.5);
    assert_fit(chain, "At time 0.5 the smile misses", NAN);
    ASSERT_OK(vs_chain_set_rate(chain, 4.0));
    assert_fit(chain, "means 400% a year", NAN);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("reports", &tests);
    tcase_add_test(tests, the_quote_table_recovers_the_volatilities_and_greeks);
    tcase_add_test(tests, inside_spread_counts_dropped_quotes_and_only_two_sided_ones);
    tcase_add_test(tests, the_summary_of_a_flat_smile_is_lognormal);
    tcase_add_loop_test(tests, the_order_of_the_quotes_does_not_matter, 0, 3);
    tcase_add_test(tests, a_chain_without_a_smile_says_why);
    tcase_add_test(tests, an_update_needs_a_cleared_chain_and_says_so);
    tcase_add_test(tests, an_outvoted_expiry_and_a_rate_in_percent_are_noted);
    return suite;
}
