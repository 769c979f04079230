#include "support/quotes.h"

static const double TIMES[] = {2.0 / 365.0, 0.1, 0.5, 2.0};

static vs_table *summary_of(const vs_chain *chain, vs_forward_source source, const char *note)
{
    vs_fit_options *options;
    vs_surface *surface;
    vs_table *summary;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    ASSERT_OK(vs_fit_options_set_method(options, VS_METHOD_LINEAR));
    ASSERT_OK(vs_fit_options_set_forward_source(options, source));
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    ASSERT_OK(vs_surface_summary(surface, &summary));
    ck_assert(note == NULL || surface_has_note(surface, note));
    vs_surface_free(surface);
    vs_fit_options_free(options);
    return summary;
}

static void assert_market(const vs_table *summary, size_t row, const known_market *market,
                          const char *source, double tolerance)
{
    const double time = number_in(summary, "time", row);
    ck_assert_str_eq(text_in(summary, "forward_source", row), source);
    ASSERT_NEAR(number_in(summary, "forward", row) / known_forward(market, time), 1.0, tolerance);
    ASSERT_NEAR(number_in(summary, "discount", row), exp(-market->rate * time), tolerance);
}

START_TEST(parity_recovers_the_market_despite_a_stale_spot)
{
    static const double rates[] = {0.04, -0.008, 0.0, 0.35};
    known_market market = usual_market();
    market.rate = rates[_i % 4];
    market.half_spread = _i < 4 ? 0.01 : 0.0;
    vs_chain *chain = known_chain(&market, 4, TIMES);
    ASSERT_OK(vs_chain_set_spot(chain, 101.5));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    for (size_t row = 0; row < 4; row++)
        assert_market(summary, row, &market, "parity", 1e-9);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

/* Middles lie anywhere in the spread, and one call in ten is stale by far more. */
static void add_noisy_expiry(vs_chain *chain, const known_market *market, double time,
                             uint64_t *seed)
{
    for (int strike = 80; strike <= 120; strike++) {
        for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
            double price = known_price(market, kind, strike, time);
            const double half = 0.02 + 0.005 * price;
            price += random_uniform(seed, -0.7, 0.7) * half;
            price += kind == VS_CALL && random_uniform(seed, 0.0, 1.0) < 0.1 ? 1.5 : 0.0;
            add_one_quote(chain, time, kind, strike, fmax(price - half, 0.0), price + half);
        }
    }
}

START_TEST(noisy_and_stale_quotes_leave_forwards_and_pooled_rates_close)
{
    uint64_t seed = (uint64_t)_i;
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    for (size_t i = 0; i < 4; i++)
        add_noisy_expiry(chain, &market, TIMES[i], &seed);
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    for (size_t row = 0; row < 4; row++) {
        ASSERT_NEAR(number_in(summary, "forward", row), known_forward(&market, TIMES[row]), 0.08);
        /* Alone, the two-day expiry would be off by tens of percent. */
        ASSERT_NEAR(number_in(summary, "rate", row), market.rate, 0.01);
    }
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_rate_that_the_quotes_cannot_show_is_noted)
{
    uint64_t seed = 1;
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    add_noisy_expiry(chain, &market, TIMES[0], &seed);
    vs_table_free(summary_of(chain, VS_FORWARD_AUTOMATIC, "--rate"));
    vs_chain_free(chain);
}
END_TEST

