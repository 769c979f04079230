#include <volsmile/black.h>
#include <volsmile/hull_white.h>

#include "core/error.h"
#include "pricing/normal.h"

typedef struct european {
    double spot, strike, time, rate, dividend_yield;
} european;

typedef struct variance_process {
    double variance, a, b, xi, rho;
} variance_process;

/* The sum of x^n / (n + order)!, which is e^x less its first terms, over x^order. The paper's
 * formulas are rewritten in these, so that they do not cancel as b T goes to 0. */
static double exp_tail(int order, double x)
{
    double inverse_factorial = 1.0, value = exp(x);
    for (int i = 1; i <= order; i++) {
        value = (value - inverse_factorial) / x;
        inverse_factorial /= i;
    }
    if (fabs(x) >= 1.0)
        return value;
    double sum = 1.0;
    for (int n = 18; n > 0; n--)
        sum = 1.0 + sum * x / (n + order);
    return sum * inverse_factorial;
}

/* The side whose price is all time value, and so keeps its digits. */
static vs_kind cheaper_kind(european option)
{
    const double carry = (option.rate - option.dividend_yield) * option.time;
    return log(option.spot / option.strike) + carry > 0.0 ? VS_PUT : VS_CALL;
}

static vs_status black_price(european option, double variance, double *price)
{
    return vs_black_scholes_price(cheaper_kind(option), option.spot, option.strike, option.time,
                                  sqrt(variance), option.rate, option.dividend_yield, price);
}

/* f1 xi of equation 8, or f2 xi^2 of equation 12 where rho is 0. */
static double correction(european option, variance_process process, double mean_variance)
{
    const double time = option.time, d = process.b * time, deviation = sqrt(mean_variance * time);
    const double d1 =
        (log(option.spot / option.strike) + (option.rate - option.dividend_yield) * time) /
            deviation +
        0.5 * deviation;
    const double d2 = d1 - deviation;
    const double height = option.spot * exp(-option.dividend_yield * time) * vsi_normal_pdf(d1);
    const double level = process.variance * time, drift = process.a * time * time;
    if (process.rho != 0.0) {
        const double covariance = level * (exp_tail(1, d) - exp_tail(2, d)) +
                                  drift * (exp_tail(2, d) - 2.0 * exp_tail(3, d));
        return -process.rho * process.xi * covariance * height * d2 / (2.0 * mean_variance);
    }
    const double spread = level * (4.0 * exp_tail(3, 2.0 * d) - exp_tail(2, d)) +
                          drift * (4.0 * exp_tail(4, 2.0 * d) - exp_tail(3, d) + exp_tail(4, d));
    return process.xi * process.xi * spread * height * sqrt(time) * (d1 * d2 - 1.0) /
           (4.0 * mean_variance * sqrt(mean_variance));
}

static vs_status biased_price(european option, variance_process process, double *price)
{
    VSI_REQUIRE(vsi_is_positive(option.time), "time must be positive and finite, not %g",
                option.time);
    VSI_REQUIRE(vsi_is_positive(process.variance), "variance must be positive and finite, not %g",
                process.variance);
    VSI_REQUIRE(process.a >= 0.0 && process.a < INFINITY,
                "a must be finite and not negative, not %g", process.a);
    VSI_REQUIRE(isfinite(process.b), "b must be finite, not %g", process.b);
    VSI_REQUIRE(process.xi >= 0.0 && process.xi < INFINITY,
                "xi must be finite and not negative, not %g", process.xi);
    VSI_REQUIRE(fabs(process.rho) <= 1.0, "rho must be from -1 to 1, not %g", process.rho);
    const double d = process.b * option.time;
    /* Equation 9. */
    const double mean_variance =
        process.variance * exp_tail(1, d) + process.a * option.time * exp_tail(2, d);
    if (!vsi_is_positive(mean_variance))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the mean variance comes to %g", mean_variance);
    VSI_TRY(black_price(option, mean_variance, price));
    *price += correction(option, process, mean_variance);
    if (!isfinite(*price))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the expansion overflows for these parameters");
    return VS_OK;
}

vs_status vs_hull_white_bias(double spot, double strike, double time, double variance, double rate,
                             double dividend_yield, double a, double b, double xi, double rho,
                             double *bias)
{
    VSI_RESET_OUTPUT(bias, NAN);
    const european option = {spot, strike, time, rate, dividend_yield};
    double biased, plain;
    VSI_TRY(biased_price(option, (variance_process){variance, a, b, xi, rho}, &biased));
    VSI_TRY(black_price(option, variance, &plain));
    *bias = biased - plain;
    return VS_OK;
}

vs_status vs_hull_white_implied_vol(double spot, double strike, double time, double variance,
                                    double rate, double dividend_yield, double a, double b,
                                    double xi, double rho, double *vol)
{
    VSI_RESET_OUTPUT(vol, NAN);
    const european option = {spot, strike, time, rate, dividend_yield};
    double price;
    VSI_TRY(biased_price(option, (variance_process){variance, a, b, xi, rho}, &price));
    if (price <= 0.0)
        return VSI_FAIL(VS_ERROR_BELOW_INTRINSIC,
                        "the expansion leaves no time value at strike %g: it is too far out",
                        strike);
    return vs_black_scholes_implied_vol(cheaper_kind(option), price, spot, strike, time, rate,
                                        dividend_yield, vol);
}
