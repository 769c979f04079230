/* volsmile density: the distribution at one expiry. */
#include "commands.h"
#include "input.h"
#include "output.h"

#include <math.h>

typedef struct request {
    double days, points, step; /* NaN, 0 and NaN if not given */
    vs_chain *selected;        /* what --expiry selects or supplies */
    vs_chain *whole;           /* the same chain with all its expiries, or NULL */
    vs_surface *surface;
    vs_smile *between; /* for --days */
} request;

static int read_only_chain(const input *source, vs_chain **chain)
{
    vs_chain *another = NULL;
    if (vs_reader_next(source->reader, chain) != VS_OK ||
        vs_reader_next(source->reader, &another) != VS_OK || print_dropped_rows(source) != VS_OK)
        return library_error();
    if (another == NULL)
        return EXIT_DONE;
    vs_chain_free(another);
    return input_error("the input holds several chains; choose one with --underlying or --date");
}

/* Expiries share their rate and bound one another, so the density is that of the whole surface. */
static void read_whole_chain(input *source, request *wanted)
{
    if (argument(source->parsed, "expiry") == NULL ||
        vs_read_options_set(source->read_options, "expiry", NULL) != VS_OK ||
        rewind_input(source) != VS_OK || vs_reader_next(source->reader, &wanted->whole) != VS_OK)
        return;
    if (vs_chain_quote_time(wanted->whole) != vs_chain_quote_time(wanted->selected) ||
        vs_chain_expiry_count(wanted->whole) <= vs_chain_expiry_count(wanted->selected)) {
        vs_chain_free(wanted->whole);
        wanted->whole = NULL;
    }
}

static size_t count_quotes_at(const vs_table *quotes, double time)
{
    const double *times = numbers_named(quotes, "time");
    size_t count = 0;
    for (size_t i = 0; i < vs_table_row_count(quotes); i++)
        count += times[i] == time;
    return count;
}

/* A morning and an afternoon series can share a date; the one with more quotes is taken. */
static int choose_smile(const input *source, const request *wanted, const vs_smile **chosen)
{
    vs_table *quotes;
    if (vs_chain_quotes(wanted->selected, &quotes) != VS_OK)
        return library_error();
    size_t most = 0, matches = 0;
    for (size_t i = 0; i < vs_surface_smile_count(wanted->surface); i++) {
        const vs_smile *smile = vs_surface_smile(wanted->surface, i);
        const size_t count = count_quotes_at(quotes, vs_smile_time(smile));
        matches += count > 0;
        if (count > most) {
            most = count;
            *chosen = smile;
        }
    }
    vs_table_free(quotes);
    char when[INSTANT_SIZE];
    format_instant(vs_smile_expiry(*chosen), when);
    if (matches > 1 && argument(source->parsed, "expiry") == NULL)
        return usage_error(
            "the chain has %zu expiries; choose one, such as --expiry %.10s, or give "
            "--days",
            matches, when);
    if (matches > 1)
        print_note("%zu series expire that day. This is %s; add the time to --expiry for another.",
                   matches, when);
    if (matches > 0)
        return EXIT_DONE;
    vs_surface *alone;
    const vs_status status = vs_surface_fit(wanted->selected, source->fit_options, &alone);
    vs_surface_free(alone);
    return status != VS_OK ? library_error() : input_error("that expiry was skipped in the fit");
}

static int print_density(const request *wanted, const vs_smile *smile)
{
    const double step = isnan(wanted->step) ? vs_density_default_step(smile) : wanted->step;
    vs_density *density;
    vs_table *grid = NULL;
    vs_status status = vs_density_create(smile, step, &density);
    if (status == VS_OK)
        status = vs_density_grid(density, (size_t)wanted->points, 0.0, &grid);
    if (status == VS_OK && vs_density_mass(density, VS_MASS_NEGATIVE) > 1e-9)
        print_note("This fit gives negative density, of mass %.3g.",
                   vs_density_mass(density, VS_MASS_NEGATIVE));
    if (status == VS_OK)
        status = print_table(grid, VS_TABLE_CSV, true, stdout);
    vs_table_free(grid);
    vs_density_free(density);
    return status == VS_OK ? EXIT_DONE : library_error();
}

static int serve(input *source, request *wanted)
{
    int status = read_only_chain(source, &wanted->selected);
    if (status != EXIT_DONE)
        return status;
    read_whole_chain(source, wanted);
    const vs_chain *chain = wanted->whole != NULL ? wanted->whole : wanted->selected;
    print_chain_notes(source, chain);
    print_exercise_note(source, chain);
    if (vs_surface_fit(chain, source->fit_options, &wanted->surface) != VS_OK)
        return library_error();
    print_surface_notes(source, wanted->surface);
    const vs_smile *smile = NULL;
    if (isnan(wanted->days))
        status = choose_smile(source, wanted, &smile);
    else if (vs_surface_smile_at(wanted->surface, wanted->days / 365.0, &wanted->between) == VS_OK)
        smile = wanted->between;
    else
        status = library_error();
    return status == EXIT_DONE ? print_density(wanted, smile) : status;
}

int run_density(const arguments *parsed)
{
    request wanted = {.days = NAN, .step = NAN};
    if (number_argument(parsed, "days", 1e-6, 36500.0, &wanted.days) ||
        number_argument(parsed, "points", 2.0, 1e6, &wanted.points) ||
        number_argument(parsed, "step", 0.0, 1e300, &wanted.step))
        return EXIT_BAD_USAGE;
    input source;
    int status = open_input(parsed, &source);
    if (status == EXIT_DONE)
        status = serve(&source, &wanted);
    vs_smile_free(wanted.between);
    vs_surface_free(wanted.surface);
    vs_chain_free(wanted.whole);
    vs_chain_free(wanted.selected);
    close_input(&source);
    return status;
}
