#include "chain/chain.h"
#include "support/quotes.h"

static const double TIME = 0.25;

static vs_chain *chain;
static vs_fit_options *options;
static vs_table *quotes;

static void start(void)
{
    const known_market market = usual_market();
    chain = known_chain(&market, 1, &TIME);
    quotes = NULL;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    ASSERT_OK(vs_fit_options_set_method(options, VS_METHOD_LINEAR));
}

static void finish(void)
{
    vs_table_free(quotes);
    vs_fit_options_free(options);
    vs_chain_free(chain);
}

static vsi_quote *quote_at(int32_t kind, double strike)
{
    vsi_quote *quote = chain->expiries[0].quotes;
    while (quote->kind != kind || quote->strike != strike)
        quote++;
    return quote;
}

static void set_quote(int32_t kind, double strike, double bid, double ask)
{
    quote_at(kind, strike)->bid = bid;
    quote_at(kind, strike)->ask = ask;
}

static const char *reason(int32_t kind, double strike)
{
    vs_table_free(quotes);
    ASSERT_OK(vs_chain_implied_vols(chain, options, &quotes));
    ck_assert_uint_eq(vs_table_row_count(quotes), vs_chain_quote_count(chain));
    return text_in(quotes, "dropped", row_of_quote(quotes, kind, strike));
}

static void assert_filter(vs_filter filter, int32_t kind, double strike, const char *name)
{
    ck_assert_str_eq(reason(kind, strike), "");
    ASSERT_OK(vs_fit_options_set_filter(options, filter, 1));
    ck_assert_str_eq(reason(kind, strike), name);
    ck_assert_str_eq(reason(VS_PUT, 98), "");
}

START_TEST(each_faulty_quote_keeps_its_reason)
{
    static const struct {
        int32_t kind;
        double strike, bid, ask;
        const char *reason;
    } cases[] = {
        {VS_PUT, 90, 0.0, 0.0, "empty"},
        {VS_PUT, 90, NAN, NAN, "empty"},
        {VS_PUT, 90, -2.0, -1.0, "empty"},
        {VS_PUT, 90, 1.5, 1.4, "crossed"},
        {VS_PUT, 90, 1.4, 0.0, "no_ask"},
        {VS_PUT, 90, 1.4, INFINITY, "no_ask"},
        {VS_PUT, 90, 0.0, 1.5, "no_bid"},
        {VS_PUT, 90, 95.0, 96.0, "above_upper_bound"},
        {VS_CALL, 80, 15.0, 16.0, "below_intrinsic"},
        {VS_CALL, 80, 20.0, 21.5, "in_the_money"},
    };
    set_quote(cases[_i].kind, cases[_i].strike, cases[_i].bid, cases[_i].ask);
    ck_assert_str_eq(reason(cases[_i].kind, cases[_i].strike), cases[_i].reason);
}
END_TEST

START_TEST(a_strike_without_its_usual_quote_takes_the_other)
{
    set_quote(VS_PUT, 94, 0.0, 0.0);
    assert_filter(VS_FILTER_IN_THE_MONEY, VS_CALL, 94, "in_the_money");
}
END_TEST

START_TEST(of_two_quotes_for_one_option_the_tighter_is_kept)
{
    const vsi_quote tight = *quote_at(VS_PUT, 90);
    set_quote(VS_PUT, 90, 0.5, 3.0);
    add_one_quote(chain, TIME, VS_PUT, 90, tight.bid, tight.ask);
    reason(VS_PUT, 90);
    const size_t first = row_of_quote(quotes, VS_PUT, 90);
    for (size_t row = first; row < first + 2; row++)
        ck_assert_str_eq(text_in(quotes, "dropped", row),
                         number_in(quotes, "ask", row) == 3.0 ? "duplicate" : "");
}
END_TEST

START_TEST(one_side_can_be_fitted_alone)
{
    ASSERT_OK(vs_fit_options_set_side(options, VS_SIDE_CALLS));
    ck_assert_str_eq(reason(VS_CALL, 90), "");
    ck_assert_str_eq(reason(VS_PUT, 90), "other_side");
    ASSERT_OK(vs_fit_options_set_side(options, VS_SIDE_PUTS));
    ck_assert_str_eq(reason(VS_PUT, 110), "");
    ck_assert_str_eq(reason(VS_CALL, 110), "other_side");
}
END_TEST

