/* The median, for robust estimates. */
#ifndef VSI_NUMERIC_MEDIAN_H
#define VSI_NUMERIC_MEDIAN_H

#include <stddef.h>

/* The median of the values that are not NaN, or NaN if there are none. It reorders `values`. */
double vsi_median(size_t count, double *values);

#endif
