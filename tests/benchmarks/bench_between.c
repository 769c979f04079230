/* Reading a fitted SPX surface between its expiries. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    COUNT = 50000,
    RUNS = 15
};

typedef struct reading {
    vs_surface *surface;
    vs_quantity quantity;
    size_t time_stride;
    double strikes[COUNT], times[COUNT], values[COUNT];
} reading;

static void read_array(void *context)
{
    reading *job = context;
    const size_t strides[] = {1, job->time_stride};
    bench_require(vs_surface_evaluate_array(job->surface, job->quantity, COUNT, job->strikes,
                                            job->times, strides, job->values, NULL));
}

static void read_one_by_one(void *context)
{
    reading *job = context;
    for (size_t i = 0; i < COUNT; i++)
        vs_surface_evaluate(job->surface, job->quantity, job->strikes[i], job->times[i],
                            &job->values[i]);
}

static void measure(bench_table table, const char *name, void (*work)(void *), reading *job,
                    vs_quantity quantity, size_t time_stride)
{
    job->quantity = quantity;
    job->time_stride = time_stride;
    const double seconds = bench_best(RUNS, work, job);
    size_t failures = 0;
    for (size_t i = 0; i < COUNT; i++)
        failures += isnan(job->values[i]) != 0;
    bench_row(table, name, seconds / COUNT, NAN, failures);
}

/* Leaves a fitted surface in the job. */
static double time_first_reading(const vs_chain *chain, reading *job)
{
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        vs_surface_free(job->surface);
        bench_require(vs_surface_fit(chain, NULL, &job->surface));
        const size_t periods = vs_surface_smile_count(job->surface) - 1;
        const double start = bench_clock();
        for (size_t i = 1; i <= periods; i++) {
            const vs_smile *end = vs_surface_smile(job->surface, i);
            bench_require(vs_surface_vol(job->surface, vs_smile_forward(end),
                                         vs_smile_time(end) - 1e-6, job->values));
        }
        best = fmin(best, (bench_clock() - start) / (double)periods);
    }
    return best;
}

int main(void)
{
    const char *path = bench_market_file("cboe/spx_2022-06-11_new.csv");
    if (path == NULL) {
        puts("Skipped: VOLSMILE_MARKET_DATA is not set.");
        return 0;
    }
    vs_reader *reader;
    vs_chain *chain;
    bench_require(vs_reader_create(NULL, &reader));
    bench_require(vs_reader_add_file(reader, path));
    bench_require(vs_reader_next(reader, &chain));
    reading *job = bench_allocate(1, sizeof *job);
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++) {
        job->strikes[i] = random_uniform(&seed, 3000.0, 4800.0);
        job->times[i] = random_uniform(&seed, 0.01, 2.0);
    }
    const bench_table table =
        bench_heading("An SPX surface between its expiries, at random strikes", "", NAN);
    bench_row(table, "first reading of a period (its proof)", time_first_reading(chain, job), NAN,
              0);
    measure(table, "volatility, one time", read_array, job, VS_QUANTITY_VOL, 0);
    measure(table, "volatility, random times", read_array, job, VS_QUANTITY_VOL, 1);
    measure(table, "volatility, random times, one call each", read_one_by_one, job, VS_QUANTITY_VOL,
            1);
    measure(table, "price, one time", read_array, job, VS_QUANTITY_CALL_PRICE, 0);
    measure(table, "price, random times", read_array, job, VS_QUANTITY_CALL_PRICE, 1);
    measure(table, "local volatility, one time", read_array, job, VS_QUANTITY_LOCAL_VOL, 0);
    measure(table, "local volatility, random times", read_array, job, VS_QUANTITY_LOCAL_VOL, 1);
    vs_surface_free(job->surface);
    vs_chain_free(chain);
    vs_reader_free(reader);
    free(job);
    return 0;
}
