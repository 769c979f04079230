/* Several chains in one reader, the account of rows, and what a chain is told about its market. */
#include "core/memory.h"
#include "support/quotes.h"
#include "support/reading.h"

#define HEADER "ticker,date,expiry,type,strike,price\n"

enum {
    DAYS = 20,
    STRIKES = 10,
    ROWS = 2 * DAYS * STRIKES
};

/* Two underlyings over several days. Each price tells its underlying and its day. */
static vs_reader *panel(bool shuffled, const char *settings)
{
    static char text[ROWS * 48];
    int order[ROWS];
    uint64_t seed = 2;
    for (int i = 0; i < ROWS; i++) {
        const int other = shuffled ? (int)random_uniform(&seed, 0, i + 1) : i;
        order[i] = other == i ? i : order[other];
        order[other] = i;
    }
    size_t length = vsi_format(text, sizeof text, HEADER);
    for (int i = 0; i < ROWS; i++) {
        const int chain = order[i] / STRIKES;
        length +=
            vsi_format(text + length, sizeof text - length, "%s,2024-01-%02d,2024-03-15,c,%d,%d\n",
                       chain % 2 ? "BBB" : "AAA", 1 + chain / 2, 1 + order[i] % STRIKES, 1 + chain);
    }
    return reader_of(NULL, text, settings);
}

START_TEST(each_chain_comes_once_and_whole)
{
    vs_reader *reader = panel(_i == 1, NULL);
    bool seen[2 * DAYS] = {false};
    for (size_t count = 1; count <= VSI_LENGTH(seen); count++) {
        vs_chain *chain = next_chain(reader);
        const int day = (int)((chain->quote_time - 1704067200.0) / 86400.0),
                  index = 2 * day + (chain->underlying[0] == 'B');
        ck_assert(!seen[index] && vs_chain_quote_count(chain) == STRIKES);
        seen[index] = true;
        for (size_t i = 0; i < STRIKES; i++)
            ASSERT_NEAR(chain->expiries[0].quotes[i].price, 1 + index, 0.0);
        /* Grouped rows are gathered no further than one chain ahead. */
        ck_assert(_i == 1 || vs_reader_rows_read(reader) <= (count + 1) * STRIKES);
        vs_chain_free(chain);
    }
    vs_chain *chain;
    ASSERT_OK(vs_reader_next(reader, &chain));
    ck_assert(chain == NULL && vs_reader_rows_used(reader) == ROWS);
    ASSERT_FAILS(vs_reader_add_bytes(reader, NULL, 0, NULL), VS_ERROR_INVALID_INPUT, "before");
    vs_reader_free(reader);
}
END_TEST

START_TEST(options_select_among_chains)
{
    vs_chain *chain = only_chain(panel(true, "underlying=bbb date=2024-01-03"));
    ck_assert(vs_chain_quote_count(chain) == STRIKES && chain->expiries[0].quotes[0].price == 6.0);
    ck_assert(!chain_has_note(chain, "dropped"));
    vs_chain_free(chain);
    assert_refused(panel(false, "date=2024-02-01"), VS_ERROR_INSUFFICIENT_DATA,
                   "no quote on 2024-02-01");
}
END_TEST

START_TEST(options_select_within_a_chain_and_override_it)
{
    const char text[] = "root,date,expiry,strike,call,put\nSPX,2024-05-20,2024-06-21,1,2,3\nSPXW,"
                        "2024-05-20,2024-06-21,4,5,6\nSPXW,2024-05-20,2024-06-28,7,8,9\n";
    ck_assert_str_eq(
        describe_text(NULL, text, "expiry=2024-06-21T09:30 kind=put date=2024-05-21T18:00"),
        "SPX 2024-05-21T22:00:00Z | 2024-06-21T13:30:00Z p1 =3");
    ck_assert_str_eq(describe_text(NULL, text, "expiry=2024-06-21 underlying=SPXW"),
                     "SPX 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c4 =5 p4 =6");
    vs_chain *chain = chain_of(
        text, "spot=5 rate=4% dividend_yield=0.01 exercise=american futures=true market=uk");
    ck_assert(chain->spot == 5.0 && chain->rate == 0.04 && chain->dividend_yield == 0.01 &&
              chain->futures);
    ck_assert_str_eq(vs_chain_exercise_source(chain), "user");
    ck_assert_str_eq(instant_text(chain->quote_time), "2024-05-20T15:30:00Z");
    vs_chain_free(chain);
}
END_TEST

