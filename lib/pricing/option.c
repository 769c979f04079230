#include "pricing/option.h"

#include "core/error.h"

/* Beyond this a discount factor times a price can leave the range of a double. */
#define MAX_LOG_DISCOUNT 500.0

vs_status vsi_option_check(const vsi_option *option)
{
    const double underlying = option->spot, rate = option->rate, dividend_yield = option->yield;
    VSI_REQUIRE_KIND(option->kind);
    VSI_REQUIRE_POSITIVE(underlying);
    VSI_REQUIRE(option->strike >= 0.0 && option->strike < INFINITY,
                "strike must be finite and not negative, not %g", option->strike);
    VSI_REQUIRE(option->time >= 0.0 && option->time < INFINITY,
                "time must be finite and not negative, not %g", option->time);
    VSI_REQUIRE_FINITE(rate);
    VSI_REQUIRE_FINITE(dividend_yield);
    VSI_REQUIRE(fabs(rate) * option->time <= MAX_LOG_DISCOUNT &&
                    fabs(dividend_yield) * option->time <= MAX_LOG_DISCOUNT,
                "rate %g or dividend_yield %g is too large for a time of %g", rate, dividend_yield,
                option->time);
    const double risky_spot = vsi_option_risky_spot(option);
    VSI_REQUIRE(risky_spot > 0.0, "the dividends are worth %g, which leaves nothing of the spot %g",
                underlying - risky_spot, underlying);
    return VS_OK;
}

double vsi_option_intrinsic(const vsi_option *option)
{
    const double gain = option->kind * (option->spot - option->strike);
    return gain > 0.0 ? gain : 0.0;
}

double vsi_dividend_value(const vsi_option *option, size_t index)
{
    const vsi_dividend *dividend = &option->dividends[index];
    return dividend->amount * exp((option->yield - option->rate) * dividend->time);
}

double vsi_option_risky_spot(const vsi_option *option)
{
    double spot = option->spot;
    for (size_t i = 0; i < option->dividend_count; i++)
        spot -= vsi_dividend_value(option, i);
    return spot;
}

/* The dividends' present value grows as time passes and falls as the rate rises. */
static void add_dividend_effects(const vsi_option *option, size_t greek_count, double *greeks)
{
    for (size_t i = 0; i < option->dividend_count && greek_count > VS_GREEK_THETA; i++) {
        const double exposure = greeks[VS_GREEK_DELTA] * vsi_dividend_value(option, i);
        greeks[VS_GREEK_THETA] -= exposure * (option->rate - option->yield);
        if (greek_count > VS_GREEK_RHO)
            greeks[VS_GREEK_RHO] += exposure * option->dividends[i].time;
    }
}

vs_status vsi_option_european(const vsi_option *option, const vs_binary *binary, double vol,
                              size_t greek_count, double *greeks)
{
    const vs_kind kind = option->kind;
    const double spot = vsi_option_risky_spot(option), strike = option->strike;
    const double time = option->time, rate = option->rate, yield = option->yield;
    if (option->futures && binary)
        return vs_black76_binary_greeks(*binary, kind, spot, strike, time, vol, rate, greek_count,
                                        greeks);
    if (!binary && greek_count == 1)
        return vs_black_scholes_price(kind, spot, strike, time, vol, rate, yield, greeks);
    if (option->futures)
        return vs_black76_greeks(kind, spot, strike, time, vol, rate, greek_count, greeks);
    VSI_TRY(binary ? vs_black_scholes_binary_greeks(*binary, kind, spot, strike, time, vol, rate,
                                                    yield, greek_count, greeks)
                   : vs_black_scholes_greeks(kind, spot, strike, time, vol, rate, yield,
                                             greek_count, greeks));
    add_dividend_effects(option, greek_count, greeks);
    return VS_OK;
}

vs_status vsi_option_european_vol(const vsi_option *option, double price, double *vol)
{
    return vs_black_scholes_implied_vol(option->kind, price, vsi_option_risky_spot(option),
                                        option->strike, option->time, option->rate, option->yield,
                                        vol);
}

/* The time in [start, end] at which spot e^-qt - strike e^-rt is stationary, or else `end`. */
static double stationary_time(const vsi_option *option, double spot, double start, double end)
{
    const double ratio = option->rate * option->strike / (option->yield * spot);
    const double time = log(ratio) / (option->rate - option->yield);
    return time > start && time < end ? time : end;
}

double vsi_option_certain_value(const vsi_option *option, vsi_option *best)
{
    double value = 0.0, spot = option->spot, start = 0.0;
    *best = *option;
    for (size_t paid = 0; paid <= option->dividend_count; paid++) {
        const bool last = paid == option->dividend_count;
        const double end = last ? option->time : option->dividends[paid].time;
        const double times[] = {start, stationary_time(option, spot, start, end), end};
        for (size_t i = 0; i < 3; i++) {
            const double gain = option->kind * (spot * exp(-option->yield * times[i]) -
                                                option->strike * exp(-option->rate * times[i]));
            if (gain > value) {
                value = gain;
                best->time = times[i];
                best->dividend_count = paid;
            }
        }
        spot -= last ? 0.0 : vsi_dividend_value(option, paid);
        start = end;
    }
    return value;
}

/* Black (1975): a call is not exercised for a dividend that is no more than the interest on the
 * strike until the next dividend, or until expiry. */
static bool a_dividend_beats_interest(const vsi_option *option)
{
    for (size_t i = 0; i < option->dividend_count; i++) {
        const vsi_dividend *dividend = &option->dividends[i];
        const double next = i + 1 < option->dividend_count ? dividend[1].time : option->time;
        if (dividend->amount > -option->strike * expm1(-option->rate * (next - dividend->time)))
            return true;
    }
    return false;
}

bool vsi_option_may_exercise_early(const vsi_option *option)
{
    if (option->time == 0.0)
        return false;
    if (option->kind == VS_PUT)
        return option->strike > 0.0 && (option->rate > 0.0 || option->rate > option->yield);
    return option->yield > 0.0 || option->yield > option->rate || a_dividend_beats_interest(option);
}
