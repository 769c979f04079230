/* Numbers, dates, symbols and calendars. */
#include "core/date.h"
#include "core/memory.h"
#include "io/reader/symbol.h"
#include "support/reading.h"

#include <stdlib.h>

static const struct {
    const char *text;
    char mark;
    double value; /* NaN if it must be refused */
} numbers[] = {
    {" 12.5 ", '.', 12.5},
    {"12,5", ',', 12.5},
    {".5", '.', 0.5},
    {"1,234.5", '.', 1234.5},
    {"1.234,5", ',', 1234.5},
    {"1,07,458", '.', 107458},
    {"1\u00a0234,5", ',', 1234.5},
    {"1\xa0"
     "234,5",
     ',', 1234.5},
    {"1'234.5", '.', 1234.5},
    {"1.5E+02", '.', 150},
    {"1,5e-2", ',', 0.015},
    {"\u22123", '.', -3},
    {"(3.5)", '.', -3.5},
    {"3.5-", '.', -3.5},
    {"$1,200", '.', 1200},
    {"-$2", '.', -2},
    {"2,5 \u20ac", ',', 2.5},
    {"2,5 \x80", ',', 2.5},
    {"4 USD", '.', 4},
    {"0.03s", '.', 0.03},
    {"\uff11\uff12", '.', 12},
    {"123456789012345678901234", '.', 123456789012345678901234.0},
    {"7.", '.', 7},
    {"12345678", '.', 12345678},
    {"12,5", '.', NAN},
    {"1/2", '.', NAN},
    {"1:2", '.', NAN},
    {"0,123", '.', NAN},
    {"1,23", '.', NAN},
    {"1234,567", '.', NAN},
    {"1.2.3", '.', NAN},
    {"inf", '.', NAN},
    {"1e999", '.', NAN},
    {"12-4", '.', NAN},
    {"(3", '.', NAN},
    {"about 3", '.', NAN},
};

START_TEST(numbers_are_read_in_every_spelling)
{
    double value;
    const vsi_reading reading =
        vsi_cell_number(vsi_cell_of(numbers[_i].text), numbers[_i].mark, &value);
    ck_assert_int_eq(reading, isnan(numbers[_i].value) ? VSI_READ_BAD : VSI_READ_OK);
    ck_assert(isnan(numbers[_i].value) ? isnan(value) : value == numbers[_i].value);
}
END_TEST

START_TEST(numbers_are_rounded_as_the_c_library_rounds_them)
{
    uint64_t seed = 6;
    for (int i = 0; i < 50000; i++) {
        char text[64];
        double value;
        vsi_format(text, sizeof text, i % 2 ? "%.*g" : "%.*e", 1 + i % 17,
                   random_log_uniform(&seed, 1e-4, 1e7));
        vsi_cell_number(vsi_cell_of(text), '.', &value);
        ASSERT_THAT(value == strtod(text, NULL), "%s gave %.17g", text, value);
    }
}
END_TEST

START_TEST(marks_of_absence_are_missing)
{
    const char *const marks[] = {"",    "  ",   "-",    "--",   "N/A",
                                 "nan", "None", "NULL", "#N/A", "\u2014"};
    double value;
    for (size_t i = 0; i < VSI_LENGTH(marks); i++)
        ck_assert_int_eq(vsi_cell_number(vsi_cell_of(marks[i]), '.', &value), VSI_READ_MISSING);
}
END_TEST

/* Each is 31 January 2024 at the close in New York. */
static const char *const spellings[] = {
    "2024-01-31",
    "2024/1/31",
    "20240131",
    "20240131.0",
    "1/31/2024",
    "31/01/24",
    "31.01.2024",
    "31-Jan-2024",
    "31JAN24",
    "Wed Jan 31 2024",
    "January 31st, 2024",
    "Jan 31 '24 (w)",
    "2024-01-31 00:00:00",
    "45322",
    "45322.666666667",
    "1706659200",
    "1706734800",
    "1706734800000",
    "1706734800000000000",
    "2024-01-31T21:00:00Z",
    "2024-01-31 21:00:00+00:00",
    "2024-02-01T02:30:00.000+0530",
    "2024-01-31 16:00",
    "1/31/2024 4:00 p.m.",
    "Jan 31 2024 @ 16:00 ET",
    "January 31, 2024 at 3:00 PM CST",
    "31 January 2024 at 16:00 GMT-5",
    "31.01.2024 22:00 CET",
    "31. Januar 2024 um 16:00 GMT-5",
    "31 janvier 2024 \u00e0 16:00 UTC\u22125",
    "31 de enero de 2024, 16:00 GMT-5",
    "2024\u5e741\u670831\u65e5",
};

START_TEST(dates_are_read_in_every_spelling)
{
    vsi_moment moment;
    ck_assert_int_eq(vsi_cell_moment(vsi_cell_of(spellings[_i]), VSI_ORDER_UNKNOWN, &moment),
                     VSI_READ_OK);
    ck_assert_str_eq(instant_text(vsi_venue_resolve(VSI_VENUE_US, &moment)),
                     "2024-01-31T21:00:00Z");
}
END_TEST

