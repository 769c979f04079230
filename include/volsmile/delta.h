/* Strikes by delta, in the conventions of the currency market.
 *
 * A put has a negative delta. `foreign_discount` is the discount factor of the yield, that is
 * forward x discount / spot. Only the spot conventions read it, and on a smile they need its
 * spot. */
#ifndef VOLSMILE_DELTA_H
#define VOLSMILE_DELTA_H

#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For a call with strike K and forward F. */
typedef enum vs_delta_convention {
    VS_DELTA_FORWARD = 0,                  /* N(d1) */
    VS_DELTA_SPOT = 1,                     /* foreign_discount N(d1) */
    VS_DELTA_FORWARD_PREMIUM_ADJUSTED = 2, /* (K/F) N(d2) */
    VS_DELTA_SPOT_PREMIUM_ADJUSTED = 3     /* foreign_discount (K/F) N(d2) */
} vs_delta_convention;

/* Which strike is at the money. */
typedef enum vs_atm_convention {
    VS_ATM_FORWARD = 0,
    VS_ATM_SPOT = 1,
    VS_ATM_DELTA_NEUTRAL = 2 /* that of the straddle without delta */
} vs_atm_convention;

/* How the smile is taken to move with the underlying. */
typedef enum vs_smile_dynamics {
    VS_DYNAMICS_STICKY_STRIKE = 0,   /* each strike keeps its volatility: the quoted delta */
    VS_DYNAMICS_STICKY_DELTA = 1,    /* the smile moves along with the forward */
    VS_DYNAMICS_STICKY_LOCAL_VOL = 2 /* it moves the other way, as local volatility has it */
} vs_smile_dynamics;

/* At one volatility. A premium-adjusted call delta has two strikes, and the higher is the market's.
 * A delta that no strike has is VS_ERROR_UNDEFINED, and the message gives the limit. */
VS_API vs_status vs_delta_from_strike(vs_delta_convention convention, vs_kind kind, double forward,
                                      double strike, double time, double vol,
                                      double foreign_discount, double *delta);
VS_API vs_status vs_delta_to_strike(vs_delta_convention convention, vs_kind kind, double forward,
                                    double delta, double time, double vol, double foreign_discount,
                                    double *strike);

/* `spot` is read only for VS_ATM_SPOT. */
VS_API vs_status vs_atm_strike(vs_atm_convention atm, vs_delta_convention convention,
                               double forward, double time, double vol, double spot,
                               double *strike);

/* Along a smile, with each strike at its own volatility. Dynamics other than sticky strike give
 * the smile-adjusted delta, which adds vega times the move of that volatility. */
VS_API vs_status vs_smile_delta(const vs_smile *smile, vs_delta_convention convention,
                                vs_smile_dynamics dynamics, vs_kind kind, double strike,
                                double *delta);
VS_API vs_status vs_smile_delta_to_strike(const vs_smile *smile, vs_delta_convention convention,
                                          vs_kind kind, double delta, double *strike);
VS_API vs_status vs_smile_atm_strike(const vs_smile *smile, vs_atm_convention atm,
                                     vs_delta_convention convention, double *strike);

#ifdef __cplusplus
}
#endif

#endif