START_TEST(spot_and_rates_serve_only_while_the_quotes_agree)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 4, TIMES);
    ASSERT_OK(vs_chain_set_rate(chain, market.rate));
    ASSERT_OK(vs_chain_set_dividend_yield(chain, market.dividend_yield));
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    assert_market(summary, 3, &market, "spot", 1e-14);
    vs_table_free(summary);

    ASSERT_OK(vs_chain_set_spot(chain, 101.0));
    summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    assert_market(summary, 3, &market, "parity", 1e-12);
    vs_table_free(summary);

    summary = summary_of(chain, VS_FORWARD_SPOT, NULL);
    ASSERT_NEAR(number_in(summary, "forward", 3), 1.01 * known_forward(&market, 2.0), 1e-12);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_stated_forward_and_discount_are_kept)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 4, TIMES);
    ASSERT_OK(vs_chain_set_forward(chain, 0.5, 101.3, 0.98));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    ck_assert_str_eq(text_in(summary, "forward_source", 2), "stated");
    ck_assert(number_in(summary, "forward", 2) == 101.3);
    ck_assert(number_in(summary, "discount", 2) == 0.98);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(an_expiry_without_pairs_takes_its_neighbours_carry)
{
    known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 4, TIMES);
    market.only_kind = VS_PUT;
    add_known_expiry(chain, &market, 1.0);
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    assert_market(summary, 3, &market, "neighbours", 1e-9);
    ck_assert(number_in(summary, "used", 3) == 12.0); /* the puts below the forward */
    vs_table_free(summary);

    /* Not so where only parity is allowed, or where each expiry has its own future. */
    summary = summary_of(chain, VS_FORWARD_PARITY, NULL);
    ck_assert_uint_eq(vs_table_row_count(summary), 4);
    vs_table_free(summary);
    ASSERT_OK(vs_chain_set_futures(chain, 1));
    ASSERT_OK(vs_chain_set_spot(chain, 100.0));
    summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    ck_assert_uint_eq(vs_table_row_count(summary), 4);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(before_the_first_pair_the_spot_is_the_neighbour)
{
    known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 1, &TIMES[3]);
    market.only_kind = VS_CALL;
    add_known_expiry(chain, &market, 0.5);
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    assert_market(summary, 0, &market, "neighbours", 1e-3); /* 2% off without the spot */
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(calls_alone_need_a_spot)
{
    known_market market = usual_market();
    market.only_kind = VS_CALL;
    market.dividend_yield = 0.0;
    vs_chain *chain = known_chain(&market, 1, &TIMES[2]);
    vs_surface *surface;
    ASSERT_FAILS(vs_surface_fit(chain, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA, "--spot");
    ck_assert_ptr_null(surface);
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    ASSERT_OK(vs_chain_set_rate(chain, market.rate));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, "no dividend yield");
    assert_market(summary, 0, &market, "spot", 1e-14);
    ASSERT_NEAR(number_in(summary, "atm_vol", 0), market.atm_vol, 1e-4);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(strikes_in_other_units_than_the_premiums_are_refused)
{
    static const double scales[] = {1000.0, 100.0, 10.0, 0.01};
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    for (int strike = 90; strike <= 110; strike += 5) {
        for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
            const double price = known_price(&market, kind, strike, 0.25);
            add_one_quote(chain, 0.25, kind, strike * scales[_i], 0.99 * price, 1.01 * price);
        }
    }
    vs_surface *surface;
    ck_assert_int_eq(vs_surface_fit(chain, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA);
    ck_assert_ptr_nonnull(strstr(vs_last_error(), "(--strike-scale)"));
    vs_chain_free(chain);
}
END_TEST

START_TEST(strikes_from_before_a_split_do_not_set_the_forward)
{
    const known_market market = usual_market();
    known_market before = market;
    before.spot *= 4.0;
    before.low_strike *= 4.0;
    before.high_strike *= 4.0;
    before.strike_count *= 2;
    vs_chain *chain = known_chain(&market, 1, &TIMES[1]);
    add_known_expiry(chain, &before, TIMES[1]);
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    assert_market(summary, 0, &market, "parity", 1e-9);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(calls_without_bids_do_not_drag_the_forward_down)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    for (int strike = 80; strike <= 120; strike++) {
        const double call = known_price(&market, VS_CALL, strike, 0.1),
                     put = known_price(&market, VS_PUT, strike, 0.1);
        add_one_quote(chain, 0.1, VS_CALL, strike, 0.0, 1.01 * call);
        add_one_quote(chain, 0.1, VS_PUT, strike, 0.99 * put, 1.01 * put);
    }
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, NULL);
    ASSERT_NEAR(number_in(summary, "forward", 0), known_forward(&market, 0.1), 0.3);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_spot_far_from_the_forward_is_noted)
{
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 1, &TIMES[1]);
    ASSERT_OK(vs_chain_set_spot(chain, 4.0 * market.spot));
    vs_table *summary = summary_of(chain, VS_FORWARD_AUTOMATIC, "far from the spot");
    assert_market(summary, 0, &market, "parity", 1e-9);
    vs_table_free(summary);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("forwards", &tests);
    tcase_add_loop_test(tests, parity_recovers_the_market_despite_a_stale_spot, 0, 8);
    tcase_add_loop_test(tests, noisy_and_stale_quotes_leave_forwards_and_pooled_rates_close, 0, 25);
    tcase_add_test(tests, a_rate_that_the_quotes_cannot_show_is_noted);
    tcase_add_test(tests, spot_and_rates_serve_only_while_the_quotes_agree);
    tcase_add_test(tests, a_stated_forward_and_discount_are_kept);
    tcase_add_test(tests, an_expiry_without_pairs_takes_its_neighbours_carry);
    tcase_add_test(tests, before_the_first_pair_the_spot_is_the_neighbour);
    tcase_add_test(tests, calls_alone_need_a_spot);
    tcase_add_loop_test(tests, strikes_in_other_units_than_the_premiums_are_refused, 0, 4);
    tcase_add_test(tests, strikes_from_before_a_split_do_not_set_the_forward);
    tcase_add_test(tests, calls_without_bids_do_not_drag_the_forward_down);
    tcase_add_test(tests, a_spot_far_from_the_forward_is_noted);
    return suite;
}
