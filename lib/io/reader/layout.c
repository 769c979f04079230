/* Giving the columns their meanings, from their names and from what their cells hold. */
#include "io/reader/survey.h"

#include "core/error.h"
#include "io/reader/symbol.h"

enum {
    CELLS_TO_TRY = 24,
    MAX_ALIGNED_COLUMNS = 100
};

static bool cell_fits(vsi_cell cell, vsi_meaning meaning, vsi_date_order order)
{
    vsi_symbol symbol;
    vsi_moment moment;
    double value;
    int32_t kind;
    switch (meaning) {
    case VSI_MEANS_SYMBOL:
        return vsi_cell_symbol(cell, &symbol);
    case VSI_MEANS_KIND:
        return vsi_cell_kind(cell) != 0;
    case VSI_MEANS_STRIKE:
        return vsi_cell_strike(cell, '.', &value, &kind) >= VSI_READ_OK ||
               vsi_cell_strike(cell, ',', &value, &kind) >= VSI_READ_OK;
    case VSI_MEANS_EXPIRY:
    case VSI_MEANS_DATE:
    case VSI_MEANS_LAST_TRADE:
        vsi_cell_moment(cell, order, &moment);
        return moment.has_day || moment.needs_order ||
               (moment.has_clock && meaning == VSI_MEANS_LAST_TRADE);
    case VSI_MEANS_CLOCK:
        return vsi_cell_moment(cell, order, &moment) == VSI_READ_OK && !moment.has_day;
    case VSI_MEANS_TIME:
        return !isnan(vsi_cell_tenor(cell)) ||
               (vsi_cell_any_number(cell, &value) == VSI_READ_OK && value < 20000.0);
    case VSI_MEANS_EXERCISE:
        return vsi_cell_exercise(cell) >= 0;
    case VSI_MEANS_ROOT:
    case VSI_MEANS_UNDERLYING:
        return !vsi_cell_symbol(cell, &symbol);
    case VSI_MEANS_MORNING:
    case VSI_MEANS_NONSTANDARD:
        return true;
    default:
        return vsi_cell_any_number(cell, &value) >= VSI_READ_OK;
    }
}

vsi_fit vsi_sample_fits(const vsi_survey *survey, int column, vsi_meaning meaning)
{
    size_t tried = 0, fitting = 0;
    for (size_t row = 0; row < survey->rows && tried < CELLS_TO_TRY; row++) {
        const vsi_cell cell = vsi_sample_cell(survey, row, column);
        const bool fits = vsi_cell_trim(cell).length > 0 &&
                          cell_fits(cell, meaning, (vsi_date_order)survey->options->date_order);
        fitting += fits;
        tried += fits || !vsi_cell_is_missing(cell);
    }
    return tried == 0 ? VSI_FIT_EMPTY : 3 * fitting >= tried ? VSI_FIT_WELL : VSI_FIT_NOT;
}

/* 1 if the cells of `column` are what this heading promises, -1 if they are not, else 0. */
static int agreement(const vsi_survey *survey, const vsi_heading *heading, size_t column)
{
    int score = 0;
    for (int meaning = 0; meaning < VSI_MEANING_COUNT && score <= 0; meaning++) {
        const vsi_fit fit = heading->ranks[meaning] > 0
                                ? vsi_sample_fits(survey, (int)column, (vsi_meaning)meaning)
                                : VSI_FIT_EMPTY;
        score = fit == VSI_FIT_WELL ? 1 : fit == VSI_FIT_NOT ? -1 : score;
    }
    return score;
}

static bool first_column_counts_rows(const vsi_survey *survey)
{
    double first, last;
    vsi_cell_any_number(vsi_sample_cell(survey, 0, 0), &first);
    vsi_cell_any_number(vsi_sample_cell(survey, survey->rows - 1, 0), &last);
    return first <= 1.0 && last - first == (double)(survey->rows - 1);
}

