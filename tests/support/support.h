/* What every Check suite shares. A suite defines test_suite(); main() is supplied. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <volsmile/volsmile.h>

#include "support/random.h"

#include <check.h>
#include <math.h>
#include <string.h>

Suite *test_suite(void);

/* A suite with one case, which `tests` receives. */
Suite *suite_with_case(const char *name, TCase **tests);

/* Call first in test_suite() of a test_market_* program: without the data it exits as skipped. */
void require_market_data(void);

/* The path of a file in VOLSMILE_MARKET_DATA, valid until the next call. */
const char *market_file(const char *name);

#define ASSERT_STATUS(call, expected)                                                              \
    do {                                                                                           \
        const vs_status actual_status = (call);                                                    \
        ck_assert_msg(actual_status == (expected), "%s gave %s: %s", #call,                        \
                      vs_status_name(actual_status), vs_last_error());                             \
    } while (0)

#define ASSERT_OK(call) ASSERT_STATUS(call, VS_OK)

/* The call fails with `expected`, and its message holds `words`. */
#define ASSERT_FAILS(call, expected, words)                                                        \
    do {                                                                                           \
        ASSERT_STATUS(call, expected);                                                             \
        ck_assert_msg(strstr(vs_last_error(), words) != NULL, "\"%s\" is not in \"%s\"", words,    \
                      vs_last_error());                                                            \
    } while (0)

/* Silent when it holds: Check's own assertions write a record each, which slows long loops. */
#define ASSERT_THAT(condition, ...)                                                                \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

#define ASSERT_NEAR(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double near_actual = (actual), near_expected = (expected);                           \
        ASSERT_THAT(fabs(near_actual - near_expected) <= (tolerance),                              \
                    "%s is %.17g, not %.17g within %g", #actual, near_actual, near_expected,       \
                    (double)(tolerance));                                                          \
    } while (0)

#endif
