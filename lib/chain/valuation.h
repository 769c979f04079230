/* Between prices and volatilities, in the market and the exercise style of a slice whose forward is
 * known. An element that has no answer is NaN. */
#ifndef VSI_CHAIN_VALUATION_H
#define VSI_CHAIN_VALUATION_H

#include "chain/slice.h"

enum {
    VSI_SLICE_GREEKS = 6 /* the entries of vs_greek up to rho */
};

/* Whether the slice is live, and has its forward and its discount. */
bool vsi_slice_has_market(const vsi_slice *slice);

double vsi_slice_rate(const vsi_slice *slice);

/* The spot, or the future, against which an American slice is exercised. */
double vsi_slice_spot(const vsi_slice *slice);

vs_status vsi_slice_invert(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *prices, double *vols,
                           int32_t *statuses);

vs_status vsi_slice_price(const vsi_slice *slice, size_t count, const int32_t *kinds,
                          const double *strikes, const double *vols, double *prices);

/* Laid out as in black.h, and taken against the future or the spot. */
vs_status vsi_slice_greeks(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *vols, double *greeks);

#endif
