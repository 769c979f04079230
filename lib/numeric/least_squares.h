/* Linear and nonlinear least squares. Matrices are stored row by row. */
#ifndef VSI_NUMERIC_LEAST_SQUARES_H
#define VSI_NUMERIC_LEAST_SQUARES_H

#include <volsmile/core.h>

/* Minimises |design solution - targets| by QR, overwriting `design` and `targets`. To weight a row,
 * scale it by the root of its weight. VS_ERROR_INSUFFICIENT_DATA if the columns are dependent or
 * outnumber the rows; VS_ERROR_UNDEFINED on a value that is not finite. */
vs_status vsi_least_squares(size_t rows, size_t columns, double *design, double *targets,
                            double *solution);

enum {
    VSI_MAX_PARAMETERS = 16
};

typedef struct vsi_nonlinear_problem {
    size_t residual_count;  /* may be fewer than the parameters */
    size_t parameter_count; /* 1 to VSI_MAX_PARAMETERS, each scaled to be of order 1 */
    /* A residual that is not finite marks the parameters as not allowed. */
    void (*residuals)(const double *parameters, void *context, double *residuals);
    void *context;
    int max_iterations;
} vsi_nonlinear_problem;

/* Levenberg-Marquardt from `parameters`, which receive the best point found; `cost` is its sum of
 * squares, for the caller to judge. VS_ERROR_UNDEFINED if the start is not allowed. */
vs_status vsi_nonlinear_least_squares(const vsi_nonlinear_problem *problem, double *parameters,
                                      double *cost);

#endif
