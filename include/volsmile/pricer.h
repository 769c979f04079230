/* A pricer: a model and its market inputs. It prices and inverts European and American options.
 *
 * Greeks, strides and the layout of results are as in black.h. A combination of settings that no
 * model covers is refused with VS_ERROR_UNSUPPORTED, and leaves the pricer as it was.
 *
 * No American price is below the European price or the intrinsic value. Only the tree allocates
 * while it prices: one block a call, of a size linear in its steps. */
#ifndef VOLSMILE_PRICER_H
#define VOLSMILE_PRICER_H

#include <volsmile/black.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_pricer vs_pricer;

typedef enum vs_model {
    VS_MODEL_BLACK_SCHOLES = 0, /* European, on a spot */
    VS_MODEL_BLACK76 = 1,       /* European, on a future */
    VS_MODEL_BAW = 2,           /* American: the approximation of Barone-Adesi and Whaley */
    VS_MODEL_BINOMIAL = 3,      /* the Cox-Ross-Rubinstein tree; American unless set otherwise */
    VS_MODEL_AMERICAN = 4       /* American, accurate: Andersen, Lake and Offengenden */
} vs_model;

/* `underlying` is the spot, or the futures price. On a future the yield must be 0. */
VS_API vs_status vs_pricer_create(vs_model model, double underlying, double rate,
                                  double dividend_yield, vs_pricer **pricer);
VS_API void vs_pricer_free(vs_pricer *pricer);

/* Nonzero: the underlying is a future, which costs nothing to carry. */
VS_API vs_status vs_pricer_set_futures(vs_pricer *pricer, int32_t futures);

/* The tree's exercise style, and its number of steps: 1 to 100,000, and 500 unless set. The other
 * models accept only their own style. */
VS_API vs_status vs_pricer_set_exercise(vs_pricer *pricer, vs_exercise exercise);
VS_API vs_status vs_pricer_set_steps(vs_pricer *pricer, size_t steps);

/* Cash dividends, by years to the ex-date (positive, in any order). Replaces any earlier schedule.
 * Those that go ex by an option's expiry are taken off the spot at their present value, and the
 * volatility applies to the rest. For VS_MODEL_BLACK_SCHOLES and VS_MODEL_BINOMIAL, on a spot. */
VS_API vs_status vs_pricer_set_dividends(vs_pricer *pricer, size_t count, const double *times,
                                         const double *amounts);

VS_API vs_status vs_pricer_price(const vs_pricer *pricer, vs_kind kind, double strike, double time,
                                 double vol, double *price);
VS_API vs_status vs_pricer_greeks(const vs_pricer *pricer, vs_kind kind, double strike, double time,
                                  double vol, size_t greek_count, double *greeks);

/* As vs_black_scholes_implied_vol. An American price equal to the intrinsic value, where a range of
 * volatilities makes it best to exercise at once, is VS_ERROR_EXERCISE_BOUNDARY. */
VS_API vs_status vs_pricer_implied_vol(const vs_pricer *pricer, vs_kind kind, double price,
                                       double strike, double time, double *vol);

/* A binary option, for the two European models. */
VS_API vs_status vs_pricer_binary_greeks(const vs_pricer *pricer, vs_binary binary, vs_kind kind,
                                         double strike, double time, double vol, size_t greek_count,
                                         double *greeks);

/* Black's (1975) test, extended to yields, negative rates and puts. `possible` receives 0 if early
 * exercise cannot be optimal at any spot or volatility, so that the European formula holds, and
 * otherwise 1 (also on failure). It reads the pricer's rates and dividends, whatever its model. */
VS_API vs_status vs_pricer_early_exercise_possible(const vs_pricer *pricer, vs_kind kind,
                                                   double strike, double time, int32_t *possible);

/* In the array calls `underlyings`, `rates` and `dividend_yields` may each be NULL for the pricer's
 * own value. A NULL array still has its entry in `strides`. */
VS_API vs_status vs_pricer_price_array(const vs_pricer *pricer, size_t count, const int32_t *kinds,
                                       const double *underlyings, const double *strikes,
                                       const double *times, const double *vols, const double *rates,
                                       const double *dividend_yields, const size_t *strides,
                                       double *prices, int32_t *statuses);
VS_API vs_status vs_pricer_greeks_array(const vs_pricer *pricer, size_t count, const int32_t *kinds,
                                        const double *underlyings, const double *strikes,
                                        const double *times, const double *vols,
                                        const double *rates, const double *dividend_yields,
                                        const size_t *strides, size_t greek_count, double *greeks,
                                        int32_t *statuses);
VS_API vs_status vs_pricer_implied_vol_array(const vs_pricer *pricer, size_t count,
                                             const int32_t *kinds, const double *prices,
                                             const double *underlyings, const double *strikes,
                                             const double *times, const double *rates,
                                             const double *dividend_yields, const size_t *strides,
                                             double *vols, int32_t *statuses);
VS_API vs_status vs_pricer_binary_greeks_array(const vs_pricer *pricer, vs_binary binary,
                                               size_t count, const int32_t *kinds,
                                               const double *underlyings, const double *strikes,
                                               const double *times, const double *vols,
                                               const double *rates, const double *dividend_yields,
                                               const size_t *strides, size_t greek_count,
                                               double *greeks, int32_t *statuses);

#ifdef __cplusplus
}
#endif

#endif
