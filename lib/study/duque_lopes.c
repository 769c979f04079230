/* Duque and Lopes, equations 23 to 33, laid out as in their tables 4 to 8. */
#include "study/study.h"

#include "core/error.h"
#include "core/memory.h"

enum {
    METRICS = 4,
    TERM = 0,
    FIGURE = 1,
    FIRST_METRIC = 2
};

static const vs_metric PAPER_ORDER[METRICS] = {VS_METRIC_U_OUT, VS_METRIC_U_IN, VS_METRIC_U_AT,
                                               VS_METRIC_U_G};

typedef struct equation {
    const char *table, *formula;
    size_t count;
    const char *regressors[2];
} equation;

static const equation EQUATIONS[] = {
    {"maturity", "days", 1, {"days"}},
    {"volatility", "atm_vol", 1, {"atm_vol"}},
    {"both", "days + atm_vol", 2, {"days", "atm_vol"}},
};

typedef struct sample {
    const vsi_history *history;
    size_t count;
    const double *columns[3]; /* the regressors, then the metric */
} sample;

static double read_sample(const void *context, size_t index, double *values)
{
    const sample *data = context;
    const size_t row = data->history->items[index].row;
    for (size_t j = 0; j <= data->count; j++)
        values[j] = vsi_optional_value(data->columns[j], row);
    return vsi_history_weight(data->history, row);
}

static vs_status regress(const vsi_history *history, const equation *model, vs_metric metric,
                         vs_study *study, const vs_regression **regression)
{
    sample data = {.history = history, .count = model->count};
    for (size_t j = 0; j < model->count; j++)
        VSI_TRY(vsi_table_find_numbers(history->table, model->regressors[j], &data.columns[j]));
    VSI_TRY(vsi_optional_numbers(history->table, vsi_metric_column(metric),
                                 &data.columns[model->count]));
    char name[32];
    vsi_format(name, sizeof name, "%s ~ %s", vsi_metric_column(metric), model->formula);
    const vsi_linear_data rows = {history->count, model->count, read_sample, &data};
    return vsi_study_regress(study, name, &rows, model->regressors, NULL, regression);
}

static vs_status add_row(vs_table *table, const char *term, const char *figure,
                         const double values[METRICS])
{
    const size_t row = vs_table_row_count(table);
    VSI_TRY(vsi_table_add_row(table));
    for (size_t i = 0; i < METRICS; i++)
        vsi_table_set_number(table, FIRST_METRIC + i, row, values[i]);
    VSI_TRY(vsi_table_set_text(table, TERM, row, term));
    return vsi_table_set_text(table, FIGURE, row, figure);
}

static vs_status lay_out(const equation *model, const vs_regression *const fits[METRICS],
                         vs_table *table)
{
    static const vs_term_figure of_term[] = {VS_TERM_COEFFICIENT, VS_TERM_T, VS_TERM_P,
                                             VS_TERM_WHITE_T, VS_TERM_WHITE_P};
    static const vs_regression_figure of_fit[] = {
        VS_REGRESSION_F, VS_REGRESSION_F_P, VS_REGRESSION_R_SQUARED, VS_REGRESSION_OBSERVATIONS};
    double values[METRICS];
    for (size_t term = 0; term <= model->count; term++) {
        for (size_t figure = 0; figure < VSI_LENGTH(of_term); figure++) {
            for (size_t i = 0; i < METRICS; i++)
                values[i] = vs_regression_term_value(fits[i], term, of_term[figure]);
            VSI_TRY(add_row(table, term == 0 ? "intercept" : model->regressors[term - 1],
                            vsi_term_figure_name(of_term[figure]), values));
        }
    }
    for (size_t figure = 0; figure < VSI_LENGTH(of_fit); figure++) {
        for (size_t i = 0; i < METRICS; i++)
            values[i] = vs_regression_value(fits[i], of_fit[figure]);
        VSI_TRY(add_row(table, "", vsi_regression_figure_name(of_fit[figure]), values));
    }
    return VS_OK;
}

vs_status vsi_duque_lopes(const vsi_history *history, vs_study *study)
{
    vsi_column columns[FIRST_METRIC + METRICS] = {{"term", VS_COLUMN_TEXT},
                                                  {"figure", VS_COLUMN_TEXT}};
    for (size_t i = 0; i < METRICS; i++)
        columns[FIRST_METRIC + i] =
            (vsi_column){vsi_metric_column(PAPER_ORDER[i]), VS_COLUMN_NUMBER};
    for (size_t j = 0; j < VSI_LENGTH(EQUATIONS); j++) {
        const vs_regression *fits[METRICS];
        for (size_t i = 0; i < METRICS; i++)
            VSI_TRY(regress(history, &EQUATIONS[j], PAPER_ORDER[i], study, &fits[i]));
        vs_table *table;
        VSI_TRY(
            vsi_study_add_table(study, EQUATIONS[j].table, VSI_LENGTH(columns), columns, &table));
        VSI_TRY(lay_out(&EQUATIONS[j], fits, table));
    }
    if (study->regression_count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "a regression needs three observations of u_in, u_out, u_at or u_g, and "
                        "none of them has that many");
    return VS_OK;
}
