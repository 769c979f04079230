/* Proof that a curve is free of arbitrage at every k.
 *
 * On each piece the conditions are polynomials, which are positive if their Bernstein coefficients
 * are; halving a piece tightens that bound. The straight tails have closed forms. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_CERTIFICATE_H
#define VSI_SMILE_ARBITRAGE_FREE_CERTIFICATE_H

#include "smile/arbitrage_free/quintic.h"

enum {
    VSI_MAX_FAULTS = 2 * VSI_MAX_PIECES
};

/* Each returns 0 if the condition is proven. Otherwise it returns a number of faults, and writes
 * the k of each, where the condition is near its worst, to `faults`. */

/* w > 0, Durrleman's g > 0, and the wings rise outwards more slowly than Lee's bound of 2. */
size_t vsi_butterfly_faults(const vsi_quintic *curve, double faults[VSI_MAX_FAULTS]);

/* `later` is above `earlier`. */
size_t vsi_calendar_faults(const vsi_quintic *earlier, const vsi_quintic *later,
                           double faults[VSI_MAX_FAULTS]);

#endif
