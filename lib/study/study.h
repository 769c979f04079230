/* The inside of a study, and each paper's analysis. */
#ifndef VSI_STUDY_STUDY_H
#define VSI_STUDY_STUDY_H

#include <volsmile/metrics.h>

#include "core/table.h"
#include "study/history.h"
#include "study/regression.h"

#define VSI_SHAPE_PREFIX "shape_"

enum {
    VSI_MAX_TABLES = 5,
    VSI_MAX_REGRESSIONS = 21,
    VSI_EVENTS = 1 + VSI_SHOCKS
};

typedef struct vsi_named_table {
    const char *name;
    vs_table *table;
} vsi_named_table;

typedef struct vsi_named_regression {
    char name[32];
    vs_regression *regression;
} vsi_named_regression;

struct vs_study {
    vsi_named_table tables[VSI_MAX_TABLES];
    size_t table_count;
    vsi_named_regression regressions[VSI_MAX_REGRESSIONS];
    size_t regression_count;
    vsi_notes notes;

    /* What a Tompkins study predicts from. */
    const vs_regression *model;
    double events[VSI_EVENTS]; /* the crash and the shocks: instants, or NaN */
    double mean_atm_vol;
};

vs_status vsi_check_paper(vs_paper paper);

/* Such as "u_in". */
const char *vsi_metric_column(vs_metric metric);

/* Adds an empty table, which the study owns. `name` has static storage. */
vs_status vsi_study_add_table(vs_study *study, const char *name, size_t column_count,
                              const vsi_column *columns, vs_table **table);

/* Fits a regression, which the study owns. With too few rows it gives NULL and leaves a note. */
vs_status vsi_study_regress(vs_study *study, const char *name, const vsi_linear_data *data,
                            const char *const *names, const vs_regression_options *options,
                            const vs_regression **regression);

vs_status vsi_duque_lopes(const vsi_history *history, vs_study *study);
vs_status vsi_garcia_machado(const vsi_history *history, const vs_study_options *options,
                             vs_study *study);

/* Thins `history` to the paper's sample. */
vs_status vsi_tompkins(vsi_history *history, const vs_study_options *options, vs_study *study);

/* The nearest of Tompkins's maturities 5, 10, ... 90; 0 if none is within 2.5 days. */
int vsi_tompkins_maturity(double days);

/* Keeps, of each contract, the date nearest to each of those maturities. */
vs_status vsi_tompkins_sample(vsi_history *history);

/* The dates of the two highest separate peaks in the weighted volatility of the underlying, in
 * order of time; NaN, with a note, for one that is not found. */
vs_status vsi_find_shocks(const vsi_history *history, double decay, vsi_notes *notes,
                          double shocks[VSI_SHOCKS]);

#endif
