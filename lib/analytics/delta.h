/* What the FX code shares with the delta conventions. */
#ifndef VSI_ANALYTICS_DELTA_H
#define VSI_ANALYTICS_DELTA_H

#include <volsmile/delta.h>

#include "smile/smile.h"

/* The k of a signed delta at one volatility, in a market. */
vs_status vsi_market_delta_place(const vsi_market *market, vs_delta_convention convention,
                                 vs_kind kind, double delta, double vol, double *k);

/* A broker's strangle: its strikes and its undiscounted price come from one volatility. */
typedef struct vsi_strangle {
    double put, call; /* ln(strike / forward) */
    double price;     /* over the forward */
    double vega;
} vsi_strangle;

vs_status vsi_strangle_at(const vsi_market *market, vs_delta_convention convention, double delta,
                          double vol, vsi_strangle *strangle);

/* What the smile asks for the strangle beyond its own price, in volatility. */
vs_status vsi_strangle_miss(const vs_smile *smile, const vsi_strangle *strangle, double *miss);

/* The smile's volatilities at the two strikes, moved together until they give the price. */
vs_status vsi_strangle_leg_vols(const vs_smile *smile, const vsi_strangle *strangle, double *put,
                                double *call);

#endif
