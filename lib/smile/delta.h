/* The strike that has a given delta, at one volatility or along a smile.
 *
 * With k = ln(K/F), and c = 1 for a call and -1 for a put, the forward delta is c N(c d1), and with
 * the premium adjustment c e^k N(c d2). Divide a spot delta by the foreign discount factor first.
 */
#ifndef VSI_SMILE_DELTA_H
#define VSI_SMILE_DELTA_H

#include "smile/smile.h"

typedef struct vsi_delta {
    vs_kind kind;
    double value; /* a forward delta; negative for a put */
    bool premium_adjusted;
} vsi_delta;

/* At the deviation s = vol sqrt(T). */
double vsi_forward_delta(vs_kind kind, bool premium_adjusted, double k, double s);

/* An adjusted call delta rises and then falls with the strike, and these give the higher of its two
 * strikes, as the market does. VS_ERROR_UNDEFINED for a delta that no strike has, and
 * VS_ERROR_OUT_OF_RANGE if the smile ends before it. */
vs_status vsi_log_moneyness_at_delta(double s, vsi_delta delta, double *k);
vs_status vsi_smile_log_moneyness_at_delta(const vs_smile *smile, vsi_delta delta, double *k);

#endif
