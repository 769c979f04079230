/* The slope of a smile at a strike where it may have a kink. */
#ifndef VSI_ANALYTICS_SLOPE_H
#define VSI_ANALYTICS_SLOPE_H

#include "smile/smile.h"

/* w and its slope at k as the piece at k + `offset` has them. False where that is not defined. */
bool vsi_smile_sided_variance(const vs_smile *smile, double k, double offset,
                              vsi_variance *variance);

/* At a kink the slope is the mean of the two, as a centred spread sees it. */
vs_status vsi_smile_centred_variance(const vs_smile *smile, double strike, vsi_variance *variance);

/* Further in k than rounding moves a join, and too near for a smile to bend. */
#define VSI_NUDGE 1e-10

#endif
