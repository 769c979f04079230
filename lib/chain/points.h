/* From a slice's quotes to the points that a smile is fitted to. */
#ifndef VSI_CHAIN_POINTS_H
#define VSI_CHAIN_POINTS_H

#include "chain/slice.h"

/* Screens and inverts the quotes of a slice whose forward is known, and records each drop. It may
 * be called again with other options. `points` has room for every quote. With too few strikes for
 * a smile it gives VS_ERROR_INSUFFICIENT_DATA, with the reason as the message. */
vs_status vsi_slice_points(vsi_slice *slice, const vs_fit_options *options, vsi_point *points,
                           size_t *count);

/* Records the points that the fit left out as dropped quotes. */
void vsi_slice_mark_outliers(vsi_slice *slice, const vs_smile *smile);

#endif
