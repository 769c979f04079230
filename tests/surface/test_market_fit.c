/* The default fit on real chains and published smiles. It prints the figures that it checks. */
#include "support/fit_checks.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    GRID = 1201
};

static const char *const spx_2022 = "cboe/spx_2022-06-11_new.csv";

static vs_surface *fit_chain(vs_chain *chain)
{
    vs_surface *surface;
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    vs_chain_free(chain);
    return surface;
}

/* The first chain in the file. */
static vs_surface *fit_file(const char *path)
{
    vs_reader *reader;
    vs_chain *chain;
    ASSERT_OK(vs_reader_create(NULL, &reader));
    ASSERT_OK(vs_reader_add_file(reader, path));
    ASSERT_OK(vs_reader_next(reader, &chain));
    vs_reader_free(reader);
    return fit_chain(chain);
}

static const double *column(const vs_table *table, const char *name)
{
    size_t index;
    ASSERT_OK(vs_table_find_column(table, name, &index));
    return vs_table_numbers(table, index);
}

static void assert_one_mode_each(const vs_surface *surface, const char *name)
{
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++)
        ASSERT_THAT(mode_count(vs_surface_smile(surface, i), 1e-6) == 1,
                    "%s: expiry %zu has several modes", name, i);
}

static const struct {
    const char *name;
    double least_inside;
    bool calendar, one_mode;
} chains[] = {
    {"cboe/spx_2022-06-11_new.csv", 0.995, true, true},
    {"cboe/spx_2026-03-14_new.csv", 0.995, true, true},
    {"cboe/spx_2020-03-22_old.dat", 0.985, true, true},
    {"smiles/gatheral_spx_2023-02-15_ivols.csv", 0.995, true, true},
    {"cboe/spx_2011-01-24_oldest.csv", 0.985, true, false},
    {"cboe/aapl_2019-08-25_old.dat", 0.985, true, false},
    {"yahoo/spy_2025-08-26_yfinance.csv", 0.97, true, false},
    {"deribit/btc_2020-05-21_api.csv", 0.985, true, false},
    {"cboe/vix_2016-06-01_eod.csv", 0.985, false, false},
};

START_TEST(chains_are_fitted_inside_their_spreads_without_arbitrage)
{
    const char *name = chains[_i].name;
    vs_surface *surface = fit_file(market_file(name));
    printf("%s: %.2f%% inside\n", name, 100.0 * vs_surface_inside_spread(surface));
    ck_assert_double_ge(vs_surface_inside_spread(surface), chains[_i].least_inside);
    ck_assert(!surface_has_note(surface, "could be proven"));
    ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, chains[_i].calendar, GRID), name);
    if (chains[_i].one_mode)
        assert_one_mode_each(surface, name);
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++)
        assert_sound_density(vs_surface_smile(surface, i), name);
    vs_surface_free(surface);
}
END_TEST

START_TEST(every_day_of_the_panel_is_fitted)
{
    glob_t days;
    ck_assert_int_eq(glob(market_file("panels/spx_daily_2019/*.gz"), 0, NULL, &days), 0);
    double least = 1.0;
    for (size_t i = 0; i < days.gl_pathc; i++) {
        vs_surface *surface = fit_file(days.gl_pathv[i]);
        least = fmin(least, vs_surface_inside_spread(surface));
        ASSERT_THAT(vs_surface_inside_spread(surface) >= 0.995, "%s", days.gl_pathv[i]);
        ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, 101), days.gl_pathv[i]);
        assert_one_mode_each(surface, days.gl_pathv[i]);
        vs_surface_free(surface);
    }
    printf("%zu days of 2019: at least %.2f%% inside\n", days.gl_pathc, 100.0 * least);
    globfree(&days);
}
END_TEST

typedef enum treatment {
    LEAVE_OUT_EVERY_SECOND_STRIKE,
    CORRUPT_ONE_IN_A_HUNDRED,
    GIVE_MIDDLES_ONLY
} treatment;

typedef struct quote {
    int32_t kind;
    double time, strike, bid, ask;
    bool scored, marked; /* two-sided and out of the money; left out or corrupted */
} quote;

