#include "support/broker.h"

static const double DELTAS[] = {0.25, 0.10};

vs_status fit_broker(size_t count, const broker_tenor *tenors, vs_butterfly_convention butterfly,
                     vs_method method, vs_surface **surface)
{
    vs_fx_quotes *quotes;
    vs_fit_options *options;
    ASSERT_OK(vs_fx_quotes_create(tenors->spot, butterfly, &quotes));
    for (const broker_tenor *t = tenors; t < tenors + count; t++)
        ASSERT_OK(vs_fx_quotes_add(
            quotes, t->spot * exp((t->domestic_rate - t->foreign_rate) * t->time), t->time,
            exp(-t->domestic_rate * t->time), VS_ATM_DELTA_NEUTRAL, t->convention, t->atm_vol,
            t->count, DELTAS, t->risk_reversals, t->butterflies));
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    ASSERT_OK(vs_fit_options_set_method(options, method));
    const vs_status status = vs_fx_quotes_fit(quotes, options, surface);
    vs_fit_options_free(options);
    vs_fx_quotes_free(quotes);
    return status;
}

static double vol_at_delta(const vs_smile *smile, const broker_tenor *tenor, vs_kind kind,
                           double delta)
{
    double strike, vol;
    ASSERT_OK(vs_smile_delta_to_strike(smile, tenor->convention, kind, kind * delta, &strike));
    ASSERT_OK(vs_smile_vol(smile, strike, &vol));
    return vol;
}

static double strangle_miss(const vs_smile *smile, const broker_tenor *t, double delta, double vol)
{
    double gap = 0.0, vega = 0.0;
    for (int kind = VS_PUT; kind <= VS_CALL; kind += 2) {
        double strike, greeks[4], price;
        ASSERT_OK(vs_delta_to_strike(t->convention, (vs_kind)kind, vs_smile_forward(smile),
                                     kind * delta, t->time, vol, exp(-t->foreign_rate * t->time),
                                     &strike));
        ASSERT_OK(vs_black_scholes_greeks((vs_kind)kind, t->spot, strike, t->time, vol,
                                          t->domestic_rate, t->foreign_rate, 4, greeks));
        ASSERT_OK(vs_smile_price(smile, (vs_kind)kind, strike, &price));
        gap += price - greeks[VS_GREEK_PRICE];
        vega += greeks[VS_GREEK_VEGA];
    }
    return gap / vega;
}

void assert_reprices(const vs_smile *smile, const broker_tenor *tenor,
                     vs_butterfly_convention butterfly)
{
    const double half = tenor->convention >= VS_DELTA_FORWARD_PREMIUM_ADJUSTED ? -0.5 : 0.5;
    const double atm = tenor->atm_vol;
    double vol;
    ASSERT_OK(
        vs_smile_vol(smile, vs_smile_forward(smile) * exp(half * atm * atm * tenor->time), &vol));
    ASSERT_NEAR(vol, atm, 1e-8);
    for (size_t i = 0; i < tenor->count && i < 2; i++) {
        const double put = vol_at_delta(smile, tenor, VS_PUT, DELTAS[i]);
        const double call = vol_at_delta(smile, tenor, VS_CALL, DELTAS[i]);
        ASSERT_NEAR(call - put, tenor->risk_reversals[i], 1e-8);
        if (butterfly == VS_BUTTERFLY_SMILE)
            ASSERT_NEAR(0.5 * (call + put) - atm, tenor->butterflies[i], 1e-8);
        else
            ASSERT_NEAR(strangle_miss(smile, tenor, DELTAS[i], atm + tenor->butterflies[i]), 0.0,
                        1e-8);
    }
}
