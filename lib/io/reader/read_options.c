#include "io/reader/read_options.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/input.h"
#include "io/reader/read_limits.h"

void vsi_read_options_reset(vs_read_options *options)
{
    *options = (vs_read_options){.spot = NAN,
                                 .rate = NAN,
                                 .dividend_yield = NAN,
                                 .time = NAN,
                                 .forward = NAN,
                                 .strike_scale = NAN};
}

vs_status vs_read_options_create(vs_read_options **options)
{
    VSI_REQUIRE_POINTER(options);
    *options = vsi_allocate(1, sizeof **options);
    if (*options == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vsi_read_options_reset(*options);
    return VS_OK;
}

void vs_read_options_free(vs_read_options *options)
{
    vsi_free(options);
}

static vs_status set_number(const char *name, double value, bool positive, double *field)
{
    VSI_REQUIRE(isnan(value) || (positive ? vsi_is_positive(value) : isfinite(value)),
                "%s must be %sfinite, not %g", name, positive ? "positive and " : "", value);
    *field = value;
    return VS_OK;
}

vs_status vs_read_options_set_spot(vs_read_options *options, double spot)
{
    VSI_REQUIRE_POINTER(options);
    return set_number("spot", spot, true, &options->spot);
}

vs_status vs_read_options_set_rate(vs_read_options *options, double rate)
{
    VSI_REQUIRE_POINTER(options);
    return set_number("rate", rate, false, &options->rate);
}

vs_status vs_read_options_set_dividend_yield(vs_read_options *options, double dividend_yield)
{
    VSI_REQUIRE_POINTER(options);
    return set_number("dividend_yield", dividend_yield, false, &options->dividend_yield);
}

static vs_status set_moment(const char *name, const char *value, vsi_moment *field)
{
    vsi_moment moment = {0};
    if (value != NULL) {
        vsi_cell_moment(vsi_cell_of(value), VSI_ORDER_UNKNOWN, &moment);
        VSI_REQUIRE(moment.has_day && !moment.month_only,
                    "%s must be a date such as 2024-01-31 or 2024-01-31T15:45:00Z, not \"%s\"",
                    name, value);
    }
    *field = moment;
    return VS_OK;
}

vs_status vs_read_options_set_date(vs_read_options *options, const char *date)
{
    VSI_REQUIRE_POINTER(options);
    return set_moment("date", date, &options->date);
}

vs_status vs_read_options_set_expiry(vs_read_options *options, const char *expiry)
{
    VSI_REQUIRE_POINTER(options);
    return set_moment("expiry", expiry, &options->expiry);
}

vs_status vs_read_options_set_underlying(vs_read_options *options, const char *underlying)
{
    VSI_REQUIRE_POINTER(options);
    vsi_cell_ticker(vsi_cell_of(underlying != NULL ? underlying : ""), options->underlying,
                    sizeof options->underlying);
    return VS_OK;
}

vs_status vs_read_options_set_exercise(vs_read_options *options, vs_exercise exercise)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_ENUM(exercise, VS_EXERCISE_AMERICAN);
    options->exercise = (int)exercise + 1;
    return VS_OK;
}

static vs_status parse_number(const char *name, const char *value, bool positive, double *field)
{
    double number = NAN;
    if (value != NULL) {
        const vsi_reading reading = vsi_cell_number(vsi_cell_of(value), '.', &number);
        VSI_REQUIRE(reading >= VSI_READ_OK, "%s must be a number, not \"%s\"", name, value);
        number /= reading == VSI_READ_PERCENT ? 100.0 : 1.0;
    }
    return set_number(name, number, positive, field);
}

static vs_status parse_choice(const char *name, const char *value, const char *words, int *field)
{
    char word[VSI_NAME_SIZE];
    vsi_cell_fold(vsi_cell_of(value != NULL ? value : ""), word, sizeof word);
    const bool yes = vsi_word_rank("true 1", word) > 0, no = vsi_word_rank("false 0", word) > 0;
    const int choice = vsi_word_rank(words, yes ? "yes" : no ? "no" : word);
    VSI_REQUIRE(value == NULL || choice > 0, "%s must be one of: %s; not \"%s\"", name, words,
                value);
    *field = choice;
    return VS_OK;
}

static vs_status parse_delimiter(const char *value, char *field)
{
    const char *text = value == NULL                         ? ""
                       : vsi_word_rank("tab \\t", value) > 0 ? "\t"
                       : strcmp(value, "space") == 0         ? " "
                                                             : value;
    VSI_REQUIRE(value == NULL || (strlen(text) == 1 && strchr("\"\r\n", *text) == NULL &&
                                  (unsigned char)*text < 0x80),
                "delimiter must be one character, tab or space, not \"%s\"", value);
    *field = *text;
    return VS_OK;
}

