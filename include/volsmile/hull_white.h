/* The bias of Black-Scholes when variance is stochastic: Hull and White (1988), as Duque and Lopes
 * give it in their equations 6 to 14.
 *
 * Variance starts at `variance` and follows dV = (a + b V) dt + xi sqrt(V) dw, where dw has
 * correlation `rho` with the spot. `a` and `xi` are at least 0; `b` is negative for mean reversion,
 * and may be 0. The result is an expansion for small `xi`: of first order, or of second order when
 * `rho` is 0, where the first vanishes. */
#ifndef VOLSMILE_HULL_WHITE_H
#define VOLSMILE_HULL_WHITE_H

#include <volsmile/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The European price less the Black-Scholes price at `variance`; the same for a call and a put. */
VS_API vs_status vs_hull_white_bias(double spot, double strike, double time, double variance,
                                    double rate, double dividend_yield, double a, double b,
                                    double xi, double rho, double *bias);

/* The Black-Scholes volatility of the biased price. Far from the money the expansion can fall
 * below the intrinsic value, which is VS_ERROR_BELOW_INTRINSIC. */
VS_API vs_status vs_hull_white_implied_vol(double spot, double strike, double time, double variance,
                                           double rate, double dividend_yield, double a, double b,
                                           double xi, double rho, double *vol);

#ifdef __cplusplus
}
#endif

#endif
