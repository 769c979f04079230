/* Model-free variance: the variance swap of a smile, and the Cboe VIX calculation on raw quotes. */
#ifndef VOLSMILE_VARIANCE_H
#define VOLSMILE_VARIANCE_H

#include <volsmile/chain.h>
#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The fair rate as a variance per year, whose root is the volatility that is quoted. It is that of
 * the strip of options from the strike `lower` to `upper`: 0 and infinity for the plain swap, and
 * others for a corridor. VS_ERROR_UNDEFINED if a wing makes it infinite. */
VS_API vs_status vs_smile_variance_swap(const vs_smile *smile, double lower, double upper,
                                        double *variance);

/* The index in points, such as 13.69, for a horizon in years: 30/365 for the VIX itself. It is
 * interpolated between the two usable expiries around the horizon, and extrapolated from the first
 * two before them. After the last it is VS_ERROR_OUT_OF_RANGE. */
VS_API vs_status vs_chain_vix(const vs_chain *chain, double horizon, double *index);

/* The same calculation for each expiry: expiry, root, time, rate, forward, atm_strike, strikes (how
 * many were summed), min_strike, max_strike, variance, and reason (why there is no variance). */
VS_API vs_status vs_chain_vix_terms(const vs_chain *chain, vs_table **table);

#ifdef __cplusplus
}
#endif

#endif