static vs_status parse_mapping(vsi_cell item, size_t place, vsi_mapping *mapping)
{
    *mapping = (vsi_mapping){.position = place};
    const char *equals = memchr(item.text, '=', item.length);
    if (equals != NULL) {
        const vsi_cell column = {.text = equals + 1,
                                 .length = (uint32_t)(item.text + item.length - equals - 1)};
        item.length = (uint32_t)(equals - item.text);
        double position;
        mapping->position = 0;
        if (vsi_cell_number(column, '.', &position) == VSI_READ_OK) {
            VSI_REQUIRE(position >= 1.0 && position <= VSI_MAX_COLUMNS &&
                            position == floor(position),
                        "columns: positions count from 1 to %d, not %g", VSI_MAX_COLUMNS, position);
            mapping->position = (size_t)position;
        } else {
            vsi_cell_copy(column, mapping->name, sizeof mapping->name);
        }
    }
    VSI_REQUIRE(
        vsi_meaning_read(item, &mapping->meaning, &mapping->side),
        "columns: \"%.*s\" is no meaning; the usual ones are strike, kind, bid, ask, price, vol, "
        "call_bid, put_ask, expiry, time, days, date, spot, forward, symbol and underlying",
        (int)item.length, item.text);
    return VS_OK;
}

static vs_status parse_columns(vs_read_options *options, const char *value)
{
    vsi_mapping mappings[VSI_MAX_MAPPINGS];
    size_t count = 0;
    for (size_t place = 1; value != NULL && *value != '\0'; place++) {
        const vsi_cell item = {.text = value, .length = (uint32_t)strcspn(value, ",")};
        value += item.length + (value[item.length] == ',');
        if (vsi_cell_is_missing(item))
            continue;
        VSI_REQUIRE(count < VSI_MAX_MAPPINGS, "columns maps more than %d columns",
                    VSI_MAX_MAPPINGS);
        VSI_TRY(parse_mapping(item, place, &mappings[count++]));
    }
    memcpy(options->mappings, mappings, count * sizeof *mappings);
    options->mapping_count = count;
    return VS_OK;
}

static vs_status parse_form(vs_read_options *options, const char *name, const char *value)
{
    char word[VSI_NAME_SIZE];
    vsi_cell_fold(vsi_cell_of(value != NULL ? value : ""), word, sizeof word);
    if (strcmp(name, "delimiter") == 0)
        return parse_delimiter(value, &options->delimiter);
    if (strcmp(name, "decimal") == 0) {
        VSI_REQUIRE(value == NULL || vsi_word_rank(". ,", word) > 0,
                    "decimal must be \".\" or \",\", not \"%s\"", value);
        options->decimal = word[0];
    } else if (strcmp(name, "encoding") == 0) {
        VSI_TRY(vsi_input_check_encoding(word));
        memcpy(options->encoding, word, sizeof word);
    } else {
        VSI_REQUIRE(strcmp(name, "snapshot") == 0, "\"%s\" is not an option of the reader", name);
        memcpy(options->snapshot, word, sizeof word);
    }
    return VS_OK;
}

static vs_status parse_option(vs_read_options *options, const char *name, const char *value)
{
    const struct {
        const char *name;
        double *field;
        bool positive;
    } numbers[] = {
        {"spot", &options->spot, true},
        {"rate", &options->rate, false},
        {"dividend_yield", &options->dividend_yield, false},
        {"time", &options->time, true},
        {"forward", &options->forward, true},
        {"strike_scale", &options->strike_scale, true},
    };
    const struct {
        const char *name, *words;
        int *field;
    } choices[] = {
        {"exercise", "european american", &options->exercise},
        {"kind", "call put", &options->side},
        {"futures", "no yes", &options->futures},
        {"quotes", "prices vols coin", &options->quotes},
        {"vol_unit", "decimal percent", &options->vol_unit},
        {"rate_unit", "decimal percent", &options->rate_unit},
        {"date_order", "dmy mdy ymd", &options->date_order},
        {"market", VSI_VENUE_NAMES, &options->market},
    };
    for (size_t i = 0; i < VSI_LENGTH(numbers); i++)
        if (strcmp(name, numbers[i].name) == 0)
            return parse_number(name, value, numbers[i].positive, numbers[i].field);
    for (size_t i = 0; i < VSI_LENGTH(choices); i++)
        if (strcmp(name, choices[i].name) == 0)
            return parse_choice(name, value, choices[i].words, choices[i].field);
    if (strcmp(name, "date") == 0)
        return vs_read_options_set_date(options, value);
    if (strcmp(name, "expiry") == 0)
        return vs_read_options_set_expiry(options, value);
    if (strcmp(name, "underlying") == 0)
        return vs_read_options_set_underlying(options, value);
    return strcmp(name, "columns") == 0 ? parse_columns(options, value)
                                        : parse_form(options, name, value);
}

vs_status vs_read_options_set(vs_read_options *options, const char *name, const char *value)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_POINTER(name);
    char key[VSI_WORD_SIZE];
    vsi_cell_copy(vsi_cell_of(name), key, sizeof key);
    for (char *dash = strchr(key, '-'); dash != NULL; dash = strchr(dash, '-'))
        *dash = '_';
    return parse_option(options, key, value);
}
