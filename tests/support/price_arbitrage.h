/* A search for arbitrage that knows nothing of how a curve was made: it reads volatilities on a
 * grid of strikes, prices them by the textbook formula, and compares the prices. It does not use
 * Check, so fuzzers can call it. */
#ifndef TESTS_SUPPORT_PRICE_ARBITRAGE_H
#define TESTS_SUPPORT_PRICE_ARBITRAGE_H

#include <volsmile/volsmile.h>

#include <stdbool.h>

/* Each returns NULL, or a description that is valid until the next call. The grid has `points`
 * strikes from e^-60 to e^60 times the forward, closest near the money. */
const char *smile_price_arbitrage(const vs_smile *smile, size_t points);

/* Looks at every expiry, and before, between and after them unless their standard deviation is
 * under 1e-6 or over 5: interpolation may then report an error. */
const char *surface_price_arbitrage(const vs_surface *surface, bool calendar, size_t points);

/* The same with `steps` times in each period. */
const char *periods_price_arbitrage(const vs_surface *surface, bool calendar, size_t steps,
                                    size_t points);

#endif
