/* The inside of a pricer. */
#ifndef VSI_PRICING_PRICER_H
#define VSI_PRICING_PRICER_H

#include <volsmile/pricer.h>

#include "pricing/american/boundary.h"
#include "pricing/option.h"

struct vs_pricer {
    vs_model model;
    vs_exercise exercise;
    double underlying, rate, dividend_yield;
    bool futures;
    size_t steps;
    vsi_dividend *dividends; /* by time, each amount positive */
    size_t dividend_count;
    vsi_schemes *schemes; /* for the models that solve for an exercise boundary */
};

static inline bool vsi_model_is_black(vs_model model)
{
    return model == VS_MODEL_BLACK_SCHOLES || model == VS_MODEL_BLACK76;
}

/* Refuses a yield on a future. */
vs_status vsi_check_futures_yield(double dividend_yield);

#endif