/* Some exports have a heading with no cells under it, and R's have row names with no heading. */
static vs_status align_headings(vsi_survey *survey)
{
    vsi_heading *headings = survey->headings;
    const size_t count = survey->heading_count, width = survey->source->width;
    const bool extra = survey->source->least_width == count + 1;
    if (count > MAX_ALIGNED_COLUMNS)
        return VS_OK;
    size_t best = count;
    /* The gain is from moving every heading after the i-th by one place. A spreadsheet may have
     * padded the short rows, and then it takes more evidence. */
    int gain = 0, best_gain = width + 1 == count ? 0 : 2;
    for (size_t i = count; i-- > 0;) {
        if (!extra && gain > best_gain && !vsi_heading_is_known(&headings[i])) {
            best_gain = gain;
            best = i;
        }
        if (extra || i > 0)
            gain += agreement(survey, &headings[i], extra ? i + 1 : i - 1) -
                    agreement(survey, &headings[i], i);
    }
    if (extra && (gain > 0 || (gain == 0 && first_column_counts_rows(survey)))) {
        memmove(headings + 1, headings, survey->heading_count++ * sizeof *headings);
        headings[0] = (vsi_heading){0};
        return vsi_notes_add(
            &survey->source->notes,
            "The rows have one cell more than the header, so the first was taken for a row name.");
    }
    if (extra && gain == 0)
        return VSI_FAIL(VS_ERROR_FORMAT,
                        "the header has %zu cells and the rows have %zu; give every column a name",
                        count, count + 1);
    if (best == count)
        return VS_OK;
    VSI_TRY(vsi_notes_add(&survey->source->notes,
                          "The rows have one cell fewer than the header; \"%s\" was taken to be "
                          "the column that they lack.",
                          headings[best].text));
    memmove(headings + best, headings + best + 1,
            (--survey->heading_count - best) * sizeof *headings);
    return VS_OK;
}

static vs_status choose_snapshot(vsi_survey *survey)
{
    const char *wanted = survey->options->snapshot, *chosen = NULL, *other = NULL;
    for (size_t i = 0; i < survey->heading_count; i++) {
        const vsi_heading *heading = &survey->headings[i];
        if (heading->ranks[VSI_MEANS_BID] == 0 || heading->snapshot[0] == '\0')
            continue;
        const bool preferred = wanted[0] != '\0'
                                   ? strcmp(heading->snapshot, wanted) == 0
                                   : chosen == NULL || strcmp(heading->snapshot, chosen) < 0;
        other = preferred ? chosen != NULL ? chosen : other : heading->snapshot;
        chosen = preferred ? heading->snapshot : chosen;
    }
    if (chosen == NULL && other != NULL)
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "there are no quotes of snapshot \"%s\"; there are of \"%s\"", wanted,
                        other);
    if (chosen == NULL)
        return VS_OK;
    for (size_t i = 0; i < survey->heading_count; i++)
        if (survey->headings[i].snapshot[0] != '\0' &&
            strcmp(survey->headings[i].snapshot, chosen) != 0)
            memset(survey->headings[i].ranks, 0, VSI_MEANING_COUNT);
    double packed;
    if (vsi_cell_any_number(vsi_cell_of(chosen), &packed) == VSI_READ_OK && packed < 2400.0)
        survey->source->snapshot_clock =
            3600.0 * floor(packed / 100.0) + 60.0 * fmod(packed, 100.0);
    if (other == NULL || wanted[0] != '\0')
        return VS_OK;
    return vsi_notes_add(&survey->source->notes,
                         "Of the file's sets of quotes, \"%s\" was read; the snapshot option "
                         "(--snapshot %s) reads another.",
                         chosen, other);
}

static bool names_a_quote(const vsi_heading *heading)
{
    const uint8_t *ranks = heading->ranks;
    return (ranks[VSI_MEANS_BID] | ranks[VSI_MEANS_ASK] | ranks[VSI_MEANS_PRICE] |
            ranks[VSI_MEANS_LAST] | ranks[VSI_MEANS_VOL] | ranks[VSI_MEANS_BID_VOL]) != 0;
}

