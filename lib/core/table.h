/* Building result tables row by row. */
#ifndef VSI_CORE_TABLE_H
#define VSI_CORE_TABLE_H

#include <volsmile/table.h>

typedef struct vsi_column {
    const char *name;
    vs_column_type type;
} vsi_column;

/* A table whose cells are all missing. */
vs_status vsi_table_create(size_t rows, size_t column_count, const vsi_column *columns,
                           vs_table **table);

/* Returns `status`; on failure, after releasing the table being built and setting it to NULL. */
vs_status vsi_table_deliver(vs_status status, vs_table **table);

/* Adds a row of missing cells at the end. */
vs_status vsi_table_add_row(vs_table *table);

void vsi_table_set_number(vs_table *table, size_t column, size_t row, double value);
vs_status vsi_table_set_text(vs_table *table, size_t column, size_t row, const char *text);

/* The values of the column called `name`; fails if there is none, or if it holds text. */
vs_status vsi_table_find_numbers(const vs_table *table, const char *name, const double **values);

#endif
