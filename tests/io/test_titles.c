/* What titles, footers and the names of files say. */
#include "core/error.h"
#include "core/memory.h"
#include "support/reading.h"

#define BARCHART                                                                                   \
    "Strike,Bid,Ask,Type,Last Trade\n4000,1,2,Call,12/02/22\n"                                     \
    "\"Downloaded from Barchart.com as of 12-02-2022 12:50pm CST\"\n"
#define FUTURES "Strike,Last,Time\n60.00C,1.5,13:05 CT\n60.00P,2.5,09/05/2025\n"
#define TRADES "symbol,bid,ask,lastTradeDate\nABC250919C00100000,1,2,2025-08-26 15:15:00+00:00\n"
#define NSE "BID,ASK,STRIKE,BID,ASK\n1,2,100,3,4\n"

static const struct {
    const char *name, *text, *settings, *start, *note;
} files[] = {
    {NULL, BARCHART, "expiry=2022-12-02 date=2022-12-02", " 2022-12-02T18:50:00Z", NULL},
    {NULL, TRADES, "date=2025-08-26", "ABC 2025-08-26T15:15:00Z", NULL},
    {NULL, TRADES, "date=2025-08-27", "ABC 2025-08-27T20:00:00Z", NULL},
    {NULL, TRADES, "date=2025-08-26T12:00", "ABC 2025-08-26T16:00:00Z", NULL},
    {"$spx-options-exp-2022-12-16-weekly-stacked-12-02-2022.csv", BARCHART, NULL,
     "SPX 2022-12-02T18:50:00Z | 2022-12-16T21:00:00Z", NULL},
    {"$spx-options-exp-2022-12-16-monthly-stacked-12-02-2022.csv", BARCHART, NULL,
     "SPX 2022-12-02T18:50:00Z | 2022-12-16T14:30:00Z", NULL},
    {"$vix-options-exp-2022-12-14-weekly-stacked-12-02-2022.csv", BARCHART, NULL,
     "VIX 2022-12-02T18:50:00Z | 2022-12-14T14:30:00Z", NULL},
    {"option-chain-ED-INFY-30-May-2024_2024-05-03.csv", NSE, NULL,
     "INFY 2024-05-03T10:00:00Z | 2024-05-30T10:00:00Z", NULL},
    {"2024-05-03_option-chain-ED-INFY-30-May-2024.csv", NSE, NULL,
     "INFY 2024-05-03T10:00:00Z | 2024-05-30T10:00:00Z", NULL},
    {"wti_2025-09-08.csv", FUTURES, "expiry=2025-12-16", "WTI 2025-09-08", "its name"},
    {"wti.csv", FUTURES, "expiry=2025-12-16", "WTI 2025-09-05", "only a time of day"},
};

START_TEST(a_file_is_dated)
{
    vs_chain *chain = only_chain(reader_of(files[_i].name, files[_i].text, files[_i].settings));
    ck_assert_mem_eq(describe(chain), files[_i].start, strlen(files[_i].start));
    ck_assert(files[_i].note == NULL || chain_has_note(chain, files[_i].note));
    vs_chain_free(chain);
}
END_TEST

#define CBOE_HEADER "Calls,Bid,Ask,Strike,Puts,Bid,Ask\n"
#define CBOE_ROW(root) root "260417C00100000,1,2,100," root "260417P00100000,3,4\n"
#define CBOE(title, root) title "\nMar 13 2026 @ 10:55 ET\n" CBOE_HEADER CBOE_ROW(root)

/* All but the last are 13:34 in New York. */
static const char *const clocks[] = {
    "13 de marzo de 2026, 1:34 p. m. GMT-4",
    "2026年3月13日 GMT-4 13:34",
    "2026年3月13日 GMT-4 下午1:34",
    "2026년 3월 13일 오후 1:34 GMT-4",
    "13 mars 2026 à 13 h 34 HAE",
    "March 13, 2026 at 1:34PM [EDT]",
    "13 March 2026 kl. 18.34 GMT+01:00",
    "13 March 2026, 1:34 μ.μ. GMT-4",
};

START_TEST(a_clock_is_read_or_told_of)
{
    char text[512];
    vsi_format(text, sizeof text, "Abc,Last: 100\n\"Date: %s\",Bid: 10.50\n%s", clocks[_i],
               CBOE_HEADER CBOE_ROW("ABC"));
    vs_chain *chain = chain_of(text, NULL);
    const bool is_read = _i + 1 < (int)VSI_LENGTH(clocks);
    ck_assert_str_eq(instant_text(chain->quote_time),
                     is_read ? "2026-03-13T17:34:00Z" : "2026-03-13T20:00:00Z");
    ck_assert(chain_has_note(chain, "could not be read") != is_read);
    vs_chain_free(chain);
}
END_TEST

static const struct {
    const char *text;
    double second; /* 0 for none */
} spots[] = {
    {CBOE("ABC (Abc),101,-1", "ABC") CBOE("XYZ (Xyz),99,-1", "XYZ"), 99},
    {CBOE("Abc Inc,Last: 101", "ABC") CBOE("Xyz Inc,Last: 99", "XYZ"), 99},
    {CBOE("ABC (Abc),101,-1", "ABC") CBOE_ROW("XYZ"), 0},
    {CBOE("Abc Inc,Last: 101", "ABC") CBOE_ROW("XYZ"), 0},
    {CBOE("BRK.B (Abc (The), Inc.),101,-1", "BRKB") CBOE("XYZ (Xyz, Inc.),99,-1", "XYZ"), 99},
};

START_TEST(a_spot_serves_its_own_underlying)
{
    vs_reader *reader = reader_of(NULL, spots[_i].text, NULL);
    vs_chain *first = next_chain(reader), *second = next_chain(reader);
    ck_assert(first->spot == 101.0);
    ck_assert(spots[_i].second == 0.0 ? isnan(second->spot) : second->spot == spots[_i].second);
    vs_chain_free(first);
    vs_chain_free(second);
    vs_reader_free(reader);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("titles", &tests);
    tcase_add_loop_test(tests, a_file_is_dated, 0, VSI_LENGTH(files));
    tcase_add_loop_test(tests, a_clock_is_read_or_told_of, 0, VSI_LENGTH(clocks));
    tcase_add_loop_test(tests, a_spot_serves_its_own_underlying, 0, VSI_LENGTH(spots));
    return suite;
}
