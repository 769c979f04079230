/* The steps of a survey, and the facts that hold for a whole source: name, expiry and date. */
#include "io/reader/survey.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "io/reader/symbol.h"

enum {
    SAMPLE_ROWS = 256,
    SAMPLE_CELLS = 16384,
    SAMPLE_CELL_SIZE = 2 * VSI_WORD_SIZE, /* a longer cell is cut, and stays unreadable */
    LONG_WEEKEND = 4
};

static size_t most_common(const uint16_t *widths, size_t count)
{
    size_t best = 0, best_votes = 0;
    for (size_t i = 0; i < count && 2 * best_votes <= count; i++) {
        size_t votes = 0;
        for (size_t k = 0; k < count; k++)
            votes += widths[k] == widths[i];
        if (votes > best_votes || (votes == best_votes && widths[i] > best)) {
            best = widths[i];
            best_votes = votes;
        }
    }
    return best;
}

static vs_status copy_row(vsi_survey *survey, size_t *used, size_t *capacity)
{
    const vsi_records *records = survey->records;
    char *text =
        vsi_grow(survey->sample_text, capacity, *used + survey->stride * SAMPLE_CELL_SIZE, 1);
    if (text == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    survey->sample_text = text;
    for (size_t i = 0; i < survey->stride; i++) {
        vsi_cell cell = vsi_cell_trim(vsi_cell_at(records->cells, records->count, (int)i));
        cell.length = cell.length < SAMPLE_CELL_SIZE ? cell.length : SAMPLE_CELL_SIZE;
        memcpy(text + *used, cell.text, cell.length);
        *used += cell.length;
        survey->sample[survey->rows * survey->stride + i] = cell;
    }
    survey->rows++;
    return VS_OK;
}

static vs_status take_sample(vsi_survey *survey)
{
    vsi_records *records = survey->records;
    survey->stride = survey->heading_count + 1;
    const size_t most =
        SAMPLE_CELLS / survey->stride < SAMPLE_ROWS ? SAMPLE_CELLS / survey->stride : SAMPLE_ROWS;
    survey->sample = vsi_allocate(most * survey->stride, sizeof *survey->sample);
    if (survey->sample == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    uint16_t widths[SAMPLE_ROWS] = {0}, filled[SAMPLE_ROWS] = {0};
    size_t used = 0, capacity = 0;
    while (survey->rows < most) {
        VSI_TRY(vsi_records_next(records));
        if (records->count == 0)
            break;
        size_t count = records->count;
        while (count > 0 && vsi_cell_trim(records->cells[count - 1]).length == 0)
            count--;
        widths[survey->rows] = (uint16_t)records->count;
        filled[survey->rows] = (uint16_t)count;
        VSI_TRY(copy_row(survey, &used, &capacity));
    }
    if (survey->rows == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "there is a header but no rows of quotes");
    const char *text = survey->sample_text;
    for (size_t i = 0; i < survey->rows * survey->stride; text += survey->sample[i++].length)
        survey->sample[i].text = text;
    survey->source->width = most_common(widths, survey->rows);
    survey->source->least_width = most_common(filled, survey->rows);
    return VS_OK;
}

/* The first row's underlying stands in for that of a row which has none. */
static void find_underlying(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const int16_t *columns = source->columns[0];
    const int named = columns[vsi_source_has(source, VSI_MEANS_UNDERLYING) ? VSI_MEANS_UNDERLYING
                                                                           : VSI_MEANS_ROOT];
    for (size_t row = 0; row < survey->rows && !source->names_underlying; row++) {
        vsi_symbol symbol;
        if (vsi_cell_symbol(vsi_sample_cell(survey, row, columns[VSI_MEANS_SYMBOL]), &symbol)) {
            source->market = symbol.market;
            memcpy(source->underlying, symbol.root, sizeof symbol.root);
        } else if (!vsi_source_has(source, VSI_MEANS_SYMBOL)) {
            vsi_cell_ticker(vsi_sample_cell(survey, row, named), source->underlying,
                            sizeof source->underlying);
        }
        source->names_underlying = source->underlying[0] != '\0';
    }
    if (!source->names_underlying) {
        const char *name = survey->options->underlying[0] != '\0' ? survey->options->underlying
                           : survey->titles.underlying[0] != '\0' ? survey->titles.underlying
                                                                  : survey->name.underlying;
        memcpy(source->underlying, name, sizeof source->underlying);
    }
}

/* Where no contract symbol tells the market, some words are used in only one. */
static vsi_venue venue_by_vocabulary(const vsi_survey *survey)
{
    for (size_t i = 0; i < survey->heading_count; i++)
        if (vsi_word_rank("amsettlement secid quotereadtime expireunix", survey->headings[i].key) >
                0 ||
            strcmp(survey->headings[i].snapshot, "1545") == 0)
            return VSI_VENUE_US;
    for (size_t row = 0; row < survey->rows; row++) {
        const vsi_cell kind =
            vsi_sample_cell(survey, row, survey->source->columns[0][VSI_MEANS_KIND]);
        if (kind.length == 2 && vsi_upper(kind.text[1]) == 'E' && vsi_cell_kind(kind) != 0)
            return VSI_VENUE_INDIA;
    }
    return survey->name.market;
}

static void find_venue(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (source->market == VSI_VENUE_NONE)
        source->market = venue_by_vocabulary(survey);
    vsi_product product;
    vsi_product_find(source->underlying, source->market, &product);
    if (product.market == VSI_VENUE_CRYPTO)
        source->market = VSI_VENUE_CRYPTO;
    if (survey->options->market != VSI_VENUE_NONE)
        source->market = (vsi_venue)survey->options->market;
}

static vs_status note_facts_from_name(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (source->names_underlying || source->underlying[0] == '\0' ||
        survey->options->underlying[0] != '\0' || survey->titles.underlying[0] != '\0')
        return VS_OK;
    vsi_product product;
    vsi_product_find(source->underlying, source->market, &product);
    return vsi_notes_add(&source->notes, "The underlying, %s, was taken from the file's name.",
                         product.name);
}

static vs_status settle_kind(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const int side = survey->options->side;
    source->kind = side != VSI_SIDE_BOTH      ? (side == VSI_SIDE_CALL ? VS_CALL : VS_PUT)
                   : survey->titles.kind != 0 ? survey->titles.kind
                                              : survey->name.kind;
    if (side != VSI_SIDE_BOTH || survey->titles.kind != 0 || source->kind == 0 || source->wide ||
        vsi_source_has(source, VSI_MEANS_KIND) || vsi_source_has(source, VSI_MEANS_SYMBOL))
        return VS_OK;
    return vsi_notes_add(&source->notes, "The quotes were taken to be %ss, from the file's name.",
                         vsi_kind_name(source->kind));
}

static bool symbols_give_expiry(const vsi_source *source)
{
    return vsi_source_has(source, VSI_MEANS_SYMBOL) && source->market != VSI_VENUE_BRAZIL;
}

static bool rows_give_time(const vsi_source *source)
{
    return vsi_source_has(source, VSI_MEANS_TIME) || vsi_source_has(source, VSI_MEANS_DAYS);
}

static vs_status settle_expiry(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (vsi_source_has(source, VSI_MEANS_EXPIRY) || symbols_give_expiry(source) ||
        rows_give_time(source))
        return VS_OK;
    source->expiry = survey->options->expiry;
    if (source->expiry.has_day || !isnan(survey->options->time))
        return VS_OK;
    const bool in_title = vsi_cell_moment(vsi_cell_of(survey->titles.expiry), source->order,
                                          &source->expiry) == VSI_READ_OK;
    if (!in_title)
        source->expiry = survey->name.expiry;
    /* Beside quotes that are dated already, a later date in the name can only be the expiry. */
    if (!source->expiry.has_day && survey->latest_trade.has_day &&
        survey->name.date.day > survey->latest_trade.day + LONG_WEEKEND)
        source->expiry = survey->name.date;
    if (!source->expiry.has_day) {
        const bool dated = vsi_source_has(source, VSI_MEANS_DATE) ||
                           survey->options->date.has_day || survey->latest_trade.has_day ||
                           survey->titles.date[0] != '\0' || survey->name.date.has_day;
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "the file gives no expiry; supply it with the expiry option (--expiry "
                        "YYYY-MM-DD)%s, or the years to it with the time option (--time)",
                        dated ? "" : " and the quote date with the date option (--date)");
    }
    char day[VSI_DAY_SIZE];
    return vsi_notes_add(&source->notes, "The expiry, %s, was taken from the file's %s.",
                         vsi_format_day(source->expiry.day, day), in_title ? "title" : "name");
}

/* The nearest expiry in the sample, and the day that its time to expiry points back to. */
static void read_first_expiry(const vsi_survey *survey, vsi_moment *first, vsi_moment *implied)
{
    const vsi_source *source = survey->source;
    *first = source->expiry;
    *implied = (vsi_moment){0};
    for (size_t row = 0; row < survey->rows; row++) {
        vsi_moment expiry;
        vsi_symbol symbol;
        vsi_cell_moment(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_EXPIRY]),
                        source->order, &expiry);
        if (!expiry.has_day &&
            vsi_cell_symbol(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_SYMBOL]),
                            &symbol))
            expiry = (vsi_moment){.day = symbol.day, .has_day = symbol.day != 0};
        if (!expiry.has_day || (first->has_day && expiry.day >= first->day))
            continue;
        *first = expiry;
        double days, years;
        vsi_cell_number(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_DAYS]),
                        source->decimal, &days);
        vsi_cell_number(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_TIME]),
                        source->decimal, &years);
        days = round(isnan(days) ? years * VSI_DAYS_PER_YEAR : days);
        if (days >= 0.0 && days < 20000.0 && !expiry.month_only)
            *implied = (vsi_moment){.day = expiry.day - (int32_t)days, .has_day = true};
    }
}

