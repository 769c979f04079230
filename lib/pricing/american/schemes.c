/* The collocation and quadrature schemes, and which of them a put needs. */
#include "pricing/american/boundary.h"

#include "core/memory.h"
#include "numeric/quadrature.h"

#include <math.h>

/* Chebyshev extrema, without the one at expiry, where the boundary is known. */
static void set_nodes(vsi_scheme *scheme, size_t count)
{
    scheme->node_count = count;
    for (size_t i = 0; i < count; i++) {
        const double x = cos(M_PI * (double)i / (double)count);
        scheme->nodes[i] = 0.5 * (1.0 + x);
        scheme->basis[0][i] = 1.0;
        scheme->basis[1][i] = x;
    }
    for (size_t k = 2; k < count; k++) {
        for (size_t i = 0; i < count; i++)
            scheme->basis[k][i] =
                2.0 * scheme->basis[1][i] * scheme->basis[k - 1][i] - scheme->basis[k - 2][i];
    }
}

/* Gauss rules in y, with u/t = y^2 (2 - y^2): the square roots at both ends become smooth. */
static void add_points(vsi_scheme *scheme, size_t count, double low, double high)
{
    double points[VSI_MAX_GAUSS_ORDER], weights[VSI_MAX_GAUSS_ORDER];
    vsi_gauss_legendre(count, low, high, points, weights);
    for (size_t i = 0; i < count; i++) {
        const double y = points[i];
        const size_t j = scheme->point_count++;
        scheme->earlier[j] = 1.0 - y * y;
        scheme->lags[j] = y * y * (2.0 - y * y);
        scheme->inverse_root_lags[j] = 1.0 / sqrt(scheme->lags[j]);
        scheme->weights[j] = 4.0 * y * scheme->earlier[j] * weights[i];
    }
}

vsi_schemes *vsi_schemes_create(void)
{
    static const size_t node_counts[VSI_SCHEME_COUNT] = {8, 12, 16, VSI_MAX_NODES};
    vsi_schemes *schemes = vsi_allocate_zeroed(1, sizeof *schemes);
    if (!schemes)
        return NULL;
    for (size_t level = 0; level < VSI_SCHEME_COUNT; level++) {
        vsi_scheme *scheme = &schemes->levels[level];
        set_nodes(scheme, node_counts[level]);
        if (scheme->node_count < VSI_MAX_NODES) {
            add_points(scheme, scheme->node_count, 0.0, 1.0);
        } else {
            add_points(scheme, VSI_MAX_POINTS / 2, 0.0, 0.5);
            add_points(scheme, VSI_MAX_POINTS / 2, 0.5, 1.0);
        }
    }
    vsi_gauss_legendre(VSI_PANEL_POINTS, 0.0, 1.0, schemes->panel_points, schemes->panel_weights);
    return schemes;
}

/* The error grows with the interest at stake, with the drift in deviations, and where a yield a
 * little above the rate bends the boundary sharply. */
size_t vsi_scheme_level(const vsi_put *put, double unit)
{
    static const double most_at_stake[VSI_SCHEME_COUNT - 1] = {0.06, 0.25, 0.8};
    static const double most_drift[VSI_SCHEME_COUNT - 1] = {1.5, 2.5, 4.0};
    const double deviation = put->deviation;
    const bool bends = put->yield > put->rate && put->yield < put->rate * exp(2.0 * deviation);
    /* A call whose spot is more strikes than this is exercised, and then any scheme is exact. */
    const double deepest =
        fmax(put->yield / put->rate, 1.0) * (1.0 + 4.0 * deviation * (1.0 + deviation));
    const double at_stake =
        fmax(fabs(put->rate), -put->yield) * fmin(unit, deepest) * (bends ? 4.0 : 1.0);
    const double drift = fabs(put->rate - put->yield) / deviation + 0.5 * deviation;
    size_t level = vsi_put_has_two_boundaries(put) ? 2 : 0;
    while (level < VSI_SCHEME_COUNT - 1 &&
           (at_stake > most_at_stake[level] || drift > most_drift[level]))
        level++;
    return level;
}
