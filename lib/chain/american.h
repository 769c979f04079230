/* What American quotes add to the search for forwards. Parity holds for them only once the
 * early-exercise premium is off, and that premium depends on the forward, the rate and the spot. */
#ifndef VSI_CHAIN_AMERICAN_H
#define VSI_CHAIN_AMERICAN_H

#include <volsmile/pricer.h>

#include "chain/parity.h"

enum {
    VSI_AMERICAN_PAIRS = 24 /* the most that are used of one expiry */
};

/* European pairs that say the same of the forward and the rate as the `quoted` American ones, to
 * first order about the slice's present market. `items` has room for VSI_AMERICAN_PAIRS. With
 * `spot_is_fixed` the yield takes up a change in the market, and otherwise the spot does. */
vs_status vsi_european_pairs(const vs_pricer *pricer, const vsi_slice *slice, vsi_pairs quoted,
                             bool spot_is_fixed, vsi_pair *items, vsi_pairs *pairs);

typedef enum vsi_spot_source {
    VSI_SPOT_NONE, /* each expiry has its own underlying, or takes an assumed yield */
    VSI_SPOT_GIVEN,
    VSI_SPOT_IMPLIED, /* by the forwards */
} vsi_spot_source;

/* The spot against which early exercise is valued. */
typedef struct vsi_spot {
    vsi_spot_source source;
    double value;
} vsi_spot;

/* Chooses the spot from the slices' forwards, and sets the yield of each slice that has one. */
vsi_spot vsi_set_yields(const vs_chain *chain, vsi_slices *slices);

/* Tells the user of a spot that is not simply the chain's. */
vs_status vsi_note_spot(const vs_chain *chain, vsi_spot spot, vsi_notes *notes);

#endif
