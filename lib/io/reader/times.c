/* Stated times to expiry: their unit, and whether the expiries' dates bear them out. */
#include "io/reader/survey.h"

#include "core/date.h"
#include "core/error.h"
#include "io/reader/symbol.h"

enum {
    EXPIRIES_COMPARED = 8,
    SATURDAY = 5
};

/* Halfway, by ratio, between a day and a year. */
static const double DAYS_BETWEEN_UNITS = 19.0;

typedef enum unit {
    UNIT_UNKNOWN,
    UNIT_DAYS,
    UNIT_YEARS
} unit;

/* What a column states for each of the first expiries. */
typedef struct stated {
    int32_t days[EXPIRIES_COMPARED];
    double values[EXPIRIES_COMPARED];
    size_t count, nearest, farthest;
} stated;

/* What the positive values of a column look like, in the sample. */
typedef struct shape {
    double low, high;
    bool whole;
    bool days_apart;    /* any two differ by a whole number */
    bool days_in_years; /* each is a whole number over 365 */
} shape;

static bool is_near_whole(double value, double tolerance)
{
    return fabs(value - round(value)) <= tolerance;
}

/* The day of the row's symbol, or 0, and its expiry column. */
static int32_t read_expiries(const vsi_source *source, const vsi_cell *cells, size_t count,
                             vsi_moment *column)
{
    const int16_t *columns = source->columns[0];
    vsi_symbol symbol;
    vsi_cell_moment(vsi_cell_at(cells, count, columns[VSI_MEANS_EXPIRY]), source->order, column);
    return vsi_cell_symbol(vsi_cell_at(cells, count, vsi_source_symbol_column(source)), &symbol)
               ? symbol.day
               : 0;
}

vsi_moment vsi_expiry_in_cells(const vsi_source *source, const vsi_cell *cells, size_t count)
{
    vsi_moment column;
    const int32_t day = read_expiries(source, cells, count, &column);
    const bool is_late = source->expiry_is_late && column.day == day + 1;
    return day != 0 && (!column.has_day || column.month_only || is_late)
               ? (vsi_moment){.day = day, .has_day = true}
               : column;
}

/* Scripts add a day to the expiry, so that a count of days which rounds down comes out right. */
static vs_status settle_late_expiries(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    for (size_t row = 0; row < survey->rows; row++) {
        vsi_moment column;
        const int32_t day =
            read_expiries(source, survey->sample + row * survey->stride, survey->stride, &column);
        if (day == 0 || !column.has_day)
            continue;
        /* An instant may be the right one, on the clock of another zone. */
        const bool is_instant = vsi_moment_is_timed(&column) && column.zone != VSI_ZONE_LOCAL;
        source->expiry_is_late = column.day == day + 1 && !column.month_only && !is_instant;
        if (!source->expiry_is_late)
            return VS_OK;
    }
    return !source->expiry_is_late
               ? VS_OK
               : vsi_notes_add(&source->notes, "The expiry column is one day after the contract "
                                               "symbols' dates, and the symbols won.");
}

static bool rows_give_expiry(const vsi_source *source)
{
    return vsi_source_has(source, VSI_MEANS_EXPIRY) || vsi_source_has(source, VSI_MEANS_SYMBOL);
}

/* Reads beyond the sample, which one expiry may fill. */
static vs_status gather(const vsi_survey *survey, vsi_meaning meaning, stated *found)
{
    const vsi_source *source = survey->source;
    vsi_records *records = survey->records;
    vsi_memo memo = {0};
    VSI_TRY(vsi_records_restart(records, source->delimiter, source->header_line));
    while (found->count < EXPIRIES_COMPARED) {
        VSI_TRY(vsi_records_next(records));
        if (records->count == 0)
            break;
        const vsi_cell cell =
            vsi_cell_at(records->cells, records->count, source->columns[0][meaning]);
        double value;
        if (records->count < source->least_width || vsi_memo_repeats(&memo, cell) ||
            vsi_cell_number(cell, source->decimal, &value) != VSI_READ_OK)
            continue;
        const vsi_moment expiry = vsi_expiry_in_cells(source, records->cells, records->count);
        size_t i = 0;
        while (i < found->count && found->days[i] != expiry.day)
            i++;
        if (i < found->count || !expiry.has_day || expiry.month_only)
            continue;
        found->days[i] = expiry.day;
        found->values[i] = value;
        found->nearest = expiry.day < found->days[found->nearest] ? i : found->nearest;
        found->farthest = expiry.day > found->days[found->farthest] ? i : found->farthest;
        found->count++;
    }
    return VS_OK;
}

