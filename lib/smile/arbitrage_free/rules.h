/* Holding a fit to the rules of no arbitrage: each breach that is found becomes an inequality of
 * the quadratic programme, until the certificate finds none. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_RULES_H
#define VSI_SMILE_ARBITRAGE_FREE_RULES_H

#include "smile/arbitrage_free/basis.h"
#include "smile/arbitrage_free/peaks.h"

enum {
    VSI_SAMPLES_PER_PIECE = 4,
    VSI_MAX_SAMPLES = VSI_SAMPLES_PER_PIECE * VSI_MAX_BREAKS,
    VSI_MAX_CUTS = 1024,
    VSI_MAX_EXACT = 32
};

typedef struct vsi_limits {
    const vsi_quintic *earlier; /* the curve to stay above, or NULL */
    double growth;              /* by this share of it */
    double least_variance;
    double least_density_factor;
    bool outlined; /* whether the density keeps to `outline` */
    vsi_outline outline;
    size_t exact_count;
    double exact_k[VSI_MAX_EXACT], exact_w[VSI_MAX_EXACT];
} vsi_limits;

/* A rule at one k. */
typedef struct vsi_cut {
    int rule;
    double k, level;
} vsi_cut;

/* A curve being fitted. `terms` always matches the programme's x. */
typedef struct vsi_draft {
    vsi_basis basis;
    vsi_limits limits;
    double terms[VSI_MAX_PIECES * VSI_TERMS];
    double floors[VSI_MAX_SAMPLES];
    size_t cut_count;
    vsi_cut cuts[VSI_MAX_CUTS];
    vsi_banded_program program;
} vsi_draft;

static inline vsi_quintic vsi_draft_curve(const vsi_draft *draft)
{
    return (vsi_quintic){draft->basis.break_count, draft->basis.breaks, draft->terms};
}

/* Call once the basis and the limits are set. */
void vsi_draft_begin(vsi_draft *draft);

/* The minimum of `system` without any rule. These three return false if they fail. */
bool vsi_draft_solve_freely(vsi_draft *draft, const vsi_banded_system *system);

/* The minimum under the rules at the sample points, starting from those that bound last time. */
bool vsi_draft_solve(vsi_draft *draft, const vsi_banded_system *system);

/* Goes on from vsi_draft_solve until the rules are proven at every k. */
bool vsi_draft_certify(vsi_draft *draft);

#endif
