#include "study/history.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "study/plain_text.h"

#include <stdlib.h>
#include <string.h>

size_t vsi_optional_column(const vs_table *table, const char *name)
{
    size_t column;
    return vs_table_find_column(table, name, &column) == VS_OK ? column : SIZE_MAX;
}

vs_status vsi_optional_numbers(const vs_table *table, const char *name, const double **values)
{
    *values = NULL;
    if (vsi_optional_column(table, name) == SIZE_MAX)
        return VS_OK;
    return vsi_table_find_numbers(table, name, values);
}

vs_status vsi_cell_instant(const vs_table *table, size_t column, size_t row, double *instant)
{
    const char *text = vs_table_text(table, column, row);
    *instant = vsi_optional_value(vs_table_numbers(table, column), row);
    VSI_REQUIRE(*text == '\0' || vsi_plain_instant(vsi_cell_of(text), instant),
                "%s \"%s\", at index %zu, is not a date such as 2019-05-13T20:00:00Z",
                vs_table_column_name(table, column), text, row);
    return VS_OK;
}

/* Undated rows count as different, and so keep the order that they came in. */
static int compare_contents(const vsi_observation *a, const vsi_observation *b)
{
    int order = vsi_compare_numbers(a->quote_time, b->quote_time);
    if (order == 0 && isnan(a->quote_time))
        return (a->row > b->row) - (a->row < b->row);
    order = order != 0 ? order : strcmp(a->underlying, b->underlying);
    order = order != 0 ? order : vsi_compare_numbers(a->days, b->days);
    order = order != 0 ? order : strcmp(a->kind, b->kind);
    order = order != 0 ? order : vsi_compare_numbers(a->atm_vol, b->atm_vol);
    return order != 0 ? order : vsi_compare_numbers(a->standardised_strike, b->standardised_strike);
}

static int compare_observations(const void *first, const void *second)
{
    const vsi_observation *a = first, *b = second;
    const int order = compare_contents(a, b);
    return order != 0 ? order : (a->row > b->row) - (a->row < b->row);
}

static vs_status gather(const vs_study_options *options, vsi_history *history)
{
    const vs_table *table = history->table;
    const double *days, *atm_vols, *strikes;
    if (options->min_days > 0.0 || options->max_days < INFINITY)
        VSI_TRY(vsi_table_find_numbers(table, "days", &days));
    VSI_TRY(vsi_optional_numbers(table, "days", &days));
    VSI_TRY(vsi_optional_numbers(table, "atm_vol", &atm_vols));
    VSI_TRY(vsi_optional_numbers(table, "standardised_strike", &strikes));
    const size_t underlying = vsi_optional_column(table, "underlying");
    const size_t kind = vsi_optional_column(table, "kind");
    const size_t quote_time = vsi_optional_column(table, "quote_time");
    for (size_t row = 0; row < vs_table_row_count(table); row++) {
        vsi_observation *item = &history->items[history->count];
        *item = (vsi_observation){
            .row = row,
            .underlying = vs_table_text(table, underlying, row),
            .kind = vs_table_text(table, kind, row),
            .days = vsi_optional_value(days, row),
            .atm_vol = vsi_optional_value(atm_vols, row),
            .standardised_strike = vsi_optional_value(strikes, row),
        };
        VSI_TRY(vsi_cell_instant(table, quote_time, row, &item->quote_time));
        history->count += !(item->days < options->min_days || item->days > options->max_days);
    }
    return VS_OK;
}

static void sort(vsi_history *history)
{
    size_t sorted = 1;
    while (sorted < history->count &&
           compare_observations(&history->items[sorted - 1], &history->items[sorted]) < 0)
        sorted++;
    if (sorted < history->count)
        qsort(history->items, history->count, sizeof *history->items, compare_observations);
}

/* A day that was read twice would shrink every standard error. Only a dated row with its maturity
 * and volatility is known to be a repeat. */
static vs_status drop_repeats(vsi_history *history, vsi_notes *notes)
{
    size_t kept = 0;
    for (size_t i = 0; i < history->count; i++) {
        const vsi_observation *item = &history->items[i];
        if (kept == 0 || isnan(item->days + item->atm_vol) ||
            compare_contents(&history->items[kept - 1], item) != 0)
            history->items[kept++] = *item;
    }
    const size_t repeats = history->count - kept;
    history->count = kept;
    if (repeats == 0)
        return VS_OK;
    return vsi_notes_add(notes, "%zu observations repeat others and are left out.", repeats);
}

vs_status vsi_history_create(const vs_table *table, const vs_study_options *options,
                             vsi_notes *notes, vsi_history *history)
{
    *history = (vsi_history){.table = table};
    if (vs_table_row_count(table) == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "there are no observations");
    VSI_TRY(vsi_optional_numbers(table, "weight", &history->weights));
    history->items = vsi_allocate(vs_table_row_count(table), sizeof *history->items);
    if (history->items == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    VSI_TRY(gather(options, history));
    if (history->count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "no observation has from %g to %g days",
                        options->min_days, options->max_days);
    sort(history);
    return drop_repeats(history, notes);
}
