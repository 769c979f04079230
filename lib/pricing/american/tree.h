/* The binomial tree of Cox, Ross and Rubinstein. */
#ifndef VSI_PRICING_AMERICAN_TREE_H
#define VSI_PRICING_AMERICAN_TREE_H

#include "pricing/option.h"

typedef struct vsi_valuation {
    double price, delta, gamma;
    bool exercised; /* at once */
} vsi_valuation;

typedef enum vsi_tree_exercise {
    VSI_TREE_AT_EXPIRY,
    VSI_TREE_AT_LEVELS,
    /* Also at the ex-dates, so that the value does not swing with their place between levels. */
    VSI_TREE_AT_EX_DATES
} vsi_tree_exercise;

/* How many doubles a tree of up to `steps` steps works in. */
size_t vsi_tree_workspace_size(size_t steps);

/* For a positive strike, time and volatility. */
vsi_valuation vsi_tree_value(const vsi_option *option, double vol, size_t steps,
                             vsi_tree_exercise when, double *workspace);

/* An American tree of a few hundred steps that allocates nothing: the accurate model's last resort.
 */
vsi_valuation vsi_small_tree_value(const vsi_option *option, double vol);

#endif
