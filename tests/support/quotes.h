/* Synthetic chains from a known market, and reading result tables by column name. */
#ifndef TESTS_SUPPORT_QUOTES_H
#define TESTS_SUPPORT_QUOTES_H

#include "support/support.h"

#include <stdbool.h>

/* European quotes at evenly spaced strikes, with vol = atm_vol + skew k + k^2 / 4 for k = ln(K/F).
 */
typedef struct known_market {
    double spot, rate, dividend_yield, atm_vol, skew;
    double low_strike, high_strike;
    size_t strike_count;
    double half_spread; /* as a share of the price, plus a hundredth of that in money; 0 for mids */
    int32_t only_kind;  /* 0 for both */
} known_market;

/* Spot 100, rate 4%, yield 1.5%, volatility 25%, 21 strikes from 80 to 120, 1% half spreads. */
known_market usual_market(void);

double known_forward(const known_market *market, double time);
double known_vol(const known_market *market, double strike, double time);

/* By the textbook formula, and not by the library. */
double known_price(const known_market *market, int32_t kind, double strike, double time);

void add_known_expiry(vs_chain *chain, const known_market *market, double time);
void add_one_quote(vs_chain *chain, double time, int32_t kind, double strike, double bid,
                   double ask);
vs_chain *known_chain(const known_market *market, size_t count, const double *times);

double number_in(const vs_table *table, const char *column, size_t row);
const char *text_in(const vs_table *table, const char *column, size_t row);

/* The first row of a table of quotes with this kind and strike. */
size_t row_of_quote(const vs_table *table, int32_t kind, double strike);

bool surface_has_note(const vs_surface *surface, const char *words);

#endif
