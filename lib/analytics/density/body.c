#include "analytics/density/body.h"

#include <math.h>

/* Less negative probability than this may be rounding. */
#define LEAST_NEGATIVE 1e-9

vsi_weight vsi_outer_tail(const vsi_edge *edge, double direction)
{
    if (direction > 0.0)
        return edge->tails.above;
    const double mass = edge->point_mass, share = mass != 0.0 ? mass * exp(edge->k) : 0.0;
    return (vsi_weight){edge->tails.below.mass - mass, edge->tails.below.share - share};
}

bool vsi_has_turned(const vsi_edge *edge, double direction)
{
    const vsi_weight tail = vsi_outer_tail(edge, direction);
    const double fall = direction > 0.0 ? tail.mass : tail.share;
    return fall < 0.0 || (fall == 0.0 && tail.mass + tail.share > 0.0);
}

/* The first edge beyond the quotes where the wing turns. Rounding, or a butterfly that reaches
 * below a price of 0, also turns a sound wing, so there must be negative probability further out.
 */
static size_t end_of_body(const vs_density *density, size_t centre, double direction)
{
    const bool right = direction > 0.0;
    const size_t end = right ? density->edge_count - 1 : 0;
    const double strike = right ? density->smile->max_strike : density->smile->min_strike;
    const double quoted =
        isnan(strike) ? density->centre : log(strike / vsi_density_forward(density));
    size_t turn = end;
    double least = INFINITY;
    for (size_t i = centre; i != end;) {
        i = right ? i + 1 : i - 1;
        const vsi_edge *edge = &density->edges[i];
        if (turn == end && direction * (edge->k - quoted) > density->nudge &&
            vsi_has_turned(edge, direction))
            turn = i;
        if (turn == end)
            continue;
        const double mass = vsi_outer_tail(edge, direction).mass;
        if (mass < -LEAST_NEGATIVE || mass > least + LEAST_NEGATIVE)
            return turn;
        least = fmin(least, mass);
    }
    return end;
}

vsi_body vsi_density_body(const vs_density *density)
{
    const size_t centre = vsi_density_panel(density, density->centre);
    return (vsi_body){end_of_body(density, centre, -1.0), centre,
                      end_of_body(density, centre, 1.0)};
}
