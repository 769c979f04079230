/* Solving for one boundary. The paper iterates a fixed point; Newton's method on the same integral
 * equation needs two or three passes. */
#include "pricing/american/boundary.h"

#include "pricing/american/integrals.h"

#include <math.h>

enum {
    MAX_PASSES = 40
};

double vsi_boundary_at(const vsi_boundary *boundary, double root_time)
{
    const double x = 2.0 * root_time - 1.0;
    double next = 0.0, after = 0.0;
    for (size_t k = boundary->scheme->node_count - 1; k > 0; k--) {
        const double term = boundary->series[k] - after + 2.0 * x * next;
        after = next;
        next = term;
    }
    return boundary->start +
           boundary->put.deviation * root_time * (boundary->series[0] - after + x * next);
}

/* The discrete cosine transform, with the value at expiry that makes the series one term shorter.
 */
void vsi_boundary_interpolate(vsi_boundary *boundary, const double *values)
{
    const vsi_scheme *scheme = boundary->scheme;
    const size_t count = scheme->node_count; /* even */
    double at_expiry = 0.5 * values[0];
    for (size_t i = 0; i < count; i += 2)
        at_expiry += values[i + 1] - values[i];
    for (size_t k = 0; k < count; k++) {
        double sum = (k % 2 == 0 ? at_expiry : -at_expiry) - 0.5 * values[0];
        for (size_t i = 0; i < count; i++)
            sum += values[i] * scheme->basis[k][i];
        boundary->series[k] = sum * (k == 0 ? 1.0 : 2.0) / (double)count;
    }
}

/* Solves the linearised equations for the series' excess over its solution. Eliminates column by
 * column with pivoting, since the columns are what lies contiguous. */
static void solve_linear(size_t count, vsi_linearised *system, double *excess)
{
    double(*columns)[VSI_MAX_NODES] = system->columns, *right = system->residuals;
    double multipliers[VSI_MAX_NODES];
    size_t pivots[VSI_MAX_NODES];
    bool used[VSI_MAX_NODES] = {false};
    for (size_t k = 0; k < count; k++) {
        size_t pivot = 0;
        double largest = -1.0;
        for (size_t i = 0; i < count; i++) {
            const double size = used[i] ? -1.0 : fabs(columns[k][i]);
            pivot = size > largest ? i : pivot;
            largest = size > largest ? size : largest;
        }
        used[pivot] = true;
        pivots[k] = pivot;
        const double inverse = 1.0 / columns[k][pivot];
        for (size_t i = 0; i < count; i++)
            multipliers[i] = columns[k][i] * inverse;
        multipliers[pivot] = 1.0 - inverse;
        for (size_t j = k + 1; j <= count; j++) {
            double *column = j < count ? columns[j] : right;
            const double lead = column[pivot];
            for (size_t i = 0; i < count; i++)
                column[i] -= multipliers[i] * lead;
        }
    }
    for (size_t k = 0; k < count; k++)
        excess[k] = right[pivots[k]];
}

typedef struct move {
    double in_series;   /* the largest change in g at a node */
    double in_boundary; /* the same in w g; NaN if the step is not finite */
} move;

static move measure(const vsi_scheme *scheme, const double *step)
{
    double changes[VSI_MAX_NODES] = {0.0}, total = 0.0;
    for (size_t k = 0; k < scheme->node_count; k++) {
        for (size_t i = 0; i < scheme->node_count; i++)
            changes[i] += step[k] * scheme->basis[k][i];
    }
    move size = {0.0, 0.0};
    for (size_t i = 0; i < scheme->node_count; i++) {
        const double change = fabs(changes[i]), weighted = change * scheme->nodes[i];
        size.in_series = change > size.in_series ? change : size.in_series;
        size.in_boundary = weighted > size.in_boundary ? weighted : size.in_boundary;
        total += change;
    }
    return isfinite(total) ? size : (move){NAN, NAN};
}

bool vsi_boundary_refine(vsi_boundary *boundary, double tolerance)
{
    const size_t count = boundary->scheme->node_count;
    double taken[VSI_MAX_NODES] = {0.0};
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        vsi_linearised system;
        double excess[VSI_MAX_NODES];
        vsi_linearise(boundary, &system);
        solve_linear(count, &system, excess);
        const move size = measure(boundary->scheme, excess);
        if (isnan(size.in_boundary)) {
            /* The last step left the equation's domain: take half of it back. */
            if (pass == 0)
                return false;
            for (size_t k = 0; k < count; k++) {
                taken[k] *= 0.5;
                boundary->series[k] += taken[k];
            }
            continue;
        }
        const double damping = size.in_series > 1.0 ? 1.0 / size.in_series : 1.0;
        for (size_t k = 0; k < count; k++) {
            taken[k] = damping * excess[k];
            boundary->series[k] -= taken[k];
        }
        if (size.in_boundary < tolerance)
            return true;
    }
    return false;
}
