/* The forward and the discount factor of every expiry. */
#ifndef VSI_CHAIN_FORWARDS_H
#define VSI_CHAIN_FORWARDS_H

#include "chain/slice.h"

/* Completes the market of each live slice, or skips it with the reason. Call it before the quotes
 * are screened. Fails for lack of memory, or if `source` asks for a spot that the chain lacks. */
vs_status vsi_find_forwards(const vs_chain *chain, vs_forward_source source, vsi_slices *slices,
                            vsi_notes *notes);

#endif
