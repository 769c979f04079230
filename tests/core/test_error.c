#include "core/error.h"
#include "core/memory.h"
#include "support/support.h"

START_TEST(a_message_can_wrap_the_previous_one)
{
    vsi_set_error("strike %g", 1.5);
    vsi_set_error("line 3: %s", vs_last_error());
    ck_assert_str_eq(vs_last_error(), "line 3: strike 1.5");
}
END_TEST

START_TEST(a_message_holds_no_escapes_or_broken_utf8)
{
    vsi_set_error("%s", "a\033[2J \xc3\xa9 \xff \xc2\x9b \xe2\x82");
    ck_assert_str_eq(vs_last_error(), "a?[2J \xc3\xa9 ? ?? ??");
}
END_TEST

START_TEST(an_overflowing_size_is_a_failed_allocation)
{
    ck_assert_ptr_null(vsi_allocate(SIZE_MAX / 2, 8));
    ck_assert_ptr_nonnull(strstr(vs_last_error(), "out of memory"));
}
END_TEST

START_TEST(every_status_has_a_name)
{
    for (int status = VS_OK; status <= VS_ERROR_LIMIT; status++)
        ck_assert_str_ne(vs_status_name((vs_status)status), "unknown");
    ck_assert_str_eq(vs_status_name((vs_status)-1), "unknown");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("error", &tests);
    tcase_add_test(tests, a_message_can_wrap_the_previous_one);
    tcase_add_test(tests, a_message_holds_no_escapes_or_broken_utf8);
    tcase_add_test(tests, an_overflowing_size_is_a_failed_allocation);
    tcase_add_test(tests, every_status_has_a_name);
    return suite;
}