/* Case 0 has one time for each snapshot, and case 1 a time for each row. */
START_TEST(a_contract_quoted_again_starts_a_new_chain)
{
    char text[2048] = "date,time,expiry,type,strike,price\n";
    size_t length = strlen(text);
    for (int i = 0; i < 3 * STRIKES; i++)
        length += vsi_format(text + length, sizeof text - length,
                             "2024-05-20,1%d:00:0%d,2024-06-21,c,%d,%d\n", i / STRIKES,
                             _i * (i % STRIKES), 1 + i % STRIKES, 1 + i / STRIKES);
    vs_reader *reader = reader_of(NULL, text, NULL);
    for (int hour = 0; hour < 3; hour++) {
        vs_chain *chain = next_chain(reader);
        ck_assert(vs_chain_quote_count(chain) == STRIKES &&
                  chain->expiries[0].quotes[0].price == 1 + hour);
        ASSERT_NEAR(chain->quote_time, 1716199200 + 3600 * hour + 9 * _i, 0.0);
        vs_chain_free(chain);
    }
    vs_reader_free(reader);
    vs_chain *chain =
        chain_of(text, _i == 0 ? "date=2024-05-20T11:00" : "date=2024-05-20T11:00:09");
    ck_assert(vs_chain_quote_count(chain) == STRIKES && chain->expiries[0].quotes[0].price == 2.0);
    vs_chain_free(chain);
}
END_TEST

START_TEST(files_of_one_download_are_read_together)
{
    const char *const texts[] = {
        "contract,last trade,bid,ask\nABC240621C00100000,5/20/2024 2:00 PM,1,2\n",
        "contract,last trade,bid,ask\nABC240621P00100000,5/17/2024 2:00 PM,3,4\n",
        "contract,last trade,bid,ask\nABC240621C00100000,5/21/2024 2:00 PM,5,6\n"};
    vs_reader *reader = reader_of(NULL, NULL, NULL);
    for (size_t i = 0; i < VSI_LENGTH(texts); i++)
        ASSERT_OK(vs_reader_add_bytes(reader, NULL, strlen(texts[i]), (const uint8_t *)texts[i]));
    vs_chain *first = next_chain(reader), *second = only_chain(reader);
    ck_assert_str_eq(describe(first),
                     "ABC 2024-05-20T18:00:00Z | 2024-06-21T20:00:00Z p100 3/4 c100 1/2");
    ck_assert_str_eq(describe(second), "ABC 2024-05-21T18:00:00Z | 2024-06-21T20:00:00Z c100 5/6");
    vs_chain_free(first);
    vs_chain_free(second);
}
END_TEST

START_TEST(every_dropped_row_has_its_line_and_reason)
{
    const char text[] = HEADER "A,2024-05-20,2024-06-21,c,100,1\n\n"
                               "A,someday,2024-06-21,c,100,1\n"
                               "A,2024-05-20,2024-06-31,c,100,1\n"
                               "A,2024-05-20,2024-06-21,x,100,1\n"
                               "A,2024-05-20,2024-06-21,c,0,1\n"
                               "A,2024-05-20,2024-06-21,c,100,-1\n"
                               "A,2024-05-20,2024-06-21,c,1,000,1\n"
                               "B,2024-05-20,2024-06-21,c,100,1\n"
                               "A,2024-05-20,2024-06-21,c,10";
    const char *const reasons[] = {"\"someday\"", "\"2024-06-31\"", "neither",      "strike",
                                   "price",       "7 cells",        "not selected", "5 cells"};
    vs_reader *reader = reader_of("quotes.csv", text, "underlying=A");
    vs_chain *chain = next_chain(reader);
    vs_table *dropped;
    ASSERT_OK(vs_reader_dropped_rows(reader, &dropped));
    ck_assert(vs_reader_rows_read(reader) == 9 && vs_reader_rows_used(reader) == 1 &&
              vs_table_row_count(dropped) == 8);
    for (size_t i = 0; i < VSI_LENGTH(reasons); i++) {
        ASSERT_NEAR(number_in(dropped, "line", i), 4.0 + (double)i, 0.0);
        ck_assert_ptr_nonnull(strstr(text_in(dropped, "reason", i), reasons[i]));
        ck_assert_str_eq(text_in(dropped, "source", i), "quotes.csv");
    }
    ck_assert(chain_has_note(chain, "6 rows were dropped. The first is line 4") &&
              chain_has_note(chain, "Line 11 was"));
    vs_table_free(dropped);
    vs_chain_free(chain);
    vs_reader_free(reader);
}
END_TEST

