/* Tables: named, typed columns of equal length.
 *
 * Results with many rows come as tables, and a table of quotes can be read like a file. Find
 * columns by name: later versions may add more. */
#ifndef VOLSMILE_TABLE_H
#define VOLSMILE_TABLE_H

#include <volsmile/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_table vs_table;

/* Every type but text is stored as doubles, with NaN for a missing cell. */
typedef enum vs_column_type {
    VS_COLUMN_NONE = -1, /* what a NULL handle or a bad index has */
    VS_COLUMN_NUMBER = 0,
    VS_COLUMN_INTEGER = 1,
    VS_COLUMN_BOOLEAN = 2, /* 0 or 1 */
    VS_COLUMN_INSTANT = 3, /* seconds since 1970-01-01 UTC */
    VS_COLUMN_TEXT = 4     /* UTF-8; "" is a missing cell */
} vs_column_type;

/* How a table is written out. Text cells stay text in each: they cannot act as a spreadsheet
 * formula or a terminal escape. CSV puts an apostrophe before text that opens like a formula.
 * Instants are written as 2022-06-10T20:00:00Z, and infinities are null in JSON. */
typedef enum vs_table_style {
    VS_TABLE_TEXT = 0, /* aligned and rounded, for people */
    VS_TABLE_CSV = 1,  /* every digit; a missing cell is empty */
    VS_TABLE_JSON = 2  /* an array with an object per row; a missing cell is null */
} vs_table_style;

/* A table of `rows` rows and no columns yet. */
VS_API vs_status vs_table_create(size_t rows, vs_table **table);
VS_API void vs_table_free(vs_table *table);

/* Add a column, under a new name, from one value per row. A NULL text cell is missing. */
VS_API vs_status vs_table_add_numbers(vs_table *table, const char *name, vs_column_type type,
                                      const double *values);
VS_API vs_status vs_table_add_texts(vs_table *table, const char *name, const char *const *values);

/* Appends the rows of `more`, which has the same columns. A table without rows or columns takes
 * those of `more`. On failure the table is as it was. */
VS_API vs_status vs_table_append(vs_table *table, const vs_table *more);

/* A new table of the named columns, in the order given. */
VS_API vs_status vs_table_select(const vs_table *table, size_t count, const char *const *names,
                                 vs_table **selection);

VS_API size_t vs_table_row_count(const vs_table *table);
VS_API size_t vs_table_column_count(const vs_table *table);
VS_API const char *vs_table_column_name(const vs_table *table, size_t column);
VS_API vs_column_type vs_table_column_type(const vs_table *table, size_t column);

/* VS_ERROR_MISSING_INPUT, and SIZE_MAX for `column`, if no column has this name. */
VS_API vs_status vs_table_find_column(const vs_table *table, const char *name, size_t *column);

/* A column's values, borrowed until the table changes; NULL for a text column. */
VS_API const double *vs_table_numbers(const vs_table *table, size_t column);

/* One text cell, borrowed until the table changes. */
VS_API const char *vs_table_text(const vs_table *table, size_t column, size_t row);

/* The table as NUL-terminated UTF-8. Release it with vs_buffer_free. */
VS_API vs_status vs_table_format(const vs_table *table, vs_table_style style, char **text);

/* `text` as a JSON string, quotes included, for nesting tables in a document of your own.
 * Release it with vs_buffer_free. */
VS_API vs_status vs_json_quote(const char *text, char **json);

#ifdef __cplusplus
}
#endif

#endif
