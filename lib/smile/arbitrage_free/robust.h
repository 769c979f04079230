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
    vsi_banded_system roughness, system; /* the penalty alone, and with the targets */
    vsi_draft draft;
} vsi_robust_fit;

/* How well a fit meets its targets. */
typedef struct vsi_score {
    double loss;    /* of the bands that it misses or nearly misses */
    double scatter; /* the mean square distance from the middles, in half-widths of at most 1 */
    double lost;    /* the share of the middles that it misses by far */
    double quiet;   /* the share of the middles that show next to no noise of their own */
    double freedom; /* its effective number of parameters */
    size_t middles;
    vsi_span runs; /* the k where it misses neighbours on the same side */
} vsi_score;

/* Fits from nothing, given the draft's basis and limits and each target's band. These two
 * return false if no curve was certified. */
bool vsi_robust_fit_run(vsi_robust_fit *fit, const vsi_smoothing *smoothing, vsi_score *score);

/* Goes on from a finished fit after its limits have been tightened. */
bool vsi_robust_fit_resume(vsi_robust_fit *fit, vsi_score *score);

#endif