static const struct {
    const char *name, *source;
    vs_exercise exercise;
    bool futures;
} products[] = {
    {"^SPX", "known root", VS_EXERCISE_EUROPEAN, false},
    {"OEX", "known root", VS_EXERCISE_AMERICAN, false},
    {"VIXW", "known root", VS_EXERCISE_EUROPEAN, true},
    {"LNZ24", "known root", VS_EXERCISE_EUROPEAN, true},
    {"ZCZ24", "default", VS_EXERCISE_AMERICAN, true},
    {"CL", "default", VS_EXERCISE_AMERICAN, false},
    {"BRK.B", "default", VS_EXERCISE_AMERICAN, false},
    {"^XYZ", "default", VS_EXERCISE_EUROPEAN, false},
    {"EURUSD", "default", VS_EXERCISE_EUROPEAN, false},
    {"", "default", VS_EXERCISE_EUROPEAN, false},
};

START_TEST(the_underlying_implies_its_conventions)
{
    char text[128];
    vsi_format(text, sizeof text, HEADER "%s,2024-05-20,2024-06-21,c,100,1\n", products[_i].name);
    vs_chain *chain = chain_of(text, NULL);
    ck_assert_str_eq(vs_chain_exercise_source(chain), products[_i].source);
    ck_assert(chain->exercise == products[_i].exercise && chain->futures == products[_i].futures);
    vs_chain_free(chain);
}
END_TEST

START_TEST(puts_below_intrinsic_value_are_european)
{
    vs_chain *chain = chain_of(
        "ticker,spot,t,strike,put\nABC,100,1,150,45\nABC,100,1,160,54\nABC,100,1,170,63\n", NULL);
    ck_assert(chain->exercise == VS_EXERCISE_EUROPEAN && chain_has_note(chain, "intrinsic"));
    vs_chain_free(chain);
}
END_TEST

/* Calls less puts are 100 - K, with spreads in cases 0 and 1 and without in 2 and 3. */
START_TEST(a_stated_forward_stands_unless_parity_contradicts_it)
{
    const double stated = _i % 2 == 0 ? 100.01 : 101.0;
    char text[512];
    size_t length = vsi_format(text, sizeof text, "t,forward,df,strike,%s\n",
                               _i < 2 ? "c_bid,c_ask,p_bid,p_ask" : "call,x,put,y");
    for (int strike = 90; strike <= 115; strike += 5)
        length += vsi_format(text + length, sizeof text - length, "1,%g,0.9,%d,%d,%d.1,20,20.1\n",
                             stated, strike, 120 - strike, 120 - strike);
    vs_chain *chain = chain_of(text, NULL);
    ck_assert(_i % 2 == 0 ? chain->expiries[0].forward == stated
                          : isnan(chain->expiries[0].forward) &&
                                chain_has_note(chain, "break put-call parity"));
    ck_assert(isnan(chain->expiries[0].discount));
    vs_chain_free(chain);
}
END_TEST

START_TEST(rates_by_expiry_become_discounts_and_forwards)
{
    vs_chain *chain =
        chain_of("spot,r,q,t,strike,vol\n100,4,1,1,100,0.2\n100,5,2,2,100,0.2\n", NULL);
    ASSERT_NEAR(chain->expiries[1].discount, exp(-0.1), 1e-15);
    ASSERT_NEAR(chain->expiries[1].forward, 100.0 * exp(0.06), 1e-12);
    vs_chain_free(chain);
}
END_TEST

