/* Where the density of the price rises and falls. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_PEAKS_H
#define VSI_SMILE_ARBITRAGE_FREE_PEAKS_H

#include "smile/arbitrage_free/certificate.h"

/* A minor peak is under 5% as high as the highest. One at a price under 5% of the bulk is counted
 * apart: a left wing steeper than VSI_STEEPEST_FALLING_WING must have one. */
typedef struct vsi_peaks {
    size_t major, minor;
    bool near_zero;
    double first, highest, last; /* the k of major ones */
    double ripple; /* the total variation of g, which also shows shoulders and spikes */
} vsi_peaks;

/* Just under 6 - 4 sqrt(2), the slope at which the density tends to a constant at a price of 0. */
#define VSI_STEEPEST_FALLING_WING 0.34

/* A density that rises until one k and falls from another. */
typedef struct vsi_outline {
    double rise_until, fall_from;
    bool from_zero; /* whether that also holds for prices near zero */
} vsi_outline;

/* `deviation` is the root of w near the money. The curve has two breaks or more, and g > 0. */
vsi_peaks vsi_find_peaks(const vsi_quintic *curve, double deviation);

/* The places where the density is furthest from the outline, as in certificate.h. */
size_t vsi_outline_faults(const vsi_quintic *curve, double deviation, vsi_outline outline,
                          double faults[VSI_MAX_FAULTS]);

/* By how much the density at k falls short of the outline, and in `gradient` how fast that is made
 * up by w and each of its first three derivatives. */
double vsi_outline_shortfall(const vsi_quintic *curve, double deviation, vsi_outline outline,
                             double k, double gradient[4]);

/* The derivatives of Durrleman's g in w, w' and w''. */
static inline void vsi_density_factor_gradient(double k, vsi_variance v, double *gradient)
{
    const double inverse = 1.0 / v.w, skew = 1.0 - 0.5 * k * v.slope * inverse;
    gradient[0] = v.slope * inverse * inverse * (skew * k + 0.25 * v.slope);
    gradient[1] = -skew * k * inverse - 0.5 * v.slope * (inverse + 0.25);
    gradient[2] = 0.5;
}

#endif
