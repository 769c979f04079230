/* Linear regression by ordinary or weighted least squares. Immutable once made.
 *
 * Term 0 is the intercept, which is always added; term j is column j - 1 of the data. */
#ifndef VOLSMILE_REGRESSION_H
#define VOLSMILE_REGRESSION_H

#include <volsmile/table.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_regression vs_regression;
typedef struct vs_regression_options vs_regression_options;

/* Whether a term is in the model. A dropped term keeps its place and name, and its figures are
 * NaN. */
typedef enum vs_term_state {
    VS_TERM_NONE = -1, /* what a NULL handle or a bad index has */
    VS_TERM_USED = 0,
    VS_TERM_CONSTANT = 1,
    VS_TERM_COLLINEAR = 2,   /* a combination of the terms that entered before it */
    VS_TERM_NOT_SELECTED = 3 /* passed over by stepwise selection */
} vs_term_state;

/* Figures of one term. The p-values are two-sided, from Student's t. */
typedef enum vs_term_figure {
    VS_TERM_COEFFICIENT = 0,
    VS_TERM_STD_ERROR = 1,
    VS_TERM_T = 2,
    VS_TERM_P = 3,
    VS_TERM_WHITE_STD_ERROR = 4, /* robust to heteroscedasticity: White (1980), HC0 */
    VS_TERM_WHITE_T = 5,
    VS_TERM_WHITE_P = 6,
    VS_TERM_STEP = 7 /* when it entered the model: 0 for the intercept, then 1, 2, ... */
} vs_term_figure;

/* Figures of the whole fit. With weights they are those of the weighted residuals. */
typedef enum vs_regression_figure {
    VS_REGRESSION_OBSERVATIONS = 0,
    VS_REGRESSION_LEFT_OUT = 1, /* rows with a NaN or a weight of zero */
    VS_REGRESSION_DEGREES_OF_FREEDOM = 2,
    VS_REGRESSION_R_SQUARED = 3,
    VS_REGRESSION_ADJUSTED_R_SQUARED = 4,
    VS_REGRESSION_F = 5,
    VS_REGRESSION_F_P = 6,
    VS_REGRESSION_DURBIN_WATSON = 7,
    VS_REGRESSION_RESIDUAL_STD = 8
} vs_regression_figure;

VS_API vs_status vs_regression_options_create(vs_regression_options **options);
VS_API void vs_regression_options_free(vs_regression_options *options);

/* Forward stepwise selection: the term that explains most enters next, while its p-value is below
 * `entry_p`, such as 0.05. The default, 1, takes every term in order. */
VS_API vs_status vs_regression_options_set_stepwise(vs_regression_options *options, double entry_p);

/* The value that the intercept's t-ratios test against. The default is 0. */
VS_API vs_status vs_regression_options_set_null_intercept(vs_regression_options *options,
                                                          double value);

/* Regresses `y` on `x`, which is stored row by row and has at most 1000 columns. `weights` and
 * `names` may be NULL; the columns are then x1, x2, ... A row with a NaN is left out.
 * VS_ERROR_INSUFFICIENT_DATA unless the rows outnumber the terms used. */
VS_API vs_status vs_regression_fit(size_t rows, size_t columns, const double *y, const double *x,
                                   const double *weights, const char *const *names,
                                   const vs_regression_options *options,
                                   vs_regression **regression);
VS_API void vs_regression_free(vs_regression *regression);

VS_API size_t vs_regression_term_count(const vs_regression *regression);
VS_API const char *vs_regression_term_name(const vs_regression *regression, size_t term);
VS_API vs_term_state vs_regression_term_state(const vs_regression *regression, size_t term);
VS_API double vs_regression_term_value(const vs_regression *regression, size_t term,
                                       vs_term_figure figure);
VS_API double vs_regression_value(const vs_regression *regression, vs_regression_figure figure);

/* A row per term: term, coefficient, std_error, t, p, white_std_error, white_t, white_p, step, and
 * dropped, which is "constant", "collinear", "not_selected" or missing. */
VS_API vs_status vs_regression_terms(const vs_regression *regression, vs_table **table);

/* One row: observations, left_out, degrees_of_freedom, r_squared, adjusted_r_squared, f, f_p,
 * durbin_watson, residual_std. */
VS_API vs_status vs_regression_summary(const vs_regression *regression, vs_table **table);

/* The fitted `y` for rows laid out as in vs_regression_fit, dropped columns included. It is NaN
 * where a column in use is not finite. */
VS_API vs_status vs_regression_predict(const vs_regression *regression, size_t rows, size_t columns,
                                       const double *x, double *y);

#ifdef __cplusplus
}
#endif

#endif
