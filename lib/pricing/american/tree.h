/* The binomial tree of Cox, Ross and Rubinstein. */
#ifndef VSI_PRICING_AMERICAN_TREE_H
#define VSI_PRICING_AMERICAN_TREE_H

#include "pricing/option.h"

typedef struct vsi_valuation {
    double price, delta, gamma;
    bool exercised; /* at once */
} vsi_valuation;

/* How many doubles a tree of up to `steps` steps works in. */
size_t vsi_tree_workspace_size(size_t steps);

/* For a positive strike, time and volatility. */
vsi_valuation vsi_tree_value(const vsi_option *option, double vol, size_t steps, bool american,
                             double *workspace);

/* An American tree of a few hundred steps that allocates nothing: the accurate model's last resort.
 */
vsi_valuation vsi_small_tree_value(const vsi_option *option, double vol);

#endif
