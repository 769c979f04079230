#include "io/reader/drops.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

#include <stdlib.h>

enum {
    MAX_DETAILS = 256
};

static vs_status keep_detail(vsi_notes *details, const char *detail, const char **reason)
{
    for (size_t i = details->count; i-- > 0;) {
        if (strcmp(details->items[i], detail) == 0) {
            *reason = details->items[i];
            return VS_OK;
        }
    }
    if (details->count < MAX_DETAILS) {
        VSI_TRY(vsi_notes_add(details, "%s", detail));
        *reason = details->items[details->count - 1];
    }
    return VS_OK;
}

vs_status vsi_drops_add(vsi_drops *drops, uint32_t source, uint32_t line, const char *reason,
                        const char *detail)
{
    if (detail != NULL && detail[0] != '\0')
        VSI_TRY(keep_detail(&drops->details, detail, &reason));
    const vsi_drop_run run = {.reason = reason, .source = source, .line = line, .count = 1};
    vsi_drop_run *last = drops->run_count > 0 ? &drops->runs[drops->run_count - 1] : NULL;
    if (last != NULL && last->reason == reason && last->source == source &&
        last->line + last->count == line) {
        last->count++;
    } else {
        vsi_drop_run *runs =
            vsi_grow(drops->runs, &drops->run_capacity, drops->run_count + 1, sizeof *runs);
        if (runs == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        drops->runs = runs;
        runs[drops->run_count++] = run;
    }
    drops->rows_dropped++;
    if (detail != NULL && drops->untold++ == 0)
        drops->first_untold = run;
    return VS_OK;
}

vs_status vsi_drops_tell(vsi_drops *drops, vsi_notes *notes)
{
    const size_t count = drops->untold;
    const vsi_drop_run *first = &drops->first_untold;
    drops->untold = 0;
    if (count == 1)
        return vsi_notes_add(notes, "Line %u was dropped: %s.", first->line, first->reason);
    return count == 0 ? VS_OK
                      : vsi_notes_add(notes, "%zu rows were dropped. The first is line %u: %s.",
                                      count, first->line, first->reason);
}

static int compare_runs(const void *left, const void *right)
{
    const vsi_drop_run *a = left, *b = right;
    if (a->source != b->source)
        return a->source < b->source ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static vs_status fill_table(const vsi_drop_run *runs, size_t count, const vsi_source *sources,
                            vs_table *table)
{
    size_t row = 0;
    for (const vsi_drop_run *run = runs; run < runs + count; run++) {
        for (uint32_t i = 0; i < run->count; i++, row++) {
            VSI_TRY(vsi_table_set_text(table, 0, row, sources[run->source].origin.name));
            vsi_table_set_number(table, 1, row, run->line + i);
            VSI_TRY(vsi_table_set_text(table, 2, row, run->reason));
        }
    }
    return VS_OK;
}

vs_status vsi_drops_table(const vsi_drops *drops, const vsi_source *sources, vs_table **table)
{
    static const vsi_column columns[] = {
        {"source", VS_COLUMN_TEXT}, {"line", VS_COLUMN_INTEGER}, {"reason", VS_COLUMN_TEXT}};
    vsi_drop_run *runs = vsi_duplicate(drops->runs, drops->run_count, sizeof *runs);
    if (runs == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    qsort(runs, drops->run_count, sizeof *runs, compare_runs);
    vs_status status = vsi_table_create(drops->rows_dropped, VSI_LENGTH(columns), columns, table);
    if (status == VS_OK)
        status = fill_table(runs, drops->run_count, sources, *table);
    vsi_free(runs);
    return vsi_table_deliver(status, table);
}

void vsi_drops_clear(vsi_drops *drops)
{
    vsi_free(drops->runs);
    vsi_notes_clear(&drops->details);
}
