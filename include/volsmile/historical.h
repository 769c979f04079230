/* Volatility from a history of prices: positive, oldest first and one period apart.
 * `periods_per_year` annualises the result; it is about 252 for daily closes. */
#ifndef VOLSMILE_HISTORICAL_H
#define VOLSMILE_HISTORICAL_H

#include <volsmile/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The sample standard deviation of the log returns. It needs three prices. */
VS_API vs_status vs_historical_vol(size_t count, const double *prices, double periods_per_year,
                                   double *vol);

/* The exponentially weighted volatility after each price. With log return r, variance becomes
 * decay variance + (1 - decay) r^2; 0.94 is usual for days. vols[0] is `initial_vol`. If that is
 * NaN, variance starts from the first return. */
VS_API vs_status vs_ewma_vols(size_t count, const double *prices, double periods_per_year,
                              double decay, double initial_vol, double *vols);

#ifdef __cplusplus
}
#endif

#endif
