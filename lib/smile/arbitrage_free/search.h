/* Choosing one expiry's curve: how smooth it is, and how many peaks its density has. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_SEARCH_H
#define VSI_SMILE_ARBITRAGE_FREE_SEARCH_H

#include "smile/arbitrage_free/robust.h"

typedef struct vsi_search {
    const vsi_bands *bands;
    vsi_smoothing smoothing;
    vsi_robust_fit fit;
    /* The best curve so far, laid out as a smile's values. `break_count` is 0 without one. */
    size_t break_count;
    double weight; /* of its smoothing, where that is not eased */
    vsi_score score;
    vsi_peaks peaks;
    bool improved; /* by the setting in hand */
    double values[VSI_MAX_BREAKS + VSI_MAX_PIECES * VSI_TERMS];
} vsi_search;

/* Leaves in `values` a certified curve for `bands` that is above `earlier` by the share `growth`.
 * `earlier` may be NULL. The fit's targets are set already. Returns false if no fit could be
 * certified, and the curve is the last resort: flat, or the earlier one lifted. */
bool vsi_search_run(vsi_search *search, const vsi_bands *bands, const vsi_quintic *earlier,
                    double growth);

#endif
