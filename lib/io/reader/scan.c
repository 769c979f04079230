/* The questions that only the rest of a file can answer: the decimal mark, day or month first,
 * the latest trade, a date in the footer, and what its times stand for. */
#include "io/reader/survey.h"

#include "core/date.h"
#include "core/error.h"
#include "io/reader/symbol.h"

enum {
    FIRST_ROWS = 64,
    CONTRACTS_KEPT = 1024,
    DAYS_OF_SLACK = 4, /* a Saturday expiry, or a series left in the file over a long weekend */
    MIN_SNAPSHOT_ROWS = 6
};

typedef struct doubt {
    char cell[VSI_WORD_SIZE];
    uint32_t line;
} doubt;

typedef struct scan {
    size_t rows;
    size_t mark_votes[2]; /* point, comma */
    size_t against[2];    /* day first, month first */
    bool needs_order, dotted, names_us_zone, has_undated_trades;
    doubt number, date, trade;
    vsi_moment latest_trade[2];

    /* Of the date column. */
    vsi_memo date_memo, spot_memo;
    vsi_moment first_date;
    size_t date_changes, spot_changes, contract_count;
    bool contract_repeats, is_timed, several_days;
    uint64_t contracts[CONTRACTS_KEPT];
} scan;

static const vsi_date_order orders[2] = {VSI_ORDER_DMY, VSI_ORDER_MDY};

static vsi_cell cell_for(const vsi_survey *survey, int side, vsi_meaning meaning)
{
    return vsi_cell_at(survey->records->cells, survey->records->count,
                       survey->source->columns[side][meaning]);
}

static void raise_doubt(doubt *first, vsi_cell cell, uint32_t line)
{
    if (first->line == 0) {
        first->line = line;
        vsi_cell_copy(cell, first->cell, sizeof first->cell);
    }
}

static void vote_on_mark(const vsi_survey *survey, scan *state)
{
    for (int side = 0; side < 2; side++) {
        for (int meaning = VSI_MEANS_STRIKE; meaning <= VSI_MEANS_YIELD; meaning++) {
            const vsi_cell cell = cell_for(survey, side, (vsi_meaning)meaning);
            if (cell.length == 0 || (meaning >= VSI_MEANS_LAST_TRADE && meaning <= VSI_MEANS_CLOCK))
                continue;
            double point, comma;
            int32_t kind;
            vsi_cell_strike(cell, '.', &point, &kind);
            vsi_cell_strike(cell, ',', &comma, &kind);
            if (isnan(point) != isnan(comma))
                state->mark_votes[isnan(point)]++;
            else if (point < comma || point > comma)
                raise_doubt(&state->number, cell, survey->records->line);
        }
    }
}

/* Reads a cell in both orders. True if the two readings are both dates, and differ. */
static bool read_both_ways(scan *state, vsi_cell cell, vsi_moment both[2])
{
    vsi_cell_moment(cell, orders[0], &both[0]);
    both[1] = both[0];
    if (both[0].needs_order) {
        vsi_cell_moment(cell, orders[1], &both[1]);
        state->needs_order = true;
        state->dotted = both[0].dotted;
        state->against[0] += !both[0].has_day;
        state->against[1] += !both[1].has_day;
    }
    state->names_us_zone = state->names_us_zone || both[0].names_us_zone || both[1].names_us_zone;
    return both[0].has_day && both[1].has_day && both[0].day != both[1].day;
}

static void vote_on_order(const vsi_survey *survey, scan *state)
{
    const vsi_cell expiry_cell = cell_for(survey, 0, VSI_MEANS_EXPIRY),
                   date_cell = cell_for(survey, 0, VSI_MEANS_DATE);
    vsi_moment expiry[2], date[2];
    if (read_both_ways(state, expiry_cell, expiry))
        raise_doubt(&state->date, expiry_cell, survey->records->line);
    if (read_both_ways(state, date_cell, date))
        raise_doubt(&state->date, date_cell, survey->records->line);
    vsi_symbol symbol;
    double days;
    vsi_cell_symbol(vsi_cell_at(survey->records->cells, survey->records->count,
                                vsi_source_symbol_column(survey->source)),
                    &symbol);
    vsi_cell_any_number(cell_for(survey, 0, VSI_MEANS_DAYS), &days);
    for (int i = 0; i < 2 && expiry[0].has_day && expiry[1].has_day; i++) {
        const double span = date[i].has_day ? (double)(expiry[i].day - date[i].day) : NAN;
        state->against[i] +=
            symbol.day != 0 && fabs((double)(symbol.day - expiry[i].day)) > DAYS_OF_SLACK;
        state->against[i] += span < -DAYS_OF_SLACK && !expiry[i].month_only;
        state->against[i] += fabs(span - days) > DAYS_OF_SLACK;
    }
}

