/* Regressions on rows that are computed as they are read. */
#ifndef VSI_STUDY_REGRESSION_H
#define VSI_STUDY_REGRESSION_H

#include "numeric/linear_model.h"

struct vs_regression_options {
    double entry_p, null_intercept;
};

/* `names` and `options` may be NULL. */
vs_status vsi_regression_fit(const vsi_linear_data *data, const char *const *names,
                             const vs_regression_options *options, vs_regression **regression);

double vsi_regression_predict(const vs_regression *regression, const double *row);

/* The column names of vs_regression_terms and vs_regression_summary. */
const char *vsi_term_figure_name(vs_term_figure figure);
const char *vsi_regression_figure_name(vs_regression_figure figure);

#endif
