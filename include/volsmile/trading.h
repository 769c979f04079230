/* Probability trading (Shimko): your own view of the price at expiry against the market's density.
 *
 * A position is `count` legs, each with an instrument, a strike and a quantity that is negative for
 * a short leg. Arrays of instruments are int32_t. */
#ifndef VOLSMILE_TRADING_H
#define VOLSMILE_TRADING_H

#include <volsmile/density.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_view vs_view;

/* What one unit pays at expiry, for the price S and the strike K. */
typedef enum vs_instrument {
    VS_INSTRUMENT_BINARY_PUT = -2, /* 1 if S <= K */
    VS_INSTRUMENT_PUT = -1,
    VS_INSTRUMENT_FORWARD = 0, /* S - K */
    VS_INSTRUMENT_CALL = 1,
    VS_INSTRUMENT_BINARY_CALL = 2 /* 1 if S > K */
} vs_instrument;

/* A density that runs straight through two or more points, given in any order, and is 0 beyond
 * them. Only the proportions of `densities` matter: they are scaled to a mass of 1. */
VS_API vs_status vs_view_from_points(size_t count, const double *prices, const double *densities,
                                     vs_view **view);

/* A mixture of lognormals, each with a weight, a mean price and a volatility over `time`. The
 * weights are scaled to add up to 1. */
VS_API vs_status vs_view_from_mixture(size_t count, const double *weights, const double *means,
                                      const double *vols, double time, vs_view **view);
VS_API void vs_view_free(vs_view *view);

/* The best payoff, (view - market) / (market x risk_aversion), with a row for each price: price,
 * market_density, view_density, payoff, guarded. The divisor is held at or above the share `guard`
 * of the market's peak, and `guarded` tells where it was; a `guard` of 0 means 1e-4. With a `count`
 * of 0 the prices are a grid over both densities.
 *
 * A market with over 5% in point masses is VS_ERROR_UNSUPPORTED: give its density a step. */
VS_API vs_status vs_view_optimal_payoff(const vs_view *view, const vs_density *market,
                                        double risk_aversion, double guard, size_t count,
                                        const double *prices, vs_table **table);

/* The quantities of up to 1000 listed instruments that come closest to that payoff, up to an
 * amount of cash, in least squares under the market's density. With a `max_legs` other than 0 it is
 * a local optimum among positions of that many legs. `explained` is the share of the payoff's
 * variance that they capture. */
VS_API vs_status vs_view_closest_position(const vs_view *view, const vs_density *market,
                                          double risk_aversion, double guard, size_t max_legs,
                                          size_t count, const int32_t *instruments,
                                          const double *strikes, double *quantities,
                                          double *explained);

/* A position's expected payoff under each density, discounted as the market's smile is. The first
 * is its cost, and the second less the first the expected profit. A NULL `view` gives NaN. */
VS_API vs_status vs_position_value(size_t count, const int32_t *instruments, const double *strikes,
                                   const double *quantities, const vs_density *market,
                                   const vs_view *view, double *market_value, double *view_value);

/* What a position pays at each price. A price that is not finite gives NaN. */
VS_API vs_status vs_position_payoff(size_t count, const int32_t *instruments, const double *strikes,
                                    const double *quantities, size_t price_count,
                                    const double *prices, double *payoffs);

#ifdef __cplusplus
}
#endif

#endif
