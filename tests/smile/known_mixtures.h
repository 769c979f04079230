/* Quotes on mixtures of two lognormals, priced here, and their default fit. */
#ifndef TESTS_SMILE_KNOWN_MIXTURES_H
#define TESTS_SMILE_KNOWN_MIXTURES_H

#include "support/fit_checks.h"

enum {
    MOST = 2000,
    GRID = 2001
};

static const double forward = 100.0;

typedef struct mixture {
    double weight, mean, deviation, other_deviation; /* the mean of the first part, over F */
} mixture;

typedef struct quotes {
    size_t count;
    double time, strikes[MOST], truth[MOST], bids[MOST], asks[MOST];
} quotes;

static quotes market;

static inline double black(double mean, double strike, double deviation, double sign)
{
    const double d1 = log(mean / strike) / deviation + 0.5 * deviation;
    return 0.5 * sign *
           (mean * erfc(-sign * d1 * M_SQRT1_2) -
            strike * erfc(-sign * (d1 - deviation) * M_SQRT1_2));
}

static inline double mixture_vol(mixture m, double strike, double time)
{
    const vs_kind kind = strike < forward ? VS_PUT : VS_CALL;
    const double other_mean = (1.0 - m.weight * m.mean) / (1.0 - m.weight);
    const double price =
        m.weight * black(forward * m.mean, strike, m.deviation, kind) +
        (1.0 - m.weight) * black(forward * other_mean, strike, m.other_deviation, kind);
    double vol;
    ASSERT_THAT(vs_black76_implied_vol(kind, price, forward, strike, time, 0.0, &vol) == VS_OK,
                "%s", vs_last_error());
    return vol;
}

/* An equity skew with a standard deviation near `deviation`. */
static inline mixture skewed(double deviation)
{
    return (mixture){0.25, exp(-0.5 * deviation), 1.5 * deviation, 0.75 * deviation};
}

/* Spreads and the noise in their middles are shares of the volatility. */
static inline void quote(mixture m, double time, size_t count, double low_k, double high_k,
                         double half_spread, double noise)
{
    uint64_t seed = count;
    market.count = count;
    market.time = time;
    for (size_t i = 0; i < count; i++) {
        market.strikes[i] =
            forward * exp(low_k + (high_k - low_k) * (double)i / (double)(count - 1));
        market.truth[i] = mixture_vol(m, market.strikes[i], time);
        const double middle = market.truth[i] * (1.0 + random_uniform(&seed, -noise, noise));
        market.bids[i] = middle * (1.0 - half_spread);
        market.asks[i] = middle * (1.0 + half_spread);
    }
}

static inline vs_smile *fit(const double *vols, const double *asks)
{
    vs_smile *smile;
    ASSERT_OK(vs_smile_fit(market.count, market.strikes, vols, asks, NULL, forward, market.time,
                           1.0, NAN, NULL, &smile));
    ASSERT_NO_ARBITRAGE(smile_price_arbitrage(smile, GRID), "the smile");
    return smile;
}

static inline size_t count_outside(const vs_smile *smile)
{
    size_t outside = 0;
    for (size_t i = 0; i < market.count; i++) {
        const double vol = vol_at(smile, market.strikes[i]);
        outside += vol < market.bids[i] || vol > market.asks[i];
    }
    return outside;
}

static inline double worst_error(const vs_smile *smile)
{
    double worst = 0.0;
    for (size_t i = 0; i < market.count; i++)
        worst = fmax(worst, fabs(vol_at(smile, market.strikes[i]) / market.truth[i] - 1.0));
    return worst;
}

#endif
