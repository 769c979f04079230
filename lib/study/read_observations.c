/* Observations from a CSV file. A column's name fixes its type, so files can be joined. */
#include "core/error.h"
#include "core/memory.h"
#include "io/reader/records.h"
#include "study/plain_text.h"
#include "study/study.h"

enum {
    MAX_COLUMNS = 64
};

typedef struct layout {
    size_t field_count, count;
    size_t fields[MAX_COLUMNS]; /* where each column of the table is in the file */
    char names[MAX_COLUMNS][VSI_WORD_SIZE];
    vsi_column columns[MAX_COLUMNS];
} layout;

static bool type_of(const char *name, vs_column_type *type)
{
    *type = VS_COLUMN_TEXT;
    if (vsi_word_rank("study underlying kind", name) > 0 ||
        strncmp(name, VSI_SHAPE_PREFIX, strlen(VSI_SHAPE_PREFIX)) == 0)
        return true;
    *type = VS_COLUMN_INSTANT;
    if (vsi_word_rank("quote_time expiry", name) > 0)
        return true;
    *type = VS_COLUMN_NUMBER;
    return vsi_word_rank("days spot forward atm_vol u_in u_out u_at u_g standardised_strike vsi "
                         "weight",
                         name) > 0;
}

static vs_status read_header(vsi_records *records, layout *file)
{
    VSI_TRY(vsi_records_restart(records, ',', 0));
    VSI_TRY(vsi_records_next(records));
    file->field_count = records->count;
    bool measured = false;
    for (size_t field = 0; field < records->count; field++) {
        if (file->count == MAX_COLUMNS)
            return VSI_FAIL(VS_ERROR_LIMIT, "it has too many columns of observations");
        char *name = file->names[file->count];
        vsi_cell_copy(records->cells[field], name, VSI_WORD_SIZE);
        vs_column_type type;
        if (!type_of(name, &type))
            continue;
        measured = measured || strcmp(name, "atm_vol") == 0 ||
                   strncmp(name, VSI_SHAPE_PREFIX, strlen(VSI_SHAPE_PREFIX)) == 0;
        file->fields[file->count] = field;
        file->columns[file->count++] = (vsi_column){name, type};
    }
    if (!measured)
        return VSI_FAIL(VS_ERROR_FORMAT, "it holds no observations: its first line names neither "
                                         "atm_vol nor a column such as shape_5");
    return VS_OK;
}

static vs_status read_cell(vsi_cell cell, size_t column, vs_table *table)
{
    const size_t row = vs_table_row_count(table) - 1;
    const vs_column_type type = vs_table_column_type(table, column);
    char text[VSI_WORD_SIZE];
    vsi_cell_copy(cell, text, sizeof text);
    if (type == VS_COLUMN_TEXT)
        return vsi_table_set_text(table, column, row, text);
    double value = NAN;
    const bool read = type == VS_COLUMN_INSTANT ? vsi_plain_instant(cell, &value)
                                                : vsi_cell_number(cell, '.', &value) == VSI_READ_OK;
    if (read)
        vsi_table_set_number(table, column, row, value);
    else if (!vsi_cell_is_missing(cell))
        return VSI_FAIL(VS_ERROR_FORMAT, "%s \"%s\" is not a %s",
                        vs_table_column_name(table, column), text,
                        type == VS_COLUMN_INSTANT ? "date such as 2019-05-13" : "number");
    return VS_OK;
}

static vs_status read_row(const vsi_records *records, const layout *file, vs_table *table)
{
    if (records->count != file->field_count)
        return VSI_FAIL(VS_ERROR_FORMAT, "it has %zu fields, and the header %zu", records->count,
                        file->field_count);
    VSI_TRY(vsi_table_add_row(table));
    for (size_t column = 0; column < file->count; column++)
        VSI_TRY(read_cell(records->cells[file->fields[column]], column, table));
    return VS_OK;
}

static vs_status read_table(vsi_records *records, vs_table **table)
{
    layout file = {0};
    VSI_TRY(read_header(records, &file));
    VSI_TRY(vsi_table_create(0, file.count, file.columns, table));
    for (;;) {
        VSI_TRY(vsi_records_next(records));
        if (records->count == 0)
            return VS_OK;
        const vs_status status = read_row(records, &file, *table);
        if (status != VS_OK)
            return VSI_FAIL(status, "line %u: %s", (unsigned)records->line, vs_last_error());
    }
}

vs_status vs_study_read_observations(const char *path, vs_table **observations)
{
    VSI_RESET_OUTPUT(observations, NULL);
    VSI_REQUIRE_POINTER(path);
    vsi_medium medium = {.name = (char *)path};
    vsi_records records = {0};
    vs_status status = vsi_input_probe(path, &medium.bytes, &medium.size);
    if (status == VS_OK)
        status = vsi_records_open(&records, &medium, "");
    if (status == VS_OK)
        status = read_table(&records, observations);
    vsi_records_close(&records);
    vsi_free(medium.bytes);
    if (status != VS_OK)
        vsi_set_error("%s: %s", path, vs_last_error());
    return vsi_table_deliver(status, observations);
}
