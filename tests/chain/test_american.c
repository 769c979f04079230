/* Synthetic American chains, priced by the model that test_pricing_american checks. */
#include "support/quotes.h"

/* 0.02 volatility points. */
#define VOL_TOLERANCE 2e-4

static const double TIMES[] = {7.0 / 365.0, 0.1, 0.25, 0.5, 1.0, 1.25};

typedef struct setting {
    double rate, yield;
    double spot_given, rate_given, yield_given; /* or NaN */
    size_t first, count;                        /* of TIMES */
    int32_t only_kind;
    bool futures;
    const char *note;
} setting;

static const setting SETTINGS[] = {
    {0.05, 0.02, 100.0, 0.05, NAN, 0, 6, 0, false, NULL},
    {0.05, 0.003, 100.0, 0.05, NAN, 0, 6, 0, false, NULL},
    {0.05, 0.02, 100.0, NAN, NAN, 0, 6, 0, false, NULL},
    {0.05, 0.02, NAN, 0.05, NAN, 0, 6, 0, false, "forwards imply"},
    {0.05, 0.0, NAN, NAN, NAN, 0, 6, 0, false, "forwards imply"},
    {0.03, 0.06, NAN, NAN, NAN, 3, 3, 0, false, "forwards imply"},
    {0.04, 0.25, 100.0, NAN, NAN, 0, 5, 0, false, NULL},
    {-0.008, 0.03, 100.0, NAN, NAN, 0, 6, 0, false, NULL},
    {0.12, 0.04, 101.5, NAN, NAN, 0, 6, 0, false, "stale"},
    {0.05, 0.03, 100.0, NAN, NAN, 4, 1, 0, false, NULL},
    {0.05, 0.03, NAN, NAN, 0.03, 4, 1, 0, false, "yield of 3.00%"},
    {0.05, 0.0, NAN, NAN, NAN, 4, 1, 0, false, "Supply the spot"},
    {0.05, 0.02, 100.0, 0.05, 0.02, 0, 6, VS_PUT, false, NULL},
    {0.05, 0.05, NAN, 0.05, NAN, 0, 6, 0, true, NULL},
    {0.05, 0.05, NAN, NAN, NAN, 0, 6, 0, true, NULL},
    {0.05, 0.05, 100.0, 0.05, NAN, 3, 1, VS_CALL, true, NULL},
};

static known_market market_of(const setting *given)
{
    known_market market = usual_market();
    market.rate = given->rate;
    market.dividend_yield = given->yield;
    return market;
}

static double strike_at(const known_market *market, double time, int step)
{
    return known_forward(market, time) * exp(0.1 * (step + 0.3) * market->atm_vol * sqrt(time));
}

/* With `noise`, a middle lies anywhere within that share of its half spread. */
static vs_chain *american_chain(const setting *given, double noise, uint64_t seed)
{
    const known_market market = market_of(given);
    vs_chain *chain = known_chain(&market, 0, NULL);
    vs_pricer *pricer;
    ASSERT_OK(vs_pricer_create(VS_MODEL_AMERICAN, market.spot, given->rate, given->yield, &pricer));
    for (size_t i = given->first; i < given->first + given->count; i++) {
        for (int step = -20; step <= 20; step++) {
            const double strike = strike_at(&market, TIMES[i], step);
            for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
                double price;
                ASSERT_THAT(vs_pricer_price(pricer, kind, strike, TIMES[i],
                                            known_vol(&market, strike, TIMES[i]), &price) == VS_OK,
                            "no price");
                const double half = noise > 0.0 ? 0.005 * price + 0.002 : 1e-3;
                price += noise * half * random_uniform(&seed, -1.0, 1.0);
                if (kind != -given->only_kind)
                    add_one_quote(chain, TIMES[i], kind, strike, price - half, price + half);
            }
        }
    }
    vs_pricer_free(pricer);
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    ASSERT_OK(vs_chain_set_futures(chain, given->futures));
    ASSERT_OK(vs_chain_set_spot(chain, given->spot_given));
    ASSERT_OK(vs_chain_set_rate(chain, given->rate_given));
    ASSERT_OK(vs_chain_set_dividend_yield(chain, given->yield_given));
    return chain;
}

