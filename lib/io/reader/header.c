/* Finding the delimiter and the header row, or saying what the file is instead. */
#include "io/reader/survey.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/read_limits.h"

/* The search for a header ends early after this many rows of numbers, or cells with anything. */
enum {
    DATA_ROWS = 12,
    TITLE_CELLS = 4096
};

/* The row that came nearest to being a header, for the message if none is. */
typedef struct near_miss {
    size_t score;
    bool has_strike, has_quotes, is_numeric, has_foreign_bytes;
    const vsi_mapping *unmatched;
    char row[160];
} near_miss;

static bool has_meaning(const vsi_survey *survey, vsi_meaning first, vsi_meaning last)
{
    for (size_t i = 0; i < survey->heading_count; i++)
        for (int meaning = (int)first; meaning <= (int)last; meaning++)
            if (survey->headings[i].ranks[meaning] > 0)
                return true;
    return false;
}

static size_t find_mapped(const vsi_survey *survey, const vsi_mapping *mapping)
{
    if (mapping->position > 0)
        return mapping->position - 1;
    char wanted[VSI_WORD_SIZE], key[VSI_WORD_SIZE];
    vsi_name_squeeze(vsi_cell_of(mapping->name), wanted);
    size_t found = SIZE_MAX;
    for (size_t i = survey->heading_count; i-- > 0;) {
        vsi_name_squeeze(vsi_cell_of(survey->headings[i].text), key);
        const bool exact =
            found != SIZE_MAX && strcmp(survey->headings[found].text, mapping->name) == 0;
        if (strcmp(survey->headings[i].text, mapping->name) == 0 ||
            (!exact && key[0] != '\0' && strcmp(key, wanted) == 0))
            found = i;
    }
    return found;
}

/* Returns the first mapping that this row has no column for, or NULL. */
static const vsi_mapping *apply_mappings(vsi_survey *survey)
{
    const vs_read_options *options = survey->options;
    for (size_t m = 0; m < options->mapping_count; m++)
        for (size_t i = 0; i < survey->heading_count; i++)
            if (options->mappings[m].side == VSI_SIDE_BOTH ||
                options->mappings[m].side == survey->headings[i].side)
                survey->headings[i].ranks[options->mappings[m].meaning] = 0;
    for (size_t m = 0; m < options->mapping_count; m++) {
        const vsi_mapping *mapping = &options->mappings[m];
        if (mapping->position == 0 && mapping->name[0] == '\0')
            continue;
        const size_t column = find_mapped(survey, mapping);
        if (column >= survey->heading_count)
            return mapping;
        vsi_heading *heading = &survey->headings[column];
        memset(heading->ranks, 0, sizeof heading->ranks);
        heading->ranks[mapping->meaning] = VSI_RANK_USER;
        heading->side = mapping->side;
        heading->key[0] = heading->snapshot[0] = '\0';
    }
    return NULL;
}

static size_t count_numbers(const vsi_records *records)
{
    size_t count = 0;
    double value;
    for (size_t i = 0; i < records->count; i++)
        count += vsi_cell_any_number(records->cells[i], &value) >= VSI_READ_OK;
    return count;
}

static void remember_miss(const vsi_survey *survey, near_miss found, near_miss *best)
{
    const vsi_records *records = survey->records;
    for (size_t i = 0; i < records->count; i++)
        found.score += vsi_heading_is_known(&survey->headings[i]) ? VSI_MAX_COLUMNS : 0;
    found.score += records->delimiter == ' ' ? 1 : records->count;
    if (found.score <= best->score)
        return;
    for (size_t i = 0, length = 0; i < records->count; i++) {
        length += vsi_format(found.row + length, sizeof found.row - length, "%s%s",
                             i > 0 ? ", " : "", survey->headings[i].text);
        for (size_t k = 0; k < records->cells[i].length; k++)
            found.has_foreign_bytes |= (unsigned char)records->cells[i].text[k] >= 0x80;
    }
    *best = found;
}

static bool is_header(vsi_survey *survey, near_miss *best)
{
    const vsi_records *records = survey->records;
    survey->heading_count = records->count;
    for (size_t i = 0; i < records->count; i++)
        vsi_heading_read(records->cells[i], &survey->headings[i]);
    near_miss found = {.unmatched = apply_mappings(survey)};
    found.has_strike = has_meaning(survey, VSI_MEANS_STRIKE, VSI_MEANS_STRIKE) ||
                       has_meaning(survey, VSI_MEANS_SYMBOL, VSI_MEANS_SYMBOL);
    size_t quotes = 0;
    for (size_t i = 0; i < records->count; i++) {
        const vsi_heading *heading = &survey->headings[i];
        /* "Calls" and "Puts" alone may be a title over the two halves of the table. */
        if (heading->ranks[VSI_MEANS_SYMBOL] > 0 &&
            !has_meaning(survey, VSI_MEANS_STRIKE, VSI_MEANS_STRIKE))
            continue;
        for (int meaning = VSI_MEANS_BID; meaning <= VSI_MEANS_VOL; meaning++)
            quotes += heading->ranks[meaning] > 0 && meaning != VSI_MEANS_VOLUME &&
                      meaning != VSI_MEANS_OPEN_INTEREST;
    }
    found.has_quotes = quotes > 0;
    found.is_numeric = count_numbers(records) >= 2;
    /* A title such as "Symbol,SPX,Last,4100" has the words of a header, but numbers too. */
    const bool is_title =
        survey->options->mapping_count == 0 && 4 * count_numbers(records) >= records->count;
    if (found.has_strike && found.has_quotes && found.unmatched == NULL && !is_title)
        return true;
    remember_miss(survey, found, best);
    return false;
}

