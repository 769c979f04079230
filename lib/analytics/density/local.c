/* The density, its tails and the option price at one place. */
#include "analytics/density.h"

#include "pricing/normal.h"
#include "pricing/normalised.h"

#include <math.h>

/* Beyond e^this, or its inverse, a product with a density may overflow or underflow. */
#define SAFE_EXPONENT 200.0

/* A tail below e^this is none where the smile stops. */
#define LOG_NO_TAIL (-27.0)

/* N(-d) + N'(d) tilt, and its complement. */
static void split_at(double d, double tilt, double *below, double *above)
{
    const double small = vsi_normal_cdf(-fabs(d)), shift = vsi_normal_pdf(d) * tilt;
    *below = (d > 0.0 ? small : 1.0 - small) + shift;
    *above = (d > 0.0 ? 1.0 - small : small) - shift;
}

/* The derivative of Black's put price in the strike, along the smile. */
vsi_tails vsi_tails_of(double k, vsi_variance variance)
{
    const double s = sqrt(variance.w), tilt = variance.slope / (2.0 * s);
    vsi_tails tails;
    split_at(-k / s - 0.5 * s, tilt, &tails.below.mass, &tails.above.mass);
    split_at(-k / s + 0.5 * s, tilt, &tails.below.share, &tails.above.share);
    return tails;
}

/* Whether a smile that is not defined at k has used up its probability before it. */
static bool is_exhausted(const vs_density *density, double k)
{
    const vsi_wing *wing = k < density->centre ? &density->left : &density->right;
    return density->smile->extrapolation != VS_EXTRAPOLATION_NONE &&
           wing->log_leftover < LOG_NO_TAIL;
}

/* g N'(d2) / sqrt(w), with Durrleman's g, times e^(power k). */
static double analytic_at(const vs_density *density, double k, double power)
{
    vsi_variance variance;
    if (!vsi_smile_variance(density->smile, k, &variance))
        return is_exhausted(density, k) ? 0.0 : NAN;
    const double s = sqrt(variance.w), bell = vsi_normal_pdf(-k / s + (power - 0.5) * s);
    return bell > 0.0 ? vsi_density_factor(k, variance) * bell / s : 0.0;
}

double vsi_density_at(const vs_density *density, double k)
{
    return density->step > 0.0 ? vsi_butterfly_at(density, k) : analytic_at(density, k, 0.0);
}

double vsi_density_option(const vs_density *density, double k)
{
    vsi_variance variance;
    if (!vsi_smile_variance(density->smile, k, &variance))
        return is_exhausted(density, k) ? 0.0 : NAN;
    return vsi_normalised_price(k, sqrt(variance.w));
}

vsi_weight vsi_density_fill(const vs_density *density, double low, double high,
                            vsi_node nodes[VSI_PANEL_NODES])
{
    vsi_weight total = {0.0, 0.0};
    for (size_t i = 0; i < VSI_PANEL_NODES; i++) {
        const double k = low + (high - low) * density->abscissas[i];
        const double width = (high - low) * density->weights[i], excess = expm1(k);
        const double mass = width * vsi_density_at(density, k);
        const double share = k > SAFE_EXPONENT ? width * analytic_at(density, k, 1.0)
                                               : mass * (k > -1.0 ? 1.0 + excess : exp(k));
        const bool defined = isfinite(mass) && isfinite(share);
        nodes[i] = (vsi_node){k, excess, {defined ? mass : 0.0, defined ? share : 0.0}};
        total.mass += nodes[i].weight.mass;
        total.share += nodes[i].weight.share;
    }
    return total;
}

size_t vsi_density_panel(const vs_density *density, double k)
{
    size_t low = 0, high = density->edge_count - 1;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(density->edges[middle].k <= k ? &low : &high) = middle;
    }
    return low;
}

/* The edge at k, if rounding could put k on the wrong side of a kink or of the smile's end. */
static const vsi_edge *sharp_edge_at(const vs_density *density, double k)
{
    const size_t panel = vsi_density_panel(density, k);
    for (size_t i = panel; i <= panel + 1; i++) {
        const vsi_edge *edge = &density->edges[i];
        const bool sharp = edge->point_mass != 0.0 || i == 0 || i + 1 == density->edge_count;
        if (sharp && fabs(k - edge->k) <= density->nudge)
            return edge;
    }
    return NULL;
}

bool vsi_density_tails(const vs_density *density, double k, vsi_tails *tails)
{
    const vsi_weight none = {0.0, 0.0}, all = {1.0, 1.0};
    *tails = k < density->centre ? (vsi_tails){none, all} : (vsi_tails){all, none};
    if (isinf(k))
        return true;
    if (density->step > 0.0)
        return vsi_butterfly_tails(density, k, tails) || is_exhausted(density, k);
    const vsi_edge *edge = sharp_edge_at(density, k);
    vsi_variance variance;
    if (edge != NULL)
        *tails = edge->tails;
    else if (vsi_smile_variance(density->smile, k, &variance))
        *tails = vsi_tails_of(k, variance);
    else
        return is_exhausted(density, k);
    return true;
}
