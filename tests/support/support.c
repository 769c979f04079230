#include "support/support.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    EXIT_SKIPPED = 77
};

Suite *suite_with_case(const char *name, TCase **tests)
{
    Suite *suite = suite_create(name);
    *tests = tcase_create(name);
    tcase_set_timeout(*tests, 300); /* against a hang, not a measure of speed */
    suite_add_tcase(suite, *tests);
    return suite;
}

void require_market_data(void)
{
    const char *folder = getenv("VOLSMILE_MARKET_DATA");
    if (folder == NULL || *folder == '\0') {
        puts("skipped: VOLSMILE_MARKET_DATA is not set");
        exit(EXIT_SKIPPED);
    }
}

const char *market_file(const char *name)
{
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("VOLSMILE_MARKET_DATA"), name);
    return path;
}

/* Knuth's MMIX generator, mixed once so that small seeds differ from the first draw. */
static void fail_on_gsl_error(const char *reason, const char *file, int line, int code)
{
    fprintf(stderr, "GSL reported error %d at %s:%d: %s\n", code, file, line, reason);
    abort();
}

int main(void)
{
    gsl_set_error_handler(fail_on_gsl_error);
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    const int run = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
