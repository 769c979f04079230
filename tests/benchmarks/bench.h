/* What the benchmarks share, in C or C++: timing, the table, and peers loaded at run time. */
#ifndef TESTS_BENCHMARKS_BENCH_H
#define TESTS_BENCHMARKS_BENCH_H

#include <volsmile/volsmile.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "support/random.h"

/* Seconds of processor time that this thread has used. */
double bench_clock(void);

/* The seconds that the fastest of `runs` calls of `work` took. */
double bench_best(int runs, void (*work)(void *context), void *context);

/* Starts a table. Its ratios are `reference_seconds` over each row's seconds. */
typedef struct bench_table {
    double reference_seconds;
} bench_table;
bench_table bench_heading(const char *title, const char *reference, double reference_seconds);

/* `seconds` is for one unit of work. A NaN error or reference leaves its column empty. */
void bench_row(bench_table table, const char *name, double seconds, double worst_error,
               size_t failures);

/* Ends the program with the library's message unless `status` is VS_OK. */
void bench_require(vs_status status);

/* Zeroed and already paged in. Ends the program if there is no memory. */
void *bench_allocate(size_t count, size_t size);

/* The path of a file in VOLSMILE_MARKET_DATA, valid until the next call; NULL without the data. */
const char *bench_market_file(const char *name);

/* A function of the crate in peers/<crate>, or NULL if `run` could not build it. Cast it. */
typedef void (*bench_function)(void);
bench_function bench_peer(const char *crate, const char *function);

#ifdef __cplusplus
}

template <class Work> double bench_best(int runs, Work work)
{
    return bench_best(
        runs, [](void *context) { (*static_cast<Work *>(context))(); }, &work);
}
#endif

#endif
