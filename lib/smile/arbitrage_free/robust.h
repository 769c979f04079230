/* One robust fit of a draft to its targets, by reweighted least squares. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_ROBUST_H
#define VSI_SMILE_ARBITRAGE_FREE_ROBUST_H

#include "smile/arbitrage_free/bands.h"
#include "smile/arbitrage_free/rules.h"

/* A band, and its present part in the least squares. */
typedef struct vsi_target {
    vsi_band band;
    size_t piece;
    double offset, inverse_width;
    double weight, pull;
    double miss; /* how far the curve is outside the band, in half-widths; negative inside */
} vsi_target;

typedef struct vsi_robust_fit {
    vsi_target *targets;
    size_t target_count;
    vsi_banded_system system;
    vsi_draft draft;
} vsi_robust_fit;

/* How well a fit meets its targets. */
typedef struct vsi_score {
    double loss;
    size_t misses; /* of bands that are not suspect */
} vsi_score;

/* Fits from nothing, given the draft's basis and limits and each target's band. `slack` > 1 widens
 * the bands by that factor in the weights. These return false if no curve was certified. */
bool vsi_robust_fit_run(vsi_robust_fit *fit, double smoothing, vsi_score *score);

/* Goes on from a finished fit after its limits have been tightened. */
bool vsi_robust_fit_resume(vsi_robust_fit *fit, vsi_score *score);

#endif
