/* Real surfaces between their expiries. It prints the share of periods in docs/surfaces.md. */
#include "smile/linear_variance.h"
#include "support/fit_checks.h"
#include "support/reading.h"
#include "support/smiles.h"

#include <stdio.h>

static const char *const FILES[] = {
    "cboe/spx_2011-01-24_oldest.csv",    "cboe/spx_2020-03-22_old.dat",
    "cboe/spx_2022-06-11_new.csv",       "cboe/spx_2026-03-14_new.csv",
    "cboe/aapl_2019-08-25_old.dat",      "yahoo/aapl_2025-10-06_snakecase.csv",
    "yahoo/spy_2025-08-26_yfinance.csv", "deribit/btc_2020-05-21_api.csv",
    "other/eurex_dax_2012-02-10.csv",    "smiles/gatheral_spx_2023-02-15_ivols.csv"};

/* From 4 deviations below the forward to 3 above. */
static void assert_sane_local_vols(const vs_surface *surface, double forward, double time,
                                   const char *name)
{
    const double deviation =
        sqrt(surface_value(surface, VS_QUANTITY_TOTAL_VARIANCE, forward, time));
    for (int i = -40; i <= 30; i++) {
        const double strike = forward * exp(0.1 * i * deviation);
        const double ratio = surface_value(surface, VS_QUANTITY_LOCAL_VOL, strike, time) /
                             surface_value(surface, VS_QUANTITY_VOL, strike, time);
        ASSERT_THAT(ratio > 0.01 && ratio < 50.0,
                    "%s: local volatility is %g times the implied at strike %g, time %g", name,
                    ratio, strike, time);
    }
}

/* Such a smile has the breaks of both neighbours, some of them twice. */
static void assert_sound_smile(const vs_surface *surface, double time, const char *name)
{
    vs_smile *smile;
    vs_table *faults;
    ASSERT_OK(vs_surface_smile_at(surface, time, &smile));
    assert_sound_density(smile, name);
    ASSERT_OK(vs_smile_arbitrage(smile, &faults));
    ck_assert_uint_eq(vs_table_row_count(faults), 0);
    vs_table_free(faults);
    vs_smile_free(smile);
}

START_TEST(periods_are_linear_and_free_of_arbitrage)
{
    size_t periods = 0, proven = 0;
    for (size_t file = 0; file < sizeof FILES / sizeof *FILES; file++) {
        vs_reader *reader;
        ASSERT_OK(vs_reader_create(NULL, &reader));
        ASSERT_OK(vs_reader_add_file(reader, market_file(FILES[file])));
        vs_chain *chain = only_chain(reader);
        vs_surface *surface;
        ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
        vs_chain_free(chain);
        ASSERT_NO_ARBITRAGE(periods_price_arbitrage(surface, true, 5, 801), FILES[file]);
        for (size_t i = 1; i < vs_surface_smile_count(surface); i++, periods++) {
            const vs_smile *first = vs_surface_smile(surface, i - 1),
                           *second = vs_surface_smile(surface, i);
            proven += vsi_linear_variance_is_proven(first, second);
            const double halfway = 0.5 * (vs_smile_time(first) + vs_smile_time(second));
            assert_sane_local_vols(surface, vs_smile_forward(first), halfway, FILES[file]);
            assert_sound_smile(surface, halfway, FILES[file]);
        }
        vs_surface_free(surface);
    }
    printf("%zu of %zu periods are proven linear\n", proven, periods);
    ck_assert(periods > 200 && 100 * proven >= 97 * periods);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("between expiries on market data", &tests);
    tcase_add_test(tests, periods_are_linear_and_free_of_arbitrage);
    return suite;
}