static void track_latest(const vsi_survey *survey, scan *state, vsi_cell cell, doubt *doubtful)
{
    vsi_moment both[2];
    if (cell.length > 0 && read_both_ways(state, cell, both))
        raise_doubt(doubtful, cell, survey->records->line);
    for (int i = 0; i < 2 && cell.length > 0; i++) {
        vsi_moment *latest = &state->latest_trade[i];
        const double later = (both[i].day - latest->day) * VSI_SECONDS_PER_DAY +
                             (both[i].clock - both[i].offset) - (latest->clock - latest->offset);
        if (!both[i].has_day)
            state->has_undated_trades |= both[i].has_clock;
        else if (!latest->has_day || later > 0.0)
            *latest = both[i];
    }
}

static bool contract_was_seen(const vsi_survey *survey, scan *state)
{
    static const vsi_meaning identity[] = {VSI_MEANS_SYMBOL, VSI_MEANS_KIND, VSI_MEANS_STRIKE,
                                           VSI_MEANS_EXPIRY, VSI_MEANS_ROOT, VSI_MEANS_UNDERLYING};
    uint64_t hash = VSI_HASH_START;
    for (size_t i = 0; i < sizeof identity / sizeof *identity; i++) {
        const vsi_cell cell = cell_for(survey, 0, identity[i]);
        hash = vsi_hash(vsi_hash(hash, cell.text, cell.length), "", 1);
    }
    for (size_t i = 0; i < state->contract_count; i++)
        if (state->contracts[i] == hash)
            return true;
    if (state->contract_count < CONTRACTS_KEPT)
        state->contracts[state->contract_count++] = hash;
    return false;
}

/* Whether the date column may hold the days of last trades. It can only in a single list of
 * contracts: with one spot, or under Barchart's "Time", or as a broker's timed "trade_date". */
static bool may_date_trades(const vsi_survey *survey, const scan *state)
{
    const vsi_source *source = survey->source;
    if (!vsi_source_has(source, VSI_MEANS_DATE) || vsi_source_has(source, VSI_MEANS_LAST_TRADE) ||
        state->contract_repeats)
        return false;
    const vsi_heading *heading = vsi_survey_heading(survey, VSI_MEANS_DATE);
    if (heading->ranks[VSI_MEANS_DATE] == VSI_RANK_USER)
        return false;
    return strcmp(heading->key, state->is_timed ? "tradedate" : "time") == 0 ||
           (vsi_source_has(source, VSI_MEANS_SPOT) && state->spot_changes <= 1 &&
            !vsi_source_has(source, VSI_MEANS_BID));
}

