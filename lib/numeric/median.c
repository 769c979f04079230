#include "numeric/median.h"

#include <gsl/gsl_statistics_double.h>

#include <math.h>

double vsi_median(size_t count, double *values)
{
    /* GSL's selection relies on every pair of values being ordered. */
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[kept++] = values[i];
    return kept > 0 ? gsl_stats_median(values, 1, kept) : NAN;
}