START_TEST(the_activity_filter_needs_a_known_zero)
{
    quote_at(VS_PUT, 90)->volume = quote_at(VS_PUT, 90)->open_interest = 0.0F;
    quote_at(VS_PUT, 92)->volume = 0.0F;
    quote_at(VS_PUT, 92)->open_interest = 7.0F;
    assert_filter(VS_FILTER_NO_ACTIVITY, VS_PUT, 90, "no_activity");
    ck_assert_str_eq(reason(VS_PUT, 92), "");
}
END_TEST

START_TEST(the_parity_filter_drops_both_legs)
{
    set_quote(VS_CALL, 90, 13.0, 13.2);
    assert_filter(VS_FILTER_PARITY, VS_PUT, 90, "parity");
    ck_assert_str_eq(reason(VS_CALL, 90), "parity");
}
END_TEST

/* Settlements of a fine tick, each call up to two cents from its put, and one far from it. */
START_TEST(the_parity_filter_allows_single_prices_their_usual_scatter)
{
    const known_market market = usual_market();
    chain->expiries[0].quote_count = 0;
    for (int i = 0; i < 42; i++) {
        const int32_t kind = i % 2 == 0 ? VS_CALL : VS_PUT;
        const double strike = 90.0 + (i >> 1);
        const double error = kind == VS_PUT ? 0.0 : strike == 95.0 ? 0.3 : 0.02 * sin(i);
        const double price = round(1e4 * (known_price(&market, kind, strike, TIME) + error)) / 1e4;
        ASSERT_OK(vs_chain_add_prices(chain, TIME, 1, &kind, &strike, &price, NULL));
    }
    ASSERT_OK(vs_fit_options_set_filter(options, VS_FILTER_PARITY, 1));
    for (int strike = 90; strike <= 110; strike++)
        ck_assert_int_eq(strcmp(reason(VS_PUT, strike), "parity") == 0, strike == 95);
}
END_TEST

START_TEST(the_tick_filter_finds_the_step_of_the_prices)
{
    for (size_t i = 0; i < chain->expiries[0].quote_count; i++) {
        vsi_quote *quote = &chain->expiries[0].quotes[i];
        quote->bid = floor(20.0 * quote->bid) / 20.0;
        quote->ask = ceil(20.0 * quote->ask) / 20.0;
    }
    set_quote(VS_PUT, 80, 0.05, 0.4);
    set_quote(VS_PUT, 82, 0.10, 0.5);
    assert_filter(VS_FILTER_MINIMUM_TICK, VS_PUT, 80, "minimum_tick");
    ck_assert_str_eq(reason(VS_PUT, 82), "");
    ck_assert_str_ne(reason(VS_CALL, 80), "");
}
END_TEST

START_TEST(the_butterfly_filter_drops_the_dear_middle)
{
    const double neighbours = 0.5 * (quote_at(VS_PUT, 88)->ask + quote_at(VS_PUT, 92)->ask);
    set_quote(VS_PUT, 90, neighbours + 0.01, neighbours + 0.05);
    assert_filter(VS_FILTER_BUTTERFLY, VS_PUT, 90, "butterfly");
    ck_assert_str_eq(reason(VS_PUT, 92), "");
}
END_TEST

START_TEST(the_early_exercise_filter_weighs_dividends_against_interest)
{
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    ASSERT_OK(vs_fit_options_set_side(options, VS_SIDE_CALLS));
    ASSERT_OK(vs_fit_options_set_filter(options, VS_FILTER_EARLY_EXERCISE, 1));
    ASSERT_OK(vs_chain_set_spot(chain, 100.0));
    ASSERT_OK(vs_chain_set_forward(chain, TIME, 100.6, 0.99)); /* 0.41 against 0.96 */
    ck_assert_str_eq(reason(VS_CALL, 96), "");
    ASSERT_OK(vs_chain_set_forward(chain, TIME, 99.0, 0.99)); /* 1.99 against 0.96 */
    ck_assert_str_eq(reason(VS_CALL, 96), "early_exercise");
    ck_assert_str_eq(reason(VS_CALL, 104), "");
}
END_TEST

