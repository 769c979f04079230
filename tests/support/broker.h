/* A broker's FX quotes, and a check of a smile against them that follows their definitions. */
#ifndef TESTS_SUPPORT_BROKER_H
#define TESTS_SUPPORT_BROKER_H

#include "support/quotes.h"

/* With delta-neutral at the money, and quotes at 25 and then 10 delta. */
typedef struct broker_tenor {
    double spot, time, domestic_rate, foreign_rate;
    vs_delta_convention convention;
    double atm_vol;
    size_t count;
    double risk_reversals[2], butterflies[2];
} broker_tenor;

vs_status fit_broker(size_t count, const broker_tenor *tenors, vs_butterfly_convention butterfly,
                     vs_method method, vs_surface **surface);

/* Within 1e-8 of volatility. */
void assert_reprices(const vs_smile *smile, const broker_tenor *tenor,
                     vs_butterfly_convention butterfly);

#endif
