/* Pooling the interest rate across expiries, since a short one says little about its own. */
#ifndef VSI_CHAIN_RATES_H
#define VSI_CHAIN_RATES_H

#include "chain/parity.h"

typedef struct vsi_rate_node {
    double time;           /* positive and ascending */
    vsi_estimate observed; /* the expiry's own rate; an infinite error if it has none */
    vsi_estimate pooled;
} vsi_rate_node;

/* Sets each node's `pooled`. Without any evidence the rate is 0, with a large error. */
void vsi_pool_rates(size_t count, vsi_rate_node *nodes);

#endif
