/* A surface: smiles across expiries, and volatility at any strike and time. Immutable once made.
 *
 * With the default method it is free of butterfly and calendar arbitrage at every strike and time,
 * also before, between and after the quoted expiries. A chain on futures is the exception: each of
 * its expiries has an underlying of its own, so total variance may fall from one to the next, and
 * only the freedom from butterfly arbitrage holds. */
#ifndef VOLSMILE_SURFACE_H
#define VOLSMILE_SURFACE_H

#include <volsmile/chain.h>
#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_surface vs_surface;

/* What vs_surface_evaluate reads at a strike and time. */
typedef enum vs_quantity {
    VS_QUANTITY_VOL = 0,
    VS_QUANTITY_TOTAL_VARIANCE = 1, /* vol^2 time */
    VS_QUANTITY_CALL_PRICE = 2,     /* European, discounted */
    VS_QUANTITY_PUT_PRICE = 3,
    VS_QUANTITY_LOCAL_VOL = 4, /* Dupire; at an expiry, that of the period ending there */
    VS_QUANTITY_FORWARD = 5,   /* the strike is ignored */
    VS_QUANTITY_DISCOUNT = 6   /* the discount factor; the strike is ignored */
} vs_quantity;

/* Finds forwards, inverts and screens the quotes, and fits every expiry. One that cannot be fitted
 * is listed by vs_surface_skipped. Fails with VS_ERROR_INSUFFICIENT_DATA only if none can be. */
VS_API vs_status vs_surface_fit(const vs_chain *chain, const vs_fit_options *options,
                                vs_surface **surface);

/* A surface through copies of your own smiles, which have different times, in any order. */
VS_API vs_status vs_surface_from_smiles(size_t count, const vs_smile *const *smiles,
                                        vs_surface **surface);
VS_API void vs_surface_free(vs_surface *surface);

VS_API const char *vs_surface_underlying(const vs_surface *surface);
VS_API double vs_surface_quote_time(const vs_surface *surface);

/* How the quotes were valued, and why, as in chain.h. The smiles always give European prices. */
VS_API vs_exercise vs_surface_exercise(const vs_surface *surface);
VS_API const char *vs_surface_exercise_source(const vs_surface *surface);

/* The fitted smiles in order of time, borrowed from the surface. */
VS_API size_t vs_surface_smile_count(const vs_surface *surface);
VS_API const vs_smile *vs_surface_smile(const vs_surface *surface, size_t index);

/* The smile at any time, such as a constant 30 days. It is yours, and outlives the surface. */
VS_API vs_status vs_surface_smile_at(const vs_surface *surface, double time, vs_smile **smile);

VS_API vs_status vs_surface_vol(const vs_surface *surface, double strike, double time, double *vol);
VS_API vs_status vs_surface_evaluate(const vs_surface *surface, vs_quantity quantity, double strike,
                                     double time, double *value);

/* `strides` is NULL, or the steps of `strikes` and `times` as in black.h. */
VS_API vs_status vs_surface_evaluate_array(const vs_surface *surface, vs_quantity quantity,
                                           size_t count, const double *strikes, const double *times,
                                           const size_t *strides, double *values,
                                           int32_t *statuses);

/* The term structure at any times: time, forward, discount, atm_vol (at the forward). */
VS_API vs_status vs_surface_term_structure(const vs_surface *surface, size_t count,
                                           const double *times, vs_table **table);

/* The at-the-money volatility between two times; VS_ERROR_UNDEFINED if total variance falls. */
VS_API vs_status vs_surface_forward_vol(const vs_surface *surface, double start, double end,
                                        double *vol);

/* A row per smile. A figure that cannot be had is missing.
 *   expiry, root, time, forward, discount, rate, forward_source, atm_vol
 *   implied_yield  dividends and borrow, from the spot; at short expiries a stale spot swamps it
 *   quotes         two-sided out-of-the-money quotes, dropped ones included
 *   used           quotes that shaped the fit
 *   inside_spread  the share of `quotes` whose fitted price is within bid and ask
 *   rms_vol_error, max_vol_error   against the middle of the used quotes
 *   rr25, bf25     market convention, forward delta
 *   u_in, u_out, u_at, u_g   at F/K = 1.06, 1 and 0.94
 *   shape          strict, at K/F = 0.95, 1 and 1.05
 *   mean, std, skewness, kurtosis   of the price; a wide wing makes the higher ones infinite
 *   log_skewness, log_kurtosis      of the log return
 *   negative_mass, outside_mass     of the density: below 0, and beyond the fitted strikes
 *   variance_swap_vol
 *   arbitrage_free whether the smile carries a certificate */
VS_API vs_status vs_surface_summary(const vs_surface *surface, vs_table **table);

/* The same share as in the summary, over all fitted expiries. NaN without two-sided quotes. */
VS_API double vs_surface_inside_spread(const vs_surface *surface);

/* The expiries left out: expiry, root, time, reason. */
VS_API vs_status vs_surface_skipped(const vs_surface *surface, vs_table **table);

/* A row per quote of the chain:
 *   line, expiry, root, time, forward, kind, strike, bid, ask, price, bid_vol, mid_vol, ask_vol
 *   delta, gamma, vega, theta, rho   at the middle volatility
 *   fitted_vol, fitted_price, inside_spread
 *   vol_error      fitted less middle volatility
 *   spread_error   fitted less middle price, in bid-ask spreads
 *   dropped        why it did not shape the fit; missing if it did */
VS_API vs_status vs_surface_quotes(const vs_surface *surface, vs_table **table);

/* The same table straight from a chain. It succeeds even where no expiry can be fitted. */
VS_API vs_status vs_chain_implied_vols(const vs_chain *chain, const vs_fit_options *options,
                                       vs_table **table);

/* Sentences on what the fit assumed or fell back to. */
VS_API size_t vs_surface_note_count(const vs_surface *surface);
VS_API const char *vs_surface_note(const vs_surface *surface, size_t index);

#ifdef __cplusplus
}
#endif

#endif