/* The quotes of the 2022 chain, by time and strike. */
static quote *read_quotes(size_t *count)
{
    vs_surface *surface = fit_file(market_file(spx_2022));
    vs_table *table;
    ASSERT_OK(vs_surface_quotes(surface, &table));
    const double *times = column(table, "time"), *strikes = column(table, "strike");
    const double *bids = column(table, "bid"), *asks = column(table, "ask");
    const double *forwards = column(table, "forward");
    size_t kinds;
    ASSERT_OK(vs_table_find_column(table, "kind", &kinds));
    quote *quotes = calloc(vs_table_row_count(table), sizeof *quotes);
    *count = 0;
    for (size_t i = 0; i < vs_table_row_count(table); i++) {
        const int32_t kind = strcmp(vs_table_text(table, kinds, i), "call") == 0 ? VS_CALL : VS_PUT;
        const bool scored =
            bids[i] > 0.0 && asks[i] > bids[i] && kind * (strikes[i] - forwards[i]) > 0.0;
        if (times[i] > 0.0)
            quotes[(*count)++] =
                (quote){kind, times[i], strikes[i], bids[i], asks[i], scored, false};
    }
    vs_table_free(table);
    vs_surface_free(surface);
    return quotes;
}

static const vs_smile *smile_of(const vs_surface *surface, double time)
{
    size_t i = 0;
    while (i + 1 < vs_surface_smile_count(surface) &&
           vs_smile_time(vs_surface_smile(surface, i)) != time)
        i++;
    return vs_surface_smile(surface, i);
}

static double with_more_variance(const vs_smile *smile, const quote *q, double price)
{
    const double forward = vs_smile_forward(smile), rate = -log(vs_smile_discount(smile)) / q->time;
    double vol;
    ASSERT_OK(vs_black76_implied_vol(q->kind, price, forward, q->strike, q->time, rate, &vol));
    ASSERT_OK(
        vs_black76_price(q->kind, forward, q->strike, q->time, sqrt(1.5) * vol, rate, &price));
    return price;
}

static vs_surface *fit_treated(treatment how, size_t count, quote *quotes)
{
    vs_surface *clean = fit_file(market_file(spx_2022));
    vs_chain *chain;
    ASSERT_OK(vs_chain_create("SPX", &chain));
    uint64_t seed = 1;
    size_t strikes = 0;
    for (quote *q = quotes; q < quotes + count; q++) {
        strikes += q > quotes && q->strike != q[-1].strike;
        double bid = q->bid, ask = q->ask;
        if (how == LEAVE_OUT_EVERY_SECOND_STRIKE) {
            q->marked = strikes % 2 == 1;
            if (q->marked)
                continue;
        } else if (how == GIVE_MIDDLES_ONLY) {
            bid = 0.5 * (bid + ask);
        } else if (q->scored && random_uniform(&seed, 0.0, 1.0) < 0.01) {
            q->marked = true;
            bid = with_more_variance(smile_of(clean, q->time), q, bid);
            ask = with_more_variance(smile_of(clean, q->time), q, ask);
        }
        ASSERT_THAT(vs_chain_add_prices(chain, q->time, 1, &q->kind, &q->strike, &bid,
                                        how == GIVE_MIDDLES_ONLY ? NULL : &ask) == VS_OK,
                    "%s", vs_last_error());
    }
    vs_surface_free(clean);
    return fit_chain(chain);
}

static double share_inside(const vs_surface *surface, size_t count, const quote *quotes,
                           bool marked)
{
    double inside = 0.0, total = 0.0;
    for (const quote *q = quotes; q < quotes + count; q++) {
        double price = NAN;
        if (!q->scored || q->marked != marked)
            continue;
        vs_smile_price(smile_of(surface, q->time), q->kind, q->strike, &price);
        inside += price >= q->bid && price <= q->ask;
        total++;
    }
    ck_assert_double_gt(total, 4000.0);
    return inside / total;
}

