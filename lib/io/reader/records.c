#include "io/reader/records.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/read_limits.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    FIRST_CAPACITY = 128 * 1024,
    STRIDE = 64,
    PADDING = STRIDE + 1, /* a line end after the text, and room to load beyond it */
    MAX_QUOTED_SIZE = VSI_MAX_LINE_SIZE / 2
};

typedef enum outcome {
    SPLIT,
    NEEDS_CARE,
    NEEDS_TEXT,
    TOO_WIDE
} outcome;

typedef char bytes16 __attribute__((vector_size(16)));

static uint64_t bit_per_byte(bytes16 matches)
{
#ifdef __SSE2__
    return (uint64_t)_mm_movemask_epi8((__m128i)matches);
#else
    /* The product gathers the top bits of eight little-endian bytes in its own top byte. */
    const uint64_t tops = 0x8080808080808080ULL, gather = 0x0002040810204081ULL;
    uint64_t halves[2];
    memcpy(halves, &matches, sizeof halves);
    return (halves[0] & tops) * gather >> 56 | ((halves[1] & tops) * gather >> 56) << 8;
#endif
}

/* Bit i tells whether text[i] is a delimiter, and whether it is a line end or a quote. */
static void find_marks(const char *text, char delimiter, uint64_t *delimiters, uint64_t *stops)
{
    *delimiters = *stops = 0;
#pragma GCC unroll 4
    for (int offset = 0; offset < STRIDE; offset += (int)sizeof(bytes16)) {
        bytes16 bytes;
        memcpy(&bytes, text + offset, sizeof bytes);
        *delimiters |= bit_per_byte((bytes16)(bytes == delimiter)) << offset;
        *stops |= bit_per_byte((bytes16)((bytes == '\n') | (bytes == '\r') | (bytes == '"')))
                  << offset;
    }
}

static vsi_cell cell_between(const char *start, const char *end)
{
    return (vsi_cell){.text = start, .length = (uint32_t)(end - start)};
}