static void watch_dates(vsi_survey *survey, scan *state)
{
    vsi_moment date, clock;
    const vsi_cell date_cell = cell_for(survey, 0, VSI_MEANS_DATE),
                   clock_cell = cell_for(survey, 0, VSI_MEANS_CLOCK);
    const bool moved =
        !vsi_memo_repeats(&state->date_memo, clock_cell.length > 0 ? clock_cell : date_cell);
    const bool for_trades = state->rows == 0 || may_date_trades(survey, state);
    if (!moved && !for_trades && state->rows > FIRST_ROWS)
        return;
    if (vsi_cell_moment(date_cell, VSI_ORDER_MDY, &date) != VSI_READ_OK &&
        vsi_cell_moment(date_cell, VSI_ORDER_DMY, &date) != VSI_READ_OK)
        return;
    const bool seen = contract_was_seen(survey, state);
    state->contract_repeats = state->contract_repeats || seen;
    state->spot_changes +=
        !vsi_memo_repeats(&state->spot_memo, cell_for(survey, 0, VSI_MEANS_SPOT));
    if (!state->first_date.has_day) {
        state->first_date = date;
        state->is_timed = (date.has_day && vsi_moment_is_timed(&date)) ||
                          vsi_cell_moment(clock_cell, VSI_ORDER_MDY, &clock) == VSI_READ_OK;
    } else if (moved && state->date_changes++ == 0) {
        survey->source->snapshots = state->is_timed && seen && date.day == state->first_date.day &&
                                    state->rows > MIN_SNAPSHOT_ROWS;
    }
    state->several_days = state->several_days || !date.has_day || date.day != state->first_date.day;
    if (for_trades)
        track_latest(survey, state, date_cell, &state->date);
}

static bool mark_is_open(const vsi_survey *survey, const scan *state)
{
    const bool undecided =
        state->mark_votes[0] == state->mark_votes[1] && survey->source->delimiter != ',';
    return survey->options->decimal == '\0' && (state->rows <= FIRST_ROWS || undecided);
}

static bool order_is_open(const vsi_survey *survey, const scan *state)
{
    const bool undecided = state->needs_order && state->against[0] == state->against[1];
    return survey->options->date_order == VSI_ORDER_UNKNOWN &&
           (state->rows <= FIRST_ROWS || undecided);
}

static bool dates_are_open(const vsi_survey *survey, const scan *state)
{
    return vsi_source_has(survey->source, VSI_MEANS_DATE) &&
           (state->rows <= FIRST_ROWS || may_date_trades(survey, state) ||
            (state->is_timed && state->date_changes == 0));
}

static bool is_footer(const vsi_survey *survey)
{
    double strike;
    return survey->records->cells[0].length > 12 &&
           vsi_source_has(survey->source, VSI_MEANS_STRIKE) &&
           vsi_cell_trim(cell_for(survey, 0, VSI_MEANS_ASK)).length == 0 &&
           vsi_cell_any_number(cell_for(survey, 0, VSI_MEANS_STRIKE), &strike) < VSI_READ_OK;
}

static vs_status read_on(vsi_survey *survey, scan *state)
{
    const vsi_source *source = survey->source;
    vsi_records *records = survey->records;
    const vsi_moment *given = &survey->options->date;
    /* A date option without a time of day leaves that to the file. */
    const bool needs_date = !vsi_source_has(source, VSI_MEANS_DATE) &&
                            !vsi_moment_is_timed(given) &&
                            (survey->titles.date[0] == '\0' || survey->titles.dates_export ||
                             vsi_source_has(source, VSI_MEANS_LAST_TRADE));
    VSI_TRY(vsi_records_restart(records, source->delimiter, source->header_line));
    for (bool open = true; open; state->rows++) {
        VSI_TRY(vsi_records_next(records));
        if (records->count == 0)
            break;
        const bool mark = mark_is_open(survey, state), order = order_is_open(survey, state),
                   dates = dates_are_open(survey, state);
        open = mark || order || dates || needs_date;
        if ((needs_date || order || (dates && !state->is_timed)) && is_footer(survey))
            vsi_titles_read(&survey->titles, records->cells, records->count);
        if (records->count < source->least_width)
            continue;
        if (mark)
            vote_on_mark(survey, state);
        if (order)
            vote_on_order(survey, state);
        if (dates)
            watch_dates(survey, state);
        for (int side = 0; side < 2 && (order || needs_date); side++)
            track_latest(survey, state, cell_for(survey, side, VSI_MEANS_LAST_TRADE),
                         needs_date && !given->has_day ? &state->date : &state->trade);
    }
    return VS_OK;
}

