/* Solving for one boundary. The paper iterates a fixed point; Newton's method on the same integral
 * equation needs two or three passes. */
#include "pricing/american/boundary.h"

#include "pricing/american/kernel/kernel.h"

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

bool vsi_boundary_refine(vsi_boundary *boundary, double tolerance)
{
    const size_t count = boundary->scheme->node_count;
    double taken[VSI_MAX_NODES] = {0.0};
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        double excess[VSI_MAX_NODES];
        const vsi_move size = vsi_american_kernel()->newton_step(boundary, excess);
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
