#include <volsmile/regression.h>

#include "study/regression.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

enum {
    MAX_COLUMNS = 1000
};

struct vs_regression {
    size_t term_count, rows;
    char **names;
    vsi_linear_term *terms;
    vsi_linear_fit fit;
    double null_intercept;
};

static const vs_regression_options DEFAULTS = {.entry_p = 1.0, .null_intercept = 0.0};

/* Between the first and the last, in the order of vs_term_figure. */
static const vsi_column TERM_COLUMNS[] = {
    {"term", VS_COLUMN_TEXT},        {"coefficient", VS_COLUMN_NUMBER},
    {"std_error", VS_COLUMN_NUMBER}, {"t", VS_COLUMN_NUMBER},
    {"p", VS_COLUMN_NUMBER},         {"white_std_error", VS_COLUMN_NUMBER},
    {"white_t", VS_COLUMN_NUMBER},   {"white_p", VS_COLUMN_NUMBER},
    {"step", VS_COLUMN_INTEGER},     {"dropped", VS_COLUMN_TEXT},
};

/* In the order of vs_regression_figure. */
static const vsi_column SUMMARY_COLUMNS[] = {
    {"observations", VS_COLUMN_INTEGER},
    {"left_out", VS_COLUMN_INTEGER},
    {"degrees_of_freedom", VS_COLUMN_INTEGER},
    {"r_squared", VS_COLUMN_NUMBER},
    {"adjusted_r_squared", VS_COLUMN_NUMBER},
    {"f", VS_COLUMN_NUMBER},
    {"f_p", VS_COLUMN_NUMBER},
    {"durbin_watson", VS_COLUMN_NUMBER},
    {"residual_std", VS_COLUMN_NUMBER},
};

const char *vsi_term_figure_name(vs_term_figure figure)
{
    return TERM_COLUMNS[1 + figure].name;
}

const char *vsi_regression_figure_name(vs_regression_figure figure)
{
    return SUMMARY_COLUMNS[figure].name;
}

vs_status vs_regression_options_create(vs_regression_options **options)
{
    VSI_RESET_OUTPUT(options, NULL);
    *options = vsi_duplicate(&DEFAULTS, 1, sizeof DEFAULTS);
    return *options != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

void vs_regression_options_free(vs_regression_options *options)
{
    vsi_free(options);
}

vs_status vs_regression_options_set_stepwise(vs_regression_options *options, double entry_p)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE(entry_p > 0.0 && entry_p <= 1.0, "entry_p must be above 0 and at most 1, not %g",
                entry_p);
    options->entry_p = entry_p;
    return VS_OK;
}

vs_status vs_regression_options_set_null_intercept(vs_regression_options *options, double value)
{
    VSI_REQUIRE_POINTER(options);
    VSI_REQUIRE_FINITE(value);
    options->null_intercept = value;
    return VS_OK;
}

