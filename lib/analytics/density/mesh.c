/* The mesh of the analytic density. Edges go out from the forward, through every join of the smile,
 * until the tail no longer counts. A panel is then halved until its nodes add up to the weight that
 * the closed-form tails give it, so a peak between the nodes cannot hide. */
#include "analytics/density.h"

#include "analytics/density/body.h"
#include "analytics/slope.h"
#include "core/error.h"
#include "core/memory.h"
#include "numeric/quadrature.h"
#include "pricing/normal.h"

enum {
    MAX_DEPTH = 20,
    MAX_SPLITS = 2000,
    END_BISECTIONS = 60
};

#define LEE_BOUND 2.0
#define MIN_SCALE 1e-9
#define MAX_SCALE 1e3
#define MAX_REACH 1e8    /* in k */
#define MIN_REACH 0.52   /* a wing that breaks down is still followed from 0.6 F to 1.68 F */
#define NEGLIGIBLE 1e-13 /* a tail, weighted by its importance */
#define MIN_KINK 1e-10   /* a smaller relative jump in the slope is rounding */
#define PANEL_TOLERANCE 1e-10

typedef struct edge_list {
    vsi_edge *items;
    size_t count, capacity;
} edge_list;

typedef struct mesher {
    vs_density *density;
    double *joins;
    size_t join_count;
    int order; /* of the highest finite price moment */
    edge_list coarse, fine;
    size_t node_capacity, splits;
} mesher;

static vs_status push_edge(edge_list *list, const vsi_edge *edge)
{
    vsi_edge *items = vsi_grow(list->items, &list->capacity, list->count + 1, sizeof *items);
    if (items == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    list->items = items;
    items[list->count++] = *edge;
    return VS_OK;
}

/* Lee's moment formula: E[S^(1 + p)] is finite for p < 1/(2 slope) + slope/8 - 1/2. A wing beyond
 * his bound says nothing on moments: it is judged where it breaks down. */
int vsi_highest_moment(double slope)
{
    if (!(slope > 0.0 && slope <= LEE_BOUND))
        return 4;
    const double limit = 0.5 / slope + 0.125 * slope + 0.5;
    return limit > 4.0 ? 4 : limit > 3.0 ? 3 : limit > 2.0 ? 2 : 1;
}

/* About how much more a probability at k moves the moments than one near the forward. */
static double importance(const mesher *mesh, double k)
{
    const double distance = 1.0 + fabs(k) / mesh->density->scale;
    const double growth = k > 0.0 ? exp(fmin(mesh->order * k, 500.0)) : 1.0;
    return distance * distance * distance * distance * growth;
}

static bool smooth_edge(const vs_density *density, double k, vsi_edge *edge, double *deviation)
{
    vsi_variance variance;
    if (!vsi_smile_variance(density->smile, k, &variance))
        return false;
    *edge = (vsi_edge){k, 0.0, vsi_tails_of(k, variance)};
    *deviation = sqrt(variance.w);
    return isfinite(edge->tails.below.mass) && isfinite(edge->tails.below.share);
}

/* A jump in the slope of w is a jump in the distribution function. */
static bool join_edge(const vs_density *density, double k, vsi_edge *edge, double *deviation)
{
    vsi_variance before, after;
    const bool has_before = vsi_smile_sided_variance(density->smile, k, -density->nudge, &before);
    const bool has_after = vsi_smile_sided_variance(density->smile, k, density->nudge, &after);
    if (!has_before && !has_after)
        return false;
    const vsi_variance variance = has_after ? after : before;
    const double s = sqrt(variance.w);
    const double jump = has_before ? variance.slope - before.slope : 0.0;
    const double mass = vsi_normal_pdf(k / s + 0.5 * s) * jump / (2.0 * s);
    const bool kink = fabs(jump) > MIN_KINK * (s + fabs(variance.slope));
    *edge = (vsi_edge){k, kink ? mass : 0.0, vsi_tails_of(k, variance)};
    *deviation = s;
    return isfinite(edge->tails.below.mass) && isfinite(edge->tails.below.share);
}

/* The nearest join beyond k in `direction`, or an infinity. */
static double next_join(const mesher *mesh, double k, double direction)
{
    /* Far from the forward a nudge can be lost in rounding, and k itself would come back. */
    const double from = k + direction * fmax(2.0 * mesh->density->nudge, DBL_EPSILON * fabs(k));
    size_t low = 0, high = mesh->join_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (mesh->joins[middle] < from)
            low = middle + 1;
        else
            high = middle;
    }
    if (direction > 0.0)
        return low < mesh->join_count ? mesh->joins[low] : INFINITY;
    return low > 0 ? mesh->joins[low - 1] : -INFINITY;
}

static bool has_faded(const mesher *mesh, const vsi_edge *edge, double direction)
{
    const vsi_weight tail = vsi_outer_tail(edge, direction);
    return fabs(tail.share) < NEGLIGIBLE &&
           fabs(tail.mass) * importance(mesh, edge->k) < NEGLIGIBLE;
}