static vs_status settle_mark(vsi_survey *survey, const scan *state)
{
    vsi_source *source = survey->source;
    source->decimal = (char)(survey->options->decimal != '\0' ? survey->options->decimal
                             : state->mark_votes[1] > state->mark_votes[0] ? ','
                                                                           : '.');
    if (survey->options->decimal != '\0' || source->delimiter == ',' ||
        state->mark_votes[0] != state->mark_votes[1] || state->number.line == 0)
        return VS_OK;
    return VSI_FAIL(
        VS_ERROR_MISSING_INPUT,
        "line %u: \"%s\" may have a decimal mark or grouped thousands, and no other number tells; "
        "say which mark is the decimal one with the decimal option (--decimal . or --decimal ,)",
        state->number.line, state->number.cell);
}

static void vote_on_title(scan *state, const char *text, bool is_needed)
{
    vsi_moment both[2];
    if (text[0] != '\0' && is_needed && read_both_ways(state, vsi_cell_of(text), both))
        raise_doubt(&state->date, vsi_cell_of(text), UINT32_MAX);
}

static vs_status settle_order(vsi_survey *survey, scan *state)
{
    vsi_source *source = survey->source;
    const vs_read_options *options = survey->options;
    vote_on_title(state, survey->titles.date,
                  !vsi_source_has(source, VSI_MEANS_DATE) && !options->date.has_day);
    vote_on_title(state, survey->titles.expiry,
                  !vsi_source_has(source, VSI_MEANS_EXPIRY) && !options->expiry.has_day);
    const bool us_zone = state->names_us_zone || survey->titles.names_us_zone;
    if (us_zone && source->market == VSI_VENUE_NONE)
        source->market = VSI_VENUE_US;
    source->order = (vsi_date_order)options->date_order;
    if (source->order != VSI_ORDER_UNKNOWN)
        return VS_OK;
    if (state->against[0] != state->against[1])
        source->order = orders[state->against[1] < state->against[0]];
    if (source->order != VSI_ORDER_UNKNOWN || state->date.line == 0)
        return VS_OK;
    if (us_zone || state->dotted) {
        source->order = orders[!state->dotted];
        return vsi_notes_add(
            &source->notes,
            "Dates such as %s were read %s; the date_order option (--date-order) changes that.",
            state->date.cell,
            state->dotted ? "day first, as dotted dates are"
                          : "month first, since the file names a US time zone");
    }
    char place[VSI_NAME_SIZE] = "the title";
    if (state->date.line != UINT32_MAX)
        vsi_format(place, sizeof place, "line %u", state->date.line);
    return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                    "%s: \"%s\" may have the day or the month first, and no other date tells; say "
                    "which with the date_order option (--date-order dmy or mdy)",
                    place, state->date.cell);
}

static vs_status settle_trades(vsi_survey *survey, const scan *state)
{
    vsi_source *source = survey->source;
    const vsi_moment *given = &survey->options->date;
    const bool month_first = source->order == VSI_ORDER_UNKNOWN
                                 ? given->has_day && state->latest_trade[1].day == given->day
                                 : source->order == VSI_ORDER_MDY;
    survey->latest_trade = state->latest_trade[month_first];
    survey->has_undated_trades = state->has_undated_trades;
    if (!may_date_trades(survey, state) || !state->several_days)
        return VS_OK;
    const vsi_heading *heading = vsi_survey_heading(survey, VSI_MEANS_DATE);
    int16_t *columns = source->columns[0];
    columns[VSI_MEANS_LAST_TRADE] = columns[VSI_MEANS_DATE];
    columns[VSI_MEANS_DATE] = columns[VSI_MEANS_CLOCK] = VSI_NO_COLUMN;
    if (!vsi_source_has(source, VSI_MEANS_LAST) && !source->wide) {
        columns[VSI_MEANS_LAST] = columns[VSI_MEANS_PRICE];
        columns[VSI_MEANS_PRICE] = VSI_NO_COLUMN;
    }
    return vsi_notes_add(
        &source->notes,
        "The column \"%s\" was read as the day of each contract's last trade, since no contract "
        "comes twice; --columns \"date=%s\" reads it as the quote date.",
        heading->text, heading->text);
}

vs_status vsi_survey_scan(vsi_survey *survey)
{
    scan state = {0};
    VSI_TRY(read_on(survey, &state));
    VSI_TRY(settle_mark(survey, &state));
    VSI_TRY(settle_order(survey, &state));
    return settle_trades(survey, &state);
}
