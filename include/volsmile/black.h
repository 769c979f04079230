/* European options without a handle: Black-Scholes with a yield, and Black-76.
 *
 * For a currency pair the yield is the foreign rate (Garman-Kohlhagen). For a margined futures
 * option use Black-76 with a rate of 0. A zero strike, volatility or time prices to its limit;
 * exactly at the money such a limit can be an infinite Greek. The underlying must be positive.
 *
 * Array calls allocate nothing. `strides` has one entry for each input array, in argument order:
 * the step between its elements, counted in elements. A stride of 0 repeats one value for every
 * option, and NULL strides mean all 1. Outputs are contiguous. */
#ifndef VOLSMILE_BLACK_H
#define VOLSMILE_BLACK_H

#include <volsmile/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Positions in an array of Greeks. Each is a plain derivative: per 1.00 of volatility or rate, and
 * per year. */
typedef enum vs_greek {
    VS_GREEK_PRICE = 0,
    VS_GREEK_DELTA = 1,
    VS_GREEK_GAMMA = 2,
    VS_GREEK_VEGA = 3,
    VS_GREEK_THETA = 4, /* as time passes: minus the derivative in the time to expiry */
    VS_GREEK_RHO = 5,   /* with the spot, or the future, held fixed */
    VS_GREEK_VANNA = 6,
    VS_GREEK_VOLGA = 7
} vs_greek;

/* What a binary option pays if it ends in the money. */
typedef enum vs_binary {
    VS_BINARY_CASH_OR_NOTHING = 0, /* one unit of cash */
    VS_BINARY_ASSET_OR_NOTHING = 1 /* the underlying */
} vs_binary;

/* The instruction set in use: "avx512", "avx2", "neon" or "baseline". Static storage. */
VS_API const char *vs_instruction_set(void);

VS_API vs_status vs_black_scholes_price(vs_kind kind, double spot, double strike, double time,
                                        double vol, double rate, double dividend_yield,
                                        double *price);

/* Writes the first `greek_count` (1 to 8) entries of vs_greek to `greeks`. */
VS_API vs_status vs_black_scholes_greeks(vs_kind kind, double spot, double strike, double time,
                                         double vol, double rate, double dividend_yield,
                                         size_t greek_count, double *greeks);

/* A price at intrinsic value, to within the rounding of the inputs, gives 0. No solution is
 * VS_ERROR_BELOW_INTRINSIC or VS_ERROR_ABOVE_UPPER_BOUND, and the message gives the bound. */
VS_API vs_status vs_black_scholes_implied_vol(vs_kind kind, double price, double spot,
                                              double strike, double time, double rate,
                                              double dividend_yield, double *vol);

VS_API vs_status vs_black_scholes_price_array(size_t count, const int32_t *kinds,
                                              const double *spots, const double *strikes,
                                              const double *times, const double *vols,
                                              const double *rates, const double *dividend_yields,
                                              const size_t *strides, double *prices,
                                              int32_t *statuses);

/* Greek g of option i goes to greeks[g * count + i]. */
VS_API vs_status vs_black_scholes_greeks_array(size_t count, const int32_t *kinds,
                                               const double *spots, const double *strikes,
                                               const double *times, const double *vols,
                                               const double *rates, const double *dividend_yields,
                                               const size_t *strides, size_t greek_count,
                                               double *greeks, int32_t *statuses);

VS_API vs_status vs_black_scholes_implied_vol_array(
    size_t count, const int32_t *kinds, const double *prices, const double *spots,
    const double *strikes, const double *times, const double *rates, const double *dividend_yields,
    const size_t *strides, double *vols, int32_t *statuses);

/* Black-76: the same six calls on a forward or futures price. */
VS_API vs_status vs_black76_price(vs_kind kind, double forward, double strike, double time,
                                  double vol, double rate, double *price);
VS_API vs_status vs_black76_greeks(vs_kind kind, double forward, double strike, double time,
                                   double vol, double rate, size_t greek_count, double *greeks);
VS_API vs_status vs_black76_implied_vol(vs_kind kind, double price, double forward, double strike,
                                        double time, double rate, double *vol);
VS_API vs_status vs_black76_price_array(size_t count, const int32_t *kinds, const double *forwards,
                                        const double *strikes, const double *times,
                                        const double *vols, const double *rates,
                                        const size_t *strides, double *prices, int32_t *statuses);
VS_API vs_status vs_black76_greeks_array(size_t count, const int32_t *kinds, const double *forwards,
                                         const double *strikes, const double *times,
                                         const double *vols, const double *rates,
                                         const size_t *strides, size_t greek_count, double *greeks,
                                         int32_t *statuses);
VS_API vs_status vs_black76_implied_vol_array(size_t count, const int32_t *kinds,
                                              const double *prices, const double *forwards,
                                              const double *strikes, const double *times,
                                              const double *rates, const size_t *strides,
                                              double *vols, int32_t *statuses);

/* Binary options. Results are laid out as above, so a `greek_count` of 1 gives the price alone. */
VS_API vs_status vs_black_scholes_binary_greeks(vs_binary binary, vs_kind kind, double spot,
                                                double strike, double time, double vol, double rate,
                                                double dividend_yield, size_t greek_count,
                                                double *greeks);
VS_API vs_status vs_black_scholes_binary_greeks_array(vs_binary binary, size_t count,
                                                      const int32_t *kinds, const double *spots,
                                                      const double *strikes, const double *times,
                                                      const double *vols, const double *rates,
                                                      const double *dividend_yields,
                                                      const size_t *strides, size_t greek_count,
                                                      double *greeks, int32_t *statuses);
VS_API vs_status vs_black76_binary_greeks(vs_binary binary, vs_kind kind, double forward,
                                          double strike, double time, double vol, double rate,
                                          size_t greek_count, double *greeks);
VS_API vs_status vs_black76_binary_greeks_array(vs_binary binary, size_t count,
                                                const int32_t *kinds, const double *forwards,
                                                const double *strikes, const double *times,
                                                const double *vols, const double *rates,
                                                const size_t *strides, size_t greek_count,
                                                double *greeks, int32_t *statuses);

#ifdef __cplusplus
}
#endif

#endif
