#include "pricing/european.h"

#include "core/error.h"
#include "pricing/normal.h"
#include "pricing/normalised.h"

#include <float.h>
#include <string.h>

/* An option in terms of its forward. Amounts are undiscounted. */
typedef struct forward_terms {
    double forward, discount;
    double excess;    /* F - K, without the rounding of F */
    double intrinsic; /* the lower bound of the price */
    double ceiling;   /* its upper bound */
    double lesser;    /* min(F, K): the distance between the bounds */
} forward_terms;

/* The first input outside its domain, or VSI_INPUTS. A negative price is merely too low. */
static vsi_input first_bad_input(const vsi_european *option, bool quote_is_price)
{
    for (vsi_input input = 0; input < VSI_INPUTS; input++) {
        const double value = option->inputs[input];
        const bool any_sign = input >= VSI_RATE || (input == VSI_QUOTE && quote_is_price);
        if (!isfinite(value) || (value < 0.0 && !any_sign) ||
            (value == 0.0 && input == VSI_UNDERLYING))
            return input;
    }
    return VSI_INPUTS;
}

/* False for bad input, and where the forward or the discounting leaves the range of a double. */
static bool find_terms(const vsi_european *option, bool quote_is_price, forward_terms *terms)
{
    if ((option->kind != VS_CALL && option->kind != VS_PUT) ||
        first_bad_input(option, quote_is_price) != VSI_INPUTS)
        return false;
    const double *in = option->inputs;
    const double spot = in[VSI_UNDERLYING], strike = in[VSI_STRIKE];
    const double carry = (in[VSI_RATE] - in[VSI_YIELD]) * in[VSI_TIME];
    const double growth = in[VSI_RATE] * in[VSI_TIME];
    if (fabs(carry) < 0.5) {
        const double gain = carry == 0.0 ? 0.0 : spot * expm1(carry);
        terms->forward = spot + gain;
        terms->excess = (spot - strike) + gain;
    } else {
        terms->forward = spot * exp(carry);
        terms->excess = terms->forward - strike;
    }
    terms->discount = growth == 0.0 ? 1.0 : exp(-growth);
    terms->intrinsic = option->kind * terms->excess > 0.0 ? fabs(terms->excess) : 0.0;
    terms->ceiling = option->kind == VS_CALL ? terms->forward : strike;
    terms->lesser = terms->excess > 0.0 ? strike : terms->forward;
    return vsi_is_positive(terms->forward * terms->discount) && isfinite(strike * terms->discount);
}

/* ln(F/K) */
static double log_moneyness(const forward_terms *terms, double strike)
{
    const double ratio = fabs(terms->excess) / terms->lesser;
    return copysign(isfinite(ratio) ? log1p(ratio) : log(terms->forward) - log(strike),
                    terms->excess);
}

/* In every limit taken here, a factor that vanishes does so faster than the others grow. */
static double times(double a, double b)
{
    return a == 0.0 || b == 0.0 ? 0.0 : a * b;
}

static double over(double a, double b)
{
    return a == 0.0 ? 0.0 : a / b;
}

/* What the Greeks are made of. Amounts are discounted. */
typedef struct greek_terms {
    double sign, spot, time, vol, rate, yield;
    double s, d1, d2;
    double d1_per_s, d2_per_s; /* finite at the money, even when s is 0 */
} greek_terms;

static void vanilla_greeks(const greek_terms *g, double asset, double cash, double *greeks)
{
    const double asset_leg = g->sign * asset * vsi_normal_cdf(g->sign * g->d1);
    const double cash_leg = g->sign * cash * vsi_normal_cdf(g->sign * g->d2);
    const double density = asset * vsi_normal_pdf(g->d1), root = sqrt(g->time);
    greeks[VS_GREEK_DELTA] = asset_leg / g->spot;
    greeks[VS_GREEK_GAMMA] = over(density / g->spot / g->spot, g->s);
    greeks[VS_GREEK_VEGA] = density * root;
    greeks[VS_GREEK_THETA] =
        g->yield * asset_leg - g->rate * cash_leg - over(density * g->vol, 2.0 * root);
    greeks[VS_GREEK_RHO] = g->time * cash_leg;
    greeks[VS_GREEK_VANNA] = -times(density * root / g->spot, g->d2_per_s);
    greeks[VS_GREEK_VOLGA] = times(times(density * g->time, g->d1), g->d2_per_s);
}

