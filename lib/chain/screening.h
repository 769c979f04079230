/* Which quotes of a slice are fitted: the papers' filters, and one side at each strike. */
#ifndef VSI_CHAIN_SCREENING_H
#define VSI_CHAIN_SCREENING_H

#include "chain/slice.h"

/* Leaves at most one quote a strike undropped, in a slice whose forward is known. It first takes
 * back the drops of any earlier screening. */
void vsi_screen(vsi_slice *slice, const vs_fit_options *options);

#endif
