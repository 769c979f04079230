#include "option_sets.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define FORWARD 100.0

static long double pdf(long double z)
{
    return expl(-0.5L * z * z) * 0.39894228040143267793994605993438187L;
}

static long double mills(long double z)
{
    return 0.5L * erfcl(z * sqrtl(0.5L)) / pdf(z);
}

/* mills(a - t) - mills(a + t), which for small t is summed as its Taylor series. */
static long double mills_difference(long double a, long double t)
{
    if (t > 0.05L)
        return mills(a - t) - mills(a + t);
    long double even = mills(a), odd = 1.0L - a * even, power = 2.0L * t, sum = 0.0L;
    for (int n = 1; n < 16; n += 2) {
        sum += power * odd;
        even = n * even - a * odd;
        odd = (n + 1) * odd - a * even;
        power *= t * t / ((n + 1) * (n + 2));
    }
    return sum;
}

/* The price comes from long double arithmetic and the C library, and is rounded once. */
static void put_option(option_set *set, size_t i, double k, double time, double vol)
{
    const double strike = FORWARD * exp(k), lesser = fmin(strike, FORWARD);
    const long double s = vol * sqrtl(time);
    const long double a = log1pl(fabsl((long double)strike - FORWARD) / lesser) / s;
    const long double difference = mills_difference(a, s / 2);
    set->kinds[i] = strike >= FORWARD ? VS_CALL : VS_PUT;
    set->forwards[i] = FORWARD;
    set->strikes[i] = strike;
    set->times[i] = time;
    set->vols[i] = vol;
    set->prices[i] = (double)(lesser * pdf(a - s / 2) * difference);
    set->elasticities[i] = (double)(s / difference);
}

static option_set empty_set(size_t count)
{
    option_set set = {.count = count, .kinds = bench_allocate(count, sizeof(int32_t))};
    double *next = bench_allocate(15 * count, sizeof(double));
    double **columns[] = {&set.forwards, &set.strikes, &set.times,        &set.vols,
                          &set.prices,   &set.zeros,   &set.elasticities, &set.results};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        *columns[i] = next + i * count;
    return set;
}

void option_set_free(option_set *set)
{
    free(set->kinds);
    free(set->forwards);
}

option_set market_set(size_t count)
{
    option_set set = empty_set(count);
    uint64_t seed = 1;
    for (size_t i = 0; i < count; i++) {
        const double time = random_log_uniform(&seed, 1.0 / 365, 2.0);
        const double vol = random_uniform(&seed, 0.05, 1.5);
        put_option(&set, i, random_uniform(&seed, -4, 4) * vol * sqrt(time), time, vol);
    }
    return set;
}

option_set extreme_set(size_t count)
{
    option_set set = empty_set(count);
    uint64_t seed = 2;
    for (size_t i = 0; i < count; i += set.prices[i] >= 1e-300) {
        const double s = (i % 2 ? random_uniform : random_log_uniform)(&seed, 1e-6, 12);
        const double time = random_log_uniform(&seed, 1.0 / 365, 2.0), reach = fmin(20, 38 * s);
        const double k =
            random_uniform(&seed, 0, 1) < 0.1 ? 0 : random_uniform(&seed, -reach, reach);
        put_option(&set, i, k, time, s / sqrt(time));
    }
    return set;
}

static void report(bench_table table, const char *name, double seconds, const option_set *set,
                   bool of_prices)
{
    double worst = 0.0;
    size_t failures = 0;
    for (size_t i = 0; i < set->count; i++) {
        const double result = set->results[i], exact = of_prices ? set->prices[i] : set->vols[i];
        const double condition = of_prices ? set->elasticities[i] : 1.0 / set->elasticities[i];
        if (result > 0.0 && isfinite(result))
            worst = fmax(worst, fabs(result / exact - 1.0) / fmax(1.0, condition));
        else
            failures++;
    }
    bench_row(table, name, seconds / (double)set->count, worst, failures);
}

void report_vols(bench_table table, const char *name, double seconds, const option_set *set)
{
    report(table, name, seconds, set, false);
}

void report_prices(bench_table table, const char *name, double seconds, const option_set *set)
{
    report(table, name, seconds, set, true);
}
