/* Tables as aligned text, CSV (RFC 4180) and JSON (RFC 8259). */
#include <volsmile/table.h>

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/shortest.h"

#include <string.h>

enum {
    CELL_SIZE = 48,
    MAX_DECIMALS = 6
};

/* Growing text. After a failed allocation it takes nothing more, and finish() reports it. */
typedef struct writer {
    char *bytes;
    size_t length, capacity;
    bool failed;
} writer;

static void put_bytes(writer *out, const char *bytes, size_t count)
{
    if (out->failed)
        return;
    char *grown = vsi_grow(out->bytes, &out->capacity, out->length + count + 1, 1);
    out->failed = grown == NULL;
    if (out->failed)
        return;
    memcpy(grown + out->length, bytes, count);
    out->bytes = grown;
    out->length += count;
    grown[out->length] = '\0';
}

static void put(writer *out, const char *text)
{
    put_bytes(out, text, strlen(text));
}

static vs_status finish(writer *out, char **text)
{
    put(out, "");
    if (out->failed) {
        vsi_free(out->bytes);
        return VS_ERROR_OUT_OF_MEMORY;
    }
    *text = out->bytes;
    return VS_OK;
}

typedef struct character {
    size_t length;
    bool broken, control;
    unsigned code; /* of a control character */
} character;

static character first_character(const char *text)
{
    const size_t length = vsi_utf8_length(text);
    if (length == 0)
        return (character){.length = 1, .broken = true};
    const unsigned lead = (unsigned char)text[0];
    const unsigned code = lead == 0xc2 ? (unsigned char)text[1] : lead;
    const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    return (character){.length = length, .control = control, .code = code};
}

static void put_json_string(writer *out, const char *text)
{
    put(out, "\"");
    while (*text != '\0') {
        const character next = first_character(text);
        if (next.broken || next.control) {
            char escape[8];
            vsi_format(escape, sizeof escape, "\\u%04x", next.broken ? 0xfffd : next.code);
            put(out, escape);
        } else {
            if (*text == '"' || *text == '\\')
                put(out, "\\");
            put_bytes(out, text, next.length);
        }
        text += next.length;
    }
    put(out, "\"");
}

static void put_csv_field(writer *out, const char *text)
{
    const char opening = text[strspn(text, " \t\r\n")];
    const bool formula = opening != '\0' && strchr("=+-@", opening) != NULL;
    const bool quoted = strpbrk(text, ",;\"\t\n") != NULL;
    put(out, quoted ? "\"" : "");
    put(out, formula ? "'" : "");
    while (*text != '\0') {
        const character next = first_character(text);
        if (next.broken || (next.control && *text != '\t' && *text != '\n'))
            put(out, "?");
        else
            put_bytes(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : next.length);
        text += next.length;
    }
    put(out, quoted ? "\"" : "");
}

/* A cell that is not text, with every digit; "" if it is missing. */
static const char *exact_cell(double value, vs_column_type type, char buffer[CELL_SIZE])
{
    if (isnan(value))
        return "";
    if (isinf(value))
        return value > 0.0 ? "inf" : "-inf";
    if (type == VS_COLUMN_BOOLEAN)
        return value != 0.0 ? "true" : "false";
    if (type == VS_COLUMN_INSTANT)
        vsi_format_instant(value, buffer);
    else
        vsi_format_shortest(value, buffer);
    return buffer;
}

static void put_csv(writer *out, const vs_table *table)
{
    const size_t columns = vs_table_column_count(table);
    for (size_t column = 0; column < columns; column++) {
        put_csv_field(out, vs_table_column_name(table, column));
        put(out, column + 1 < columns ? "," : "\n");
    }
    for (size_t row = 0; row < vs_table_row_count(table) && columns > 0; row++) {
        for (size_t column = 0; column < columns; column++) {
            const double *values = vs_table_numbers(table, column);
            char buffer[CELL_SIZE];
            if (values == NULL)
                put_csv_field(out, vs_table_text(table, column, row));
            else
                put(out, exact_cell(values[row], vs_table_column_type(table, column), buffer));
            put(out, column + 1 < columns ? "," : "\n");
        }
    }
}

static void put_json_cell(writer *out, const vs_table *table, size_t column, size_t row)
{
    const vs_column_type type = vs_table_column_type(table, column);
    const double *values = vs_table_numbers(table, column);
    char buffer[CELL_SIZE];
    const char *cell = vs_table_text(table, column, row);
    if (values != NULL && isfinite(values[row]))
        cell = exact_cell(values[row], type, buffer);
    if (*cell == '\0')
        put(out, "null");
    else if (type == VS_COLUMN_TEXT || type == VS_COLUMN_INSTANT)
        put_json_string(out, cell);
    else
        put(out, cell);
}

static void put_json(writer *out, const vs_table *table)
{
    const size_t columns = vs_table_column_count(table);
    const size_t rows = columns > 0 ? vs_table_row_count(table) : 0;
    put(out, "[");
    for (size_t row = 0; row < rows; row++) {
        put(out, row > 0 ? ",\n{" : "\n{");
        for (size_t column = 0; column < columns; column++) {
            put(out, column > 0 ? ", " : "");
            put_json_string(out, vs_table_column_name(table, column));
            put(out, ": ");
            put_json_cell(out, table, column, row);
        }
        put(out, "}");
    }
    put(out, rows > 0 ? "\n]" : "]");
}

