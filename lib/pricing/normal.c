#include "pricing/normal.h"

#include "core/memory.h"
#include "simd/coefficients.h"

#include <math.h>
#include <stdbool.h>

/* Beyond this N'(x) is 0, and its reciprocal infinite. */
#define GREATEST_X 40.0

/* exp(sign x^2 / 2). The square of x's leading bits is exact, and the rest is small. */
static double exp_half_square(double sign, double x)
{
    if (fabs(x) > GREATEST_X)
        return sign > 0.0 ? INFINITY : 0.0;
    const double head = (float)x, rest = sign * 0.5 * (x - head) * (x + head);
    return exp(sign * 0.5 * head * head) * (1.0 + rest * (1.0 + rest * (0.5 + rest / 6.0)));
}

double vsi_normal_pdf(double x)
{
    return VSI_INVERSE_SQRT_TWO_PI * exp_half_square(-1.0, x);
}

static double polynomial(double x, const double *terms, size_t count)
{
    const double square = x * x;
    double parts[2] = {0.0, 0.0};
    for (size_t i = count; i > 0; i--)
        parts[(i - 1) % 2] = parts[(i - 1) % 2] * square + terms[i - 1];
    return parts[0] + x * parts[1];
}

/* For x >= -VSI_MILLS_SHIFT: the approximation of simd/elementary.h. */
static double upper_mills_ratio(double x)
{
    if (x > 1e9)
        return 1.0 / x;
    const double shifted = x + VSI_MILLS_SHIFT;
    const double top = polynomial(shifted, vsi_mills_top, VSI_LENGTH(vsi_mills_top));
    const double bottom = polynomial(shifted, vsi_mills_bottom, VSI_LENGTH(vsi_mills_bottom));
    return bottom / (x * bottom + top);
}

double vsi_mills_ratio(double x)
{
    if (x < -VSI_MILLS_SHIFT)
        return VSI_SQRT_TWO_PI * exp_half_square(1.0, x) - upper_mills_ratio(-x);
    return upper_mills_ratio(x);
}

double vsi_normal_cdf(double x)
{
    /* The C library is exact at 0, but rounding its argument costs x^2 units in the lower tail. */
    if (x > -1.5)
        return 0.5 * erfc(-x * M_SQRT1_2);
    return vsi_normal_pdf(x) * upper_mills_ratio(-x);
}

double vsi_normal_log_cdf(double x)
{
    if (x > 0.0)
        return log1p(-vsi_normal_cdf(-x));
    return log(upper_mills_ratio(-x)) - 0.5 * x * x - VSI_LOG_SQRT_TWO_PI;
}

/* For 0 < probability <= 1/2: Polya's approximation, with its factor of pi/2 rising to 2 in the
 * tail, then Halley's steps. */
static double lower_quantile(double probability)
{
    const double offset = probability - 0.5, target = log(probability);
    const bool central = probability > 0.25;
    const double depth =
        central ? -log1p(-4.0 * offset * offset) : -log(4.0 * probability * (1.0 - probability));
    double x = -sqrt(depth * (M_PI_2 + 0.2 * depth) / (1.0 + 0.1 * depth));
    for (int i = 0; i < 2; i++) {
        if (central) {
            const double step = (offset - 0.5 * erf(x * M_SQRT1_2)) / vsi_normal_pdf(x);
            x += step / (1.0 - 0.5 * step * x);
        } else {
            const double ratio = upper_mills_ratio(-x);
            const double step =
                (target + 0.5 * x * x - log(VSI_INVERSE_SQRT_TWO_PI * ratio)) * ratio;
            x += step / (1.0 - 0.5 * step * (x + 1.0 / ratio));
        }
    }
    return x;
}

double vsi_normal_quantile(double probability)
{
    const double tail = probability > 0.5 ? 1.0 - probability : probability;
    if (!(tail >= 0.0))
        return NAN;
    return copysign(tail == 0.0 ? INFINITY : lower_quantile(tail), probability - 0.5);
}
