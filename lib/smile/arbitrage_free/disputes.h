/* Where the quotes of two expiries break the calendar rule, no curves can honour both. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_DISPUTES_H
#define VSI_SMILE_ARBITRAGE_FREE_DISPUTES_H

#include "smile/arbitrage_free/bands.h"

/* Weakens an expiry's disputed bands, and marks them `outvoted`, if the neighbours have more bands
 * against them. The fit alone cannot settle this: its loss has a minimum on each side. */
void vsi_settle_disputes(size_t count, vsi_bands *expiries);

#endif
