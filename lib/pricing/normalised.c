#include "pricing/normalised.h"

#include "pricing/kernel/kernel.h"
#include "pricing/normal.h"

#include <math.h>

/* The edges of the kernel's domain. */
#define GREATEST_POINT 1e11
#define GREATEST_X 600.0
#define LEAST_PRICE 1e-305

enum {
    MAX_NEWTON_STEPS = 100
};

/* Symbols as in kernel/formula.h, for s > 0. */
static vsi_price_per_vega price_per_vega(double x, double s, double *near)
{
    const double a = isinf(x) ? x : x / s;
    *near = isinf(a) ? a : a - 0.5 * s;
    if (a < GREATEST_POINT && s < GREATEST_POINT)
        return vsi_scalar_kernel()->price_per_vega(a, s);
    /* Out here R(z) is 1/z, and the ratio is lost beside N'(near) in any case. */
    if (*near < 0.0)
        return (vsi_price_per_vega){0.0, true};
    return (vsi_price_per_vega){isinf(a) ? 0.0 : s / (a + 0.5 * s) * vsi_mills_ratio(*near), false};
}

/* The log of the price, or from above of the headroom. */
static double log_part(vsi_price_per_vega price, double near)
{
    return log(VSI_INVERSE_SQRT_TWO_PI * price.ratio) - 0.5 * near * near;
}

double vsi_normalised_price(double k, double s)
{
    if (!(s > 0.0) || isnan(k))
        return s == 0.0 && !isnan(k) ? 0.0 : NAN;
    double near;
    const vsi_price_per_vega price = price_per_vega(fabs(k), s, &near);
    const double exponent = -0.5 * near * near, ratio = VSI_INVERSE_SQRT_TWO_PI * price.ratio;
    if (price.from_above)
        return (k < 0.0 ? exp(k) : 1.0) * (1.0 - ratio * exp(exponent));
    return ratio * exp(k < 0.0 ? exponent + k : exponent);
}

double vsi_normalised_log_price(double k, double s)
{
    if (!(s > 0.0) || isnan(k))
        return s == 0.0 && !isnan(k) ? -INFINITY : NAN;
    double near;
    const vsi_price_per_vega price = price_per_vega(fabs(k), s, &near);
    const double part = log_part(price, near);
    return (k < 0.0 ? k : 0.0) + (price.from_above ? log1p(-exp(part)) : part);
}

/* For what the kernel does not take. The log price is concave in s, so Newton's steps rise to the
 * root from a lower bound: the price is below both exp(-near^2 / 2) and s / sqrt(2 pi). */
static double deviation_by_newton(double x, double log_price)
{
    const double depth = M_SQRT2 * sqrt(-log_price);
    double s =
        fmax(2.0 * x / (depth + sqrt(depth * depth + 2.0 * x)), VSI_SQRT_TWO_PI * exp(log_price));
    /* The bound itself is exact at the money, and where the exponent is all that counts. */
    if (x == 0.0 && s < 1e-8)
        return s;
    if (depth > 1e9)
        return x / depth * (2.0 / (1.0 + sqrt(1.0 - x / log_price)));
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        double near;
        const vsi_price_per_vega price = price_per_vega(x, s, &near);
        /* From above the objective is the log of the headroom, which is concave too. */
        const double part = log_part(price, near);
        const double step =
            price.ratio * (price.from_above ? part - log(-expm1(log_price)) : log_price - part);
        s += step;
        if (!(fabs(step) > 1e-10 * s))
            return s;
    }
    return NAN;
}

/* The kernel's answer, or NaN. */
static double deviation_by_kernel(double x, double price, double headroom)
{
    if (x < GREATEST_X && price > LEAST_PRICE && headroom > LEAST_PRICE)
        return vsi_scalar_kernel()->deviation(x, price, headroom);
    return NAN;
}

double vsi_deviation_between_bounds(double x, double time_value, double headroom)
{
    const double width = time_value + headroom;
    const double s = deviation_by_kernel(x, time_value / width, headroom / width);
    if (!isnan(s))
        return s;
    return deviation_by_newton(x, headroom < time_value ? log1p(-headroom / width)
                                                        : log(time_value) - log(width));
}

double vsi_normalised_deviation(double k, double price)
{
    const double ceiling = k < 0.0 ? exp(k) : 1.0;
    if (!isfinite(k) || !(price > 0.0 && price < ceiling))
        return price == 0.0 && isfinite(k) ? 0.0 : NAN;
    return vsi_deviation_between_bounds(fabs(k), price, ceiling - price);
}

double vsi_normalised_deviation_from_log(double k, double log_price)
{
    const double relative = k < 0.0 ? log_price - k : log_price;
    if (!isfinite(k) || !(relative < 0.0))
        return NAN;
    if (isinf(relative))
        return 0.0;
    const double s = deviation_by_kernel(fabs(k), exp(relative), -expm1(relative));
    return isnan(s) ? deviation_by_newton(fabs(k), relative) : s;
}
