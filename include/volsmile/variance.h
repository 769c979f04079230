/* The variance swap that a smile implies. */
#ifndef VOLSMILE_VARIANCE_H
#define VOLSMILE_VARIANCE_H

#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The fair rate as a variance per year, whose root is the volatility that is quoted. It is that of
 * the strip of options from the strike `lower` to `upper`: 0 and infinity for the plain swap, and
 * others for a corridor. VS_ERROR_UNDEFINED if a wing makes it infinite. */
VS_API vs_status vs_smile_variance_swap(const vs_smile *smile, double lower, double upper,
                                        double *variance);

#ifdef __cplusplus
}
#endif

#endif
