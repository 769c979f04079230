/* The calculation of the Cboe VIX white paper, on the raw quotes of any chain. */
#ifndef VOLSMILE_VIX_H
#define VOLSMILE_VIX_H

#include <volsmile/chain.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The index in points, such as 13.69, for a horizon in years: 30/365 for the VIX itself. It is
 * interpolated between the Friday expiries within a week of the horizon, or else between the usable
 * expiries around it. It is extrapolated back to half the time of the first, and is otherwise
 * VS_ERROR_OUT_OF_RANGE. */
VS_API vs_status vs_chain_vix(const vs_chain *chain, double horizon, double *index);

/* The same calculation for each expiry: expiry, root, time, rate, forward, atm_strike, strikes (how
 * many were summed), min_strike, max_strike, variance, and reason (why there is no variance). */
VS_API vs_status vs_chain_vix_terms(const vs_chain *chain, vs_table **table);

#ifdef __cplusplus
}
#endif

#endif