START_TEST(a_thin_expiry_is_skipped_and_the_others_go_on)
{
    known_market thin = usual_market();
    thin.strike_count = 4;
    add_known_expiry(chain, &thin, 1.0);
    thin.strike_count = 2;
    add_known_expiry(chain, &thin, 2.0);
    add_one_quote(chain, -0.01, VS_CALL, 100, 1.0, 1.1);
    add_one_quote(chain, 3.0, VS_CALL, 100, 0.0, 0.0);
    ASSERT_OK(vs_fit_options_set_filter(options, VS_FILTER_FEW_STRIKES, _i));
    vs_surface *surface;
    vs_table *skipped;
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    ASSERT_OK(vs_surface_skipped(surface, &skipped));
    ck_assert_uint_eq(vs_surface_smile_count(surface), 2 - (size_t)_i);
    ck_assert_uint_eq(vs_table_row_count(skipped), 3 + (size_t)_i);
    ck_assert_str_eq(text_in(skipped, "reason", 0), "expired");
    ck_assert_ptr_nonnull(strstr(text_in(skipped, "reason", 1), _i ? "needs 5" : "needs 3"));
    ck_assert_ptr_nonnull(strstr(text_in(skipped, "reason", 2 + (size_t)_i), "empty"));
    vs_table_free(skipped);
    vs_surface_free(surface);
}
END_TEST

START_TEST(settlements_at_the_floor_are_only_upper_bounds)
{
    known_market market = usual_market();
    chain->expiries[0].quote_count = 0;
    for (int i = 0; i < 60; i++) {
        const int32_t kind = i % 2 == 0 ? VS_CALL : VS_PUT;
        const double strike = 20.0 + 5.0 * (i >> 1);
        const double price =
            fmax(round(100.0 * known_price(&market, kind, strike, 0.05)) / 100, 0.1);
        ASSERT_OK(vs_chain_add_prices(chain, 0.05, 1, &kind, &strike, &price, NULL));
    }
    ck_assert_str_eq(reason(VS_PUT, 40), "minimum_tick");
    ck_assert_str_eq(reason(VS_PUT, 95), "");
}
END_TEST

START_TEST(old_trades_do_not_stand_in_for_an_empty_market)
{
    known_market market = usual_market();
    market.half_spread = 0.0;
    add_known_expiry(chain, &market, 1.0);
    vs_surface *surface;
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    ck_assert_uint_eq(vs_surface_smile_count(surface), 2);
    vs_surface_free(surface);

    for (size_t i = 0; i < chain->expiries[1].quote_count; i++)
        chain->expiries[1].quotes[i].bid = chain->expiries[1].quotes[i].ask = 0.0;
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    ck_assert_uint_eq(vs_surface_smile_count(surface), 1);
    vs_surface_free(surface);

    chain->expiries[0].quote_count = 0;
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    ck_assert(surface_has_note(surface, "may be stale"));
    vs_surface_free(surface);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("screening", &tests);
    tcase_add_checked_fixture(tests, start, finish);
    tcase_add_loop_test(tests, each_faulty_quote_keeps_its_reason, 0, 10);
    tcase_add_test(tests, a_strike_without_its_usual_quote_takes_the_other);
    tcase_add_test(tests, of_two_quotes_for_one_option_the_tighter_is_kept);
    tcase_add_test(tests, one_side_can_be_fitted_alone);
    tcase_add_test(tests, the_activity_filter_needs_a_known_zero);
    tcase_add_test(tests, the_parity_filter_drops_both_legs);
    tcase_add_test(tests, the_parity_filter_allows_single_prices_their_usual_scatter);
    tcase_add_test(tests, the_tick_filter_finds_the_step_of_the_prices);
    tcase_add_test(tests, the_butterfly_filter_drops_the_dear_middle);
    tcase_add_test(tests, the_early_exercise_filter_weighs_dividends_against_interest);
    tcase_add_loop_test(tests, a_thin_expiry_is_skipped_and_the_others_go_on, 0, 2);
    tcase_add_test(tests, settlements_at_the_floor_are_only_upper_bounds);
    tcase_add_test(tests, old_trades_do_not_stand_in_for_an_empty_market);
    return suite;
}
