/* Telling volatilities in percent from the decimals that the library takes. */
#ifndef VSI_SMILE_DECIMALS_H
#define VSI_SMILE_DECIMALS_H

#include <volsmile/core.h>

/* No market has a whole smile at 1000%. */
#define VSI_VOL_CEILING 10.0

/* The lowest positive figure among `vols` and `ask_vols`, which may be NULL; NaN without one. */
double vsi_lowest_vol(size_t count, const double *vols, const double *ask_vols);

/* Judges an expiry by its lowest volatility, so that a few wild quotes cannot condemn it. It is
 * VS_ERROR_INVALID_INPUT from `ceiling` up, and above 3 if vol sqrt(time) is above 5. NaN
 * passes. */
vs_status vsi_require_decimal_vols(double lowest, double time, double ceiling);

#endif
