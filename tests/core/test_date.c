#include "core/date.h"
#include "support/support.h"

#include <time.h>

START_TEST(days_agree_with_the_c_library)
{
    for (int64_t days = -719162; days <= 2932896; days += days > 0 && days < 50000 ? 1 : 37) {
        const time_t instant = (time_t)(days * 86400);
        struct tm expected;
        gmtime_r(&instant, &expected);
        const vsi_date date = vsi_date_from_days(days);
        ASSERT_THAT(date.year == expected.tm_year + 1900 && date.month == expected.tm_mon + 1 &&
                        date.day == expected.tm_mday && vsi_date_is_valid(date) &&
                        vsi_date_to_days(date) == days &&
                        vsi_weekday(days) == (expected.tm_wday + 6) % 7,
                    "day %ld", (long)days);
    }
}
END_TEST

START_TEST(days_that_do_not_exist_are_invalid)
{
    const vsi_date dates[] = {{1900, 2, 29}, {2023, 2, 29}, {2024, 4, 31}, {2024, 13, 1},
                              {2024, 0, 1},  {2024, 1, 0},  {0, 1, 1},     {10000, 1, 1}};
    ck_assert(!vsi_date_is_valid(dates[_i]));
}
END_TEST

START_TEST(an_instant_is_written_to_the_nearest_second)
{
    const struct {
        double instant;
        const char *text;
    } cases[] = {{1654891199.6, "2022-06-10T20:00:00Z"},
                 {-1.0, "1969-12-31T23:59:59Z"},
                 {253402300799.0, "9999-12-31T23:59:59Z"},
                 {253402300800.0, ""},
                 {-1e300, ""},
                 {NAN, ""}};
    char text[VSI_INSTANT_SIZE];
    vsi_format_instant(cases[_i].instant, text);
    ck_assert_str_eq(text, cases[_i].text);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("date", &tests);
    tcase_add_test(tests, days_agree_with_the_c_library);
    tcase_add_loop_test(tests, days_that_do_not_exist_are_invalid, 0, 8);
    tcase_add_loop_test(tests, an_instant_is_written_to_the_nearest_second, 0, 6);
    return suite;
}
