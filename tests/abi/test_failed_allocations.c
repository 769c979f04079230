/* Every public function, with each of its allocations failing in turn. */
#include "abi/samples.h"

#include <stdlib.h>

static long live_blocks, until_failure = -1;

static void *counted_realloc(void *block, size_t size)
{
    if (until_failure >= 0 && until_failure-- == 0)
        return NULL;
    live_blocks += block == NULL;
    return realloc(block, size);
}

static void counted_free(void *block)
{
    live_blocks -= block != NULL;
    free(block);
}

/* This copy of the library's one allocating file takes the place of the archive's. */
#define realloc counted_realloc
#define free counted_free
#include "core/memory.c" /* NOLINT(bugprone-suspicious-include) */

/* Puts `handle`, unless it is NULL, in place of the sample of its type. Returns the failures made.
 */
static long fail_each_allocation(const api_function *function, const char *type, const void *handle)
{
    static api_call call;
    for (long n = 0;; n++) {
        const long before = live_blocks;
        prepare_call(function, &call);
        for (size_t i = 0; i < function->parameter_count && handle != NULL; i++)
            if (strcmp(function->parameters[i].handle, type) == 0)
                call.values[i].pointer = (void *)handle;
        until_failure = n;
        const vs_status status = make_call(&call);
        const bool failed = until_failure < 0;
        until_failure = -1;
        if (failed && function->result == RESULT_STATUS)
            ASSERT_THAT(status == VS_ERROR_OUT_OF_MEMORY && strstr(vs_last_error(), "memory"),
                        "%s gave %s when allocation %ld failed: %s", function->name,
                        vs_status_name(status), n, vs_last_error());
        release_call(&call);
        ASSERT_THAT(live_blocks == before, "%s leaked %ld blocks when allocation %ld failed",
                    function->name, live_blocks - before, n);
        if (!failed)
            return n;
    }
}

static const api_function *function_named(const char *name)
{
    const api_function *function = API;
    while (strcmp(function->name, name) != 0)
        function++;
    return function;
}

START_TEST(every_function_reports_a_failed_allocation)
{
    const long allocations = fail_each_allocation(&API[_i], "", NULL);
    const api_parameter *last =
        &API[_i].parameters[API[_i].parameter_count - (API[_i].parameter_count > 0)];
    if (last->role >= ROLE_NEW_HANDLE)
        ck_assert_msg(allocations > 0, "%s allocates past core/memory.h", API[_i].name);
    if (strstr(API[_i].name, "vs_black") != NULL)
        ck_assert_msg(allocations == 0, "%s allocates", API[_i].name);
}
END_TEST

START_TEST(so_does_every_method_and_what_reads_it)
{
    vs_fit_options *options = create_handle("vs_fit_options", "");
    vs_surface *surface;
    ASSERT_OK(vs_fit_options_set_method(options, (vs_method)_i));
    ASSERT_OK(vs_surface_fit(shared_handle("vs_chain", ""), options, &surface));
    static const char *const fits[] = {"vs_surface_fit", "vs_smile_fit", "vs_fx_quotes_fit"};
    for (size_t i = 0; i < sizeof fits / sizeof *fits; i++)
        ck_assert(fail_each_allocation(function_named(fits[i]), "vs_fit_options", options) > 0);
    ck_assert(fail_each_allocation(function_named("vs_surface_summary"), "vs_surface", surface) >
              0);
    fail_each_allocation(function_named("vs_surface_arbitrage"), "vs_surface", surface);
    vs_surface_free(surface);
    vs_fit_options_free(options);
}
END_TEST

START_TEST(so_does_an_american_chain)
{
    vs_chain *chain = create_handle("vs_chain", "");
    ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    ck_assert(fail_each_allocation(function_named("vs_chain_implied_vols"), "vs_chain", chain) > 0);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("failed allocations", &tests);
    tcase_add_unchecked_fixture(tests, open_samples, close_samples);
    tcase_add_loop_test(tests, every_function_reports_a_failed_allocation, 0, (int)API_COUNT);
    tcase_add_loop_test(tests, so_does_every_method_and_what_reads_it, 0, VS_METHOD_INTERPOLATED);
    tcase_add_test(tests, so_does_an_american_chain);
    return suite;
}
