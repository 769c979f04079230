/* The files that must be refused. */
#include "core/memory.h"
#include "support/reading.h"

static const struct {
    const char *text, *settings;
    vs_status status;
    const char *words;
} refusals[] = {
    {"", NULL, VS_ERROR_FORMAT, "empty"},
    {"PK\x03\x04 book", NULL, VS_ERROR_FORMAT, "workbook"},
    {" [{\"strike\": 1}]", NULL, VS_ERROR_FORMAT, "JSON"},
    {"<!DOCTYPE html>", NULL, VS_ERROR_FORMAT, "web page"},
    {"date,expiry,type,strike,bid,ask\n", NULL, VS_ERROR_INSUFFICIENT_DATA, "no rows"},
    {"1,2,3\n"
     "4,5,6\n",
     NULL, VS_ERROR_MISSING_INPUT, "no header"},
    {"a,bid\n"
     "x,1\n",
     NULL, VS_ERROR_MISSING_INPUT, "--columns strike="},
    {"strike,b\n"
     "1,2\n",
     NULL, VS_ERROR_MISSING_INPUT, "--columns price="},
    {"a,b\n"
     "1,2\n",
     "columns=strike=K,price=b", VS_ERROR_MISSING_INPUT, "\"K\", which is not among: a, b"},
    {"a,b\n"
     "1,2\n",
     "columns=strike=1,price=3", VS_ERROR_MISSING_INPUT, "column 3"},
    {"strike,bid\n"
     "abc,1\n",
     NULL, VS_ERROR_FORMAT, "holds no strikes"},
    {"expiry,type,strike,bid,ask\n"
     "2024-06-21,c,100,1,2\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--date"},
    {"date,type,strike,bid,ask\n"
     "2024-05-20,c,100,1,2\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--expiry"},
    {"t,strike,bid,ask\n"
     "0.5,100,1,2\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--kind"},
    {"date,expiry,type,strike,bid,ask\n"
     "01/02/2024,05/06/2024,c,100,1,2\n",
     NULL, VS_ERROR_MISSING_INPUT, "line 2: \"05/06/2024\" may have the day or the month first"},
    {"t;type;strike;price\n"
     "1;c;1.250;12\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--decimal"},
    {"t,f,strike,vol\n"
     "1,1,1,2.5\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--vol-unit"},
    {"t,s,r,strike,vol\n"
     "1,1,0.5,1,0.2\n",
     NULL, VS_ERROR_MISSING_INPUT, "(--rate-unit"},
    {"maturity,f,strike,vol\n"
     "30,1,1,0.2\n",
     NULL, VS_ERROR_MISSING_INPUT, "years or days"},
    {"symbol,mark\n"
     "BTC-7JUN24-60000-C,0.01\n",
     "date=2024-05-20", VS_ERROR_MISSING_INPUT, "(--spot"},
    {"underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n",
     "snapshot=1200", VS_ERROR_MISSING_INPUT, "snapshot \"1200\""},
    {"underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n",
     "underlying=SPX", VS_ERROR_INSUFFICIENT_DATA,
     "no quote of SPX; the rows hold VIX on 2024-05-20"},
    {"underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n",
     "expiry=2024-06-19", VS_ERROR_INSUFFICIENT_DATA, "expiry 2024-06-19"},
    {"date,expiry,type,strike,bid,ask\n"
     "2024-05-20,2024-06-21,c,-1,1,2\n",
     NULL, VS_ERROR_INSUFFICIENT_DATA, "Line 2: the strike"},
    {"t,strike,vol\n"
     "1,1,0.2\n"
     "2,1,0.2\n",
     "forward=1", VS_ERROR_UNSUPPORTED, "one expiry"},
    {"ticker,date,expiry,type,strike,settle\n"
     "CLN24,2024-05-20,202407,c,60,1\n",
     NULL, VS_ERROR_INSUFFICIENT_DATA, "only a month"},
    {"May 20 2024\n"
     "t,strike,vol\n"
     "1,1,0.2\n"
     "1,2,0.2\n"
     "May 21 2024\n"
     "t,strike,vol\n"
     "1,1,0.2\n",
     NULL, VS_ERROR_FORMAT, "separate files"},
};

START_TEST(a_refusal_names_its_cause)
{
    assert_refused(reader_of(NULL, refusals[_i].text, refusals[_i].settings), refusals[_i].status,
                   refusals[_i].words);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("refusals", &tests);
    tcase_add_loop_test(tests, a_refusal_names_its_cause, 0, VSI_LENGTH(refusals));
    return suite;
}
