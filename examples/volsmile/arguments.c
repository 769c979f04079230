#include "arguments.h"

#include "output.h"

#include <stdlib.h>
#include <string.h>

#define ALL (FIT | IV | DENSITY | STUDY)
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

typedef enum option_group {
    OUTPUT,
    STUDYING, /* these go to vs_study_options_set */
    FITTING,
    READING /* these go to vs_read_options_set under their own names */
} option_group;

typedef struct option {
    const char *name;
    const char *value; /* how the help shows it; NULL for a flag */
    int commands;
    option_group group;
    const char *help;
} option;

struct given_option {
    const option *option;
    const char *value;
};

static const option OPTIONS[] = {
    {"json", NULL, FIT | STUDY, OUTPUT, "write JSON"},
    {"csv", NULL, FIT | IV | DENSITY, OUTPUT, "write CSV, with every column and digit"},
    {"days", "N", DENSITY, OUTPUT, "the density at N days, instead of at an expiry"},
    {"points", "N", DENSITY, OUTPUT, "the number of prices (2001)"},
    {"step", "PRICE", DENSITY, OUTPUT, "use butterflies of this step instead of derivatives"},
    {"dropped", NULL, FIT | IV | DENSITY, OUTPUT, "list the rows that gave no quote"},
    {"study", "LIST", STUDY, OUTPUT, "any of duque_lopes, garcia_machado and tompkins (all)"},
    {"csv", NULL, STUDY, OUTPUT, "write one study's observations instead (duque_lopes)"},
    {"from-observations", NULL, STUDY, OUTPUT, "the files are observations, as --csv writes them"},
    {"jobs", "N", STUDY, OUTPUT, "the number of threads (one for each core)"},
    {"quiet", NULL, ALL, OUTPUT, "leave out the notes"},

    {"min-days", "N", STUDY, STUDYING, "the shortest maturity to analyse"},
    {"max-days", "N", STUDY, STUDYING, "the longest"},
    {"metric-width", "WIDTH", STUDY, STUDYING, "where the U metrics are read (0.06)"},
    {"widths", "LIST", STUDY, STUDYING, "where the shapes are read (0.02,0.05,0.1)"},
    {"tolerance", "VOL", STUDY, STUDYING, "volatilities this close are equal in a shape (0)"},
    {"level-share", "SHARE", STUDY, STUDYING, "wings within this share of the depth are level (0)"},
    {"periods", "LIST", STUDY, STUDYING,
     "also count shapes in calm=..2019-05-03,fall=2019-05-06..2019-06-03"},
    {"crash", "DATE", STUDY, STUDYING, "the first event of Tompkins's model"},
    {"shocks", "LIST", STUDY, STUDYING,
     "one or two more dates, or none; by default they are found"},
    {"decay", "SHARE", STUDY, STUDYING, "of the weighted volatility that finds them (0.94)"},
    {"stepwise", "P", STUDY, STUDYING, "a term enters below this p-value (0.05); 1 takes all"},

    {"method", "NAME", ALL, FITTING,
     "arbitrage_free, linear, quadratic, bspline, cubic_spline,\n"
     "quadratic_spline, svi, sabr or lognormal_mixture"},
    {"preset", "NAME", FIT | IV | DENSITY, FITTING,
     "a paper's settings: duque_lopes, garcia_machado, tompkins or pihlaja"},
    {"axis", "NAME", ALL, FITTING,
     "strike_over_forward, log_moneyness, forward_over_strike,\n"
     "strike_over_spot, spot_over_strike, discounted_strike_over_spot,\n"
     "standardised, strike or delta"},
    {"extrapolation", "NAME", ALL, FITTING, "flat, continue or none"},
    {"side", "NAME", FIT | IV | DENSITY, FITTING, "out_of_the_money, calls or puts"},
    {"filters", "LIST", ALL, FITTING,
     "none, or any of no_activity, parity, minimum_tick, butterfly,\n"
     "in_the_money, few_strikes and early_exercise, with commas between"},
    {"forward-source", "NAME", ALL, FITTING, "automatic, parity or spot"},
    {"sabr-beta", "BETA", ALL, FITTING, "the exponent that a SABR fit holds fixed (1)"},

    {"spot", "PRICE", ALL, READING, "the price of the underlying"},
    {"rate", "RATE", ALL, READING, "the continuously compounded rate, such as 0.05"},
    {"dividend-yield", "RATE", ALL, READING, "the continuous yield, such as 0.015"},
    {"date", "DATE", ALL, READING, "when the quotes were taken, such as 2024-05-03"},
    {"expiry", "DATE", ALL, READING, "selects an expiry, or supplies the one a file lacks"},
    {"underlying", "NAME", ALL, READING, "selects an underlying, or names it"},
    {"exercise", "STYLE", ALL, READING, "european or american"},
    {"futures", "yes|no", ALL, READING, "whether each expiry is on a future of its own"},
    {"time", "YEARS", ALL, READING, "the time to expiry, for a file without expiries"},
    {"forward", "PRICE", ALL, READING, "the forward, for a file of one expiry"},
    {"kind", "call|put", ALL, READING, "selects a kind, or supplies it"},
    {"columns", "MAP", ALL, READING, "meanings by name or position, such as strike=K,call_bid=2"},
    {"quotes", "UNIT", ALL, READING, "prices, vols or coin"},
    {"snapshot", "NAME", ALL, READING, "which set of quotes, such as 1545 or eod"},
    {"vol-unit", "UNIT", ALL, READING, "percent or decimal"},
    {"rate-unit", "UNIT", ALL, READING, "percent or decimal"},
    {"strike-scale", "N", ALL, READING, "what the strikes are divided by"},
    {"date-order", "ORDER", ALL, READING, "dmy, mdy or ymd"},
    {"decimal", "MARK", ALL, READING, "a point or a comma"},
    {"delimiter", "CHAR", ALL, READING, "one character, tab or space"},
    {"encoding", "NAME", ALL, READING, "utf-8, utf-16le, cp1252, ..."},
    {"market", "NAME", ALL, READING, "whose clock: us, europe, uk, india, brazil, japan or crypto"},
};