/* Moves `edge` out to the last place before `beyond` where the wing has not yet come to its `end`.
 * False if it stays. */
static bool find_end(const vs_density *density, vsi_wing_end end, double beyond, vsi_edge *edge,
                     double *deviation)
{
    const double start = edge->k, direction = beyond > start ? 1.0 : -1.0;
    for (int i = 0; i < END_BISECTIONS && fabs(beyond - edge->k) > 0.1 * density->nudge; i++) {
        const double middle = 0.5 * (edge->k + beyond);
        vsi_edge trial;
        if (smooth_edge(density, middle, &trial, deviation) &&
            !(end == VSI_WING_BREAKS && vsi_has_turned(&trial, direction)))
            *edge = trial;
        else
            beyond = middle;
    }
    return fabs(edge->k - start) > density->nudge;
}

static double log_leftover(const vsi_edge *edge, double deviation, double direction)
{
    const vsi_weight tail = vsi_outer_tail(edge, direction);
    const double most = fmax(log(fabs(tail.mass)), log(fabs(tail.share)) - edge->k);
    const double d2 = edge->k / deviation + 0.5 * deviation;
    return isinf(most) ? -0.5 * d2 * d2 : most;
}

/* Appends the edges beyond `edge` in `direction`, and says why they stop. */
static vs_status march(mesher *mesh, vsi_edge edge, double direction, vsi_wing *wing)
{
    const vs_density *density = mesh->density;
    const vs_smile *smile = density->smile;
    const double quoted = direction > 0.0 ? smile->max_strike : smile->min_strike;
    const double reach = fmax(MIN_REACH, direction * log(quoted / smile->market.forward));
    double deviation = density->scale;
    for (wing->end = VSI_WING_FADES; wing->end == VSI_WING_FADES && fabs(edge.k) < MAX_REACH;) {
        const double join = next_join(mesh, edge.k, direction);
        if (isinf(join) && has_faded(mesh, &edge, direction))
            break;
        const double stride =
            fmax(1.5 * fmin(fmax(deviation, 0.1 * density->scale), density->scale),
                 0.35 * fabs(edge.k - density->centre));
        const bool at_join = direction * (join - edge.k) < 1.2 * stride;
        const double k = at_join ? join : edge.k + direction * stride;
        vsi_edge next;
        if (!(at_join ? join_edge : smooth_edge)(density, k, &next, &deviation))
            wing->end = VSI_WING_ENDS;
        else if (!(wing->slope <= LEE_BOUND) && direction * edge.k >= reach &&
                 vsi_has_turned(&next, direction))
            wing->end = VSI_WING_BREAKS;
        if (wing->end == VSI_WING_FADES)
            edge = next;
        else if (!find_end(density, wing->end, k, &edge, &deviation))
            break;
        VSI_TRY(push_edge(&mesh->coarse, &edge));
    }
    wing->log_leftover = log_leftover(&edge, deviation, direction);
    return VS_OK;
}

/* The exact weight of a panel less that of its nodes, from the tails that are the smaller. */
static vsi_weight missing_weight(const vsi_edge *low, const vsi_edge *high, vsi_weight sum)
{
    const double point = high->point_mass;
    const bool right = low->k >= 0.0;
    const vsi_weight inner = right ? low->tails.above : high->tails.below;
    const vsi_weight outer = right ? high->tails.above : low->tails.below;
    return (vsi_weight){inner.mass - outer.mass - point - sum.mass,
                        inner.share - outer.share - (point != 0.0 ? point * exp(high->k) : 0.0) -
                            sum.share};
}

/* In tolerances. Far out the mass must be right in proportion, for the sake of high moments. */
static double panel_error(const mesher *mesh, const vsi_edge *low, const vsi_edge *high,
                          vsi_weight missing)
{
    const double tail = low->k >= 0.0 ? low->tails.above.mass : high->tails.below.mass;
    const double floor = 1.0 / importance(mesh, low->k >= 0.0 ? low->k : high->k);
    return fmax(fabs(missing.mass) / (fabs(tail) + floor), fabs(missing.share)) / PANEL_TOLERANCE;
}

/* Ends a panel that cannot be halved further. What a very narrow one still misses is a point mass,
 * unless the smile itself jumps or has a gap there. */
static vs_status close_panel(mesher *mesh, vsi_edge high, vsi_weight missing, bool narrow)
{
    if (narrow && fabs(missing.mass) > PANEL_TOLERANCE) {
        high.point_mass += missing.mass;
        missing = (vsi_weight){0.0, missing.share - missing.mass * exp(high.k)};
    }
    if (fabs(missing.mass) + fabs(missing.share) > VSI_MAX_UNRESOLVED) {
        mesh->density->first_flaw = fmin(mesh->density->first_flaw, high.k);
        mesh->density->last_flaw = high.k;
    }
    return push_edge(&mesh->fine, &high);
}

