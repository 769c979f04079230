/* Real American chains, on stocks and on a future. */
#include "support/quotes.h"

#include <stdio.h>

/* `rate` is roughly the money market's on the day. */
static const struct {
    const char *name, *expiry;
    double rate, least_inside;
} FILES[] = {
    {"cboe/aapl_2019-08-25_old.dat", NULL, 0.02, 0.99},
    {"yahoo/aapl_2025-10-06_snakecase.csv", NULL, 0.04, 0.99},
    {"yahoo/spy_2025-08-26_yfinance.csv", NULL, 0.043, 0.96},
    {"other/barchart_wti_2025-09-08.csv", "2025-12-16", 0.042, 0.99},
};

static vs_surface *fit_file(size_t index)
{
    vs_read_options *options;
    vs_chain *chain;
    vs_surface *surface;
    ASSERT_OK(vs_read_options_create(&options));
    ASSERT_OK(vs_read_options_set_expiry(options, FILES[index].expiry));
    ASSERT_OK(vs_chain_read(market_file(FILES[index].name), options, &chain));
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    vs_chain_free(chain);
    vs_read_options_free(options);
    return surface;
}

START_TEST(rates_are_sane_and_quotes_are_met)
{
    vs_surface *surface = fit_file((size_t)_i);
    ck_assert_int_eq(vs_surface_exercise(surface), VS_EXERCISE_AMERICAN);
    ck_assert_double_ge(vs_surface_inside_spread(surface), FILES[_i].least_inside);
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        ASSERT_NEAR(-log(vs_smile_discount(smile)) / vs_smile_time(smile), FILES[_i].rate, 0.012);
    }
    vs_surface_free(surface);
}
END_TEST

/* As a user would: from the file's spot and each smile's forward, discount and volatility. */
static double price_back(const vs_smile *smile, vs_kind kind, double strike)
{
    const double spot = vs_smile_spot(smile), time = vs_smile_time(smile);
    const double rate = -log(vs_smile_discount(smile)) / time;
    const double yield = rate - log(vs_smile_forward(smile) / spot) / time;
    vs_pricer *pricer;
    double vol, price;
    ASSERT_OK(vs_smile_vol(smile, strike, &vol));
    ASSERT_OK(vs_pricer_create(VS_MODEL_AMERICAN, spot, rate, yield, &pricer));
    ASSERT_OK(vs_pricer_price(pricer, kind, strike, time, vol, &price));
    vs_pricer_free(pricer);
    return price;
}

START_TEST(apple_priced_back_as_american_is_inside_its_spreads)
{
    vs_surface *surface = fit_file(0);
    vs_table *quotes;
    ASSERT_OK(vs_surface_quotes(surface, &quotes));
    ck_assert_uint_eq(vs_surface_smile_count(surface), 16);
    size_t counted = 0, inside = 0, expiry = 0;
    for (size_t row = 0; row < vs_table_row_count(quotes); row++) {
        expiry += number_in(quotes, "time", row) > vs_smile_time(vs_surface_smile(surface, expiry));
        const vs_smile *smile = vs_surface_smile(surface, expiry);
        const vs_kind kind = strcmp(text_in(quotes, "kind", row), "call") == 0 ? VS_CALL : VS_PUT;
        const double strike = number_in(quotes, "strike", row);
        const double bid = number_in(quotes, "bid", row), ask = number_in(quotes, "ask", row);
        if (!(bid > 0.0 && ask > bid) || kind * (strike - vs_smile_forward(smile)) < 0.0)
            continue;
        const double price = price_back(smile, kind, strike);
        counted++;
        inside += price >= bid && price <= ask;
    }
    printf("%zu of %zu quotes are inside\n", inside, counted);
    fflush(stdout);
    ck_assert_uint_gt(counted, 500);
    ck_assert_uint_ge(100 * inside, 99 * counted);
    vs_table_free(quotes);
    vs_surface_free(surface);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("american market chains", &tests);
    tcase_add_loop_test(tests, rates_are_sane_and_quotes_are_met, 0, sizeof FILES / sizeof *FILES);
    tcase_add_test(tests, apple_priced_back_as_american_is_inside_its_spreads);
    return suite;
}