static bool precedes(const vsi_moment *date, const vsi_moment *expiry)
{
    return date->has_day &&
           (!expiry->has_day || date->day < expiry->day + (expiry->month_only ? 21 : 0));
}

/* Returns the words for where the date was found, or NULL. */
static const char *derive_date(const vsi_survey *survey, const vsi_moment *title, bool *is_needed)
{
    vsi_source *source = survey->source;
    vsi_moment first_expiry, implied;
    read_first_expiry(survey, &first_expiry, &implied);
    *is_needed = !rows_give_time(source) && isnan(survey->options->time);
    const bool is_useful = *is_needed || first_expiry.has_day;
    /* A trade on the day that a count of days points to also tells the time. */
    const bool trade_is_finer = survey->latest_trade.has_day &&
                                survey->latest_trade.day == implied.day &&
                                !vsi_source_has(source, VSI_MEANS_TIME);
    const struct {
        const vsi_moment *date;
        bool fits;
        const char *place;
    } candidates[] = {
        {&implied, implied.has_day && !trade_is_finer, "its times to expiry"},
        {&survey->latest_trade, survey->latest_trade.has_day, "its latest trade"},
        {&survey->name.date, is_useful && precedes(&survey->name.date, &first_expiry), "its name"},
        {title, *is_needed && precedes(title, &first_expiry), "the date of its export"},
    };
    for (size_t i = 0; i < VSI_LENGTH(candidates); i++) {
        if (candidates[i].fits) {
            source->date = *candidates[i].date;
            source->date_is_from_trades = candidates[i].date == &survey->latest_trade;
            source->is_dated = source->date_is_from_trades;
            return candidates[i].place;
        }
    }
    return NULL;
}