/* Compares `length` characters of `text` with all of `name`. '-' and '_' are alike. */
static bool spells(const char *text, size_t length, const char *name)
{
    if (strlen(name) != length)
        return false;
    for (size_t i = 0; i < length; i++)
        if ((text[i] == '_' ? '-' : text[i]) != (name[i] == '_' ? '-' : name[i]))
            return false;
    return true;
}

static int parse_option(int count, char **words, int *next, arguments *parsed)
{
    const char *word = words[(*next)++];
    const size_t length = strcspn(word, "=");
    const option *found = NULL;
    for (size_t i = 0; i < LENGTH(OPTIONS) && word[1] == '-'; i++)
        if (spells(word + 2, length - 2, OPTIONS[i].name) &&
            (OPTIONS[i].commands & parsed->command) != 0)
            found = &OPTIONS[i];
    if (found == NULL)
        return usage_error("this command has no option %.*s", (int)length, word);
    const char *value = word[length] == '=' ? word + length + 1 : NULL;
    if (found->value == NULL && value != NULL)
        return usage_error("--%s takes no value", found->name);
    if (found->value != NULL && value == NULL) {
        if (*next == count)
            return usage_error("--%s needs a value", found->name);
        value = words[(*next)++];
    }
    parsed->given[parsed->given_count++] = (struct given_option){found, value ? value : ""};
    return EXIT_DONE;
}

