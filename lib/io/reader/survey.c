/* The steps of a survey, and the facts that hold for a whole source: name, market and kind. */
#include "io/reader/survey.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/symbol.h"

enum {
    SAMPLE_ROWS = 256,
    SAMPLE_CELLS = 16384,
    SAMPLE_CELL_SIZE = 2 * VSI_WORD_SIZE /* a longer cell is cut, and stays unreadable */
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
        if (vsi_cell_symbol(vsi_sample_cell(survey, row, vsi_source_symbol_column(source)),
                            &symbol)) {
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
        if (survey->name.is_weekly)
            vsi_product_make_weekly(source->underlying);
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
    source->spot = vsi_titles_spot(&survey->titles, source->decimal);
    memcpy(source->spot_owner, survey->titles.underlying, sizeof source->spot_owner);
    VSI_TRY(vsi_survey_times(survey));
    return vsi_survey_dates(survey);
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
