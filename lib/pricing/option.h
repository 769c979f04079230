/* One option with its market, and what follows from them without a model of early exercise.
 *
 * Cash dividends are escrowed: the volatility applies to the spot less their present value. */
#ifndef VSI_PRICING_OPTION_H
#define VSI_PRICING_OPTION_H

#include <volsmile/black.h>

#include <stdbool.h>

enum {
    VSI_OPTION_GREEKS = VS_GREEK_VOLGA + 1
};

typedef struct vsi_dividend {
    double time, amount;
} vsi_dividend;

typedef struct vsi_option {
    vs_kind kind;
    double spot, strike, time, rate;
    double yield; /* equal to the rate on a future */
    bool futures;
    const vsi_dividend *dividends; /* by time; only those that go ex by the expiry */
    size_t dividend_count;
} vsi_option;

vs_status vsi_option_check(const vsi_option *option);

double vsi_option_intrinsic(const vsi_option *option);

/* What one dividend takes off today's spot. */
double vsi_dividend_value(const vsi_option *option, size_t index);

/* The spot less all dividends. */
double vsi_option_risky_spot(const vsi_option *option);

/* The first `greek_count` Greeks of the European option, or with `binary` of that binary option. */
vs_status vsi_option_european(const vsi_option *option, const vs_binary *binary, double vol,
                              size_t greek_count, double *greeks);
vs_status vsi_option_european_vol(const vsi_option *option, double price, double *vol);

/* The American option's value at a volatility of 0: a lower bound at any other. `best` receives
 * the European option that is worth as much, which expires at the best moment to exercise. */
double vsi_option_certain_value(const vsi_option *option, vsi_option *best);

/* False if early exercise is not optimal at any spot or volatility. */
bool vsi_option_may_exercise_early(const vsi_option *option);

#endif