int parse_arguments(int command, int count, char **words, arguments *parsed)
{
    *parsed = (arguments){.command = command,
                          .files = calloc((size_t)count + 1, sizeof *parsed->files),
                          .given = calloc((size_t)count + 1, sizeof *parsed->given)};
    if (parsed->files == NULL || parsed->given == NULL)
        return input_error("out of memory");
    bool only_files = false;
    int status = EXIT_DONE;
    for (int next = 0; next < count && status == EXIT_DONE;) {
        const char *word = words[next];
        if (only_files || word[0] != '-' || word[1] == '\0') {
            parsed->files[parsed->file_count++] = words[next++];
        } else if (strcmp(word, "--") == 0) {
            only_files = true;
            next++;
        } else {
            status = parse_option(count, words, &next, parsed);
        }
    }
    if (status == EXIT_DONE && parsed->file_count == 0)
        return usage_error("name a file, or - for standard input");
    if (status == EXIT_DONE && argument(parsed, "json") != NULL && argument(parsed, "csv") != NULL)
        return usage_error("choose --json or --csv, not both");
    return status;
}

void free_arguments(arguments *parsed)
{
    free(parsed->files);
    free(parsed->given);
}

const char *argument(const arguments *parsed, const char *name)
{
    for (size_t i = parsed->given_count; i-- > 0;)
        if (strcmp(parsed->given[i].option->name, name) == 0)
            return parsed->given[i].value;
    return NULL;
}

int number_argument(const arguments *parsed, const char *name, double low, double high,
                    double *value)
{
    const char *text = argument(parsed, name);
    if (text == NULL)
        return EXIT_DONE;
    char *end;
    *value = strtod(text, &end);
    if (end == text || *end != '\0' || !(*value >= low && *value <= high))
        return usage_error("--%s takes a number from %g to %g, not \"%s\"", name, low, high, text);
    return EXIT_DONE;
}

static int find_choice(const char *name, const char *text, size_t length, const char *const *names,
                       int *index)
{
    char choices[512] = "";
    for (int i = 0; names[i] != NULL; i++) {
        if (spells(text, length, names[i])) {
            *index = i;
            return EXIT_DONE;
        }
        const size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i > 0 ? ", " : "", names[i]);
    }
    return usage_error("--%s takes one of %s, not \"%.*s\"", name, choices, (int)length, text);
}

int choice_argument(const arguments *parsed, const char *name, const char *const *names, int *index)
{
    const char *text = argument(parsed, name);
    return text != NULL ? find_choice(name, text, strlen(text), names, index) : EXIT_DONE;
}

int make_read_options(const arguments *parsed, vs_read_options **options)
{
    if (vs_read_options_create(options) != VS_OK)
        return library_error();
    for (size_t i = 0; i < parsed->given_count; i++) {
        const struct given_option *given = &parsed->given[i];
        if (given->option->group == READING &&
            vs_read_options_set(*options, given->option->name, given->value) != VS_OK)
            return usage_error("%s", vs_last_error());
    }
    return EXIT_DONE;
}

/* Observations have been read, fitted and measured already. */
static bool needs_chains(const option *one)
{
    return one->group >= FITTING ||
           (one->group == STUDYING &&
            strstr("metric-width widths tolerance level-share", one->name) != NULL);
}

int make_study_options(const arguments *parsed, vs_study_options **options)
{
    if (vs_study_options_create(options) != VS_OK)
        return library_error();
    for (size_t i = 0; i < parsed->given_count; i++) {
        const struct given_option *given = &parsed->given[i];
        if (argument(parsed, "from-observations") != NULL && needs_chains(given->option))
            return usage_error("--%s applies to chains, and not to observations",
                               given->option->name);
        if (given->option->group == STUDYING &&
            vs_study_options_set(*options, given->option->name, given->value) != VS_OK)
            return usage_error("%s", vs_last_error());
    }
    return EXIT_DONE;
}

/* The names of each list are in the order of its enum. */
static const char *const PRESETS[] = {"default",  "duque_lopes", "garcia_machado",
                                      "tompkins", "pihlaja",     NULL};
static const char *const AXES[] = {"strike_over_forward",
                                   "log_moneyness",
                                   "forward_over_strike",
                                   "strike_over_spot",
                                   "spot_over_strike",
                                   "discounted_strike_over_spot",
                                   "standardised",
                                   "strike",
                                   "delta",
                                   NULL};
