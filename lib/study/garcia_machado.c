/* Garcia-Machado and Rybczynski, tables 3 to 5: how often each shape occurs. */
#include <volsmile/shape.h>

#include "core/error.h"
#include "core/memory.h"
#include "study/study.h"

#include <string.h>

enum {
    SHAPES = VS_SHAPE_RIGHT_DOWN,
    PERIOD = 0,
    KIND,
    WIDTH,
    SMILES,
    FIRST_SHAPE
};

/* Index 0 stands for all kinds, or all widths, together. */
static const char *const KINDS[] = {"all", "call", "put"};

typedef struct census {
    const vsi_history *history;
    size_t width_count;
    size_t columns[VSI_MAX_WIDTHS];
    vs_table *counts, *percentages;
    /* Of one period, by kind, width and class. Class 0 is the total. */
    double tally[VSI_LENGTH(KINDS)][1 + VSI_MAX_WIDTHS][1 + SHAPES];
} census;

static vs_status find_shape_columns(census *all)
{
    const vs_table *table = all->history->table;
    for (size_t column = 0; column < vs_table_column_count(table); column++) {
        const char *name = vs_table_column_name(table, column);
        if (strncmp(name, VSI_SHAPE_PREFIX, strlen(VSI_SHAPE_PREFIX)) != 0)
            continue;
        if (all->width_count == VSI_MAX_WIDTHS)
            return VSI_FAIL(VS_ERROR_LIMIT, "there are more than %d shape columns", VSI_MAX_WIDTHS);
        all->columns[all->width_count++] = column;
    }
    if (all->width_count == 0)
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "the table has no column such as \"shape_5\"");
    return VS_OK;
}

/* A cell holds a class's abbreviation or its number. A missing one gives 0. */
static vs_status read_shape(const vs_table *table, size_t column, size_t row, size_t *shape)
{
    const char *text = vs_table_text(table, column, row);
    const double number = vsi_optional_value(vs_table_numbers(table, column), row);
    for (*shape = SHAPES; *shape > 0; --*shape)
        if (number == (double)*shape ||
            strcmp(text, vs_shape_class_abbreviation((vs_shape_class)*shape)) == 0)
            return VS_OK;
    VSI_REQUIRE(*text == '\0' && isnan(number),
                "%s, at index %zu, is neither a shape such as LK nor a number from 1 to 17",
                vs_table_column_name(table, column), row);
    return VS_OK;
}

static void add_one(double by_class[1 + SHAPES], size_t shape)
{
    by_class[0]++;
    by_class[shape]++;
}

static vs_status tally_observation(census *all, const vsi_observation *item)
{
    const size_t kind = strcmp(item->kind, "call") == 0  ? 1
                        : strcmp(item->kind, "put") == 0 ? 2
                                                         : 0;
    VSI_REQUIRE(kind > 0 || *item->kind == '\0', "kind \"%s\", at index %zu, is not call or put",
                item->kind, item->row);
    for (size_t width = 0; width < all->width_count; width++) {
        size_t shape;
        VSI_TRY(read_shape(all->history->table, all->columns[width], item->row, &shape));
        if (shape == 0)
            continue;
        add_one(all->tally[0][0], shape);
        add_one(all->tally[0][1 + width], shape);
        if (kind > 0) {
            add_one(all->tally[kind][0], shape);
            add_one(all->tally[kind][1 + width], shape);
        }
    }
    return VS_OK;
}

static vs_status add_row(const census *all, vs_table *table, const char *period, size_t kind,
                         size_t width)
{
    const double *tally = all->tally[kind][width];
    char label[VSI_PERIOD_NAME_SIZE] = "all";
    if (width > 0)
        vsi_format(label, sizeof label, "%.40s%%",
                   vs_table_column_name(all->history->table, all->columns[width - 1]) +
                       strlen(VSI_SHAPE_PREFIX));
    const size_t row = vs_table_row_count(table);
    VSI_TRY(vsi_table_add_row(table));
    vsi_table_set_number(table, SMILES, row, tally[0]);
    for (size_t shape = 1; shape <= SHAPES; shape++)
        vsi_table_set_number(table, SMILES + shape, row,
                             table == all->counts ? tally[shape] : 100.0 * tally[shape] / tally[0]);
    VSI_TRY(vsi_table_set_text(table, PERIOD, row, period));
    VSI_TRY(vsi_table_set_text(table, KIND, row, KINDS[kind]));
    return vsi_table_set_text(table, WIDTH, row, label);
}

/* NULL is the whole history. */
static vs_status add_period(census *all, const vsi_period *period)
{
    memset(all->tally, 0, sizeof all->tally);
    for (size_t i = 0; i < all->history->count; i++) {
        const vsi_observation *item = &all->history->items[i];
        if (period == NULL || (item->quote_time >= period->start && item->quote_time < period->end))
            VSI_TRY(tally_observation(all, item));
    }
    const char *name = period != NULL ? period->name : "all";
    for (size_t kind = 0; kind < VSI_LENGTH(KINDS); kind++) {
        for (size_t width = 0; width <= all->width_count; width++) {
            VSI_TRY(add_row(all, all->counts, name, kind, width));
            VSI_TRY(add_row(all, all->percentages, name, kind, width));
        }
    }
    return VS_OK;
}

static vs_status add_table(vs_study *study, const char *name, vs_column_type type, vs_table **table)
{
    vsi_column columns[FIRST_SHAPE + SHAPES] = {{"period", VS_COLUMN_TEXT},
                                                {"kind", VS_COLUMN_TEXT},
                                                {"width", VS_COLUMN_TEXT},
                                                {"smiles", VS_COLUMN_INTEGER}};
    for (size_t shape = 1; shape <= SHAPES; shape++)
        columns[SMILES + shape] =
            (vsi_column){vs_shape_class_abbreviation((vs_shape_class)shape), type};
    return vsi_study_add_table(study, name, VSI_LENGTH(columns), columns, table);
}

vs_status vsi_garcia_machado(const vsi_history *history, const vs_study_options *options,
                             vs_study *study)
{
    census all = {.history = history};
    VSI_TRY(find_shape_columns(&all));
    VSI_TRY(add_table(study, "counts", VS_COLUMN_INTEGER, &all.counts));
    VSI_TRY(add_table(study, "percentages", VS_COLUMN_NUMBER, &all.percentages));
    VSI_TRY(add_period(&all, NULL));
    if (all.tally[0][0][0] == 0.0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "no smile is quoted widely enough to have a shape");
    for (size_t i = 0; i < options->period_count; i++) {
        VSI_TRY(add_period(&all, &options->periods[i]));
        if (all.tally[0][0][0] == 0.0)
            VSI_TRY(vsi_notes_add(&study->notes, "No smile is dated within the period \"%s\".",
                                  options->periods[i].name));
    }
    return VS_OK;
}
