#include "core/table.h"

#include "core/error.h"
#include "core/memory.h"

#include <string.h>

enum {
    RECENT_WORDS = 64
};

/* The strings of a text column, end to end. A repeated word is stored once while `recent`, which
 * is indexed by hash, remembers where it starts. */
typedef struct word_pool {
    char *bytes;
    size_t length, capacity;
    size_t recent[RECENT_WORDS];
} word_pool;

typedef struct stored_column {
    char *name;
    vs_column_type type;
    double *cells; /* for text, offsets into `words` */
    size_t capacity;
    word_pool words;
} stored_column;

struct vs_table {
    size_t rows;
    stored_column *columns;
    size_t column_count, column_capacity;
};

static size_t word_slot(const char *text)
{
    uint32_t hash = 0;
    for (; *text != '\0'; text++)
        hash = hash * 31 + (unsigned char)*text;
    return (hash ^ hash >> 7) % RECENT_WORDS;
}

static vs_status store_text(stored_column *column, size_t row, const char *text)
{
    column->cells[row] = NAN;
    if (text == NULL || *text == '\0')
        return VS_OK;
    word_pool *words = &column->words;
    size_t *start = &words->recent[word_slot(text)];
    if (words->bytes == NULL || strcmp(words->bytes + *start, text) != 0) {
        const size_t size = strlen(text) + 1;
        char *bytes = vsi_grow(words->bytes, &words->capacity, words->length + size, 1);
        if (bytes == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        words->bytes = bytes;
        memcpy(bytes + words->length, text, size);
        *start = words->length;
        words->length += size;
    }
    column->cells[row] = (double)*start;
    return VS_OK;
}

static const char *stored_text(const stored_column *column, size_t row)
{
    return isnan(column->cells[row]) ? "" : column->words.bytes + (size_t)column->cells[row];
}

static vs_status reserve_rows(stored_column *column, size_t rows)
{
    double *cells = vsi_grow(column->cells, &column->capacity, rows, sizeof *cells);
    if (cells == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    column->cells = cells;
    return VS_OK;
}

/* Writes the first `count` cells of `source` from row `first` on. */
static vs_status copy_cells(stored_column *target, size_t first, const stored_column *source,
                            size_t count)
{
    VSI_TRY(reserve_rows(target, first + count));
    if (source->type != VS_COLUMN_TEXT || source == target) {
        memcpy(target->cells + first, source->cells, count * sizeof *source->cells);
        return VS_OK;
    }
    for (size_t row = 0; row < count; row++)
        VSI_TRY(store_text(target, first + row, stored_text(source, row)));
    return VS_OK;
}

static stored_column *column_named(const vs_table *table, const char *name)
{
    for (size_t i = 0; i < table->column_count; i++)
        if (strcmp(table->columns[i].name, name) == 0)
            return &table->columns[i];
    return NULL;
}

static stored_column *last_column(vs_table *table)
{
    return &table->columns[table->column_count - 1];
}

static void drop_last_column(vs_table *table)
{
    stored_column *column = last_column(table);
    vsi_free(column->name);
    vsi_free(column->cells);
    vsi_free(column->words.bytes);
    table->column_count--;
}

static vs_status add_missing_column(vs_table *table, const char *name, vs_column_type type)
{
    VSI_REQUIRE(name != NULL && *name != '\0', "a column needs a name");
    VSI_REQUIRE(column_named(table, name) == NULL, "the table has a column \"%s\" already", name);
    stored_column *columns =
        vsi_grow(table->columns, &table->column_capacity, table->column_count + 1, sizeof *columns);
    if (columns == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    table->columns = columns;
    stored_column *column = &columns[table->column_count++];
    *column = (stored_column){.name = vsi_duplicate_text(name), .type = type};
    if (column->name == NULL || reserve_rows(column, table->rows) != VS_OK) {
        drop_last_column(table);
        return VS_ERROR_OUT_OF_MEMORY;
    }
    for (size_t row = 0; row < table->rows; row++)
        column->cells[row] = NAN;
    return VS_OK;
}

static vs_status add_copied_column(vs_table *table, const stored_column *source)
{
    VSI_TRY(add_missing_column(table, source->name, source->type));
    return copy_cells(last_column(table), 0, source, table->rows);
}

vs_status vs_table_create(size_t rows, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_COUNT(rows);
    *table = vsi_allocate_zeroed(1, sizeof **table);
    if (*table == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    (*table)->rows = rows;
    return VS_OK;
}

void vs_table_free(vs_table *table)
{
    if (table == NULL)
        return;
    while (table->column_count > 0)
        drop_last_column(table);
    vsi_free(table->columns);
    vsi_free(table);
}

vs_status vsi_table_deliver(vs_status status, vs_table **table)
{
    if (status != VS_OK) {
        vs_table_free(*table);
        *table = NULL;
    }
    return status;
}

vs_status vsi_table_create(size_t rows, size_t column_count, const vsi_column *columns,
                           vs_table **table)
{
    VSI_TRY(vs_table_create(rows, table));
    vs_status status = VS_OK;
    for (size_t i = 0; i < column_count && status == VS_OK; i++)
        status = add_missing_column(*table, columns[i].name, columns[i].type);
    return vsi_table_deliver(status, table);
}

vs_status vsi_table_add_row(vs_table *table)
{
    for (size_t i = 0; i < table->column_count; i++) {
        VSI_TRY(reserve_rows(&table->columns[i], table->rows + 1));
        table->columns[i].cells[table->rows] = NAN;
    }
    table->rows++;
    return VS_OK;
}

void vsi_table_set_number(vs_table *table, size_t column, size_t row, double value)
{
    table->columns[column].cells[row] = value;
}

vs_status vsi_table_set_text(vs_table *table, size_t column, size_t row, const char *text)
{
    return store_text(&table->columns[column], row, text);
}

static bool suits_type(double value, vs_column_type type)
{
    if (type == VS_COLUMN_NUMBER || isnan(value))
        return true;
    if (type == VS_COLUMN_BOOLEAN)
        return value == 0.0 || value == 1.0;
    return isfinite(value) && (type == VS_COLUMN_INSTANT || value == floor(value));
}

vs_status vs_table_add_numbers(vs_table *table, const char *name, vs_column_type type,
                               const double *values)
{
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE_POINTER(name);
    VSI_REQUIRE_ENUM(type, VS_COLUMN_TEXT);
    VSI_REQUIRE(type != VS_COLUMN_TEXT, "a text column is added by vs_table_add_texts");
    VSI_REQUIRE(values != NULL || table->rows == 0, "values is NULL");
    VSI_TRY(add_missing_column(table, name, type));
    for (size_t row = 0; row < table->rows; row++) {
        if (!suits_type(values[row], type)) {
            drop_last_column(table);
            return VSI_FAIL(VS_ERROR_INVALID_INPUT,
                            "%g, at index %zu, does not suit the type of column \"%s\"",
                            values[row], row, name);
        }
        last_column(table)->cells[row] = values[row];
    }
    return VS_OK;
}

vs_status vs_table_add_texts(vs_table *table, const char *name, const char *const *values)
{
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE(values != NULL || table->rows == 0, "values is NULL");
    VSI_TRY(add_missing_column(table, name, VS_COLUMN_TEXT));
    vs_status status = VS_OK;
    for (size_t row = 0; row < table->rows && status == VS_OK; row++)
        status = store_text(last_column(table), row, values[row]);
    if (status != VS_OK)
        drop_last_column(table);
    return status;
}

static vs_status adopt_columns(vs_table *table, const vs_table *more)
{
    vs_status status = VS_OK;
    table->rows = more->rows;
    for (size_t i = 0; i < more->column_count && status == VS_OK; i++)
        status = add_copied_column(table, &more->columns[i]);
    if (status != VS_OK) {
        while (table->column_count > 0)
            drop_last_column(table);
        table->rows = 0;
    }
    return status;
}

vs_status vs_table_append(vs_table *table, const vs_table *more)
{
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE_POINTER(more);
    if (table->rows == 0 && table->column_count == 0)
        return adopt_columns(table, more);
    VSI_REQUIRE(table->column_count == more->column_count,
                "a table of %zu columns cannot be appended to one of %zu", more->column_count,
                table->column_count);
    const size_t rows = table->rows + more->rows;
    VSI_REQUIRE_COUNT(rows);
    for (size_t i = 0; i < table->column_count; i++) {
        stored_column *target = &table->columns[i];
        const stored_column *source = column_named(more, target->name);
        VSI_REQUIRE(source != NULL && source->type == target->type,
                    "the appended table has no column \"%s\" of the same type", target->name);
        VSI_TRY(copy_cells(target, table->rows, source, more->rows));
    }
    table->rows = rows;
    return VS_OK;
}

vs_status vs_table_select(const vs_table *table, size_t count, const char *const *names,
                          vs_table **selection)
{
    VSI_RESET_OUTPUT(selection, NULL);
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE(count <= table->column_count, "the table has %zu columns, not %zu",
                table->column_count, count);
    VSI_REQUIRE(names != NULL || count == 0, "names is NULL");
    VSI_TRY(vs_table_create(table->rows, selection));
    vs_status status = VS_OK;
    for (size_t i = 0; i < count && status == VS_OK; i++) {
        size_t column;
        status = vs_table_find_column(table, names[i], &column);
        if (status == VS_OK)
            status = add_copied_column(*selection, &table->columns[column]);
    }
    return vsi_table_deliver(status, selection);
}

size_t vs_table_row_count(const vs_table *table)
{
    return table != NULL ? table->rows : 0;
}

size_t vs_table_column_count(const vs_table *table)
{
    return table != NULL ? table->column_count : 0;
}

const char *vs_table_column_name(const vs_table *table, size_t column)
{
    return column < vs_table_column_count(table) ? table->columns[column].name : "";
}

vs_column_type vs_table_column_type(const vs_table *table, size_t column)
{
    return column < vs_table_column_count(table) ? table->columns[column].type : VS_COLUMN_NONE;
}

vs_status vs_table_find_column(const vs_table *table, const char *name, size_t *column)
{
    VSI_RESET_OUTPUT(column, SIZE_MAX);
    VSI_REQUIRE_POINTER(table);
    VSI_REQUIRE_POINTER(name);
    const stored_column *found = column_named(table, name);
    if (found == NULL)
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "the table has no column \"%s\"", name);
    *column = (size_t)(found - table->columns);
    return VS_OK;
}

vs_status vsi_table_find_numbers(const vs_table *table, const char *name, const double **values)
{
    size_t column;
    VSI_TRY(vs_table_find_column(table, name, &column));
    *values = vs_table_numbers(table, column);
    VSI_REQUIRE(*values != NULL, "column \"%s\" holds text, not numbers", name);
    return VS_OK;
}

const double *vs_table_numbers(const vs_table *table, size_t column)
{
    if (column >= vs_table_column_count(table) || table->columns[column].type == VS_COLUMN_TEXT)
        return NULL;
    return table->columns[column].cells;
}

const char *vs_table_text(const vs_table *table, size_t column, size_t row)
{
    if (vs_table_column_type(table, column) != VS_COLUMN_TEXT || row >= vs_table_row_count(table))
        return "";
    return stored_text(&table->columns[column], row);
}