static double share_flagged(const vs_surface *surface, size_t count, const quote *quotes)
{
    double flagged = 0.0, total = 0.0;
    for (const quote *q = quotes; q < quotes + count; q++) {
        if (!q->marked)
            continue;
        vs_table *points;
        ASSERT_OK(vs_smile_points(smile_of(surface, q->time), &points));
        const double *strikes = column(points, "strike"), *outliers = column(points, "outlier");
        for (size_t i = 0; i < vs_table_row_count(points); i++)
            flagged += strikes[i] == q->strike && outliers[i] == 1.0;
        total++;
        vs_table_free(points);
    }
    printf("corrupted quotes flagged: %.0f of %.0f\n", flagged, total);
    return flagged / total;
}

START_TEST(the_2022_chain_survives_rough_treatment)
{
    static const char *const names[] = {"strikes left out", "clean quotes", "fitted to middles"};
    size_t count;
    quote *quotes = read_quotes(&count);
    vs_surface *surface = fit_treated((treatment)_i, count, quotes);
    const double inside = share_inside(surface, count, quotes, _i == LEAVE_OUT_EVERY_SECOND_STRIKE);
    printf("%s: %.2f%% inside\n", names[_i], 100.0 * inside);
    ck_assert_double_ge(inside, 0.99);
    if (_i == CORRUPT_ONE_IN_A_HUNDRED)
        ck_assert_double_ge(share_flagged(surface, count, quotes), 0.98);
    ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, 401), names[_i]);
    vs_surface_free(surface);
    free(quotes);
}
END_TEST

/* Limits in volatility points: Jäckel's smile has no noise, the others are market middles. */
static const struct {
    const char *name;
    double rms, worst;
} singles[] = {
    {"smiles/jaeckel_case1.csv", 0.05, 0.05},  {"smiles/kahale_spx_1995.csv", 0.1, 0.3},
    {"smiles/lefloch_spx_1m.csv", 0.25, 1.0},  {"smiles/lefloch_aapl_2013-10-28_4d.csv", 0.3, 1.0},
    {"smiles/lefloch_tsla_1m.csv", 0.5, 2.5},  {"other/eurex_dax_2012-02-10.csv", 0.2, 2.0},
    {"other/cme_henryhub_2020.csv", 0.5, 2.5},
};

START_TEST(single_figures_are_fitted_closely)
{
    const char *name = singles[_i].name;
    vs_surface *surface = fit_file(market_file(name));
    double squares = 0.0, worst = 0.0, total = 0.0;
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        vs_table *points;
        ASSERT_OK(vs_smile_points(vs_surface_smile(surface, i), &points));
        const double *vols = column(points, "vol"), *fitted = column(points, "fitted_vol");
        for (size_t j = 0; j < vs_table_row_count(points); j++) {
            if (isnan(vols[j]))
                continue;
            const double error = 100.0 * fabs(fitted[j] - vols[j]);
            squares += error * error;
            worst = fmax(worst, error);
            total++;
        }
        vs_table_free(points);
        assert_sound_density(vs_surface_smile(surface, i), name);
    }
    printf("%s: rms %.3f, worst %.3f points\n", name, sqrt(squares / total), worst);
    ck_assert_double_le(sqrt(squares / total), singles[_i].rms);
    ck_assert_double_le(worst, singles[_i].worst);
    const bool futures = strstr(name, "cme") != NULL;
    ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, !futures, GRID), name);
    if (strstr(name, "aapl") != NULL)
        ck_assert_uint_eq(mode_count(vs_surface_smile(surface, 0), 0.01), 2);
    vs_surface_free(surface);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    setvbuf(stdout, NULL, _IOLBF, 0);
    TCase *tests;
    Suite *suite = suite_with_case("default fit on market data", &tests);
    tcase_add_loop_test(tests, chains_are_fitted_inside_their_spreads_without_arbitrage, 0,
                        sizeof chains / sizeof *chains);
    tcase_add_test(tests, every_day_of_the_panel_is_fitted);
    tcase_add_loop_test(tests, the_2022_chain_survives_rough_treatment, 0, GIVE_MIDDLES_ONLY + 1);
    tcase_add_loop_test(tests, single_figures_are_fitted_closely, 0,
                        sizeof singles / sizeof *singles);
    return suite;
}
