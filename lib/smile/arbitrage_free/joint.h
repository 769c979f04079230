/* The arbitrage_free fit of several expiries at once. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_JOINT_H
#define VSI_SMILE_ARBITRAGE_FREE_JOINT_H

#include "core/notes.h"
#include "smile/smile.h"

/* Fits smiles that have points but no values, given by strictly ascending time. Each has at least
 * one point with a finite `vol`; one whose bid and ask volatilities are equal is passed through
 * exactly wherever that is free of arbitrage. Sets `certified` and each point's `outlier`.
 *
 * With `calendar`, total variance does not fall from one smile to the next at any ln(K/F). A
 * fallback is told in `notes`, which may be NULL. Fails only for lack of memory. */
vs_status vsi_fit_arbitrage_free(size_t count, vs_smile *const *smiles, bool calendar,
                                 vsi_notes *notes);

#endif
