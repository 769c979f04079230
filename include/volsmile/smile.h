/* A smile: implied volatility against strike for one expiry. Immutable once made. */
#ifndef VOLSMILE_SMILE_H
#define VOLSMILE_SMILE_H

#include <volsmile/fit_options.h>
#include <volsmile/table.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_smile vs_smile;

/* Fits volatilities at strikes, given in any order. `vols` is the bid where `ask_vols` is given,
 * and a NaN or zero bid then makes the ask an upper bound. `ask_vols` and `weights` may be NULL.
 * Quotes at one strike are averaged by weight. A weight of 0 leaves a quote out, and so does a NaN
 * volatility or ask. `discount` is the discount factor to expiry. `spot` may be NaN unless the axis
 * needs it.
 *
 * Volatilities are refused as percent if even the lowest is 10 or more, or is above 3 with
 * vol sqrt(time) above 5. */
VS_API vs_status vs_smile_fit(size_t count, const double *strikes, const double *vols,
                              const double *ask_vols, const double *weights, double forward,
                              double time, double discount, double spot,
                              const vs_fit_options *options, vs_smile **smile);

/* Builds a parametric smile from its parameters:
 *   VS_METHOD_SVI                a, b, rho, m, sigma (raw form, total variance)
 *   VS_METHOD_SABR               alpha, beta, rho, nu
 *   VS_METHOD_LOGNORMAL_MIXTURE  weight, forward_ratio, vol1, vol2 (the first part's weight and
 *                                its mean over the forward) */
VS_API vs_status vs_smile_from_parameters(vs_method method, size_t count, const double *parameters,
                                          double forward, double time, double discount, double spot,
                                          vs_smile **smile);
VS_API void vs_smile_free(vs_smile *smile);

VS_API vs_method vs_smile_method(const vs_smile *smile);
VS_API double vs_smile_time(const vs_smile *smile);
VS_API double vs_smile_forward(const vs_smile *smile);
VS_API double vs_smile_discount(const vs_smile *smile);
VS_API double vs_smile_spot(const vs_smile *smile);   /* NaN if not known */
VS_API double vs_smile_expiry(const vs_smile *smile); /* an instant; NaN if not known */

/* The lowest and highest strike that was fitted. Beyond them the smile is an extrapolation. NaN for
 * a smile built from parameters. */
VS_API double vs_smile_min_strike(const vs_smile *smile);
VS_API double vs_smile_max_strike(const vs_smile *smile);

/* The parameters of SVI, SABR, the mixture and the quadratic; the other methods have none. */
VS_API size_t vs_smile_parameter_count(const vs_smile *smile);
VS_API const char *vs_smile_parameter_name(const vs_smile *smile, size_t index);
VS_API double vs_smile_parameter(const vs_smile *smile, size_t index);

VS_API vs_status vs_smile_vol(const vs_smile *smile, double strike, double *vol);
VS_API vs_status vs_smile_vol_array(const vs_smile *smile, size_t count, const double *strikes,
                                    double *vols, int32_t *statuses);

/* The discounted European price. */
VS_API vs_status vs_smile_price(const vs_smile *smile, vs_kind kind, double strike, double *price);
VS_API vs_status vs_smile_price_array(const vs_smile *smile, size_t count, const int32_t *kinds,
                                      const double *strikes, double *prices, int32_t *statuses);

/* A strike's place on an axis, and the strike at a place. */
VS_API vs_status vs_smile_moneyness(const vs_smile *smile, vs_axis axis, double strike,
                                    double *moneyness);
VS_API vs_status vs_smile_strike(const vs_smile *smile, vs_axis axis, double moneyness,
                                 double *strike);

/* What was fitted, a row per strike: strike, vol, bid_vol, ask_vol, fitted_vol, outlier. */
VS_API vs_status vs_smile_points(const vs_smile *smile, vs_table **table);

#ifdef __cplusplus
}
#endif

#endif
