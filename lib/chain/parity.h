/* Put-call parity within one expiry: call - put = discount (forward - strike), for European
 * options. The estimates are weighted by the spreads and resist stale quotes. */
#ifndef VSI_CHAIN_PARITY_H
#define VSI_CHAIN_PARITY_H

#include "chain/slice.h"

typedef struct vsi_pair {
    double strike;
    double difference;  /* call - put, at the middle */
    double noise;       /* positive: how far off that may be, from the spreads */
    uint32_t call, put; /* indices into the slice's quotes */
} vsi_pair;

/* By ascending strike. */
typedef struct vsi_pairs {
    vsi_pair *items;
    size_t count;
} vsi_pairs;

typedef struct vsi_estimate {
    double value, error; /* the error is a standard one; infinite where nothing is known */
} vsi_estimate;

/* The strikes with a usable call and put. `items` has room for half the slice's quotes. */
vsi_pairs vsi_parity_pairs(const vsi_slice *slice, vsi_pair *items);

/* Leaves out the pairs whose forward is nowhere near the spot, such as strikes from before a split,
 * unless that is nearly all of them. `spot` may be NaN. */
vsi_pairs vsi_parity_near_spot(vsi_pairs pairs, double spot, double time);

/* From the slope, which needs two pairs. */
vsi_estimate vsi_parity_discount(vsi_pairs pairs);

/* The slope, if it is surely too far from 1 to be a discount over `time`, and otherwise NaN. Then
 * premiums and strikes are in different units. */
double vsi_parity_foreign_scale(vsi_pairs pairs, double time);

/* NaN unless the pairs give a positive forward. */
double vsi_parity_forward(vsi_pairs pairs, vsi_estimate discount);

/* Whether this forward is as close to that of the pairs as their spreads near the money. */
bool vsi_parity_allows(vsi_pairs pairs, double forward, double discount);

#endif
