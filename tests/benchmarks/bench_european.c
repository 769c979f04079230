/* European implied volatility, prices and Greeks beside Let's Be Rational and its successors.
 * With a path as its argument it writes the market set there instead, for bench_python.py.
 *
 * Crates: implied_vol_peer voltic_peer */
#include "option_sets.h"
#include "pricing/kernel/kernel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CRATE "implied_vol_peer"

enum {
    MARKET_COUNT = 1000000,
    EXTREME_COUNT = 200000,
    ROUNDS = 5,
    MAX_ENTRIES = 24
};

typedef void (*peer_function)(size_t count, const int32_t *kinds, const double *quotes,
                              const double *forwards, const double *strikes, const double *times,
                              double *results);

/* One row of a table. */
typedef struct entry {
    char name[64];
    void (*work)(void *entry);
    const option_set *set;
    size_t greek_count; /* 0 for implied volatility */
    size_t batch;       /* options to a call */
    bool with_rates;
    const vsi_kernel *kernel;
    peer_function peer;
    bool is_lets_be_rational;
    double seconds;
} entry;

static void by_peer(void *context)
{
    const entry *e = context;
    const option_set *s = e->set;
    e->peer(s->count, s->kinds, e->greek_count ? s->vols : s->prices, s->forwards, s->strikes,
            s->times, s->results);
}

static void by_scalar_calls(void *context)
{
    const entry *e = context;
    const option_set *s = e->set;
    for (size_t i = 0; i < s->count; i++) {
        if (e->greek_count)
            vs_black76_price(s->kinds[i], s->forwards[i], s->strikes[i], s->times[i], s->vols[i],
                             0.0, &s->results[i]);
        else
            vs_black76_implied_vol(s->kinds[i], s->prices[i], s->forwards[i], s->strikes[i],
                                   s->times[i], 0.0, &s->results[i]);
    }
}

/* Like the peers, this takes an array of forwards. Rates of 1e-30 take the full path through the
 * exponentials, yet leave the expected results as they are. */
static void by_arrays(void *context)
{
    const entry *e = context;
    const option_set *s = e->set;
    const size_t strides[] = {1, 1, 1, 1, 1, 0, 0};
    const double rate = e->with_rates ? 1e-30 : 0.0, yield = 0.0;
    for (size_t i = 0; i < s->count; i += e->batch) {
        const size_t count = s->count - i < e->batch ? s->count - i : e->batch;
        bench_require(e->greek_count
                          ? vs_black_scholes_greeks_array(count, s->kinds + i, s->forwards + i,
                                                          s->strikes + i, s->times + i, s->vols + i,
                                                          &rate, &yield, strides, e->greek_count,
                                                          s->results + i, NULL)
                          : vs_black_scholes_implied_vol_array(
                                count, s->kinds + i, s->prices + i, s->forwards + i, s->strikes + i,
                                s->times + i, &rate, &yield, strides, s->results + i, NULL));
    }
}

static void by_forced_kernel(void *context)
{
    const entry *e = context;
    const option_set *s = e->set;
    const vsi_request request = {VSI_VANILLA, false, e->greek_count};
    const vsi_batch batch = {s->count,
                             s->kinds,
                             1,
                             {s->forwards, s->strikes, s->times,
                              e->greek_count ? s->vols : s->prices, s->zeros, s->zeros},
                             {1, 1, 1, 1, 0, 0}};
    if (e->greek_count)
        e->kernel->value_array(&batch, &request, s->results, NULL);
    else
        e->kernel->implied_vol_array(&batch, s->results, NULL);
}

typedef struct contest {
    entry entries[MAX_ENTRIES];
    size_t count;
    const option_set *set;
    size_t greek_count;
} contest;

static entry *add(contest *c, void (*work)(void *), const char *name, const char *detail)
{
    entry *e = &c->entries[c->count++];
    *e = (entry){.work = work,
                 .set = c->set,
                 .greek_count = c->greek_count,
                 .batch = c->set->count,
                 .seconds = INFINITY};
    snprintf(e->name, sizeof e->name, "%s%s", name, detail);
    return e;
}

static void add_peer(contest *c, const char *name, const char *crate, const char *function,
                     bool is_lets_be_rational)
{
    const peer_function peer = (peer_function)bench_peer(crate, function);
    if (!peer) {
        printf("not installed: %s\n", name);
        return;
    }
    entry *e = add(c, by_peer, name, "");
    e->peer = peer;
    e->is_lets_be_rational = is_lets_be_rational;
}

