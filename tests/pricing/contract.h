/* One option with its market, for the tests of the pricer. */
#ifndef TESTS_PRICING_CONTRACT_H
#define TESTS_PRICING_CONTRACT_H

#include "support/support.h"

#include <stdbool.h>

typedef struct contract {
    vs_kind kind;
    double spot, strike, time, vol, rate, yield;
} contract;

#define CONTRACT_FORMAT "kind %d S %.17g K %.17g T %.17g vol %.17g r %.17g q %.17g"
#define CONTRACT_VALUES(c) (c).kind, (c).spot, (c).strike, (c).time, (c).vol, (c).rate, (c).yield

static inline vs_pricer *pricer_for(vs_model model, contract c)
{
    vs_pricer *pricer;
    ASSERT_THAT(vs_pricer_create(model, c.spot, c.rate, c.yield, &pricer) == VS_OK, "%s",
                vs_last_error());
    return pricer;
}

static inline double price_with(const vs_pricer *pricer, contract c)
{
    double price;
    ASSERT_THAT(vs_pricer_price(pricer, c.kind, c.strike, c.time, c.vol, &price) == VS_OK,
                CONTRACT_FORMAT ": %s", CONTRACT_VALUES(c), vs_last_error());
    return price;
}

static inline double price_of(vs_model model, contract c)
{
    vs_pricer *pricer = pricer_for(model, c);
    const double price = price_with(pricer, c);
    vs_pricer_free(pricer);
    return price;
}

#endif