static double worst_vol_error(const vs_surface *surface, const known_market *market)
{
    double worst = 0.0;
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        const double time = vs_smile_time(smile);
        for (int step = -15; step <= 5; step++) {
            const double strike = strike_at(market, time, step);
            double vol;
            ASSERT_THAT(vs_smile_vol(smile, strike, &vol) == VS_OK, "%s", vs_last_error());
            worst = fmax(worst, fabs(vol - known_vol(market, strike, time)));
        }
    }
    return worst;
}

START_TEST(the_smile_and_the_market_are_recovered)
{
    const setting *given = &SETTINGS[_i];
    const known_market market = market_of(given);
    vs_chain *chain = american_chain(given, 0.0, 0);
    vs_surface *surface;
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    ck_assert_uint_eq(vs_surface_smile_count(surface), given->count);
    for (size_t i = 0; i < given->count; i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        const double time = vs_smile_time(smile);
        ASSERT_NEAR(vs_smile_forward(smile) / known_forward(&market, time), 1.0, 2e-5);
        ASSERT_NEAR(vs_smile_discount(smile), exp(-given->rate * time), 1e-4);
    }
    ASSERT_NEAR(worst_vol_error(surface, &market), 0.0, VOL_TOLERANCE);
    ASSERT_NEAR(vs_surface_inside_spread(surface), 1.0, 0.0);
    ck_assert(given->note ? surface_has_note(surface, given->note)
                          : !surface_has_note(surface, "Early exercise"));
    ck_assert(!surface_has_note(surface, "cash dividend"));
    vs_surface_free(surface);
    vs_chain_free(chain);
}
END_TEST

START_TEST(noisy_quotes_leave_the_market_close)
{
    const setting *given = &SETTINGS[2 + _i];
    const known_market market = market_of(given);
    vs_chain *chain = american_chain(given, 0.7, (uint64_t)_i);
    vs_surface *surface;
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    const vs_smile *last = vs_surface_smile(surface, given->count - 1);
    const double time = vs_smile_time(last);
    ASSERT_NEAR(-log(vs_smile_discount(last)) / time, given->rate, 0.01);
    ASSERT_NEAR(worst_vol_error(surface, &market), 0.0, 2e-3);
    vs_surface_free(surface);
    vs_chain_free(chain);
}
END_TEST

/* The fit knows only smooth yields. Here the stock pays 1.2 a quarter, and the tree prices it. */
START_TEST(cash_dividends_leave_the_rate_sane)
{
    const double dates[] = {0.05, 0.3, 0.55, 0.8, 1.05}, amounts[] = {1.2, 1.2, 1.2, 1.2, 1.2};
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    vs_pricer *tree;
    vs_surface *surface;
    ASSERT_OK(vs_pricer_create(VS_MODEL_BINOMIAL, 100.0, 0.05, 0.0, &tree));
    ASSERT_OK(vs_pricer_set_dividends(tree, 5, dates, amounts));
    for (size_t i = 1; i < 6; i++) {
        for (int strike = 70; strike <= 130; strike += 3) {
            for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
                double price;
                ASSERT_OK(vs_pricer_price(tree, kind, strike, TIMES[i], 0.28, &price));
                add_one_quote(chain, TIMES[i], kind, strike, fmax(0.99 * price - 0.02, 0.0),
                              1.01 * price + 0.02);
            }
        }
    }
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    for (size_t i = 0; i < 5; i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        double vol;
        ASSERT_NEAR(-log(vs_smile_discount(smile)) / vs_smile_time(smile), 0.05, 0.02);
        ASSERT_OK(vs_smile_vol(smile, 100.0, &vol));
        ASSERT_NEAR(vol, 0.28, 0.005);
    }
    vs_surface_free(surface);
    vs_pricer_free(tree);
    vs_chain_free(chain);
}
END_TEST