START_TEST(what_is_no_date_is_refused)
{
    const char *const texts[] = {
        "01/02/2024",           "2023-02-29", "2024-13-01", "2024-01-31 25:00:00",
        "2024-01-31 16:00 XYZ", "0.25",       "Jan",        "1e30"};
    vsi_moment moment;
    for (size_t i = 0; i < VSI_LENGTH(texts); i++)
        ck_assert_msg(vsi_cell_moment(vsi_cell_of(texts[i]), VSI_ORDER_UNKNOWN, &moment) ==
                          VSI_READ_BAD,
                      "%s", texts[i]);
}
END_TEST

static const struct {
    const char *text, *root, *day;
    int32_t kind;
    double strike;
} symbols[] = {
    {"SPXW220610C00800000", "SPXW", "2022-06-10", VS_CALL, 800},
    {"SPX   131221P03000500", "SPX", "2013-12-21", VS_PUT, 3000.5},
    {"O:spy250912p00375000", "SPY", "2025-09-12", VS_PUT, 375},
    {"\u00a0SPY250912P00375000", "SPY", "2025-09-12", VS_PUT, 375},
    {"11 Jan 1075.00 (SPXW1128M1075-E)", "SPXW", "2011-01-28", VS_PUT, 1075},
    {"BTC-5JUN20-6750-P", "BTC", "2020-06-05", VS_PUT, 6750},
    {"XRP_USDC-28MAR25-0d625-C", "XRP_USDC", "2025-03-28", VS_CALL, 0.625},
    {"ETH-USD-250328-3000-C", "ETH", "2025-03-28", VS_CALL, 3000},
};

START_TEST(symbols_give_root_expiry_kind_and_strike)
{
    vsi_symbol symbol;
    char day[VSI_DAY_SIZE];
    ck_assert(vsi_cell_symbol(vsi_cell_of(symbols[_i].text), &symbol));
    ck_assert_str_eq(symbol.root, symbols[_i].root);
    ck_assert_str_eq(vsi_format_day(symbol.day, day), symbols[_i].day);
    ck_assert(symbol.kind == symbols[_i].kind && symbol.strike == symbols[_i].strike);
}
END_TEST

/* From the exchanges' published calendars and the IANA time zone database. */
static const struct {
    vsi_venue venue;
    const char *saved, *quoted;
} closes[] = {
    {VSI_VENUE_US, "2024-03-08 12:00", "2024-03-08T17:00:00Z"},
    {VSI_VENUE_US, "2024-03-11 12:00", "2024-03-11T16:00:00Z"},
    {VSI_VENUE_US, "2006-03-31", "2006-03-31T21:00:00Z"},
    {VSI_VENUE_US, "2006-10-27", "2006-10-27T20:00:00Z"},
    {VSI_VENUE_US, "2024-04-01 08:00", "2024-03-28T20:00:00Z"},
    {VSI_VENUE_US, "2019-04-21", "2019-04-18T20:00:00Z"},
    {VSI_VENUE_US, "2022-06-20", "2022-06-17T20:00:00Z"},
    {VSI_VENUE_US, "2022-01-02", "2021-12-31T21:00:00Z"},
    {VSI_VENUE_US, "2023-11-25", "2023-11-24T18:00:00Z"},
    {VSI_VENUE_US, "2020-07-05", "2020-07-02T20:00:00Z"},
    {VSI_VENUE_US, "2024-07-09 00:30", "2024-07-08T20:00:00Z"},
    {VSI_VENUE_EUROPE, "2024-04-01", "2024-03-28T16:30:00Z"},
    {VSI_VENUE_EUROPE, "2024-04-02", "2024-04-02T15:30:00Z"},
    {VSI_VENUE_INDIA, "2024-05-04", "2024-05-03T10:00:00Z"},
    {VSI_VENUE_CRYPTO, "2024-05-04 23:00", "2024-05-04T23:00:00Z"},
};

START_TEST(a_closed_market_shows_its_last_close)
{
    vsi_moment moment;
    vsi_cell_moment(vsi_cell_of(closes[_i].saved), VSI_ORDER_UNKNOWN, &moment);
    const double saved = vsi_venue_resolve(closes[_i].venue, &moment);
    ck_assert_str_eq(instant_text(vsi_venue_last_open(closes[_i].venue, saved)), closes[_i].quoted);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("cells", &tests);
    tcase_add_loop_test(tests, numbers_are_read_in_every_spelling, 0, VSI_LENGTH(numbers));
    tcase_add_test(tests, numbers_are_rounded_as_the_c_library_rounds_them);
    tcase_add_test(tests, marks_of_absence_are_missing);
    tcase_add_loop_test(tests, dates_are_read_in_every_spelling, 0, VSI_LENGTH(spellings));
    tcase_add_test(tests, what_is_no_date_is_refused);
    tcase_add_loop_test(tests, symbols_give_root_expiry_kind_and_strike, 0, VSI_LENGTH(symbols));
    tcase_add_loop_test(tests, a_closed_market_shows_its_last_close, 0, VSI_LENGTH(closes));
    return suite;
}
