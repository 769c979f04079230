#include "smile/distribution.h"

#include "pricing/normalised.h"

double vsi_log_add(double a, double b)
{
    const double high = a > b ? a : b, low = a > b ? b : a;
    return low == -INFINITY ? high : high + log1p(exp(low - high));
}

double vsi_log_price(vs_kind kind, double k, double s)
{
    const double time_value = vsi_normalised_log_price(k, s);
    if (kind == vsi_kind_out_of_the_money(k))
        return time_value;
    return vsi_log_add(time_value, fmax(k, 0.0) + log(-expm1(-fabs(k))));
}

double vsi_log_digital(double d, double tilt)
{
    if (d < 0.0)
        return vsi_log_normal_pdf(d) + log(vsi_mills_ratio(-d) - tilt);
    return log1p(-vsi_normal_pdf(d) * (vsi_mills_ratio(d) + tilt));
}

/* With c = 1 for a call and -1 for a put, the tail is N(c d2) - c N'(d2) ds/dk, and the density is
 * N'(d2) g / s. The first gives the slope, and the second the curvature. */
bool vsi_variance_from_reading(double k, vsi_log_reading reading, vsi_variance *variance)
{
    const double sign = vsi_kind_out_of_the_money(k);
    const double s = vsi_normalised_deviation_from_log(k, reading.price);
    const double d2 = -k / s - 0.5 * s, log_pdf = vsi_log_normal_pdf(d2);
    const double tilt = vsi_mills_ratio(-sign * d2) - exp(reading.tail - log_pdf);
    *variance = (vsi_variance){s * s, 2.0 * s * sign * tilt, 0.0};
    const double g = s * exp(reading.density - log_pdf);
    variance->curvature = 2.0 * (g - vsi_density_factor(k, *variance));
    return vsi_variance_is_usable(*variance);
}
