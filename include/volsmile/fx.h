/* Currency smiles from broker quotes: at-the-money volatility, risk reversals and butterflies.
 *
 * Prices are in domestic currency per unit of foreign currency, and `discount` is domestic. A risk
 * reversal is the volatility of the call less that of the put. Deltas here are positive: 0.25
 * stands for the 25-delta call and put.
 *
 * A fitted smile does not remember its conventions: it is volatility against strike, like any
 * other. To read your quotes back, give the same conventions to vs_smile_fx_quote. The functions of
 * metrics.h will not give them: they use forward delta and the volatility at the forward, and their
 * "market" butterfly is the smile butterfly, not the broker's market strangle. */
#ifndef VOLSMILE_FX_H
#define VOLSMILE_FX_H

#include <volsmile/delta.h>
#include <volsmile/surface.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_fx_quotes vs_fx_quotes;

/* What a quoted butterfly means. */
typedef enum vs_butterfly_convention {
    /* The broker's: at the one volatility atm + butterfly, a strangle has its strikes and its
     * price, and the smile must give it that price too. */
    VS_BUTTERFLY_MARKET_STRANGLE = 0,
    VS_BUTTERFLY_SMILE = 1 /* (call + put)/2 - atm, at the smile's own delta strikes */
} vs_butterfly_convention;

/* An empty sheet of quotes for one currency pair. */
VS_API vs_status vs_fx_quotes_create(double spot, vs_butterfly_convention butterfly_convention,
                                     vs_fx_quotes **quotes);
VS_API void vs_fx_quotes_free(vs_fx_quotes *quotes);

/* Adds a tenor, in any order, with a risk reversal and a butterfly at each of up to 8 deltas
 * below 0.5. The conventions are the tenor's own, since they change with maturity. */
VS_API vs_status vs_fx_quotes_add(vs_fx_quotes *quotes, double forward, double time,
                                  double discount, vs_atm_convention atm,
                                  vs_delta_convention convention, double atm_vol, size_t count,
                                  const double *deltas, const double *risk_reversals,
                                  const double *butterflies);

/* A surface with a smile per tenor. The default method, the linear one and the interpolating
 * splines reprice every quote within 1e-8 of volatility, or fail with VS_ERROR_NOT_CONVERGED and
 * name the quote. Other methods come as close as they can, and a note gives any miss; one above
 * half the at-the-money volatility fails too. */
VS_API vs_status vs_fx_quotes_fit(const vs_fx_quotes *quotes, const vs_fit_options *options,
                                  vs_surface **surface);

/* The quotes that any smile implies at a delta. Reading a fitted smile in the other butterfly
 * convention converts between the two. */
VS_API vs_status vs_smile_fx_quote(const vs_smile *smile, vs_atm_convention atm,
                                   vs_delta_convention convention,
                                   vs_butterfly_convention butterfly_convention, double delta,
                                   double *atm_vol, double *risk_reversal, double *butterfly);

#ifdef __cplusplus
}
#endif

#endif