static shape shape_of(const vsi_survey *survey, vsi_meaning meaning)
{
    shape found = {.low = NAN, .high = NAN, .whole = true, .days_apart = true};
    bool over_365 = true, has_digits = false;
    for (size_t row = 0; row < survey->rows; row++) {
        double value;
        vsi_cell_number(vsi_sample_cell(survey, row, survey->source->columns[0][meaning]),
                        survey->source->decimal, &value);
        if (!(value > 0.0))
            continue;
        found.low = fmin(found.low, value);
        found.high = fmax(found.high, value);
        found.whole = found.whole && value == floor(value);
        found.days_apart = found.days_apart && is_near_whole(value - found.low, 0.05) &&
                           is_near_whole(found.high - value, 0.05);
        /* The tolerance is that of four decimals. With only two, 0.2 would pass by chance. */
        over_365 = over_365 && is_near_whole(value * VSI_DAYS_PER_YEAR, 0.02);
        has_digits = has_digits || !is_near_whole(100.0 * value, 1e-9);
    }
    found.days_apart = found.days_apart && found.high - found.low > 0.5;
    found.days_in_years = over_365 && has_digits;
    return found;
}

static unit unit_over(double value, double days)
{
    if (!(value > 0.0))
        return UNIT_UNKNOWN;
    return value * DAYS_BETWEEN_UNITS < days ? UNIT_YEARS
           : value > 0.5 * days              ? UNIT_DAYS
                                             : UNIT_UNKNOWN;
}

/* By two expiries, or by one and a day that is near that of the quotes. */
static unit unit_by_dates(const vsi_survey *survey, vsi_meaning meaning, const stated *times,
                          bool whole)
{
    const double value = times->values[times->farthest];
    const int32_t day = times->days[times->farthest];
    if (times->count > 1)
        return unit_over(value - times->values[times->nearest], day - times->days[times->nearest]);
    /* One date is weak evidence, so the value must look like the other unit too. */
    if (times->count == 0 || whole == (meaning == VSI_MEANS_DAYS))
        return UNIT_UNKNOWN;
    vsi_moment quoted = survey->latest_trade.has_day ? survey->latest_trade : survey->options->date;
    if (!quoted.has_day && !survey->titles.dates_export)
        vsi_cell_moment(vsi_cell_of(survey->titles.date), survey->source->order, &quoted);
    if (!quoted.has_day || quoted.day > day)
        return UNIT_UNKNOWN;
    const double days = fmax(day - quoted.day, 0.25);
    return value * DAYS_BETWEEN_UNITS < days ? UNIT_YEARS : UNIT_DAYS;
}

static unit unit_by_shape(const vsi_heading *heading, vsi_meaning meaning, const shape *values)
{
    if (meaning == VSI_MEANS_TIME)
        return strstr(heading->key, "year") != NULL ||
                       !(values->high > (values->whole ? 5.0 : 30.0))
                   ? UNIT_YEARS
                   : UNIT_UNKNOWN;
    if (values->whole || values->high > 5.0)
        return UNIT_DAYS;
    if (values->days_in_years)
        return UNIT_YEARS;
    return values->days_apart || strstr(heading->key, "day") != NULL ? UNIT_DAYS : UNIT_UNKNOWN;
}

