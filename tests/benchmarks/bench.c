#include "bench.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    PATH_SIZE = 4096
};

double bench_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bench_best(int runs, void (*work)(void *context), void *context)
{
    double best = INFINITY;
    for (int run = 0; run < runs; run++) {
        const double start = bench_clock();
        work(context);
        best = fmin(best, bench_clock() - start);
    }
    return best;
}

bench_table bench_heading(const char *title, const char *reference, double reference_seconds)
{
    printf("\n%s\n  %-52s %11s %12s %9s   speed over %s\n", title, "", "time", "worst error",
           "failures", reference);
    return (bench_table){reference_seconds};
}

void bench_row(bench_table table, const char *name, double seconds, double worst_error,
               size_t failures)
{
    static const char *const units[] = {"ns", "us", "ms", "s "};
    double time = 1e9 * seconds;
    size_t unit = 0;
    for (; time >= 1e4 && unit < 3; unit++)
        time /= 1e3;
    char error[16] = "";
    if (!isnan(worst_error))
        snprintf(error, sizeof error, "%.1e", worst_error);
    printf("  %-52s %8.1f %s %12s %9zu", name, time, units[unit], error, failures);
    if (!isnan(table.reference_seconds))
        printf(" %9.2fx", table.reference_seconds / seconds);
    printf("\n");
    fflush(stdout);
}

void bench_require(vs_status status)
{
    if (status != VS_OK) {
        fprintf(stderr, "%s: %s\n", vs_status_name(status), vs_last_error());
        exit(EXIT_FAILURE);
    }
}

void *bench_allocate(size_t count, size_t size)
{
    volatile char *memory = calloc(count, size);
    if (!memory)
        bench_require(VS_ERROR_OUT_OF_MEMORY);
    for (size_t i = 0; i < count * size; i += 4096)
        memory[i] = 0;
    return (void *)memory;
}

const char *bench_market_file(const char *name)
{
    static char path[PATH_SIZE];
    const char *folder = getenv("VOLSMILE_MARKET_DATA");
    if (!folder)
        return NULL;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

bench_function bench_peer(const char *crate, const char *function)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s/target/release/lib%s.so", PEERS_DIR, crate, crate);
    void *library = dlopen(path, RTLD_NOW);
    void *address = library ? dlsym(library, function) : NULL;
    bench_function found;
    memcpy(&found, &address, sizeof found);
    return found;
}