static const char *const EXTRAPOLATIONS[] = {"flat", "continue", "none", NULL};
static const char *const SIDES[] = {"out_of_the_money", "calls", "puts", NULL};
static const char *const SOURCES[] = {"automatic", "parity", "spot", NULL};
static const char *const FILTERS[] = {"no_activity",  "parity",      "minimum_tick",   "butterfly",
                                      "in_the_money", "few_strikes", "early_exercise", NULL};

static int set_filters(const char *list, vs_fit_options *options)
{
    for (int filter = 0; FILTERS[filter] != NULL; filter++)
        vs_fit_options_set_filter(options, (vs_filter)filter, 0);
    if (strcmp(list, "none") == 0)
        return EXIT_DONE;
    do {
        const size_t length = strcspn(list, ",");
        int filter = 0;
        if (find_choice("filters", list, length, FILTERS, &filter) != EXIT_DONE)
            return EXIT_BAD_USAGE;
        vs_fit_options_set_filter(options, (vs_filter)filter, 1);
        list += length;
    } while (*list++ == ',');
    return EXIT_DONE;
}

static bool set_method(const char *name, vs_fit_options *options)
{
    vs_method method;
    return vs_method_from_name(name, &method) == VS_OK &&
           vs_fit_options_set_method(options, method) == VS_OK;
}

int make_fit_options(const arguments *parsed, vs_preset preset, vs_fit_options **options)
{
    int start = (int)preset, axis = -1, extrapolation = -1, side = -1, source = -1;
    double beta = -1.0;
    *options = NULL;
    if (choice_argument(parsed, "preset", PRESETS, &start) ||
        choice_argument(parsed, "axis", AXES, &axis) ||
        choice_argument(parsed, "extrapolation", EXTRAPOLATIONS, &extrapolation) ||
        choice_argument(parsed, "side", SIDES, &side) ||
        choice_argument(parsed, "forward-source", SOURCES, &source) ||
        number_argument(parsed, "sabr-beta", 0.0, 1.0, &beta))
        return EXIT_BAD_USAGE;
    if (vs_fit_options_create((vs_preset)start, options) != VS_OK)
        return library_error();
    const char *method = argument(parsed, "method"), *filters = argument(parsed, "filters");
    if ((method != NULL && !set_method(method, *options)) ||
        (axis >= 0 && vs_fit_options_set_axis(*options, (vs_axis)axis)) ||
        (extrapolation >= 0 &&
         vs_fit_options_set_extrapolation(*options, (vs_extrapolation)extrapolation)) ||
        (side >= 0 && vs_fit_options_set_side(*options, (vs_side)side)) ||
        (source >= 0 && vs_fit_options_set_forward_source(*options, (vs_forward_source)source)) ||
        (beta >= 0.0 && vs_fit_options_set_sabr_beta(*options, beta)))
        return usage_error("%s", vs_last_error());
    return filters != NULL ? set_filters(filters, *options) : EXIT_DONE;
}

static void print_option(const option *one, FILE *output)
{
    enum {
        HELP_COLUMN = 26
    };
    int column = fprintf(output, "  --%s %s", one->name, one->value != NULL ? one->value : "");
    for (const char *line = one->help; *line != '\0'; column = 0) {
        const int length = (int)strcspn(line, "\n");
        fprintf(output, "%*s%.*s\n", HELP_COLUMN - column, "", length, line);
        line += length + (line[length] == '\n');
    }
}

void print_options(int command, FILE *output)
{
    static const char *const headings[] = {
        "Output", "Studies", "Fitting", "Reading (each supplies or overrides what the file says)"};
    for (option_group group = OUTPUT; group <= READING; group++) {
        if (group == STUDYING && command != STUDY)
            continue;
        fprintf(output, "\n%s:\n", headings[group]);
        for (size_t i = 0; i < LENGTH(OPTIONS); i++)
            if (OPTIONS[i].group == group && (OPTIONS[i].commands & command) != 0)
                print_option(&OPTIONS[i], output);
    }
}
