/* volsmile fit: a row per expiry. */
#include "commands.h"
#include "input.h"
#include "output.h"

#include <math.h>

typedef struct fitted {
    const vs_chain *chain;
    vs_surface *surface;
    vs_table *expiries, *skipped;
    double vix; /* NaN unless the expiries reach 30 days */
} fitted;

static const char *exercise_name(const vs_surface *surface)
{
    return vs_surface_exercise(surface) == VS_EXERCISE_AMERICAN ? "american" : "european";
}

static const char *method_name(const vs_surface *surface)
{
    return vs_method_name(vs_smile_method(vs_surface_smile(surface, 0)));
}

static void print_heading(const fitted *fit)
{
    char when[INSTANT_SIZE];
    const char *name = vs_surface_underlying(fit->surface);
    format_instant(vs_surface_quote_time(fit->surface), when);
    printf("%s%s%s: %s exercise (%s), %s fit", *name != '\0' ? name : "Chain",
           *when != '\0' ? " at " : "", when, exercise_name(fit->surface),
           vs_surface_exercise_source(fit->surface), method_name(fit->surface));
    const double inside = vs_surface_inside_spread(fit->surface);
    if (!isnan(inside))
        printf(", %.2f%% of quotes inside the spread", 100.0 * inside);
    if (!isnan(fit->vix))
        printf(", 30-day volatility index %.2f", fit->vix);
    putchar('\n');
}

static vs_status print_text(const fitted *fit, size_t done)
{
    static const char *const shown[] = {"expiry",
                                        "forward",
                                        "rate",
                                        "atm_vol",
                                        "rr25",
                                        "bf25",
                                        "u_in",
                                        "u_out",
                                        "u_at",
                                        "u_g",
                                        "shape",
                                        "used",
                                        "inside_spread",
                                        "rms_vol_error",
                                        "mean",
                                        "std",
                                        "log_skewness",
                                        "log_kurtosis",
                                        "variance_swap_vol"};
    vs_table *table;
    vs_status status = vs_table_select(fit->expiries, sizeof shown / sizeof *shown, shown, &table);
    if (status != VS_OK)
        return status;
    if (done > 0)
        putchar('\n');
    print_heading(fit);
    status = print_table(table, VS_TABLE_TEXT, true, stdout);
    vs_table_free(table);
    return status;
}

static vs_status print_csv(const fitted *fit, size_t done)
{
    const vs_status status = add_chain_columns(fit->chain, fit->expiries);
    return status != VS_OK ? status : print_table(fit->expiries, VS_TABLE_CSV, done == 0, stdout);
}

static vs_status print_json_notes(const fitted *fit)
{
    const size_t read = vs_chain_note_count(fit->chain);
    vs_status status = VS_OK;
    for (size_t i = 0; i < read + vs_surface_note_count(fit->surface) && status == VS_OK; i++) {
        fputs(i > 0 ? ", " : "", stdout);
        status = print_json_text(i < read ? vs_chain_note(fit->chain, i)
                                          : vs_surface_note(fit->surface, i - read));
    }
    return status;
}

static vs_status print_json(const fitted *fit, size_t done)
{
    char when[INSTANT_SIZE];
    fputs(done == 0 ? "{\"surfaces\": [\n{\"underlying\": " : ",\n{\"underlying\": ", stdout);
    bool failed = print_json_text(vs_surface_underlying(fit->surface)) != VS_OK;
    fputs(", \"quote_time\": ", stdout);
    failed |= print_json_text(format_instant(vs_surface_quote_time(fit->surface), when)) != VS_OK;
    fputs(", \"spot\": ", stdout);
    print_json_number(vs_chain_spot(fit->chain));
    printf(", \"exercise\": \"%s\", \"exercise_source\": \"%s\", \"method\": \"%s\"",
           exercise_name(fit->surface), vs_surface_exercise_source(fit->surface),
           method_name(fit->surface));
    fputs(", \"inside_spread\": ", stdout);
    print_json_number(vs_surface_inside_spread(fit->surface));
    fputs(", \"vix\": ", stdout);
    print_json_number(fit->vix);
    fputs(",\n\"expiries\": ", stdout);
    failed |= print_table(fit->expiries, VS_TABLE_JSON, true, stdout) != VS_OK;
    fputs(",\n\"skipped\": ", stdout);
    failed |= print_table(fit->skipped, VS_TABLE_JSON, true, stdout) != VS_OK;
    fputs(",\n\"notes\": [", stdout);
    failed |= print_json_notes(fit) != VS_OK;
    fputs("]}", stdout);
    return failed ? VS_ERROR_OUT_OF_MEMORY : VS_OK;
}

static vs_status close_json(const vs_reader *reader)
{
    vs_table *dropped;
    vs_status status = vs_reader_dropped_rows(reader, &dropped);
    printf("],\n\"rows_read\": %zu, \"rows_used\": %zu, \"dropped_rows\": ",
           vs_reader_rows_read(reader), vs_reader_rows_used(reader));
    if (status == VS_OK)
        status = print_table(dropped, VS_TABLE_JSON, true, stdout);
    puts("}");
    vs_table_free(dropped);
    return status;
}

static void print_caveats(const fitted *fit)
{
    char when[INSTANT_SIZE];
    size_t reason = 0;
    vs_table_find_column(fit->skipped, "reason", &reason);
    for (size_t i = 0; i < vs_table_row_count(fit->skipped); i++) {
        if (*format_instant(numbers_named(fit->skipped, "expiry")[i], when) == '\0')
            snprintf(when, sizeof when, "time %g", numbers_named(fit->skipped, "time")[i]);
        print_note("Skipped %s: %s.", when, vs_table_text(fit->skipped, reason, i));
    }
    size_t negative = 0;
    for (size_t i = 0; i < vs_table_row_count(fit->expiries); i++)
        negative += numbers_named(fit->expiries, "negative_mass")[i] > 1e-9;
    if (negative > 0)
        print_note(
            "The %s fit gives negative density at %zu of %zu expiries; --csv shows its mass.",
            method_name(fit->surface), negative, vs_table_row_count(fit->expiries));
}

static vs_status fit_chain(const input *source, const vs_chain *chain, size_t done)
{
    fitted fit = {.chain = chain};
    vs_status status = vs_surface_fit(chain, source->fit_options, &fit.surface);
    if (status == VS_OK)
        status = vs_surface_summary(fit.surface, &fit.expiries);
    if (status == VS_OK)
        status = vs_surface_skipped(fit.surface, &fit.skipped);
    if (status == VS_OK) {
        vs_chain_vix(chain, 30.0 / 365.0, &fit.vix);
        print_surface_notes(source, fit.surface);
        if (argument(source->parsed, "quiet") == NULL)
            print_caveats(&fit);
        if (argument(source->parsed, "json") != NULL) {
            status = print_json(&fit, done);
        } else if (argument(source->parsed, "csv") != NULL) {
            print_exercise_note(source, chain);
            status = print_csv(&fit, done);
        } else {
            status = print_text(&fit, done);
        }
    }
    vs_table_free(fit.expiries);
    vs_table_free(fit.skipped);
    vs_surface_free(fit.surface);
    return status;
}

int run_fit(const arguments *parsed)
{
    input source;
    size_t done = 0;
    int status = open_input(parsed, &source);
    if (status == EXIT_DONE)
        status = for_each_chain(&source, fit_chain, &done);
    if (done > 0 && argument(parsed, "json") != NULL && close_json(source.reader) != VS_OK)
        status = library_error();
    close_input(&source);
    return status;
}