/* The first expiry is 3 days away and the ex-date 8, with or without a spot. */
START_TEST(an_expiry_before_an_ex_date_is_untouched_by_it)
{
    const double days[] = {3.0, 10.0, 17.0, 24.0, 45.0}, date = 8.0 / 365.0, amount = 0.8;
    const known_market market = usual_market();
    vs_chain *chain = known_chain(&market, 0, NULL);
    vs_pricer *tree;
    vs_surface *surface;
    ASSERT_OK(vs_pricer_create(VS_MODEL_BINOMIAL, 100.0, 0.05, 0.0, &tree));
    ASSERT_OK(vs_pricer_set_dividends(tree, 1, &date, &amount));
    for (size_t i = 0; i < 5; i++) {
        for (int strike = 95; strike <= 105; strike++) {
            for (int32_t kind = VS_PUT; kind <= VS_CALL; kind += 2) {
                double price;
                ASSERT_OK(vs_pricer_price(tree, kind, strike, days[i] / 365.0, 0.18, &price));
                add_one_quote(chain, days[i] / 365.0, kind, strike, fmax(price - 0.01, 0.0),
                              price + 0.01);
            }
        }
    }
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    ASSERT_OK(vs_chain_set_spot(chain, _i == 0 ? 100.0 : NAN));
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    double vol;
    ASSERT_OK(vs_smile_vol(vs_surface_smile(surface, 0), 100.0, &vol));
    ASSERT_NEAR(vol, 0.18, 1e-3);
    ck_assert(!surface_has_note(surface, "stale"));
    ck_assert(surface_has_note(surface, "cash dividend"));
    vs_surface_free(surface);
    vs_pricer_free(tree);
    vs_chain_free(chain);
}
END_TEST

START_TEST(taking_the_quotes_as_european_is_far_off)
{
    const known_market market = market_of(&SETTINGS[0]);
    vs_chain *chain = american_chain(&SETTINGS[0], 0.0, 0);
    vs_surface *surface;
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_EUROPEAN));
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    ck_assert_double_gt(worst_vol_error(surface, &market), 10.0 * VOL_TOLERANCE);
    vs_surface_free(surface);
    vs_chain_free(chain);
}
END_TEST

START_TEST(calls_and_puts_get_one_volatility_and_american_greeks)
{
    const setting given = {0.08, 0.01, 100.0, NAN, NAN, 4, 1, 0, false, NULL};
    const known_market market = market_of(&given);
    vs_chain *chain = american_chain(&given, 0.0, 0);
    vs_table *quotes;
    vs_pricer *pricer;
    ASSERT_OK(vs_chain_implied_vols(chain, NULL, &quotes));
    ASSERT_OK(vs_pricer_create(VS_MODEL_AMERICAN, market.spot, given.rate, given.yield, &pricer));
    for (int step = -5; step <= 5; step++) {
        const double strike = strike_at(&market, 1.0, step), vol = known_vol(&market, strike, 1.0);
        const size_t put = row_of_quote(quotes, VS_PUT, strike);
        double greeks[2];
        ASSERT_OK(vs_pricer_greeks(pricer, VS_PUT, strike, 1.0, vol, 2, greeks));
        ASSERT_NEAR(number_in(quotes, "mid_vol", put), vol, VOL_TOLERANCE);
        ASSERT_NEAR(number_in(quotes, "mid_vol", row_of_quote(quotes, VS_CALL, strike)), vol,
                    VOL_TOLERANCE);
        ASSERT_NEAR(number_in(quotes, "delta", put), greeks[VS_GREEK_DELTA], 1e-3);
    }
    vs_pricer_free(pricer);
    vs_table_free(quotes);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("american chains", &tests);
    tcase_add_loop_test(tests, the_smile_and_the_market_are_recovered, 0,
                        sizeof SETTINGS / sizeof *SETTINGS);
    tcase_add_loop_test(tests, noisy_quotes_leave_the_market_close, 0, 5);
    tcase_add_test(tests, cash_dividends_leave_the_rate_sane);
    tcase_add_loop_test(tests, an_expiry_before_an_ex_date_is_untouched_by_it, 0, 2);
    tcase_add_test(tests, taking_the_quotes_as_european_is_far_off);
    tcase_add_test(tests, calls_and_puts_get_one_volatility_and_american_greeks);
    return suite;
}
