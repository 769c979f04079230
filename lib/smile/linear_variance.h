/* Total variance that runs linearly from one smile of the arbitrage_free method to another:
 * w = (1 - share) w1 + share w2 at each k. */
#ifndef VSI_SMILE_LINEAR_VARIANCE_H
#define VSI_SMILE_LINEAR_VARIANCE_H

#include "smile/smile.h"

/* Whether both smiles are of that method. */
static inline bool vsi_are_quintics(const vs_smile *first, const vs_smile *second)
{
    return first->method->id == VS_METHOD_ARBITRAGE_FREE &&
           second->method->id == VS_METHOD_ARBITRAGE_FREE;
}

/* Whether they are, and w is proven free of butterfly arbitrage at every k and every share from 0
 * to 1. It reads only the two curves, with arithmetic that every processor rounds alike. */
bool vsi_linear_variance_is_proven(const vs_smile *first, const vs_smile *second);

/* Such a curve at one time. */
typedef struct vsi_linear_variance {
    const vs_smile *ends[2];
    double share, forward, time;
} vsi_linear_variance;

/* The volatility of curves[i * stride] at strikes[i], or NaN for a bad element. */
void vsi_linear_variance_vols(size_t count, const vsi_linear_variance *curves, size_t stride,
                              const double *strikes, double *vols);

#endif
