/* Sets of European options with exact prices, the same on every run. */
#ifndef TESTS_BENCHMARKS_OPTION_SETS_H
#define TESTS_BENCHMARKS_OPTION_SETS_H

#include "bench.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Out-of-the-money options on a forward of 100, without discounting. */
typedef struct option_set {
    size_t count;
    int32_t *kinds;
    double *forwards, *strikes, *times, *vols, *prices;
    double *zeros;
    double *elasticities; /* d ln(price) / d ln(vol): the condition number of the price */
    double *results;      /* room for eight numbers an option */
} option_set;

/* Time log-uniform from one day to two years, volatility uniform from 5% to 150%, and the log of
 * the strike uniform within four standard deviations. */
option_set market_set(size_t count);

/* vol sqrt(T) from 1e-6 to 12, by turns log-uniform and uniform; |ln F/K| uniform up to 20 as far
 * as prices stay above 1e-300; a tenth exactly at the money. */
option_set extreme_set(size_t count);

void option_set_free(option_set *set);

/* Print a row for the set's results. The error is relative, over max(1, condition number); a
 * failure is a result that is not a positive number. `seconds` is for the whole set. */
void report_vols(bench_table table, const char *name, double seconds, const option_set *set);
void report_prices(bench_table table, const char *name, double seconds, const option_set *set);

#ifdef __cplusplus
}
#endif

#endif
