/* One European option, and the careful scalar formulas that take whatever the vector kernel leaves:
 * bad input, limits, prices at or beyond their bounds, and magnitudes near overflow. */
#ifndef VSI_PRICING_EUROPEAN_H
#define VSI_PRICING_EUROPEAN_H

#include <volsmile/black.h>

#include <stdbool.h>

enum {
    VSI_GREEKS = VS_GREEK_VOLGA + 1
};

typedef enum vsi_input {
    VSI_UNDERLYING,
    VSI_STRIKE,
    VSI_TIME,
    VSI_QUOTE, /* the volatility to price at, or the price to invert */
    VSI_RATE,
    VSI_YIELD, /* for a future, the rate again */
    VSI_INPUTS
} vsi_input;

typedef enum vsi_payoff {
    VSI_CASH_OR_NOTHING = VS_BINARY_CASH_OR_NOTHING,
    VSI_ASSET_OR_NOTHING = VS_BINARY_ASSET_OR_NOTHING,
    VSI_VANILLA
} vsi_payoff;

typedef struct vsi_european {
    int32_t kind;
    double inputs[VSI_INPUTS];
} vsi_european;

/* What to compute from a volatility. */
typedef struct vsi_request {
    vsi_payoff payoff;
    bool futures;
    size_t greek_count;
} vsi_request;

/* These two give NaN on failure, and set no message, which would slow an array of bad quotes. */
vs_status vsi_european_value(const vsi_european *option, const vsi_request *request,
                             double *greeks);
vs_status vsi_european_implied_vol(const vsi_european *option, double *vol);

/* Sets the message for a failure of one of them, and returns `status`. */
vs_status vsi_european_explain(const vsi_european *option, bool quote_is_price, bool futures,
                               vs_status status);

#endif