/* As many decimals as the values have, if that is few; else five digits of a typical value. */
static int choose_decimals(const double *values, size_t rows)
{
    int exact = 0;
    double scale = 1.0, log_sum = 0.0, count = 0.0;
    for (size_t row = 0; row < rows; row++) {
        const double size = fabs(values[row]);
        if (!vsi_is_positive(size))
            continue;
        log_sum += log10(size);
        count++;
        while (exact <= MAX_DECIMALS &&
               fabs(size * scale - round(size * scale)) > 1e-12 * size * scale) {
            exact++;
            scale *= 10.0;
        }
    }
    if (exact <= MAX_DECIMALS)
        return exact;
    return (int)fmin(fmax(4.0 - floor(log_sum / count), 2.0), MAX_DECIMALS);
}

typedef struct column_layout {
    int decimals;
    size_t width;
} column_layout;

/* Line 0 is the heading. */
static const char *rounded_cell(const vs_table *table, size_t column, size_t line, int decimals,
                                char buffer[CELL_SIZE])
{
    if (line == 0)
        return vs_table_column_name(table, column);
    const double *values = vs_table_numbers(table, column);
    if (values == NULL)
        return vs_table_text(table, column, line - 1);
    const double value = values[line - 1], size = fabs(value);
    const vs_column_type type = vs_table_column_type(table, column);
    if (isnan(value))
        return "-";
    if (type != VS_COLUMN_NUMBER || isinf(value))
        return exact_cell(value, type, buffer);
    /* Fixed notation would hide a small value, or leave it a digit or two. */
    if (size >= 1e12 || (size > 0.0 && size < fmax(1e-4, 0.5 * pow(10.0, -decimals))))
        vsi_format(buffer, CELL_SIZE, "%.2e", value);
    else
        vsi_format(buffer, CELL_SIZE, "%.*f", decimals, value + 0.0);
    return buffer;
}

static size_t character_count(const char *text)
{
    size_t count = 0;
    for (; *text != '\0'; text += first_character(text).length)
        count++;
    return count;
}

static column_layout lay_out(const vs_table *table, size_t column)
{
    const size_t rows = vs_table_row_count(table);
    column_layout layout = {0};
    if (vs_table_column_type(table, column) == VS_COLUMN_NUMBER)
        layout.decimals = choose_decimals(vs_table_numbers(table, column), rows);
    for (size_t line = 0; line <= rows; line++) {
        char buffer[CELL_SIZE];
        const size_t width =
            character_count(rounded_cell(table, column, line, layout.decimals, buffer));
        layout.width = width > layout.width ? width : layout.width;
    }
    return layout;
}

static void put_printable(writer *out, const char *text)
{
    while (*text != '\0') {
        const character next = first_character(text);
        if (next.broken || next.control)
            put(out, "?");
        else
            put_bytes(out, text, next.length);
        text += next.length;
    }
}

static void put_aligned_line(writer *out, const vs_table *table, const column_layout *layouts,
                             size_t line)
{
    size_t spaces = 0; /* held back, so that no line ends in them */
    for (size_t column = 0; column < vs_table_column_count(table); column++) {
        char buffer[CELL_SIZE];
        const char *cell = rounded_cell(table, column, line, layouts[column].decimals, buffer);
        const size_t padding = layouts[column].width - character_count(cell);
        const bool flush_left = vs_table_column_type(table, column) == VS_COLUMN_TEXT;
        for (spaces += flush_left ? 0 : padding; spaces > 0 && *cell != '\0'; spaces--)
            put(out, " ");
        put_printable(out, cell);
        spaces += 2 + (flush_left ? padding : 0);
    }
    put(out, "\n");
}

static void put_aligned(writer *out, const vs_table *table)
{
    const size_t columns = vs_table_column_count(table);
    column_layout *layouts = vsi_allocate(columns, sizeof *layouts);
    out->failed = layouts == NULL;
    if (out->failed)
        return;
    for (size_t column = 0; column < columns; column++)
        layouts[column] = lay_out(table, column);
    for (size_t line = 0; line <= vs_table_row_count(table) && columns > 0; line++)
        put_aligned_line(out, table, layouts, line);
    vsi_free(layouts);
}

vs_status vs_table_format(const vs_table *table, vs_table_style style, char **text)
{
    VSI_RESET_OUTPUT(text, NULL);
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE_ENUM(style, VS_TABLE_JSON);
    writer out = {0};
    if (style == VS_TABLE_TEXT)
        put_aligned(&out, table);
    else if (style == VS_TABLE_CSV)
        put_csv(&out, table);
    else
        put_json(&out, table);
    return finish(&out, text);
}

vs_status vs_json_quote(const char *text, char **json)
{
    VSI_RESET_OUTPUT(json, NULL);
    VSI_REQUIRE_POINTER(text);
    writer out = {0};
    put_json_string(&out, text);
    return finish(&out, json);
}