/* The one other heading with the same name, or `column` itself. */
static size_t twin_of(const vsi_survey *survey, size_t column)
{
    const vsi_heading *heading = &survey->headings[column];
    for (size_t i = 0; i < survey->heading_count && heading->key[0] != '\0'; i++)
        if (i != column && survey->headings[i].side == heading->side &&
            vsi_heading_is_known(&survey->headings[i]) &&
            strcmp(survey->headings[i].key, heading->key) == 0)
            return i;
    return column;
}

static size_t count_fitting(const vsi_survey *survey, vsi_meaning meaning)
{
    size_t count = 0;
    for (size_t i = 0; i < survey->heading_count; i++)
        count += survey->headings[i].ranks[meaning] > 0 &&
                 vsi_sample_fits(survey, (int)i, meaning) == VSI_FIT_WELL;
    return count;
}

/* Calls and puts are side by side if the names say so, or if the names of quotes come twice. */
static void find_sides(vsi_survey *survey)
{
    size_t sided[3] = {0}, twins = 0, strike = 0;
    vsi_side left = VSI_SIDE_BOTH;
    unsigned labels = 1U << VSI_SIDE_BOTH;
    bool follows_quotes = false;
    for (size_t i = 0; i < survey->heading_count; i++) {
        const vsi_heading *heading = &survey->headings[i];
        const bool is_quote =
            names_a_quote(heading) && vsi_sample_fits(survey, (int)i, VSI_MEANS_BID) != VSI_FIT_NOT;
        sided[heading->side] += is_quote;
        follows_quotes = left == VSI_SIDE_BOTH ? twins > 0 : follows_quotes;
        left = left == VSI_SIDE_BOTH ? heading->side : left;
        labels |= 1U << heading->side;
        twins += is_quote && heading->side == VSI_SIDE_BOTH && twin_of(survey, i) != i;
        strike = heading->ranks[VSI_MEANS_STRIKE] > 0 ? i : strike;
    }
    survey->sides_by_place = left == VSI_SIDE_BOTH;
    /* A lone label that comes after quotes names the side on the right. */
    if (left == VSI_SIDE_BOTH || (follows_quotes && labels == (1U << VSI_SIDE_BOTH | 1U << left)))
        left = left == VSI_SIDE_CALL ? VSI_SIDE_PUT : VSI_SIDE_CALL;
    const vsi_side right = left == VSI_SIDE_CALL ? VSI_SIDE_PUT : VSI_SIDE_CALL;
    const bool repeated = twins > 0 && count_fitting(survey, VSI_MEANS_KIND) != 1;
    survey->source->wide = repeated || (sided[VSI_SIDE_CALL] > 0 && sided[VSI_SIDE_PUT] > 0) ||
                           (sided[VSI_SIDE_BOTH] == 0);
    for (size_t i = 0; i < survey->heading_count && repeated; i++) {
        vsi_heading *heading = &survey->headings[i];
        const size_t twin = twin_of(survey, i);
        if (heading->side != VSI_SIDE_BOTH)
            continue;
        if (twin > i)
            survey->headings[twin].side = right;
        if (twin > i || (names_a_quote(heading) && strike > 0))
            heading->side = twin > i || i < strike ? left : right;
    }
}

static bool has_positive_cell(const vsi_survey *survey, int column)
{
    double value;
    for (size_t row = 0; row < survey->rows; row++)
        if (vsi_cell_any_number(vsi_sample_cell(survey, row, column), &value) >= VSI_READ_OK &&
            value > 0.0)
            return true;
    return false;
}

