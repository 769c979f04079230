/* The rows of a table of observations that a study takes, in an order that does not depend on how
 * they were gathered. */
#ifndef VSI_STUDY_HISTORY_H
#define VSI_STUDY_HISTORY_H

#include "core/notes.h"
#include "study/options.h"

#include <math.h>

/* What the table does not give is NaN or "". */
typedef struct vsi_observation {
    size_t row;
    const char *underlying, *kind;
    double quote_time, days, atm_vol, standardised_strike;
} vsi_observation;

typedef struct vsi_history {
    const vs_table *table;
    const double *weights;  /* by row, or NULL */
    vsi_observation *items; /* by quote time, underlying, days, kind and strike */
    size_t count;
} vsi_history;

/* Leaves out rows beyond the options' maturities, and repeated rows. Release `items` with vsi_free,
 * also after a failure. */
vs_status vsi_history_create(const vs_table *table, const vs_study_options *options,
                             vsi_notes *notes, vsi_history *history);

/* The values of a column, or NULL if the table has none of that name. Text is an error. */
vs_status vsi_optional_numbers(const vs_table *table, const char *name, const double **values);

/* The index of a column, or SIZE_MAX. */
size_t vsi_optional_column(const vs_table *table, const char *name);

/* An instant, also from ISO 8601 text; NaN for a missing cell or column. */
vs_status vsi_cell_instant(const vs_table *table, size_t column, size_t row, double *instant);

static inline double vsi_optional_value(const double *values, size_t row)
{
    return values != NULL ? values[row] : NAN;
}

static inline double vsi_history_weight(const vsi_history *history, size_t row)
{
    return history->weights != NULL ? history->weights[row] : 1.0;
}

/* -1, 0 or 1, with NaN last and equal to itself. */
static inline int vsi_compare_numbers(double a, double b)
{
    return isnan(a) || isnan(b) ? (isnan(a) != 0) - (isnan(b) != 0) : (a > b) - (a < b);
}

#endif
