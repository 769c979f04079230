/* The variance swap as a strip of out-of-the-money options: 2/T times the integral of price / K^2.
 */
#include <volsmile/variance.h>

#include "analytics/density.h"
#include "core/error.h"
#include "pricing/normalised.h"

/* The undiscounted out-of-the-money price over its strike. A put is a call with k mirrored, which
 * keeps it from underflowing. */
static double price_over_strike(const vs_density *density, double k)
{
    vsi_variance variance;
    if (!vsi_smile_variance(density->smile, k, &variance))
        return 0.0;
    const double price = vsi_normalised_price(fabs(k), sqrt(variance.w));
    return k > 0.0 ? price * exp(-k) : price;
}

static double integrate_panel(const vs_density *density, double low, double high)
{
    double sum = 0.0;
    for (size_t i = 0; i < VSI_PANEL_NODES; i++)
        sum += density->weights[i] *
               price_over_strike(density, low + (high - low) * density->abscissas[i]);
    return (high - low) * sum;
}

/* On the right the integrand falls like e^-k, however wide the density and its panels are. */
static double integrate_strip(const vs_density *density, double low, double high)
{
    double sum = 0.0;
    for (size_t i = 0; i + 1 < density->edge_count; i++) {
        const double end = fmin(high, density->edges[i + 1].k);
        for (double from = fmax(low, density->edges[i].k); from < end;) {
            const double to = from < 0.0 ? end : fmin(end, 2.0 * from + 2.0);
            sum += integrate_panel(density, from, to);
            from = to;
        }
    }
    return sum;
}

vs_status vsi_density_variance_swap(const vs_density *density, double lower, double upper,
                                    double *variance)
{
    *variance = NAN;
    double low, high;
    VSI_TRY(vsi_density_range(density, lower, upper, &low, &high));
    const double strip = integrate_strip(density, low, high);
    const double first = vsi_density_first(density), last = vsi_density_last(density);
    const double size = fmax(strip, 1e-3 * density->scale * density->scale);
    if (low < first - density->nudge)
        VSI_TRY(vsi_density_check_wing(density, &density->left,
                                       log(fmax(-first, density->scale) / size), "variance swap"));
    if (high > last + density->nudge)
        VSI_TRY(vsi_density_check_wing(density, &density->right,
                                       log(fmin(fmax(last, density->scale), 1.0) / size),
                                       "variance swap"));
    const double rate = 2.0 * strip / density->smile->market.time;
    if (!isfinite(rate))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the variance per year is beyond a double");
    *variance = rate;
    return VS_OK;
}

vs_status vs_smile_variance_swap(const vs_smile *smile, double lower, double upper,
                                 double *variance)
{
    VSI_RESET_OUTPUT(variance, NAN);
    VSI_REQUIRE_POINTER(smile);
    vs_density density;
    vs_status status = vsi_density_build(smile, &density);
    if (status == VS_OK)
        status = vsi_density_variance_swap(&density, lower, upper, variance);
    vsi_density_clear(&density);
    return status;
}
