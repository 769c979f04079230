/* Stated times to expiry, held against the dates and the trades of a file. */
#include "core/error.h"
#include "core/memory.h"
#include "support/reading.h"

#define NEAR "ABC250827C00100000,1,2,"
#define FAR "ABC250919C00100000,1,2,"
#define TRADE ",2025-08-26 20:00:00+00:00\n"

/* The expiries are 1 and 24 days after 26 August. */
static const struct {
    const char *text, *settings;
    double days; /* to the last expiry */
    const char *note;
} files[] = {
    {"symbol,bid,ask,dte\n" NEAR "0.00273973\n" FAR "0.06575342\n", NULL, 24, "as years"},
    {"symbol,bid,ask,dte\n" NEAR "0.00273973\n" FAR "0.06575342\n", "date=2025-08-26", 24, "years"},
    {"symbol,bid,ask,dte\n" FAR "0.06575342\n", NULL, 24, "as years"},
    {"symbol,bid,ask,dte,lastTradeDate\n" FAR "0.07" TRADE, NULL, 24, "latest trade"},
    {"strike,call,dte\n100,1,0.06575342\n", NULL, 24, "as years"},
    {"symbol,bid,ask,t\n" NEAR "1\n" FAR "24\n", NULL, 24, "as days"},
    {"contractSymbol,strike,bid,ask,volume,openInterest,impliedVolatility,inTheMoney,"
     "expirationDate,dte,CALL,mark\n"
     "ABC250827C00100000,100,1,2,5,5,0.2,False,2025-08-28,0.0027397260273972603,True,1.5\n"
     "ABC250919P00100000,100,1,2,5,5,0.2,True,2025-09-20,0.06575342465753424,False,1.5\n",
     NULL, 24, "the symbols won"},
    /* Counted on a Saturday, with the quotes of Friday */
    {"symbol,bid,ask,dte\n" NEAR "4\n" FAR "27\n", NULL, 28, "last close"},
    /* Years of 252 days */
    {"symbol,bid,ask,T,lastTradeDate\n" NEAR "0.003968" TRADE FAR "0.095238" TRADE, NULL, 24,
     "were not used"},
    {"symbol,bid,ask,T,lastTradeDate\n" NEAR "0.003968" TRADE FAR "0.095238" TRADE,
     "date=2025-08-26", 24, "were not used"},
    {"symbol,bid,ask,T\n" NEAR "0.003968\n" FAR "0.095238\n", "date=2025-08-26", 24,
     "were not used"},
    {"symbol,bid,ask,T\n" NEAR "0.003968\n" FAR "0.095238\n", NULL, 34.762, "disagree"},
    /* Rounded down */
    {"symbol,bid,ask,dte,lastTradeDate\n" NEAR "0" TRADE FAR "23" TRADE, NULL, 24, "were not used"},
    /* What stands: volatilities' times, times long after the last trade, and fractions of days */
    {"symbol,iv,T,lastTradeDate\n"
     "ABC250827C00100000,0.2,0.003968" TRADE "ABC250919C00100000,0.2,0.095238" TRADE,
     NULL, 34.762, "times to expiry"},
    {"symbol,bid,ask,dte,lastTradeDate\n" NEAR "1,2025-08-01\n" FAR "24,2025-08-01\n", NULL, 24,
     "from its times to expiry"},
    {"symbol,bid,ask,dte\n" NEAR "1.25\n" FAR "24.25\n", NULL, 24.25, "times to expiry"},
    {"strike,call,dte\n100,1,0.25\n100,2,1.25\n", NULL, 1.25, ""},
    {"strike,call,dte\n100,1,0.25\n", "columns=days=dte", 0.25, ""},
};

START_TEST(a_stated_time_is_held_against_the_dates)
{
    vs_chain *chain = chain_of(files[_i].text, files[_i].settings);
    ASSERT_NEAR(365.0 * chain->expiries[chain->expiry_count - 1].time, files[_i].days, 1e-3);
    ck_assert(files[_i].note[0] == '\0' || chain_has_note(chain, files[_i].note));
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_time_in_either_unit_is_refused)
{
    assert_refused(reader_of(NULL, "symbol,bid,ask,dte\n" FAR "0.25\n", NULL),
                   VS_ERROR_MISSING_INPUT, "time=dte");
}
END_TEST

START_TEST(the_second_expiry_may_come_late)
{
    static char text[16384] = "expiry,strike,call,dte\n";
    size_t length = strlen(text);
    for (int i = 1; i <= 300; i++)
        length += vsi_format(text + length, sizeof text - length, "2025-08-26,%d,1,0\n", i);
    vsi_format(text + length, sizeof text - length, "2025-11-07,1,1,0.2\n");
    vs_chain *chain = chain_of(text, NULL);
    ASSERT_NEAR(chain->expiries[1].time, 0.2, 1e-12);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("times", &tests);
    tcase_add_loop_test(tests, a_stated_time_is_held_against_the_dates, 0, VSI_LENGTH(files));
    tcase_add_test(tests, a_time_in_either_unit_is_refused);
    tcase_add_test(tests, the_second_expiry_may_come_late);
    return suite;
}
