#include "analytics/trading/view.h"

#include "core/error.h"
#include "core/memory.h"
#include "pricing/normal.h"

#include <stdlib.h>

void vs_view_free(vs_view *view)
{
    if (view != NULL) {
        vsi_free(view->points);
        vsi_free(view->parts);
    }
    vsi_free(view);
}

static vs_status deliver(vs_status status, vs_view **view)
{
    if (status != VS_OK) {
        vs_view_free(*view);
        *view = NULL;
    }
    return status;
}

static int by_price(const void *left, const void *right)
{
    const double a = ((const vsi_view_point *)left)->price;
    const double b = ((const vsi_view_point *)right)->price;
    return (a > b) - (a < b);
}

static vs_status set_points(vs_view *view, size_t count, const double *prices,
                            const double *densities)
{
    vsi_view_point *points = view != NULL ? vsi_allocate(count, sizeof *points) : NULL;
    if (points == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    *view = (vs_view){.count = count, .points = points};
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(isfinite(prices[i]) && prices[i] >= 0.0 && isfinite(densities[i]) &&
                        densities[i] >= 0.0,
                    "point %zu must be finite and not negative, not (%g, %g)", i, prices[i],
                    densities[i]);
        points[i] = (vsi_view_point){prices[i], densities[i]};
    }
    qsort(points, count, sizeof *points, by_price);
    for (size_t i = 1; i < count; i++)
        VSI_REQUIRE(points[i].price > points[i - 1].price, "price %g is given twice",
                    points[i].price);
    const double mass = vsi_view_tail(view, VS_CALL, 0.0).mass;
    VSI_REQUIRE(mass >= DBL_MIN && mass < INFINITY, "the densities enclose a mass of %g", mass);
    for (size_t i = 0; i < count; i++)
        points[i].density /= mass;
    return VS_OK;
}

vs_status vs_view_from_points(size_t count, const double *prices, const double *densities,
                              vs_view **view)
{
    VSI_RESET_OUTPUT(view, NULL);
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(count >= 2, "a view needs at least 2 points, not %zu", count);
    VSI_REQUIRE_POINTER(prices);
    VSI_REQUIRE_POINTER(densities);
    *view = vsi_allocate_zeroed(1, sizeof **view);
    return deliver(set_points(*view, count, prices, densities), view);
}

static vs_status set_parts(vs_view *view, size_t count, const double *weights, const double *means,
                           const double *vols, double time)
{
    vsi_view_part *parts = view != NULL ? vsi_allocate(count, sizeof *parts) : NULL;
    if (parts == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    *view = (vs_view){.count = count, .parts = parts};
    double total = 0.0;
    for (size_t i = 0; i < count; i++) {
        parts[i] = (vsi_view_part){weights[i], means[i], vols[i] * sqrt(time)};
        VSI_REQUIRE(weights[i] >= 0.0, "weights[%zu] must be 0 or more, not %g", i, weights[i]);
        VSI_REQUIRE(vsi_is_positive(means[i]), "means[%zu] must be positive and finite, not %g", i,
                    means[i]);
        VSI_REQUIRE(vsi_is_positive(parts[i].deviation),
                    "vols[%zu] must be positive and finite, not %g", i, vols[i]);
        total += weights[i];
    }
    VSI_REQUIRE(vsi_is_positive(total), "the weights add up to %g", total);
    for (size_t i = 0; i < count; i++)
        parts[i].weight /= total;
    return VS_OK;
}

vs_status vs_view_from_mixture(size_t count, const double *weights, const double *means,
                               const double *vols, double time, vs_view **view)
{
    VSI_RESET_OUTPUT(view, NULL);
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(count >= 1, "a mixture needs at least one part");
    VSI_REQUIRE_POINTER(weights);
    VSI_REQUIRE_POINTER(means);
    VSI_REQUIRE_POINTER(vols);
    VSI_REQUIRE_POSITIVE(time);
    *view = vsi_allocate_zeroed(1, sizeof **view);
    return deliver(set_parts(*view, count, weights, means, vols, time), view);
}

/* On the piece from `point` to the next. */
static double piece_at(const vsi_view_point *point, double price)
{
    const double share = (price - point[0].price) / (point[1].price - point[0].price);
    return (1.0 - share) * point[0].density + share * point[1].density;
}

static double d2_of(const vsi_view_part *part, double price)
{
    return log(part->mean / price) / part->deviation - 0.5 * part->deviation;
}

double vsi_view_pdf(const vs_view *view, double price)
{
    if (view->parts != NULL) {
        double sum = 0.0;
        for (size_t i = 0; i < view->count && price > 0.0; i++) {
            const vsi_view_part *part = &view->parts[i];
            sum += part->weight * vsi_normal_pdf(d2_of(part, price)) / price / part->deviation;
        }
        return sum;
    }
    size_t low = 0, high = view->count - 1;
    if (price < view->points[low].price || price > view->points[high].price)
        return 0.0;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(view->points[middle].price <= price ? &low : &high) = middle;
    }
    return piece_at(&view->points[low], price);
}

vsi_weight vsi_view_tail(const vs_view *view, vs_kind kind, double strike)
{
    vsi_weight tail = {0.0, 0.0};
    for (size_t i = 0; i < view->count && view->parts != NULL; i++) {
        const vsi_view_part *part = &view->parts[i];
        const double d2 = strike > 0.0 ? d2_of(part, strike) : INFINITY, sign = kind;
        tail.mass += part->weight * vsi_normal_cdf(sign * d2);
        tail.share += part->weight * part->mean * vsi_normal_cdf(sign * (d2 + part->deviation));
    }
    for (size_t i = 0; i + 1 < view->count && view->points != NULL; i++) {
        const vsi_view_point *point = &view->points[i];
        const double a = kind == VS_CALL ? fmax(point[0].price, strike) : point[0].price;
        const double b = kind == VS_PUT ? fmin(point[1].price, strike) : point[1].price;
        if (a >= b)
            continue;
        const double at_a = piece_at(point, a) * (b - a), at_b = piece_at(point, b) * (b - a);
        tail.mass += 0.5 * (at_a + at_b);
        tail.share += (at_a * (2.0 * a + b) + at_b * (a + 2.0 * b)) / 6.0;
    }
    return tail;
}

void vsi_view_span(const vs_view *view, double tail, double *lowest, double *highest)
{
    *lowest = view->points != NULL ? view->points[0].price : INFINITY;
    *highest = view->points != NULL ? view->points[view->count - 1].price : 0.0;
    for (size_t i = 0; i < view->count && view->parts != NULL; i++) {
        const vsi_view_part *part = &view->parts[i];
        if (part->weight <= 2.0 * tail)
            continue;
        const double s = part->deviation, reach = -s * vsi_normal_quantile(tail / part->weight);
        *lowest = fmin(*lowest, part->mean * exp(-0.5 * s * s - reach));
        *highest = fmax(*highest, fmin(part->mean * exp(-0.5 * s * s + reach), DBL_MAX));
    }
}