START_TEST(old_trades_are_left_out_and_empty_quotes_are_told_of)
{
    vs_chain *chain =
        chain_of("t,type,strike,bid,ask,last,volume\n1,c,1,0,0,5,1\n1,c,2,0,0,4,0\n", NULL);
    ck_assert(chain->expiries[0].quotes[0].price == 5.0 &&
              isnan(chain->expiries[0].quotes[1].price));
    ck_assert(chain_has_note(chain, "earlier days") &&
              chain_has_note(chain, "Most quotes are empty: 2 of 2"));
    vs_chain_free(chain);
}
END_TEST

/* In case 1 the rows in dollars fill the sample. */
START_TEST(coin_and_dollars_may_share_a_file)
{
    static char text[16384] = "instrument_name,underlying_price,mark_price\n";
    size_t length = strlen(text);
    for (int i = 0; i < (_i == 0 ? 1 : 300); i++)
        length += vsi_format(text + length, sizeof text - length,
                             "BTC_USDC-7JUN24-%d-C,50000,500\n", 60000 + i);
    vsi_format(text + length, sizeof text - length, "BTC-7JUN24-60000-C,50000,0.01\n");
    vs_reader *reader = reader_of(NULL, text, "date=2024-05-20");
    for (int i = 0; i < 2; i++) {
        vs_chain *chain = next_chain(reader);
        ASSERT_NEAR(chain->expiries[0].quotes[0].price, 500.0, 1e-9);
        vs_chain_free(chain);
    }
    vs_reader_free(reader);
}
END_TEST

#define UNDATED_VOLS "expiry,t,strike,iv\n2024-06-21,0.0876,100,0.2\n"
#define DATED_VOLS "date,expiry,t,strike,iv\n2024-05-20,2024-06-21,0.0876,100,0.2\n"

/* 21 June is 32 days after 20 May. */
static const struct {
    const char *text, *settings;
    double time;
    bool is_replaced;
} stated_times[] = {
    {UNDATED_VOLS, "date=2024-05-20", 0.0876, false},
    {DATED_VOLS, "date=2024-05-20", 0.0876, false},
    {DATED_VOLS "2024-05-21,2024-06-21,0.0849,100,0.2\n", "date=2024-05-21", 0.0849, false},
    {"expiry,t,strike,call\n2024-06-21,0.0876,100,2\n", "date=2024-05-20", 0.0876, false},
    {UNDATED_VOLS, "date=2024-05-21", 31 / 365.0, true},
    {DATED_VOLS, "date=2024-05-21", 31 / 365.0, true},
    {UNDATED_VOLS, "date=2024-05-20T04:00", 32.5 / 365.0, true},
    {UNDATED_VOLS "2024-06-24,0.0876,100,0.2\n", "date=2024-05-20", 32 / 365.0, true},
};

START_TEST(stated_times_stand_unless_the_date_option_differs)
{
    vs_chain *chain = chain_of(stated_times[_i].text, stated_times[_i].settings);
    ASSERT_NEAR(chain->expiries[0].time, stated_times[_i].time, 1e-15);
    ck_assert(chain_has_note(chain, "stated times") == stated_times[_i].is_replaced);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("reader", &tests);
    tcase_add_loop_test(tests, each_chain_comes_once_and_whole, 0, 2);
    tcase_add_test(tests, options_select_among_chains);
    tcase_add_test(tests, options_select_within_a_chain_and_override_it);
    tcase_add_loop_test(tests, a_contract_quoted_again_starts_a_new_chain, 0, 2);
    tcase_add_test(tests, files_of_one_download_are_read_together);
    tcase_add_test(tests, every_dropped_row_has_its_line_and_reason);
    tcase_add_loop_test(tests, the_underlying_implies_its_conventions, 0, VSI_LENGTH(products));
    tcase_add_loop_test(tests, a_stated_forward_stands_unless_parity_contradicts_it, 0, 4);
    tcase_add_test(tests, puts_below_intrinsic_value_are_european);
    tcase_add_test(tests, rates_by_expiry_become_discounts_and_forwards);
    tcase_add_test(tests, old_trades_are_left_out_and_empty_quotes_are_told_of);
    tcase_add_loop_test(tests, stated_times_stand_unless_the_date_option_differs, 0,
                        VSI_LENGTH(stated_times));
    tcase_add_loop_test(tests, coin_and_dollars_may_share_a_file, 0, 2);
    return suite;
}
