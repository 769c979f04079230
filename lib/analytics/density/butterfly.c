/* The butterfly form (Pihlaja, equation 19). It is the analytic density, point masses included,
 * spread by a triangle that reaches one step to each side. Prices here are over the forward. */
#include "analytics/density.h"

#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>

enum {
    EDGES_TOWARDS_ZERO = 8 /* each a quarter of the one before */
};

/* So far out a step is lost in the rounding of the price, and spreads nothing. */
static bool is_far(const vs_density *density, double k)
{
    return k > 2.0 && k > log(1e4 * density->step);
}

static vs_density analytic_form(const vs_density *density)
{
    vs_density analytic = *density;
    analytic.step = 0.0;
    return analytic;
}

static double option_at(const vs_density *density, double strike)
{
    return strike > 0.0 ? vsi_density_option(density, log(strike)) : 0.0;
}

double vsi_butterfly_at(const vs_density *density, double k)
{
    if (is_far(density, k)) {
        const vs_density analytic = analytic_form(density);
        return vsi_density_at(&analytic, k);
    }
    const double strike = exp(k), step = density->step;
    const double time_value = option_at(density, strike - step) - 2.0 * option_at(density, strike) +
                              option_at(density, strike + step);
    const double intrinsic = fmax(step - fabs(strike - 1.0), 0.0);
    return strike * (time_value + intrinsic) / (step * step);
}

/* The tails from the mean of spreads over one step. For the ends of the mesh and beyond them. */
static bool outer_tails(const vs_density *density, double k, vsi_tails *tails)
{
    if (is_far(density, k)) {
        const vs_density analytic = analytic_form(density);
        return vsi_density_tails(&analytic, k, tails);
    }
    const double strike = exp(k), step = density->step, sign = k < 0.0 ? -1.0 : 1.0;
    double mass = 0.0, option = 0.0;
    for (size_t i = 0; i < VSI_PANEL_NODES; i++) {
        const double u = density->abscissas[i], high = strike + u * step, low = high - step;
        const double at_high = option_at(density, high) + fmax(sign * (1.0 - high), 0.0);
        const double at_low = option_at(density, low) + fmax(sign * (1.0 - low), 0.0);
        mass += density->weights[i] * sign * (at_low - at_high) / step;
        option += density->weights[i] * ((1.0 - u) * at_high + u * at_low);
    }
    if (isnan(mass))
        return false;
    const vsi_weight outer = {mass, strike * mass + sign * option};
    const vsi_weight inner = {1.0 - outer.mass, 1.0 - outer.share};
    *tails = k < 0.0 ? (vsi_tails){outer, inner} : (vsi_tails){inner, outer};
    return true;
}

static vsi_weight add(vsi_weight sum, double sign, vsi_weight more)
{
    return (vsi_weight){sum.mass + sign * more.mass, sum.share + sign * more.share};
}

bool vsi_butterfly_tails(const vs_density *density, double k, vsi_tails *tails)
{
    if (k < vsi_density_first(density) || k > vsi_density_last(density))
        return outer_tails(density, k, tails);
    const vsi_edge *edge = &density->edges[vsi_density_panel(density, k)];
    vsi_node nodes[VSI_PANEL_NODES];
    const vsi_weight part = vsi_density_fill(density, edge->k, k, nodes);
    *tails = (vsi_tails){add(edge->tails.below, 1.0, part), add(edge->tails.above, -1.0, part)};
    return true;
}

static int by_place(const void *left, const void *right)
{
    const double a = ((const vsi_edge *)left)->k, b = ((const vsi_edge *)right)->k;
    return (a > b) - (a < b);
}