/* Codes of single contracts, in a form that is not known, name no underlying. */
static bool changes_with_every_row(const vsi_survey *survey, int column)
{
    const size_t rows = survey->rows < 64 ? survey->rows : 64;
    size_t repeats = 0;
    for (size_t row = 1; row < rows; row++) {
        const vsi_cell cell = vsi_sample_cell(survey, row, column);
        bool seen = false;
        for (size_t earlier = 0; earlier < row && !seen; earlier++) {
            const vsi_cell other = vsi_sample_cell(survey, earlier, column);
            seen = other.length == cell.length && memcmp(other.text, cell.text, cell.length) == 0;
        }
        repeats += seen;
    }
    const vsi_cell first = vsi_sample_cell(survey, 0, column);
    return rows > 3 && repeats == 0 && first.length > 6;
}

/* How well a column suits a meaning; lower is better, and 0 is not at all. */
static int cost_of(const vsi_survey *survey, int column, vsi_meaning meaning)
{
    const vsi_heading *heading = &survey->headings[column];
    const int rank = heading->ranks[meaning], last_resort = 256;
    if (rank <= VSI_RANK_USER)
        return rank;
    const vsi_source *source = survey->source;
    const bool has_prices = vsi_source_has(source, VSI_MEANS_BID) ||
                            vsi_source_has(source, VSI_MEANS_PRICE) ||
                            vsi_source_has(source, VSI_MEANS_LAST);
    if (meaning == VSI_MEANS_VOLUME && heading->ranks[VSI_MEANS_VOL] > 0 &&
        (!has_prices || survey->options->quotes == VSI_QUOTES_VOLS))
        return 0;
    const vsi_fit fit = vsi_sample_fits(survey, column, meaning);
    const bool may_be_empty = meaning >= VSI_MEANS_STRIKE && meaning <= VSI_MEANS_VOL;
    if (fit == VSI_FIT_NOT || (fit == VSI_FIT_EMPTY && !may_be_empty))
        return 0;
    if (meaning >= VSI_MEANS_ROOT && changes_with_every_row(survey, column))
        return 0;
    if (strcmp(heading->key, "secid") == 0 && vsi_source_has(source, VSI_MEANS_SYMBOL))
        return 0;
    const bool all_zero =
        meaning >= VSI_MEANS_BID && meaning <= VSI_MEANS_LAST && !has_positive_cell(survey, column);
    /* Beside a last price, "Premium" is that price times the contract's size. */
    if (meaning == VSI_MEANS_PRICE && (all_zero || strcmp(heading->key, "premium") == 0) &&
        count_fitting(survey, VSI_MEANS_LAST) > 0)
        return 0;
    return rank + (fit == VSI_FIT_EMPTY || all_zero ? last_resort : 0);
}

static int best_column(const vsi_survey *survey, vsi_meaning meaning, int side)
{
    int best = VSI_NO_COLUMN, best_cost = 0;
    for (int i = 0; i < (int)survey->heading_count; i++) {
        const int cost =
            side < 0 || (int)survey->headings[i].side == side ? cost_of(survey, i, meaning) : 0;
        if (cost > 0 && (best == VSI_NO_COLUMN || cost < best_cost)) {
            best = i;
            best_cost = cost;
        }
    }
    return best;
}

static void assign(vsi_survey *survey, vsi_meaning meaning)
{
    vsi_source *source = survey->source;
    const bool sided = meaning < VSI_SIDED_MEANINGS;
    const bool shared = !sided || meaning == VSI_MEANS_STRIKE || meaning >= VSI_MEANS_BID_VOL;
    for (int side = 0; side <= (int)(source->wide && sided); side++) {
        int column = best_column(survey, meaning,
                                 !sided         ? -1
                                 : source->wide ? side + 1
                                                : VSI_SIDE_BOTH);
        if (column == VSI_NO_COLUMN && source->wide && shared)
            column = best_column(survey, meaning, meaning == VSI_MEANS_STRIKE ? -1 : VSI_SIDE_BOTH);
        source->columns[side][meaning] = (int16_t)column;
    }
    for (int side = 0; side < 2; side++) {
        if (source->columns[side][meaning] != VSI_NO_COLUMN) {
            uint8_t *ranks = survey->headings[source->columns[side][meaning]].ranks;
            memset(ranks + meaning + 1, 0, VSI_MEANING_COUNT - meaning - 1);
        }
    }
}