/* `amount` is the present value of what the option may pay. */
static void binary_greeks(const greek_terms *g, bool pays_asset, double amount, double *greeks)
{
    const double own = pays_asset ? g->d1 : g->d2, other = pays_asset ? g->d2 : g->d1;
    const double other_per_s = pays_asset ? g->d2_per_s : g->d1_per_s;
    const double price = amount * vsi_normal_cdf(g->sign * own), root = sqrt(g->time);
    const double density = g->sign * amount * vsi_normal_pdf(own);
    const double slope = over(density, g->s), held = pays_asset ? price : 0.0;
    const double drift = times(other_per_s, over(g->vol * g->vol, 2.0)) - (g->rate - g->yield);
    const double bend = g->d1_per_s + g->d2_per_s - times(times(g->d1, g->d2), other_per_s);
    greeks[VS_GREEK_PRICE] = price;
    greeks[VS_GREEK_DELTA] = (held + slope) / g->spot;
    greeks[VS_GREEK_GAMMA] = -times(slope, other_per_s) / g->spot / g->spot;
    greeks[VS_GREEK_VEGA] = -times(density * root, other_per_s);
    greeks[VS_GREEK_THETA] = (pays_asset ? g->yield : g->rate) * price + times(slope, drift);
    greeks[VS_GREEK_RHO] = times(g->time, held - price + slope);
    greeks[VS_GREEK_VANNA] = times(over(slope, g->vol), times(g->d2, other) - 1.0) / g->spot;
    greeks[VS_GREEK_VOLGA] = times(times(slope, g->time), bend);
}

/* A large amount can lift a normalised price that underflows. */
static double time_value_of(double amount, double x, double s)
{
    if (s == 0.0 || amount == 0.0)
        return 0.0;
    const double price = vsi_normalised_price(x, s);
    return price > DBL_MIN ? amount * price : exp(log(amount) + vsi_normalised_log_price(x, s));
}

static void all_greeks(const vsi_european *option, const forward_terms *terms, vsi_payoff payoff,
                       double *greeks)
{
    const double *in = option->inputs;
    const double x = log_moneyness(terms, in[VSI_STRIKE]);
    /* fabs, since -0.0 is a zero too. */
    const double time = fabs(in[VSI_TIME]), vol = fabs(in[VSI_QUOTE]);
    const double s = fmin(vol * sqrt(time), DBL_MAX), h = over(x, s);
    /* At the strike, as time runs out, x is the carry alone. */
    const double h_per_s =
        x == 0.0 && time == 0.0 ? over(in[VSI_RATE] - in[VSI_YIELD], vol * vol) : over(h, s);
    const greek_terms g = {
        .sign = option->kind,
        .spot = in[VSI_UNDERLYING],
        .time = time,
        .vol = vol,
        .rate = in[VSI_RATE],
        .yield = in[VSI_YIELD],
        .s = s,
        .d1 = h + 0.5 * s,
        .d2 = h - 0.5 * s,
        .d1_per_s = h_per_s + 0.5,
        .d2_per_s = h_per_s - 0.5,
    };
    const double asset = terms->forward * terms->discount;
    if (payoff == VSI_VANILLA) {
        greeks[VS_GREEK_PRICE] = terms->discount * terms->intrinsic +
                                 time_value_of(terms->discount * terms->lesser, fabs(x), s);
        vanilla_greeks(&g, asset, in[VSI_STRIKE] * terms->discount, greeks);
    } else {
        const bool pays_asset = payoff == VSI_ASSET_OR_NOTHING;
        binary_greeks(&g, pays_asset, pays_asset ? asset : terms->discount, greeks);
    }
}

vs_status vsi_european_value(const vsi_european *option, const vsi_request *request, double *greeks)
{
    double all[VSI_GREEKS];
    forward_terms terms;
    bool valid = find_terms(option, false, &terms);
    if (valid) {
        all_greeks(option, &terms, request->payoff, all);
        if (request->futures)
            all[VS_GREEK_RHO] = -option->inputs[VSI_TIME] * all[VS_GREEK_PRICE];
    }
    for (size_t g = 0; valid && g < request->greek_count; g++)
        valid = !isnan(all[g]);
    for (size_t g = 0; g < request->greek_count; g++)
        greeks[g] = valid ? all[g] + 0.0 : NAN; /* the sum turns -0.0 into 0 */
    return valid ? VS_OK : VS_ERROR_INVALID_INPUT;
}