/* The butterfly bends wherever one of its three strikes meets an edge of the analytic mesh. */
static size_t place_edges(const vs_density *density, vsi_edge *edges)
{
    const double step = density->step, floor = ldexp(step, -2 * EDGES_TOWARDS_ZERO);
    const double first = exp(vsi_density_first(density)), last = exp(vsi_density_last(density));
    const double margin = step * (1.0 + 1e-9) + density->nudge;
    const bool left_ends =
        density->left.end == VSI_WING_ENDS && isnan(option_at(density, 0.99 * first));
    const bool right_ends =
        density->right.end == VSI_WING_ENDS && isnan(option_at(density, 1.01 * last));
    const double lowest = log(left_ends ? first + margin : fmax(first - step, floor));
    const double highest = right_ends ? log(last - margin) : INFINITY;
    if (!(lowest < highest))
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < density->edge_count; i++) {
        const double k = density->edges[i].k;
        for (int side = -1; side <= 1; side++)
            edges[count++].k = is_far(density, k) ? k : log(fmax(exp(k) + side * step, floor));
    }
    for (int i = 0; i <= EDGES_TOWARDS_ZERO; i++)
        edges[count++].k = log(ldexp(step, -2 * i));
    qsort(edges, count, sizeof *edges, by_place);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const double k = fmin(fmax(edges[i].k, lowest), highest);
        if (kept == 0 || k - edges[kept - 1].k > density->nudge)
            edges[kept++] = (vsi_edge){.k = k};
    }
    return kept;
}

static vs_status fill_panels(const vs_density *density, size_t count, vsi_edge *edges,
                             vsi_node *nodes)
{
    if (count < 2 || !outer_tails(density, edges[0].k, &edges[0].tails) ||
        !outer_tails(density, edges[count - 1].k, &edges[count - 1].tails))
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "a butterfly with step %g does not fit on the smile",
                        density->step * vsi_density_forward(density));
    for (size_t i = 0; i + 1 < count; i++) {
        const vsi_weight panel =
            vsi_density_fill(density, edges[i].k, edges[i + 1].k, &nodes[i * VSI_PANEL_NODES]);
        edges[i + 1].tails.below = add(edges[i].tails.below, 1.0, panel);
        edges[i].tails.above = panel;
    }
    for (size_t i = count - 1; i-- > 0;)
        edges[i].tails.above = add(edges[i].tails.above, 1.0, edges[i + 1].tails.above);
    return VS_OK;
}

vs_status vsi_density_smooth(vs_density *density, double step)
{
    density->step = step / vsi_density_forward(density);
    const size_t capacity = 3 * density->edge_count + EDGES_TOWARDS_ZERO + 1;
    vsi_edge *edges = vsi_allocate(capacity, sizeof *edges);
    vsi_node *nodes = vsi_allocate(capacity, VSI_PANEL_NODES * sizeof *nodes);
    const size_t count = edges != NULL && nodes != NULL ? place_edges(density, edges) : 0;
    const vs_status status = edges != NULL && nodes != NULL
                                 ? fill_panels(density, count, edges, nodes)
                                 : VS_ERROR_OUT_OF_MEMORY;
    vsi_free(density->edges);
    vsi_free(density->nodes);
    density->edges = edges;
    density->nodes = nodes;
    density->edge_count = count;
    VSI_TRY(status);
    const vsi_tails *end = &edges[count - 1].tails;
    if (fabs(end->below.mass + end->above.mass - 1.0) +
            fabs(end->below.share + end->above.share - 1.0) >
        100.0 * VSI_MAX_UNRESOLVED) {
        density->first_flaw = edges[0].k;
        density->last_flaw = edges[count - 1].k;
    }
    /* The triangle spreads the lowest prices to below zero, where the mesh cannot follow. */
    if (density->left.end == VSI_WING_FADES && edges[0].k < log(density->step))
        density->left.end = VSI_WING_BREAKS;
    density->left.log_leftover = log(fabs(edges[0].tails.below.mass));
    if (density->right.end == VSI_WING_ENDS)
        density->right.log_leftover = log(fabs(edges[count - 1].tails.above.mass));
    return VS_OK;
}
