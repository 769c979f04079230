/* Every public function gives the same results on small threads at once, under a decimal comma and
 * in any time zone, and leaves its host's settings alone. */
#include "abi/samples.h"

#include <gsl/gsl_errno.h>

#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    THREADS = 4,
    MOST_FUNCTIONS = 512
};

typedef struct sweep {
    size_t first; /* threads start at different functions, so that unlike calls overlap */
    uint64_t digests[MOST_FUNCTIONS], fits;
    api_call call;
} sweep;

static sweep expected;

/* The samples have one method and are European, so the others get a pass of their own. */
static uint64_t digest_other_fits(api_call *call)
{
    const api_function *fit = API;
    while (strcmp(fit->name, "vs_surface_fit") != 0)
        fit++;
    vs_chain *chain = create_handle("vs_chain", "");
    vs_fit_options *options = create_handle("vs_fit_options", "");
    uint64_t digest = 0;
    for (vs_method method = 0; method < VS_METHOD_INTERPOLATED; method++) {
        vs_fit_options_set_method(options, method);
        vs_chain_set_exercise(chain, method == 0 ? VS_EXERCISE_AMERICAN : VS_EXERCISE_EUROPEAN);
        prepare_call(fit, call);
        call->values[0].pointer = chain;
        call->values[1].pointer = options;
        if (make_call(call) != VS_OK)
            abort();
        digest += digest_results(call);
        release_call(call);
    }
    vs_fit_options_free(options);
    vs_chain_free(chain);
    return digest;
}

static void *run_sweep(void *context)
{
    sweep *own = context;
    for (size_t step = 0; step < API_COUNT; step++) {
        const size_t i = (own->first + step) % API_COUNT;
        prepare_call(&API[i], &own->call);
        own->digests[i] = make_call(&own->call) == VS_OK ? digest_results(&own->call) : 0;
        release_call(&own->call);
    }
    own->fits = digest_other_fits(&own->call);
    return NULL;
}

static void start(void)
{
    open_samples();
    run_sweep(&expected);
}

static void assert_as_expected(const sweep *other)
{
    for (size_t i = 0; i < API_COUNT; i++)
        ASSERT_THAT(other->digests[i] == expected.digests[i] && expected.digests[i] != 0,
                    "%s gave another result", API[i].name);
    ck_assert(other->fits == expected.fits);
}

START_TEST(small_threads_share_handles_and_agree)
{
    static sweep sweeps[THREADS];
    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
#ifndef VOLSMILE_SANITIZED /* a sanitizer's frames are several times as large */
    ck_assert_int_eq(pthread_attr_setstacksize(&attributes, (size_t)128 << 10), 0);
#endif
    for (size_t i = 0; i < THREADS; i++) {
        sweeps[i].first = i / 2 * API_COUNT / 2;
        ck_assert_int_eq(pthread_create(&threads[i], &attributes, run_sweep, &sweeps[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
    for (size_t i = 0; i < THREADS; i++)
        assert_as_expected(&sweeps[i]);
}
END_TEST

static void host_handler(const char *reason, const char *file, int line, int code)
{
    ck_abort_msg("GSL reported error %d at %s:%d: %s", code, file, line, reason);
}

static void assert_decimal_comma(void)
{
    char half[8];
    snprintf(half, sizeof half, "%.1f", 0.5);
    ck_assert_str_eq(half, "0,5");
}

START_TEST(a_host_keeps_its_settings_and_gets_the_same_results)
{
    static const char *const zones[] = {"LINT-14", "HST10HDT,M3.2.0,M11.1.0"};
    static sweep foreign;
    setenv("TZ", zones[_i], 1);
    tzset();
    setenv("LOCPATH", LOCALE_DIR, 1);
    ck_assert_msg(setlocale(LC_ALL, "de_DE") != NULL, "the locale de_DE is missing");
    assert_decimal_comma();
    gsl_error_handler_t *previous = gsl_set_error_handler(host_handler);

    run_sweep(&foreign);

    assert_as_expected(&foreign);
    assert_decimal_comma();
    ck_assert(gsl_set_error_handler(previous) == host_handler);
    ck_assert_int_eq(fegetround(), FE_TONEAREST);
    volatile double smallest = 0x1p-1022;
    ck_assert_msg(smallest / 4.0 * 4.0 == smallest, "subnormal numbers are flushed to zero");
    setlocale(LC_ALL, "C");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("host", &tests);
    if (API_COUNT > MOST_FUNCTIONS)
        abort();
    tcase_add_unchecked_fixture(tests, start, close_samples);
    tcase_add_loop_test(tests, a_host_keeps_its_settings_and_gets_the_same_results, 0, 2);
    TCase *threads = tcase_create("threads");
    tcase_set_timeout(threads, 300);
    tcase_add_unchecked_fixture(threads, start, close_samples);
    tcase_add_test(threads, small_threads_share_handles_and_agree);
    suite_add_tcase(suite, threads);
    return suite;
}
