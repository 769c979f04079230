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

/* `market->time` lies after `earlier` and not after `later`. One of the two may be NULL. */
void vsi_interpolate(vs_smile *earlier, vs_smile *later, const vsi_market *market,
                     vsi_interpolated *result);

/* The variance, and the derivative of w in time at a fixed k. */
bool vsi_interpolated_growth(const vsi_interpolated *interpolated, double k, vsi_variance *variance,
                             double *growth);

#endif