/* Whether a time value is nothing but the rounding of the inputs. */
static bool is_at_intrinsic(const vsi_european *option, const forward_terms *terms,
                            double time_value)
{
    const double *in = option->inputs;
    if (terms->intrinsic == 0.0 || time_value == 0.0)
        return time_value == 0.0;
    const double exponents = (fabs(in[VSI_RATE]) + fabs(in[VSI_YIELD])) * in[VSI_TIME];
    if (fabs(time_value) > (2.0 + fmin(exponents, 1500.0)) * DBL_EPSILON * terms->ceiling)
        return false;
    if (time_value < 0.0 || exponents > 0.0 || in[VSI_TIME] == 0.0)
        return true;
    /* Without rates the subtraction is exact, and only a decimal quote has been rounded. */
    return nearbyint(in[VSI_QUOTE] * 1e8) / 1e8 == in[VSI_QUOTE];
}

vs_status vsi_european_implied_vol(const vsi_european *option, double *vol)
{
    const double *in = option->inputs;
    forward_terms terms;
    *vol = NAN;
    if (!find_terms(option, true, &terms))
        return VS_ERROR_INVALID_INPUT;
    const double price = in[VSI_QUOTE] / terms.discount;
    const double time_value = price - terms.intrinsic, headroom = terms.ceiling - price;
    if (is_at_intrinsic(option, &terms, time_value)) {
        *vol = 0.0;
        return VS_OK;
    }
    if (time_value < 0.0)
        return VS_ERROR_BELOW_INTRINSIC;
    const bool exact = in[VSI_RATE] == 0.0 && in[VSI_YIELD] == 0.0;
    if (headroom <= (exact ? 0.0 : 2.0 * DBL_EPSILON * terms.ceiling) || in[VSI_TIME] == 0.0 ||
        terms.lesser == 0.0)
        return VS_ERROR_ABOVE_UPPER_BOUND;
    const double x = fabs(log_moneyness(&terms, in[VSI_STRIKE]));
    *vol = vsi_deviation_between_bounds(x, time_value, headroom) / sqrt(in[VSI_TIME]);
    return isnan(*vol) ? VS_ERROR_NOT_CONVERGED : VS_OK;
}

static vs_status explain_input(const vsi_european *option, bool quote_is_price, bool futures)
{
    const double *in = option->inputs;
    const char *underlying = futures ? "forward" : "spot";
    const char *const names[] = {
        underlying, "strike", "time", quote_is_price ? "price" : "vol", "rate", "dividend_yield"};
    const char *const domains[] = {"positive and ",
                                   "zero or more, and ",
                                   "zero or more, and ",
                                   quote_is_price ? "" : "zero or more, and ",
                                   "",
                                   ""};
    const vsi_input bad = first_bad_input(option, quote_is_price);
    VSI_REQUIRE_KIND(option->kind);
    VSI_REQUIRE(bad == VSI_INPUTS, "%s must be %sfinite, not %g", names[bad], domains[bad],
                in[bad]);
    return VSI_FAIL(VS_ERROR_INVALID_INPUT,
                    "%s %g and strike %g at rate %g and yield %g over time %g leave the range of "
                    "a double",
                    underlying, in[VSI_UNDERLYING], in[VSI_STRIKE], in[VSI_RATE], in[VSI_YIELD],
                    in[VSI_TIME]);
}

/* Six digits, or as many more as it takes to tell a bound from the price. */
static int digits_to_tell_apart(double bound, double price)
{
    const double closeness = fabs(bound) / fabs(bound - price);
    return closeness > 1e4 && bound != price ? (int)fmin(log10(closeness) + 3.0, 17.0) : 6;
}

vs_status vsi_european_explain(const vsi_european *option, bool quote_is_price, bool futures,
                               vs_status status)
{
    const double price = option->inputs[VSI_QUOTE];
    forward_terms terms;
    if (status == VS_ERROR_INVALID_INPUT || !find_terms(option, quote_is_price, &terms))
        return explain_input(option, quote_is_price, futures);
    if (status == VS_ERROR_NOT_CONVERGED)
        return VSI_FAIL(status, "no volatility was found for price %.15g", price);
    const bool below = status == VS_ERROR_BELOW_INTRINSIC;
    const bool expired = option->inputs[VSI_TIME] == 0.0;
    const double bound = terms.discount * (below || expired ? terms.intrinsic : terms.ceiling);
    return VSI_FAIL(status, "price %.15g is %s of %.*g%s", price,
                    below ? "below its intrinsic value" : "at or above its upper bound",
                    digits_to_tell_apart(bound, price), bound, expired ? ", at expiry" : "");
}