/* Appends the panels from the last fine edge to `high`. */
static vs_status refine(mesher *mesh, const vsi_edge *high, int depth, double parent_error)
{
    vs_density *density = mesh->density;
    const size_t panel = mesh->fine.count - 1;
    const vsi_edge *low = &mesh->fine.items[panel];
    vsi_node *nodes = vsi_grow(density->nodes, &mesh->node_capacity, (panel + 1) * VSI_PANEL_NODES,
                               sizeof *nodes);
    if (nodes == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    density->nodes = nodes;
    const vsi_weight sum =
        vsi_density_fill(density, low->k, high->k, &nodes[panel * VSI_PANEL_NODES]);
    const vsi_weight missing = missing_weight(low, high, sum);
    const double error = panel_error(mesh, low, high, missing);
    /* A small error that halving does not bring down is noise in the smile's derivatives. */
    const bool noise = error < 1e2 && error > 0.3 * parent_error;
    vsi_edge middle;
    double deviation;
    if (!(error > 1.0) || noise || depth == MAX_DEPTH || mesh->splits == MAX_SPLITS ||
        !smooth_edge(density, 0.5 * (low->k + high->k), &middle, &deviation))
        return close_panel(mesh, *high, missing, depth == MAX_DEPTH);
    mesh->splits++;
    VSI_TRY(refine(mesh, &middle, depth + 1, error));
    return refine(mesh, high, depth + 1, error);
}

static vs_status find_centre(vs_density *density, vsi_edge *edge)
{
    const vs_smile *smile = density->smile;
    vsi_variance variance;
    bool found = vsi_smile_variance(smile, 0.0, &variance);
    if (!found && smile->point_count > 0) {
        density->centre = log(smile->points[smile->point_count / 2].strike / smile->market.forward);
        found = vsi_smile_variance(smile, density->centre, &variance);
    }
    if (!found)
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "the smile has no volatility at the forward");
    density->scale = sqrt(variance.w);
    if (!(density->scale >= MIN_SCALE && density->scale <= MAX_SCALE))
        return VSI_FAIL(VS_ERROR_LIMIT, "vol sqrt(time) is %g, and a density needs %g to %g",
                        density->scale, MIN_SCALE, MAX_SCALE);
    density->nudge = fmin(VSI_NUDGE, 1e-4 * density->scale);
    double deviation;
    if (!join_edge(density, density->centre, edge, &deviation))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the smile has no slope at the forward");
    return VS_OK;
}

static vs_status list_joins(mesher *mesh)
{
    const vs_smile *smile = mesh->density->smile;
    if (smile->method->joins == NULL)
        return VS_OK;
    const size_t count = smile->method->joins(smile, 0, NULL);
    mesh->joins = vsi_allocate(count, sizeof(double));
    if (mesh->joins == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    const size_t written = smile->method->joins(smile, count, mesh->joins);
    mesh->join_count = written < count ? written : count;
    return VS_OK;
}

static vs_status lay_mesh(mesher *mesh)
{
    vs_density *density = mesh->density;
    edge_list *coarse = &mesh->coarse;
    vsi_edge centre;
    VSI_TRY(find_centre(density, &centre));
    VSI_TRY(list_joins(mesh));
    VSI_TRY(push_edge(coarse, &centre));
    VSI_TRY(march(mesh, centre, -1.0, &density->left));
    for (size_t i = 0, j = coarse->count - 1; i < j; i++, j--) {
        const vsi_edge swapped = coarse->items[i];
        coarse->items[i] = coarse->items[j];
        coarse->items[j] = swapped;
    }
    VSI_TRY(march(mesh, centre, 1.0, &density->right));
    if (coarse->count < 2)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "the smile is defined at one strike only");
    VSI_TRY(push_edge(&mesh->fine, &coarse->items[0]));
    for (size_t i = 1; i < coarse->count; i++)
        VSI_TRY(refine(mesh, &coarse->items[i], 0, INFINITY));
    return VS_OK;
}

vs_status vsi_density_build(const vs_smile *smile, vs_density *density)
{
    *density = (vs_density){.smile = smile, .first_flaw = INFINITY, .last_flaw = -INFINITY};
    vsi_gauss_legendre(VSI_PANEL_NODES, 0.0, 1.0, density->abscissas, density->weights);
    smile->method->wing_slopes(smile, &density->left.slope, &density->right.slope);
    mesher mesh = {.density = density, .order = vsi_highest_moment(density->right.slope)};
    const vs_status status = lay_mesh(&mesh);
    density->edges = mesh.fine.items;
    density->edge_count = mesh.fine.count;
    vsi_free(mesh.coarse.items);
    vsi_free(mesh.joins);
    return status;
}

void vsi_density_clear(vs_density *density)
{
    vs_smile_free(density->owned);
    vsi_free(density->edges);
    vsi_free(density->nodes);
}
