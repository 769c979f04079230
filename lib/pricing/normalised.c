#include "pricing/normalised.h"

#include "pricing/normal.h"

#include <math.h>

/* The price over its derivative in s, for a = |k| / s and t = s / 2. */
static double price_over_vega(double a, double t)
{
    if (t > 1e-3 * fmax(a, 1.0))
        return vsi_mills_ratio(a - t) - vsi_mills_ratio(a + t);
    if (a > 50.0) {
        const double u = 1.0 / (a * a);
        return 2.0 * t * u * (1.0 + t * t * u - u * (3.0 - u * (15.0 - 105.0 * u)));
    }
    const double first = 1.0 - a * vsi_mills_ratio(a);
    return 2.0 * t * (first + t * t * ((a * a + 3.0) * first - 1.0) / 6.0);
}

static double log_vega(double k, double s)
{
    const double d = fabs(k) / s - 0.5 * s;
    return fmin(k, 0.0) - 0.5 * d * d - VSI_LOG_SQRT_TWO_PI;
}

double vsi_normalised_log_price(double k, double s)
{
    if (!(s > 0.0) || isnan(k))
        return s == 0.0 && !isnan(k) ? -INFINITY : NAN;
    const double a = fabs(k) / s, t = 0.5 * s;
    if (t - a > 1.0)
        return fmin(k, 0.0) +
               log1p(-vsi_normal_pdf(t - a) * (vsi_mills_ratio(t - a) + vsi_mills_ratio(t + a)));
    return log_vega(k, s) + log(price_over_vega(a, t));
}

double vsi_normalised_price(double k, double s)
{
    return exp(vsi_normalised_log_price(k, s));
}

double vsi_normalised_deviation_from_log(double k, double log_price)
{
    const double excess = fmin(k, 0.0) - log_price;
    if (!(excess > 0.0) || !isfinite(k))
        return NAN;
    if (excess == INFINITY)
        return 0.0;
    /* The logarithm is concave in s, so Newton's steps rise to the root from this lower bound. */
    const double d = sqrt(2.0 * excess);
    double s = fmax(2.0 * fabs(k) / (d + sqrt(d * d + 2.0 * fabs(k))), 2.5 * exp(-excess));
    for (int i = 0; i < 100; i++) {
        const double value = vsi_normalised_log_price(k, s);
        const double step = (log_price - value) * exp(fmin(value - log_vega(k, s), 700.0));
        s += step;
        if (!(step > 1e-10 * s))
            break;
    }
    return s;
}

double vsi_normalised_deviation(double k, double price)
{
    return vsi_normalised_deviation_from_log(k, log(price));
}