static vs_status name_terms(vs_regression *regression, const char *const *names)
{
    for (size_t term = 0; term < regression->term_count; term++) {
        char numbered[24];
        vsi_format(numbered, sizeof numbered, "x%zu", term);
        const char *name = term == 0 ? "intercept" : names != NULL ? names[term - 1] : numbered;
        VSI_REQUIRE(name != NULL, "the name at index %zu is NULL", term - 1);
        regression->names[term] = vsi_duplicate_text(name);
        if (regression->names[term] == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
    }
    return VS_OK;
}

vs_status vsi_regression_fit(const vsi_linear_data *data, const char *const *names,
                             const vs_regression_options *options, vs_regression **regression)
{
    *regression = NULL;
    options = options != NULL ? options : &DEFAULTS;
    vs_regression *made = vsi_allocate(1, sizeof *made);
    if (made == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    *made = (vs_regression){
        .term_count = data->columns + 1,
        .rows = data->rows,
        .names = vsi_allocate_zeroed(data->columns + 1, sizeof *made->names),
        .terms = vsi_allocate(data->columns + 1, sizeof *made->terms),
        .null_intercept = options->null_intercept,
    };
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (made->names != NULL && made->terms != NULL)
        status = name_terms(made, names);
    if (status == VS_OK)
        status = vsi_linear_model_fit(data, options->entry_p, made->terms, &made->fit);
    if (status == VS_OK)
        *regression = made;
    else
        vs_regression_free(made);
    return status;
}

typedef struct arrays {
    size_t columns;
    const double *y, *x, *weights;
} arrays;

static double read_arrays(const void *context, size_t row, double *values)
{
    const arrays *given = context;
    for (size_t j = 0; j < given->columns; j++)
        values[j] = given->x[row * given->columns + j];
    values[given->columns] = given->y[row];
    return given->weights != NULL ? given->weights[row] : 1.0;
}

vs_status vs_regression_fit(size_t rows, size_t columns, const double *y, const double *x,
                            const double *weights, const char *const *names,
                            const vs_regression_options *options, vs_regression **regression)
{
    VSI_RESET_OUTPUT(regression, NULL);
    VSI_REQUIRE_COUNT(rows);
    if (columns > MAX_COLUMNS)
        return VSI_FAIL(VS_ERROR_LIMIT, "a regression takes at most %d columns, not %zu",
                        MAX_COLUMNS, columns);
    VSI_REQUIRE(y != NULL || rows == 0, "y is NULL");
    VSI_REQUIRE(x != NULL || rows == 0 || columns == 0, "x is NULL");
    const arrays given = {columns, y, x, weights};
    const vsi_linear_data data = {rows, columns, read_arrays, &given};
    return vsi_regression_fit(&data, names, options, regression);
}

void vs_regression_free(vs_regression *regression)
{
    if (regression == NULL)
        return;
    for (size_t term = 0; regression->names != NULL && term < regression->term_count; term++)
        vsi_free(regression->names[term]);
    vsi_free(regression->names);
    vsi_free(regression->terms);
    vsi_free(regression);
}

size_t vs_regression_term_count(const vs_regression *regression)
{
    return regression != NULL ? regression->term_count : 0;
}

const char *vs_regression_term_name(const vs_regression *regression, size_t term)
{
    return term < vs_regression_term_count(regression) ? regression->names[term] : "";
}

vs_term_state vs_regression_term_state(const vs_regression *regression, size_t term)
{
    static const vs_term_state states[] = {
        [VSI_TERM_USED] = VS_TERM_USED,
        [VSI_TERM_CONSTANT] = VS_TERM_CONSTANT,
        [VSI_TERM_COLLINEAR] = VS_TERM_COLLINEAR,
        [VSI_TERM_NOT_SELECTED] = VS_TERM_NOT_SELECTED,
    };
    return term < vs_regression_term_count(regression) ? states[regression->terms[term].state]
                                                       : VS_TERM_NONE;
}

double vs_regression_term_value(const vs_regression *regression, size_t term, vs_term_figure figure)
{
    if (term >= vs_regression_term_count(regression))
        return NAN;
    const vsi_linear_term *estimate = &regression->terms[term];
    const double error =
        figure >= VS_TERM_WHITE_STD_ERROR ? estimate->white_std_error : estimate->std_error;
    const double t = (estimate->coefficient - (term == 0 ? regression->null_intercept : 0)) / error;
    switch (figure) {
    case VS_TERM_COEFFICIENT:
        return estimate->coefficient;
    case VS_TERM_STD_ERROR:
    case VS_TERM_WHITE_STD_ERROR:
        return error;
    case VS_TERM_T:
    case VS_TERM_WHITE_T:
        return t;
    case VS_TERM_P:
    case VS_TERM_WHITE_P:
        return vsi_f_tail(t * t, 1.0,
                          vs_regression_value(regression, VS_REGRESSION_DEGREES_OF_FREEDOM));
    case VS_TERM_STEP:
        return estimate->step;
    }
    return NAN;
}

double vs_regression_value(const vs_regression *regression, vs_regression_figure figure)
{
    if (regression == NULL)
        return NAN;
    const vsi_linear_fit *fit = &regression->fit;
    const double slopes = (double)(fit->rank - 1);
    const double degrees = (double)(fit->observations - fit->rank);
    const double unexplained = fit->unexplained > 1.0 ? 1.0 : fit->unexplained;
    const double f = slopes > 0.0 ? (1.0 - unexplained) / unexplained * degrees / slopes : NAN;
    switch (figure) {
    case VS_REGRESSION_OBSERVATIONS:
        return (double)fit->observations;
    case VS_REGRESSION_LEFT_OUT:
        return (double)(regression->rows - fit->observations);
    case VS_REGRESSION_DEGREES_OF_FREEDOM:
        return degrees;
    case VS_REGRESSION_R_SQUARED:
        return 1.0 - unexplained;
    case VS_REGRESSION_ADJUSTED_R_SQUARED:
        return 1.0 - unexplained * (degrees + slopes) / degrees;
    case VS_REGRESSION_F:
        return f;
    case VS_REGRESSION_F_P:
        return vsi_f_tail(f, slopes, degrees);
    case VS_REGRESSION_DURBIN_WATSON:
        return fit->durbin_watson;
    case VS_REGRESSION_RESIDUAL_STD:
        return fit->residual_std;
    }
    return NAN;
}

static vs_status fill_terms(const vs_regression *regression, vs_table *table)
{
    static const char *const reasons[] = {"", "constant", "collinear", "not_selected"};
    for (size_t term = 0; term < regression->term_count; term++) {
        VSI_TRY(vsi_table_set_text(table, 0, term, regression->names[term]));
        for (vs_term_figure figure = VS_TERM_COEFFICIENT; figure <= VS_TERM_STEP; figure++)
            vsi_table_set_number(table, 1 + (size_t)figure, term,
                                 vs_regression_term_value(regression, term, figure));
        VSI_TRY(vsi_table_set_text(table, VSI_LENGTH(TERM_COLUMNS) - 1, term,
                                   reasons[vs_regression_term_state(regression, term)]));
    }
    return VS_OK;
}

vs_status vs_regression_terms(const vs_regression *regression, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(regression);
    VSI_TRY(
        vsi_table_create(regression->term_count, VSI_LENGTH(TERM_COLUMNS), TERM_COLUMNS, table));
    return vsi_table_deliver(fill_terms(regression, *table), table);
}

vs_status vs_regression_summary(const vs_regression *regression, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(regression);
    VSI_TRY(vsi_table_create(1, VSI_LENGTH(SUMMARY_COLUMNS), SUMMARY_COLUMNS, table));
    for (size_t i = 0; i < VSI_LENGTH(SUMMARY_COLUMNS); i++)
        vsi_table_set_number(*table, i, 0,
                             vs_regression_value(regression, (vs_regression_figure)i));
    return VS_OK;
}

double vsi_regression_predict(const vs_regression *regression, const double *row)
{
    double sum = regression->terms[0].coefficient;
    for (size_t term = 1; term < regression->term_count; term++)
        if (regression->terms[term].state == VSI_TERM_USED)
            sum += regression->terms[term].coefficient * row[term - 1];
    return isfinite(sum) ? sum : NAN;
}

vs_status vs_regression_predict(const vs_regression *regression, size_t rows, size_t columns,
                                const double *x, double *y)
{
    VSI_REQUIRE_COUNT(rows);
    VSI_REQUIRE(y != NULL || rows == 0, "y is NULL");
    for (size_t row = 0; row < rows; row++)
        y[row] = NAN;
    VSI_REQUIRE_POINTER(regression);
    VSI_REQUIRE(columns == regression->term_count - 1, "the regression has %zu columns, not %zu",
                regression->term_count - 1, columns);
    VSI_REQUIRE(x != NULL || rows == 0 || columns == 0, "x is NULL");
    for (size_t row = 0; row < rows; row++)
        y[row] = columns > 0 ? vsi_regression_predict(regression, x + row * columns)
                             : regression->terms[0].coefficient;
    return VS_OK;
}