/* Holds the date option against the day that a file without a date column points to. */
static void compare_given_date(const vsi_survey *survey, const vsi_moment *title)
{
    vsi_source *source = survey->source;
    const vsi_moment *given = &survey->options->date;
    const bool in_title = title->has_day && !survey->titles.dates_export;
    vsi_moment first_expiry, implied;
    read_first_expiry(survey, &first_expiry, &implied);
    const vsi_moment *own = in_title ? title : implied.has_day ? &implied : &survey->name.date;
    source->is_dated = in_title || (vsi_source_has(source, VSI_MEANS_LAST_TRADE) &&
                                    !vsi_source_has(source, VSI_MEANS_TIME));
    source->is_redated = vsi_moment_is_timed(given) || !own->has_day || own->day != given->day;
}

static vs_status settle_date(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (vsi_source_has(source, VSI_MEANS_DATE)) {
        source->utc = vsi_survey_heading(survey, VSI_MEANS_DATE)->utc;
        source->is_dated = true;
        return VS_OK;
    }
    const vsi_moment *trade = &survey->latest_trade;
    vsi_moment title;
    vsi_cell_moment(vsi_cell_of(survey->titles.date), source->order, &title);
    if (survey->options->date.has_day) {
        compare_given_date(survey, &title);
        return VS_OK;
    }
    /* A title dated long after the last trade tells only when the file was saved. */
    const bool follows_trades =
        title.day >= trade->day - 1 && title.day <= trade->day + LONG_WEEKEND;
    source->date_is_from_title =
        title.has_day && !survey->titles.dates_export && (!trade->has_day || follows_trades);
    if (source->date_is_from_title) {
        source->date = title;
        source->is_dated = true;
        return VS_OK;
    }
    bool is_needed;
    const char *place = derive_date(survey, &title, &is_needed);
    if (place == NULL)
        return !is_needed
                   ? VS_OK
                   : VSI_FAIL(VS_ERROR_MISSING_INPUT, "the file gives no quote date; supply it "
                                                      "with the date option (--date YYYY-MM-DD)");
    char day[VSI_DAY_SIZE];
    vsi_format_day(vsi_venue_day(source->market, vsi_venue_resolve(source->market, &source->date)),
                   day);
    return vsi_notes_add(&source->notes,
                         "The file gives no quote date, so %s was taken from %s; the date option "
                         "(--date) overrides it.",
                         day, place);
}

static vs_status take_steps(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    vsi_name_facts_read(source->origin.table == NULL ? source->origin.name : "", &survey->name);
    VSI_TRY(vsi_survey_header(survey));
    VSI_TRY(take_sample(survey));
    VSI_TRY(vsi_survey_layout(survey));
    source->width = source->width > survey->heading_count ? source->width : survey->heading_count;
    find_underlying(survey);
    find_venue(survey);
    VSI_TRY(note_facts_from_name(survey));
    VSI_TRY(vsi_survey_scan(survey));
    VSI_TRY(settle_kind(survey));
    VSI_TRY(vsi_survey_units(survey));
    if (vsi_cell_number(vsi_cell_of(survey->titles.spot), source->decimal, &source->spot) !=
        VSI_READ_OK)
        vsi_cell_any_number(vsi_cell_of(survey->titles.spot), &source->spot);
    VSI_TRY(settle_expiry(survey));
    return settle_date(survey);
}

vs_status vsi_source_survey(vsi_source *source, const vs_read_options *options,
                            vsi_records *records)
{
    vsi_survey survey = {.source = source, .options = options, .records = records};
    const vs_status status = take_steps(&survey);
    vsi_free(survey.headings);
    vsi_free(survey.sample);
    vsi_free(survey.sample_text);
    source->surveyed = status == VS_OK;
    return status;
}
