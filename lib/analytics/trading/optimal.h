/* Shimko's optimal payoff at one price. */
#ifndef VSI_ANALYTICS_TRADING_OPTIMAL_H
#define VSI_ANALYTICS_TRADING_OPTIMAL_H

#include "analytics/trading/view.h"

typedef struct vsi_bet {
    const vs_view *view;
    const vs_density *market;
    double risk_aversion;
    double floor; /* the least market density to divide by */
} vsi_bet;

typedef struct vsi_bet_point {
    double market, view, payoff; /* the first and last are NaN beyond the smile */
} vsi_bet_point;

/* Checks the arguments that the public functions share. */
vs_status vsi_bet_start(const vs_view *view, const vs_density *market, double risk_aversion,
                        double guard, vsi_bet *bet);

vsi_bet_point vsi_bet_at(const vsi_bet *bet, double price);

#endif
