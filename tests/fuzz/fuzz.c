#include "fuzz/fuzz.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>

void fuzz_fail(const char *what, const char *file, int line)
{
    fprintf(stderr, "%s:%d: failed: %s (last error: %s)\n", file, line, what, vs_last_error());
    abort();
}

static void fail_on_gsl_error(const char *reason, const char *file, int line, int code)
{
    (void)code;
    fuzz_fail(reason, file, line);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    gsl_set_error_handler(fail_on_gsl_error);
    return 0;
}
