/* The algebra of a linear regression with an intercept. Rows are streamed, so memory does not grow
 * with their number. */
#ifndef VSI_NUMERIC_LINEAR_MODEL_H
#define VSI_NUMERIC_LINEAR_MODEL_H

#include <volsmile/core.h>

typedef enum vsi_term_state {
    VSI_TERM_USED,
    VSI_TERM_CONSTANT,
    VSI_TERM_COLLINEAR,
    VSI_TERM_NOT_SELECTED
} vsi_term_state;

typedef struct vsi_linear_data {
    size_t rows, columns;
    /* Writes a row's `columns` regressors and then its response, and returns its weight. */
    double (*read)(const void *context, size_t row, double *values);
    const void *context;
} vsi_linear_data;

/* The figures of a dropped term are NaN. */
typedef struct vsi_linear_term {
    vsi_term_state state;
    double step, coefficient, std_error, white_std_error;
} vsi_linear_term;

typedef struct vsi_linear_fit {
    size_t observations, rank;
    double unexplained; /* the residual sum of squares over the total */
    double residual_std, durbin_watson;
} vsi_linear_fit;

/* Fills `terms`: the intercept and one for each column. `entry_p` below 1 selects stepwise. */
vs_status vsi_linear_model_fit(const vsi_linear_data *data, double entry_p, vsi_linear_term *terms,
                               vsi_linear_fit *fit);

/* The probability that Fisher's F exceeds `f`; NaN for NaN. Student's t is the case f = t^2 with
 * one degree of freedom above. */
double vsi_f_tail(double f, double degrees_above, double degrees_below);

#endif