static vs_status search(vsi_survey *survey, char delimiter, near_miss *best, bool *found)
{
    vsi_records *records = survey->records;
    size_t capacity = 0;
    survey->titles = (vsi_titles){0};
    VSI_TRY(vsi_records_restart(records, delimiter, 0));
    const int rows = records->origin->table != NULL ? 1 : VSI_MAX_TITLE_ROWS + 1;
    size_t numeric_rows = 0, words = 0;
    for (int row = 0; row < rows && numeric_rows < DATA_ROWS && words < TITLE_CELLS && !*found;
         row++) {
        VSI_TRY(vsi_records_next(records));
        if (records->count == 0)
            break;
        vsi_heading *headings =
            vsi_grow(survey->headings, &capacity, records->count + 1, sizeof *headings);
        if (headings == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        survey->headings = headings;
        *found = is_header(survey, best);
        if (!*found)
            vsi_titles_read(&survey->titles, records->cells, records->count);
        numeric_rows += count_numbers(records) >= 3;
        for (size_t i = 0; i < records->count; i++)
            words += records->cells[i].length > 0;
    }
    return VS_OK;
}

/* The delimiters that the start of the text holds, likeliest first. */
static void list_delimiters(const vsi_survey *survey, char delimiters[8])
{
    const vsi_records *records = survey->records;
    if (records->origin->table != NULL || survey->options->delimiter != '\0') {
        delimiters[0] = (char)(records->origin->table != NULL ? ',' : survey->options->delimiter);
        return;
    }
    for (const char *candidate = "\t;|, "; *candidate != '\0'; candidate++)
        if (*candidate == ' ' ||
            memchr(records->text, *candidate, records->end < 16384 ? records->end : 16384) != NULL)
            *delimiters++ = *candidate;
}

static vs_status refuse_other_text(const vsi_records *records)
{
    if (records->origin->table != NULL)
        return VS_OK;
    size_t at = 0, controls = 0;
    while (at < records->end && (unsigned char)records->text[at] <= ' ' &&
           records->text[at] != '\0')
        at++;
    if (at == records->end && records->at_end)
        return VSI_FAIL(VS_ERROR_FORMAT, "the file is empty");
    const char *text = records->text + at;
    const char second = text[1 + strspn(text + 1, " \t") % 16];
    if (*text == '{' || (*text == '[' && strchr("{[\"\r\n]", second) != NULL))
        return VSI_FAIL(VS_ERROR_FORMAT, "this is a JSON file; save its quotes as CSV with one row "
                                         "each, or load them as a data frame");
    if (*text == '<' && (second == '!' || second == '?' || strncmp(text, "<html", 5) == 0 ||
                         strncmp(text, "<table", 6) == 0))
        return VSI_FAIL(VS_ERROR_FORMAT, "this is a web page or an XML file; download the table as "
                                         "CSV, or paste it into a text file");
    for (size_t i = 0; i < records->end && i < 1024; i++)
        controls += (unsigned char)records->text[i] < '\t';
    return controls > 100
               ? VSI_FAIL(VS_ERROR_FORMAT, "this is not a text file; save the quotes as CSV")
               : VS_OK;
}

static vs_status explain(const near_miss *miss)
{
    if (miss->unmatched != NULL && miss->unmatched->position > 0)
        return VSI_FAIL(
            VS_ERROR_MISSING_INPUT,
            "the columns option (--columns) asks for column %zu, but the rows are like: %s",
            miss->unmatched->position, miss->row);
    if (miss->unmatched != NULL)
        return VSI_FAIL(
            VS_ERROR_MISSING_INPUT,
            "the columns option (--columns) asks for a column \"%s\", which is not among: %s",
            miss->unmatched->name, miss->row);
    if (miss->is_numeric && !miss->has_strike && !miss->has_quotes)
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "no header row was found; name the columns in order with the columns "
                        "option, as in --columns strike,call_bid,call_ask,put_bid,put_ask");
    return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                    "no column of %s was recognised among: %s; name it with the columns option, as "
                    "in --columns %s%s",
                    miss->has_strike ? "prices or volatilities" : "strikes", miss->row,
                    miss->has_strike ? "price=NAME or vol=NAME" : "strike=NAME",
                    miss->has_foreign_bytes ? ", or name the file's code page with --encoding"
                                            : "");
}

vs_status vsi_survey_header(vsi_survey *survey)
{
    vsi_records *records = survey->records;
    VSI_TRY(refuse_other_text(records));
    char delimiters[8] = "";
    list_delimiters(survey, delimiters);
    near_miss best = {0};
    bool found = false;
    for (const char *delimiter = delimiters; *delimiter != '\0' && !found; delimiter++)
        VSI_TRY(search(survey, *delimiter, &best, &found));
    if (!found)
        return explain(&best);
    /* With columns given by position, the row that fits them may be the first of the data. */
    bool is_data = false;
    double value;
    for (size_t i = 0; i < records->count && records->origin->table == NULL; i++)
        if (memchr(survey->headings[i].ranks, VSI_RANK_USER, VSI_MEANING_COUNT) != NULL)
            is_data = is_data || vsi_cell_any_number(records->cells[i], &value) >= VSI_READ_OK;
    survey->source->delimiter = records->delimiter;
    survey->source->header_line = records->line - is_data;
    return is_data ? vsi_records_restart(records, records->delimiter, records->line - 1) : VS_OK;
}
