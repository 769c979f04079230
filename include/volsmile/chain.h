/* A chain: the option quotes on one underlying at one moment.
 *
 * Build one from arrays here, or read one from a file with reader.h. */
#ifndef VOLSMILE_CHAIN_H
#define VOLSMILE_CHAIN_H

#include <volsmile/table.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_chain vs_chain;

/* An empty chain of European options. `underlying` is a name for reports, and may be NULL. */
VS_API vs_status vs_chain_create(const char *underlying, vs_chain **chain);
VS_API void vs_chain_free(vs_chain *chain);

/* Adds quotes to the expiry that is `time` years away, in any order. With NULL `asks`, `prices` are
 * settlement or mid prices. Otherwise they are the bids, and NaN or 0 is an absent side.
 *
 * Pass the very same `time` in each call for one expiry: one that differs by more than rounding is
 * another expiry. Adding never replaces, and of two quotes for one option the tighter is fitted; to
 * refit on an update, clear the quotes and add them again. A call with a bad strike or kind adds
 * nothing. */
VS_API vs_status vs_chain_add_prices(vs_chain *chain, double time, size_t count,
                                     const int32_t *kinds, const double *strikes,
                                     const double *prices, const double *asks);

/* The same for quotes given as volatilities. The expiry needs a forward, or the chain a spot.
 * A call with two or more quotes refuses percent as vs_smile_fit does. */
VS_API vs_status vs_chain_add_vols(vs_chain *chain, double time, size_t count,
                                   const double *strikes, const double *vols,
                                   const double *ask_vols);

/* Removes every expiry, with its quotes and stated forward, and the notes. The settings stay. */
VS_API vs_status vs_chain_clear_quotes(vs_chain *chain);

/* States an expiry's forward and discount factor. Either may be NaN, and is then inferred. */
VS_API vs_status vs_chain_set_forward(vs_chain *chain, double time, double forward,
                                      double discount);

/* All optional, and NaN takes one back. Put-call parity supplies what is not set. */
VS_API vs_status vs_chain_set_spot(vs_chain *chain, double spot);
VS_API vs_status vs_chain_set_rate(vs_chain *chain, double rate);
VS_API vs_status vs_chain_set_dividend_yield(vs_chain *chain, double dividend_yield);

/* The instant of the quotes. It dates the expiries, and does not change their times. */
VS_API vs_status vs_chain_set_quote_time(vs_chain *chain, double instant);

VS_API vs_status vs_chain_set_exercise(vs_chain *chain, vs_exercise exercise);

/* Nonzero: each expiry is on a future of its own, as for VIX and most commodities. Total variance
 * then need not rise with time, and early exercise is valued on the future. */
VS_API vs_status vs_chain_set_futures(vs_chain *chain, int32_t futures);

VS_API const char *vs_chain_underlying(const vs_chain *chain);
VS_API double vs_chain_quote_time(const vs_chain *chain);
VS_API double vs_chain_spot(const vs_chain *chain);
VS_API vs_exercise vs_chain_exercise(const vs_chain *chain);

/* Why that exercise style: "file", "known root", "default" or "user". Static storage. */
VS_API const char *vs_chain_exercise_source(const vs_chain *chain);

VS_API size_t vs_chain_expiry_count(const vs_chain *chain);
VS_API size_t vs_chain_quote_count(const vs_chain *chain);

/* The quotes as they were given: line, expiry, time, root, kind, strike, bid, ask, price, bid_vol,
 * ask_vol, vol, volume, open_interest. */
VS_API vs_status vs_chain_quotes(const vs_chain *chain, vs_table **table);

/* Sentences on what was derived or assumed when the chain was read. */
VS_API size_t vs_chain_note_count(const vs_chain *chain);
VS_API const char *vs_chain_note(const vs_chain *chain, size_t index);

#ifdef __cplusplus
}
#endif

#endif
