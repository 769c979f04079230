/* The smile at a time before, between or after the smiles that it is made of. */
#ifndef VSI_SMILE_INTERPOLATED_H
#define VSI_SMILE_INTERPOLATED_H

#include "smile/smile.h"

/* Such a smile without an allocation. It borrows its parts and points into itself, so it is neither
 * freed nor moved; vsi_smile_copy makes one to keep. */
typedef struct vsi_interpolated {
    vs_smile smile;
    double values[2];
    double pace; /* the derivative in time of the amount, values[1] */
} vsi_interpolated;

/* How much of the period has passed at `time`, which is after `earlier`. */
static inline double vsi_elapsed_share(const vs_smile *earlier, const vs_smile *later, double time)
{
    const double share =
        (time - earlier->market.time) / (later->market.time - earlier->market.time);
    return share < 1.0 ? share : 1.0;
}

/* `market->time` lies after `earlier` and not after `later`. One of the two may be NULL.
 * `proven_linear` is what vsi_linear_variance_is_proven says of the two. */
void vsi_interpolate(vs_smile *earlier, vs_smile *later, bool proven_linear,
                     const vsi_market *market, vsi_interpolated *result);

/* The variance, and the derivative of w in time at a fixed k. */
bool vsi_interpolated_growth(const vsi_interpolated *interpolated, double k, vsi_variance *variance,
                             double *growth);

#endif