/* The array call, and the narrower instruction sets that it passes over. */
static void add_arrays(contest *c, const char *name)
{
    add(c, by_arrays, name, vs_instruction_set());
    for (int set = VSI_INSTRUCTION_SET_COUNT - 1; set >= 0; set--) {
        const vsi_kernel *kernel = vsi_kernel_for((vsi_instruction_set)set);
        if (kernel && kernel != vsi_array_kernel())
            add(c, by_forced_kernel, name, kernel->name)->kernel = kernel;
    }
    add(c, by_arrays, name, "with rates")->with_rates = true;
}

/* Entries take turns, so that a slow spell of the machine falls on all alike. Returns the seconds
 * an option of the first. */
static double hold(contest *c, const char *title)
{
    double reference = NAN;
    for (size_t i = 0; i < ROUNDS * c->count; i++) {
        entry *e = &c->entries[i % c->count];
        e->seconds = fmin(e->seconds, bench_best(1, e->work, e));
        if (e->is_lets_be_rational)
            reference = fmin(reference, e->seconds / (double)c->set->count);
    }
    const bench_table table = bench_heading(title, "the fastest Let's Be Rational", reference);
    for (entry *e = c->entries; e < c->entries + c->count; e++) {
        for (size_t i = 0; i < c->set->count; i++)
            c->set->results[i] = NAN;
        e->work(e);
        (e->greek_count ? report_prices : report_vols)(table, e->name, e->seconds, c->set);
    }
    return c->entries[0].seconds / (double)c->set->count;
}

static double compare_implied_vols(const option_set *set, const char *title)
{
    contest c = {.set = set};
    add_arrays(&c, "volsmile array, ");
    add(&c, by_arrays, "volsmile arrays of 250", "")->batch = 250;
    add(&c, by_arrays, "volsmile arrays of 21", "")->batch = 21;
    add(&c, by_scalar_calls, "volsmile scalar", "");
    add_peer(&c, "Let's Be Rational, C++", CRATE, "jaeckel_cpp_implied_vols", true);
    add_peer(&c, "Let's Be Rational, implied-vol crate", CRATE, "jaeckel_implied_vols", true);
    add_peer(&c, "implied-vol crate, Hybrid", CRATE, "hybrid_implied_vols", false);
    add_peer(&c, "implied-vol crate, FlashIv", CRATE, "flash_implied_vols", false);
    add_peer(&c, "implied-vol crate, Experimental", CRATE, "experimental_implied_vols", false);
    add_peer(&c, "voltic", "voltic_peer", "voltic_implied_vols", false);
    return hold(&c, title);
}

static void compare_prices(const option_set *set)
{
    contest c = {.set = set, .greek_count = 1};
    add_arrays(&c, "volsmile array, ");
    add(&c, by_scalar_calls, "volsmile scalar", "");
    add_peer(&c, "Let's Be Rational, C++", CRATE, "jaeckel_cpp_prices", true);
    add_peer(&c, "Let's Be Rational, implied-vol crate", CRATE, "jaeckel_prices", true);
    c.greek_count = VSI_GREEKS;
    add_arrays(&c, "volsmile array with all Greeks, ");
    hold(&c, "Price, market set");
}

/* Kinds as int32, then forwards, strikes, times, volatilities and prices as doubles. */
static int write_set(const option_set *set, const char *path)
{
    const double *columns[] = {set->forwards, set->strikes, set->times, set->vols, set->prices};
    FILE *file = fopen(path, "wb");
    if (!file)
        return EXIT_FAILURE;
    size_t written = fwrite(set->kinds, sizeof *set->kinds, set->count, file);
    for (size_t i = 0; i < 5; i++)
        written += fwrite(columns[i], sizeof(double), set->count, file);
    return fclose(file) == 0 && written == 6 * set->count ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void compare_all(const option_set *market)
{
    option_set extreme = extreme_set(EXTREME_COUNT);
    printf("The widest instruction set here is %s.\n", vs_instruction_set());
    const double usual = compare_implied_vols(market, "Implied volatility, market set");
    const double hard = compare_implied_vols(&extreme, "Implied volatility, extreme set");
    printf("  An extreme option takes the array call %.2f times as long.\n", hard / usual);
    compare_prices(market);
    option_set_free(&extreme);
}

int main(int argc, char **argv)
{
    option_set market = market_set(MARKET_COUNT);
    int status = EXIT_SUCCESS;
    if (argc > 1)
        status = write_set(&market, argv[1]);
    else
        compare_all(&market);
    option_set_free(&market);
    return status;
}
