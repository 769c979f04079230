/* Figures that sum up a smile: its depth and skew, and its risk reversals and butterflies. */
#ifndef VOLSMILE_METRICS_H
#define VOLSMILE_METRICS_H

#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The measures of Duque and Lopes. "In the money" is meant for a call, so `in` is the volatility at
 * the lower strike, `at` at the middle one and `out` at the higher one. */
typedef enum vs_metric {
    VS_METRIC_U_IN = 0,  /* |in - at| */
    VS_METRIC_U_OUT = 1, /* |out - at| */
    VS_METRIC_U_AT = 2,  /* |(in + out)/2 - at| */
    VS_METRIC_U_G = 3    /* 100 (in - out) / in */
} vs_metric;

/* How a risk reversal and a butterfly are quoted, from the volatilities of a put and a call. */
typedef enum vs_wing_convention {
    VS_WING_CONVENTION_MARKET = 0,  /* call - put, and (call + put)/2 - atm */
    VS_WING_CONVENTION_TEXTBOOK = 1 /* put - call, and call + put - 2 atm */
} vs_wing_convention;

/* A metric from the volatilities at F/K = 1 + width, 1 and 1 - width; the paper's width is 0.06.
 * Only those that the metric uses must exist, so half a smile still has its U_in or U_out. For
 * another axis, or for three volatilities of your own, see shape.h. */
VS_API vs_status vs_smile_metric(const vs_smile *smile, vs_metric metric, double width,
                                 double *value);

/* The wings are the call with forward delta `delta` and the put with forward delta -`delta`, for a
 * `delta` above 0 and up to 0.5, such as 0.25. `atm` is the volatility at the forward.
 *
 * This holds for a currency smile too, whatever conventions it was fitted in. The butterfly is the
 * smile butterfly, not the broker's market strangle: for that, see vs_smile_fx_quote. */
VS_API vs_status vs_smile_risk_reversal(const vs_smile *smile, double delta,
                                        vs_wing_convention convention, double *risk_reversal);
VS_API vs_status vs_smile_butterfly(const vs_smile *smile, double delta,
                                    vs_wing_convention convention, double *butterfly);

/* From three volatilities to the quotes, and back. Quotes that leave a wing without a positive
 * volatility are VS_ERROR_INVALID_INPUT. */
VS_API vs_status vs_wings_to_quotes(vs_wing_convention convention, double put_vol, double atm_vol,
                                    double call_vol, double *risk_reversal, double *butterfly);
VS_API vs_status vs_wings_from_quotes(vs_wing_convention convention, double atm_vol,
                                      double risk_reversal, double butterfly, double *put_vol,
                                      double *call_vol);

#ifdef __cplusplus
}
#endif

#endif