static void compare_with_dates(vsi_survey *survey, const stated *times, unit found)
{
    const int32_t first = times->days[times->nearest];
    bool agree = true;
    for (size_t i = 0; i < times->count; i++) {
        const double days = (times->values[i] - times->values[times->nearest]) *
                            (found == UNIT_YEARS ? VSI_DAYS_PER_YEAR : 1.0);
        /* For morning series, years of 365.25 days, and Saturdays that stand for Fridays. */
        const double slack =
            0.5 + 0.003 * fabs(days) +
            (vsi_weekday(first) == SATURDAY || vsi_weekday(times->days[i]) == SATURDAY);
        agree = agree && fabs(days - (times->days[i] - first)) <= slack;
    }
    survey->times_agree = agree && times->count > 1;
    survey->times_disagree = !agree;
}

/* Whether the times to expiry can be had without this column. */
static bool can_spare(const vsi_survey *survey, vsi_meaning meaning)
{
    const vsi_source *source = survey->source;
    if (meaning == VSI_MEANS_TIME)
        return rows_give_expiry(source) || vsi_source_has(source, VSI_MEANS_DAYS);
    const bool is_dated = vsi_source_has(source, VSI_MEANS_DATE) || survey->latest_trade.has_day ||
                          survey->options->date.has_day || survey->titles.date[0] != '\0';
    return vsi_source_has(source, VSI_MEANS_TIME) || (is_dated && rows_give_expiry(source));
}

/* A column named "dte" may count years, and one named "T" days. */
static vs_status settle_unit(vsi_survey *survey, vsi_meaning meaning)
{
    vsi_source *source = survey->source;
    const vsi_heading *heading = vsi_survey_heading(survey, meaning);
    const shape values = shape_of(survey, meaning);
    stated times = {0};
    if (rows_give_expiry(source) && !vsi_source_has(source, VSI_MEANS_DATE))
        VSI_TRY(gather(survey, meaning, &times));
    const unit named = meaning == VSI_MEANS_DAYS ? UNIT_DAYS : UNIT_YEARS;
    const bool is_mapped = heading->key[0] == '\0';
    unit found = is_mapped ? named : unit_by_dates(survey, meaning, &times, values.whole);
    if (found == UNIT_UNKNOWN)
        found = unit_by_shape(heading, meaning, &values);
    if (found == UNIT_UNKNOWN && !can_spare(survey, meaning))
        return VSI_FAIL(
            VS_ERROR_MISSING_INPUT,
            "the column \"%s\", with values up to %g, may count years or days; say which "
            "with the columns option (--columns \"time=%s\" for years or \"days=%s\")",
            heading->text, values.high, heading->text, heading->text);
    if (found != UNIT_UNKNOWN)
        compare_with_dates(survey, &times, found);
    if (found == named)
        return VS_OK;
    const vsi_meaning other = meaning == VSI_MEANS_DAYS ? VSI_MEANS_TIME : VSI_MEANS_DAYS;
    const bool moves = found != UNIT_UNKNOWN && !vsi_source_has(source, other);
    if (moves)
        source->columns[0][other] = source->columns[0][meaning];
    source->columns[0][meaning] = VSI_NO_COLUMN;
    return !moves ? VS_OK
                  : vsi_notes_add(&source->notes,
                                  "The column \"%s\" was read as %s; --columns \"%s=%s\" changes "
                                  "that.",
                                  heading->text, found == UNIT_YEARS ? "years" : "days",
                                  found == UNIT_YEARS ? "days" : "time", heading->text);
}

vs_status vsi_survey_times(vsi_survey *survey)
{
    const bool has_time = vsi_source_has(survey->source, VSI_MEANS_TIME);
    VSI_TRY(settle_late_expiries(survey));
    if (vsi_source_has(survey->source, VSI_MEANS_DAYS))
        VSI_TRY(settle_unit(survey, VSI_MEANS_DAYS));
    return has_time ? settle_unit(survey, VSI_MEANS_TIME) : VS_OK;
}
