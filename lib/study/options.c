#include "study/options.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "study/plain_text.h"

static const vs_study_options DEFAULTS = {
    .metric_width = 0.06,
    .widths = {0.02, 0.05, 0.10},
    .width_count = 3,
    .max_days = INFINITY,
    .crash = NAN,
    .shocks = {NAN, NAN},
    .find_shocks = true,
    .decay = 0.94,
    .stepwise = 0.05,
};

typedef struct number_option {
    const char *name;
    size_t offset;
    double low, high;
    bool takes_low, takes_high;
    const char *domain;
} number_option;

#define FIELD(name) #name, offsetof(vs_study_options, name)

static const number_option NUMBER_OPTIONS[] = {
    {FIELD(metric_width), 0.0, 1.0, false, false, "between 0 and 1"},
    {FIELD(tolerance), 0.0, INFINITY, true, false, "from 0 up"},
    {FIELD(level_share), 0.0, 1.0, true, false, "from 0 to below 1"},
    {FIELD(min_days), 0.0, INFINITY, true, false, "from 0 up"},
    {FIELD(max_days), 0.0, INFINITY, false, false, "above 0"},
    {FIELD(decay), 0.0, 1.0, false, false, "between 0 and 1"},
    {FIELD(stepwise), 0.0, 1.0, false, true, "above 0 and at most 1"},
};

static const number_option WIDTH = {FIELD(widths), 0.0, 1.0, false, false, "between 0 and 1"};

const vs_study_options *vsi_study_options_or_default(const vs_study_options *options)
{
    return options != NULL ? options : &DEFAULTS;
}

vs_status vs_study_options_create(vs_study_options **options)
{
    VSI_RESET_OUTPUT(options, NULL);
    *options = vsi_duplicate(&DEFAULTS, 1, sizeof DEFAULTS);
    return *options != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

void vs_study_options_free(vs_study_options *options)
{
    vsi_free(options);
}

/* Takes what comes before `separator` off `rest`. Without one, it takes all and leaves NULL. */
static vsi_cell take(vsi_cell *rest, const char *separator)
{
    const uint32_t size = (uint32_t)strlen(separator);
    vsi_cell part = *rest;
    *rest = (vsi_cell){0};
    for (uint32_t at = 0; at + size <= part.length; at++) {
        if (memcmp(part.text + at, separator, size) == 0) {
            *rest = (vsi_cell){.text = part.text + at + size, .length = part.length - at - size};
            part.length = at;
        }
    }
    return vsi_cell_trim(part);
}

static vs_status read_number(const number_option *option, vsi_cell cell, double *value)
{
    const bool read = vsi_cell_number(cell, '.', value) == VSI_READ_OK;
    VSI_REQUIRE(read && (*value > option->low || (option->takes_low && *value == option->low)) &&
                    (*value < option->high || (option->takes_high && *value == option->high)),
                "%s takes a number %s, not \"%.*s\"", option->name, option->domain,
                (int)cell.length, cell.text);
    return VS_OK;
}

static vs_status read_date(const char *name, vsi_cell cell, double *instant)
{
    VSI_REQUIRE(vsi_plain_instant(cell, instant), "%s takes dates such as 2019-05-13, not \"%.*s\"",
                name, (int)cell.length, cell.text);
    return VS_OK;
}

static vs_status set_widths(vs_study_options *options, vsi_cell list)
{
    if (list.text == NULL) {
        memcpy(options->widths, DEFAULTS.widths, sizeof options->widths);
        options->width_count = DEFAULTS.width_count;
        return VS_OK;
    }
    for (options->width_count = 0; list.text != NULL; options->width_count++) {
        if (options->width_count == VSI_MAX_WIDTHS)
            return VSI_FAIL(VS_ERROR_LIMIT, "there can be at most %d widths", VSI_MAX_WIDTHS);
        double *width = &options->widths[options->width_count];
        VSI_TRY(read_number(&WIDTH, take(&list, ","), width));
        for (const double *earlier = options->widths; earlier < width; earlier++)
            VSI_REQUIRE(*earlier != *width, "the width %g is given twice", *width);
    }
    return VS_OK;
}

static vs_status read_period(vsi_cell item, vsi_period *period)
{
    vsi_cell last = item;
    const vsi_cell name = take(&last, "=");
    last = last.text != NULL ? last : name;
    const vsi_cell first = take(&last, "..");
    VSI_REQUIRE(last.text != NULL && name.length > 0,
                "a period is written NAME=2019-05-06..2019-06-03, not \"%.*s\"", (int)item.length,
                item.text);
    vsi_cell_copy(name, period->name, sizeof period->name);
    VSI_REQUIRE(strcmp(period->name, "all") != 0, "\"all\" names the whole history, not a period");
    period->start = -INFINITY;
    period->end = INFINITY;
    if (first.length > 0)
        VSI_TRY(read_date("periods", first, &period->start));
    if (last.length > 0)
        VSI_TRY(read_date("periods", last, &period->end));
    /* A date without a time is included to its end. */
    period->end += fmod(period->end, VSI_SECONDS_PER_DAY) == 0.0 ? VSI_SECONDS_PER_DAY : 1.0;
    VSI_REQUIRE(period->start < period->end, "the period \"%s\" ends before it starts",
                period->name);
    return VS_OK;
}

static vs_status set_periods(vs_study_options *options, vsi_cell list)
{
    for (options->period_count = 0; list.text != NULL; options->period_count++) {
        if (options->period_count == VSI_MAX_PERIODS)
            return VSI_FAIL(VS_ERROR_LIMIT, "there can be at most %d periods", VSI_MAX_PERIODS);
        VSI_TRY(read_period(take(&list, ","), &options->periods[options->period_count]));
    }
    return VS_OK;
}

static vs_status set_shocks(vs_study_options *options, vsi_cell list)
{
    options->find_shocks = list.text == NULL;
    memcpy(options->shocks, DEFAULTS.shocks, sizeof options->shocks);
    if (list.text != NULL && strcmp(list.text, "none") == 0)
        return VS_OK;
    for (size_t i = 0; list.text != NULL; i++) {
        VSI_REQUIRE(i < VSI_SHOCKS, "shocks takes at most %d dates", VSI_SHOCKS);
        VSI_TRY(read_date("shocks", take(&list, ","), &options->shocks[i]));
    }
    return VS_OK;
}

/* A cell without text restores the default. */
static vs_status set(vs_study_options *options, const char *name, vsi_cell value)
{
    for (size_t i = 0; i < VSI_LENGTH(NUMBER_OPTIONS); i++) {
        const number_option *option = &NUMBER_OPTIONS[i];
        if (!vsi_is_name(name, option->name))
            continue;
        double *field = (double *)((char *)options + option->offset);
        memcpy(field, (const char *)&DEFAULTS + option->offset, sizeof *field);
        return value.text != NULL ? read_number(option, value, field) : VS_OK;
    }
    if (vsi_is_name(name, "widths"))
        return set_widths(options, value);
    if (vsi_is_name(name, "periods"))
        return set_periods(options, value);
    if (vsi_is_name(name, "shocks"))
        return set_shocks(options, value);
    VSI_REQUIRE(vsi_is_name(name, "crash"), "a study has no option \"%s\"", name);
    options->crash = NAN;
    return value.text != NULL ? read_date("crash", value, &options->crash) : VS_OK;
}

vs_status vs_study_options_set(vs_study_options *options, const char *name, const char *value)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_POINTER(name);
    vs_study_options changed = *options;
    VSI_TRY(set(&changed, name, value != NULL ? vsi_cell_of(value) : (vsi_cell){0}));
    *options = changed;
    return VS_OK;
}
