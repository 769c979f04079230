#include "pricing/normal.h"

#include <math.h>

double vsi_normal_pdf(double x)
{
    return VSI_INVERSE_SQRT_TWO_PI * exp(-0.5 * x * x);
}

double vsi_normal_cdf(double x)
{
    return 0.5 * erfc(-x * M_SQRT1_2);
}

double vsi_mills_ratio(double x)
{
    if (x < 8.0)
        return vsi_normal_cdf(-x) / vsi_normal_pdf(x);
    /* Laplace's continued fraction. */
    double tail = x;
    for (int n = 20; n > 0; n--)
        tail = x + n / tail;
    return 1.0 / tail;
}

double vsi_normal_log_cdf(double x)
{
    if (x > 0.0)
        return log1p(-vsi_normal_cdf(-x));
    return log(vsi_mills_ratio(-x)) - 0.5 * x * x - VSI_LOG_SQRT_TWO_PI;
}

double vsi_normal_quantile(double probability)
{
    if (probability > 0.5)
        return -vsi_normal_quantile(1.0 - probability);
    if (!(probability > 0.0))
        return probability == 0.0 ? -INFINITY : NAN;
    const double target = log(probability);
    double x = -sqrt(-2.0 * log(2.0 * probability));
    for (int step = 0; step < 7; step++)
        x -= (vsi_normal_log_cdf(x) - target) * vsi_mills_ratio(-x);
    return x;
}