/* Positive if this side's prices mostly rise with the strike, as those of puts do. */
static int price_trend(const vsi_survey *survey, int side)
{
    const int16_t *columns = survey->source->columns[side];
    int column = columns[VSI_MEANS_ASK], trend = 0;
    for (int meaning = VSI_MEANS_BID; meaning <= VSI_MEANS_LAST && column == VSI_NO_COLUMN;
         meaning++)
        column = columns[meaning];
    double last_strike = NAN, last_price = NAN, strike, price;
    for (size_t row = 0; row < survey->rows; row++) {
        vsi_cell_any_number(vsi_sample_cell(survey, row, columns[VSI_MEANS_STRIKE]), &strike);
        vsi_cell_any_number(vsi_sample_cell(survey, row, column), &price);
        const double slope = (strike - last_strike) * (price - last_price);
        trend += (slope > 0.0) - (slope < 0.0);
        last_strike = strike;
        last_price = price;
    }
    return trend;
}

/* Calls usually come first, but where only their place says so the prices have the last word. */
static void order_sides(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (!source->wide || !survey->sides_by_place || price_trend(survey, 0) <= 0 ||
        price_trend(survey, 1) >= 0)
        return;
    for (int meaning = 0; meaning < VSI_SIDED_MEANINGS; meaning++) {
        const int16_t column = source->columns[0][meaning];
        source->columns[0][meaning] = source->columns[1][meaning];
        source->columns[1][meaning] = column;
    }
}

static vs_status require_strikes(const vsi_survey *survey)
{
    if (vsi_source_has(survey->source, VSI_MEANS_STRIKE) ||
        vsi_source_has(survey->source, VSI_MEANS_SYMBOL))
        return VS_OK;
    for (size_t i = 0; i < survey->heading_count; i++) {
        char cell[VSI_WORD_SIZE];
        vsi_cell_copy(vsi_sample_cell(survey, 0, (int)i), cell, sizeof cell);
        if (survey->headings[i].ranks[VSI_MEANS_STRIKE] > 0)
            return VSI_FAIL(VS_ERROR_FORMAT,
                            "the column \"%s\" holds no strikes, but cells such as \"%s\"",
                            survey->headings[i].text, cell);
    }
    return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                    "no column of strikes or contract symbols was recognised; name it with the "
                    "columns option, as in --columns strike=NAME");
}

vs_status vsi_survey_layout(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    VSI_TRY(align_headings(survey));
    VSI_TRY(choose_snapshot(survey));
    find_sides(survey);
    memset(source->columns, 0xff, sizeof source->columns);
    for (int meaning = 0; meaning < VSI_MEANING_COUNT; meaning++)
        assign(survey, (vsi_meaning)meaning);
    /* Times of day without a date are those of the last trades. */
    if (!vsi_source_has(source, VSI_MEANS_DATE)) {
        if (!vsi_source_has(source, VSI_MEANS_LAST_TRADE))
            source->columns[0][VSI_MEANS_LAST_TRADE] = source->columns[0][VSI_MEANS_CLOCK];
        source->columns[0][VSI_MEANS_CLOCK] = VSI_NO_COLUMN;
    }
    VSI_TRY(require_strikes(survey));
    if (vsi_source_has(source, VSI_MEANS_STRIKE) &&
        vsi_survey_heading(survey, VSI_MEANS_STRIKE)->key[0] != '\0')
        memcpy(source->strike_heading, vsi_survey_heading(survey, VSI_MEANS_STRIKE)->text,
               VSI_WORD_SIZE);
    order_sides(survey);
    return VS_OK;
}