/* Splits a line that has no quotes, and points `stop` at its end. */
static outcome split_plain(vsi_records *records, const char **stop)
{
    const char *start = records->text + records->position;
    vsi_cell *cell = records->cells;
    for (const char *at = start; cell - records->cells < VSI_MAX_COLUMNS; at += STRIDE) {
        uint64_t delimiters, stops;
        find_marks(at, records->delimiter, &delimiters, &stops);
        for (delimiters &= (stops - 1) & ~stops; delimiters != 0; delimiters &= delimiters - 1) {
            const char *end = at + __builtin_ctzll(delimiters);
            *cell++ = cell_between(start, end);
            start = end + 1;
        }
        if (stops != 0) {
            *stop = at + __builtin_ctzll(stops);
            *cell++ = cell_between(start, *stop);
            records->count = (size_t)(cell - records->cells);
            return **stop == '"' ? NEEDS_CARE : records->count > VSI_MAX_COLUMNS ? TOO_WIDE : SPLIT;
        }
    }
    return NEEDS_CARE;
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static bool ends_cell(const vsi_records *records, char c)
{
    return c == records->delimiter || is_line_end(c) || (c == '\t' && records->delimiter == ' ');
}

static const char *skip_blanks(const vsi_records *records, const char *at)
{
    while (*at == ' ' || (*at == '\t' && records->delimiter != '\t'))
        at++;
    return at;
}

/* The quote that closes the cell opened at `open`, or the end of the text if more may bring it.
 * NULL means that the opening quote is a stray one, which must not swallow the rows after it. */
static const char *find_closing_quote(const vsi_records *records, const char *open)
{
    const char *end = records->text + records->end;
    for (const char *at = open + 1; at - open < MAX_QUOTED_SIZE; at += 2) {
        at = memchr(at, '"', (size_t)(end - at));
        if (at == NULL)
            return records->at_end || end - open >= MAX_QUOTED_SIZE ? NULL : end;
        if (at[1] != '"')
            return at - open < MAX_QUOTED_SIZE &&
                           (ends_cell(records, at[1]) ||
                            ends_cell(records, *skip_blanks(records, at + 1)))
                       ? at
                       : NULL;
    }
    return NULL;
}

/* Doubled quotes stay doubled: no cell that the reader uses has any. */
static outcome split_with_care(vsi_records *records, const char **stop, uint32_t *inner_lines)
{
    const char *at = records->text + records->position;
    for (records->count = 0; records->count < VSI_MAX_COLUMNS; at++) {
        const char *start = at = skip_blanks(records, at);
        const char *close = *at == '"' ? find_closing_quote(records, at) : NULL;
        if (close == records->text + records->end)
            return NEEDS_TEXT;
        for (; close != NULL && at < close; at++)
            *inner_lines += *at == '\n' || (*at == '\r' && at[1] != '\n');
        while (!ends_cell(records, *at))
            at++;
        records->cells[records->count++] =
            close != NULL ? cell_between(start + 1, close) : cell_between(start, at);
        *stop = records->delimiter == ' ' ? skip_blanks(records, at) : at;
        if (is_line_end(**stop))
            return SPLIT;
    }
    return TOO_WIDE;
}

static vs_status fail_long_line(const vsi_records *records)
{
    return VSI_FAIL(VS_ERROR_LIMIT, "line %llu is longer than the limit of %d bytes",
                    (unsigned long long)records->lines_done + 1, VSI_MAX_LINE_SIZE);
}

static vs_status refill(vsi_records *records)
{
    const size_t kept = records->end - records->position;
    if (kept > VSI_MAX_LINE_SIZE)
        return fail_long_line(records);
    records->holds_start = records->holds_start && records->position == 0;
    if (records->position > 0)
        memmove(records->text, records->text + records->position, kept);
    records->position = 0;
    records->end = kept;
    char *text = vsi_grow(records->text, &records->capacity,
                          kept < FIRST_CAPACITY / 2 ? FIRST_CAPACITY : 2 * kept, 1);
    if (text == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    records->text = text;
    while (!records->at_end && records->capacity - records->end >= PADDING + STRIDE) {
        size_t count;
        VSI_TRY(vsi_input_read(records->input, text + records->end,
                               records->capacity - PADDING - records->end, &count));
        records->end += count;
        records->at_end = count == 0;
    }
    memset(text + records->end, '\n', PADDING);
    return VS_OK;
}

static vs_status next_line(vsi_records *records)
{
    for (;;) {
        if (records->at_end && records->position >= records->end) {
            records->count = 0;
            return VS_OK;
        }
        const char *stop = records->text;
        uint32_t inner_lines = 0;
        outcome result = records->delimiter == ' ' ? NEEDS_CARE : split_plain(records, &stop);
        if (result == NEEDS_CARE)
            result = split_with_care(records, &stop, &inner_lines);
        if (result == TOO_WIDE)
            return VSI_FAIL(VS_ERROR_LIMIT, "line %llu has more than the limit of %d columns",
                            (unsigned long long)records->lines_done + 1, VSI_MAX_COLUMNS);
        const size_t next = (size_t)(stop - records->text) + 1;
        if (result == SPLIT && (next < records->end || records->at_end)) {
            if (next - records->position > VSI_MAX_LINE_SIZE + 1)
                return fail_long_line(records);
            records->position = next + (stop[0] == '\r' && stop[1] == '\n');
            records->line = (uint32_t)(records->lines_done + 1);
            records->lines_done += 1 + inner_lines;
            return VS_OK;
        }
        VSI_TRY(refill(records));
    }
}

static vsi_cell table_cell(const vs_table *table, size_t column, size_t row)
{
    const vs_column_type type = vs_table_column_type(table, column);
    if (type == VS_COLUMN_TEXT)
        return vsi_cell_of(vs_table_text(table, column, row));
    const double *value = vs_table_numbers(table, column) + row;
    if (isnan(*value))
        return vsi_cell_of("");
    return (vsi_cell){.text = (const char *)value,
                      .length = sizeof *value,
                      .form = type == VS_COLUMN_INSTANT ? VSI_CELL_INSTANT : VSI_CELL_NUMBER};
}

static vs_status next_table_row(vsi_records *records)
{
    const vs_table *table = records->origin->table;
    const size_t row = (size_t)records->lines_done;
    records->count = row <= vs_table_row_count(table) ? vs_table_column_count(table) : 0;
    if (records->count > VSI_MAX_COLUMNS)
        return VSI_FAIL(VS_ERROR_LIMIT, "it has more than the limit of %d columns",
                        VSI_MAX_COLUMNS);
    for (size_t i = 0; i < records->count; i++)
        records->cells[i] =
            row == 0 ? vsi_cell_of(vs_table_column_name(table, i)) : table_cell(table, i, row - 1);
    records->line = (uint32_t)++records->lines_done;
    return VS_OK;
}

/* A table's empty row is still a row, since its user counts it. */
static bool is_blank(const vsi_records *records)
{
    for (size_t i = 0; i < records->count; i++)
        if (vsi_cell_trim(records->cells[i]).length > 0)
            return false;
    return records->count > 0;
}

vs_status vsi_records_next(vsi_records *records)
{
    if (records->origin->table != NULL)
        return next_table_row(records);
    do
        VSI_TRY(next_line(records));
    while (is_blank(records));
    if (records->lines_done > UINT32_MAX)
        return VSI_FAIL(VS_ERROR_LIMIT, "it has more than the limit of %u lines", UINT32_MAX);
    return VS_OK;
}

static vs_status open_input(vsi_records *records)
{
    const vsi_medium *origin = records->origin;
    vsi_input_close(records->input);
    records->position = records->end = 0;
    records->at_end = false;
    records->holds_start = true;
    VSI_TRY(vsi_input_open(origin->name, origin->bytes, origin->size, records->encoding,
                           &records->input));
    return refill(records);
}

vs_status vsi_records_open(vsi_records *records, const vsi_medium *origin, const char *encoding)
{
    *records = (vsi_records){.origin = origin, .encoding = encoding, .delimiter = ','};
    records->cells = vsi_allocate(VSI_MAX_COLUMNS + STRIDE + 1, sizeof *records->cells);
    if (records->cells == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    return origin->table != NULL ? VS_OK : open_input(records);
}

void vsi_records_close(vsi_records *records)
{
    vsi_input_close(records->input);
    vsi_free(records->text);
    vsi_free(records->cells);
    *records = (vsi_records){0};
}

vs_status vsi_records_restart(vsi_records *records, char delimiter, uint32_t line)
{
    records->delimiter = delimiter;
    records->lines_done = records->origin->table != NULL ? line : 0;
    if (records->origin->table != NULL)
        return VS_OK;
    records->position = 0;
    if (!records->holds_start)
        VSI_TRY(open_input(records));
    for (records->count = 1; records->lines_done < line && records->count > 0;)
        VSI_TRY(next_line(records));
    return VS_OK;
}
