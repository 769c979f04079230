/* Least squares on the best few of many columns, which may be dependent. */
#ifndef VSI_NUMERIC_SUBSET_H
#define VSI_NUMERIC_SUBSET_H

#include <volsmile/core.h>

typedef struct vsi_subset_problem {
    size_t rows, count;
    const double *columns; /* `count` columns, one after the other, and then the target */
    const double *floors;  /* a column is redundant once less than this is left of its square */
    size_t limit;          /* the most columns to use; 0 for no limit */
    double least_gain;     /* a column must take more than this off the sum of squares */
} vsi_subset_problem;

/* Takes columns one by one, the most useful first, and the first listed among equals. Under a small
 * limit it then exchanges single columns while that helps. Unused columns get 0 in `solution`, and
 * `gain` is the fall in the sum of squares. Fails only for lack of memory. */
vs_status vsi_best_subset(const vsi_subset_problem *problem, double *solution, double *gain);

#endif
