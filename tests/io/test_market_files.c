/* The real downloads. Rows, spots and dates are those of the data's manifest. */
#include "core/memory.h"
#include "support/reading.h"

static const struct {
    const char *file, *settings, *underlying, *quoted;
    size_t chains, rows, dropped;
    double spot; /* of the first chain; 0 if it is not checked */
    const char *note;
} files[] = {
    {"cboe/aapl_2019-08-25_old.dat", NULL, "AAPL", "2019-08-23T20:00", 1, 699, 0, 202.63,
     "American"},
    {"cboe/spx_2011-01-24_oldest.csv", NULL, "SPX", "2011-01-24T19:03", 1, 960, 0, 1290.59,
     "Saturday"},
    {"cboe/spx_2020-03-22_old.dat", NULL, "SPX", "2020-03-20T20:00", 1, 9500, 0, 2304.92,
     "last close"},
    {"cboe/spx_2022-06-11_new.csv", NULL, "SPX", "2022-06-10T20:00", 1, 9835, 0, 3900.8601,
     "last close"},
    {"cboe/spx_2022-12-12_new.csv", NULL, "SPX", "2022-12-12T21:00", 1, 9578, 0, 3990.5601,
     "Most quotes are empty"},
    {"cboe/spx_2026-03-14_new.csv", NULL, "SPX", "2026-03-13T20:00", 1, 972, 0, 6632.1899,
     "last close"},
    {"cboe/vix_2016-06-01_eod.csv", NULL, "VIX", "2016-06-01T19:45", 1, 882, 158, 14.575, "1545"},
    {"yahoo/aapl_2024_puts_yfinance.csv", NULL, "AAPL", "2024-03-12", 1, 58, 0, 0, "42 of 58"},
    {"yahoo/aapl_2025-10-06_snakecase.csv", NULL, "AAPL", "2025-10-06", 1, 2099, 0, 0, "American"},
    {"yahoo/spy_2025-08-26_yfinance.csv", NULL, "SPY", "2025-08-26T20:00", 1, 7011, 0, 0,
     "latest trade"},
    {"yahoo/spy_2025-08_webpage_calls.tsv", NULL, "SPY", "2025-08-26", 1, 112, 0, 0,
     "latest trade"},
    {"nse/option-chain-ED-NIFTY-30-May-2024.csv", "date=2024-05-04", "NIFTY", "2024-05-03T10:00", 1,
     90, 0, 0, "2024-05-30"},
    {"deribit/btc_2020-05-21_api.csv", NULL, "BTC", "2020-05-21", 1, 326, 0, 0, "coin"},
    {"deribit/btc_eth_2025-12-30_snapshot.csv", NULL, "BTC", "2025-12-30T17:31", 2, 1304, 0, 0,
     "coin"},
    {"panels/ivolatility_spx_2011-01.csv", NULL, "SPX", "2011-01-03", 5, 9832, 0, 1271.87,
     "parity"},
    {"panels/spx_daily_2019/SPX_20190425.csv.gz", NULL, "SPX", "2019-04-25", 1, 13340, 0, 2919.04,
     NULL},
    {"other/barchart_spx_2022-12-03.csv", "expiry=2022-12-07", "SPX", "2022-12-02T21:00", 1, 41, 1,
     0, "Interest Ratio"},
    {"other/barchart_wti_2025-09-08.csv", "expiry=2025-12-16", "WTI", "2025-09-08", 1, 284, 0, 0,
     "month first"},
    {"other/cme_henryhub_2020.csv", NULL, "LN", "2020-09-04", 1, 1282, 0, 0,
     "break put-call parity"},
    {"other/eurex_dax_2012-02-10.csv", NULL, "DAX", "2012-02-10", 1, 628, 0, 0, "third Friday"},
    {"other/rnd_sp500.2013.04.19.csv", "expiry=2013-06-20", "SPX", "2013-04-19", 1, 171, 0, 0,
     "its name"},
    {"other/semicolon_bova11_2020-09-11.csv", NULL, "BOVA", "2020-09-11", 1, 252, 82, 94.48,
     "earlier day"},
    {"vix/vixnearterm.dat", "columns=strike,call_bid,call_ask,put_bid,put_ask time=0.068", "", "",
     1, 185, 0, 0, NULL},
    {"smiles/gatheral_spx_2023-02-15_ivols.csv", NULL, "SPX", "2023-02-15", 1, 7423, 0, 0,
     "read as volatilities"},
    {"smiles/kahale_spx_1995.csv", NULL, "SPX", "", 1, 100, 0, 590, NULL},
    {"smiles/lefloch_tsla_1m.csv", NULL, "", "", 1, 71, 0, 0, NULL},
};

START_TEST(a_download_is_read_as_it_is)
{
    vs_reader *reader = reader_of(NULL, NULL, files[_i].settings);
    ASSERT_OK(vs_reader_add_file(reader, market_file(files[_i].file)));
    vs_chain *chain = next_chain(reader);
    ck_assert_str_eq(chain->underlying, files[_i].underlying);
    ck_assert_mem_eq(instant_text(chain->quote_time), files[_i].quoted, strlen(files[_i].quoted));
    ck_assert(files[_i].spot == 0.0 || chain->spot == files[_i].spot);
    ck_assert(files[_i].note == NULL || chain_has_note(chain, files[_i].note));
    size_t chains = 0;
    for (; chain != NULL; chains++) {
        vs_chain_free(chain);
        ASSERT_OK(vs_reader_next(reader, &chain));
    }
    ck_assert_uint_eq(chains, files[_i].chains);
    ck_assert_uint_eq(vs_reader_rows_read(reader), files[_i].rows);
    ck_assert_uint_eq(vs_reader_rows_used(reader), files[_i].rows - files[_i].dropped);
    vs_reader_free(reader);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("market files", &tests);
    tcase_add_loop_test(tests, a_download_is_read_as_it_is, 0, VSI_LENGTH(files));
    return suite;
}
