/* Sums over the mesh: masses and moments. */
#include "analytics/density.h"

#include "core/error.h"
#include "numeric/roots.h"

/* The share of a figure that may lie beyond the mesh. A wing that breaks down has no truth further
 * out to be compared with, so it is allowed more. */
#define MAX_LEFT_OUT 1e-6
#define MAX_LEFT_OUT_BROKEN 1e-2

/* The weight of a range, and the first four powers of a variable about `centre`. */
typedef struct power_sums {
    vs_variable variable;
    double centre;
    vsi_weight weight;
    double powers[4];
} power_sums;

static void add_nodes(power_sums *sums, size_t count, const vsi_node *nodes)
{
    for (size_t i = 0; i < count; i++) {
        sums->weight.share += nodes[i].weight.share;
        double term = nodes[i].weight.mass;
        if (term == 0.0)
            continue;
        sums->weight.mass += term;
        const bool price = sums->variable == VS_VARIABLE_PRICE;
        const double x = (price ? nodes[i].excess : nodes[i].k) - sums->centre;
        for (size_t order = 0; order < 4; order++)
            sums->powers[order] += term *= x;
    }
}

static void add_continuous(power_sums *sums, const vs_density *density, double low, double high)
{
    const vsi_edge *edges = density->edges;
    for (size_t i = vsi_density_panel(density, low);
         i + 1 < density->edge_count && edges[i].k < high; i++) {
        const double from = fmax(low, edges[i].k), to = fmin(high, edges[i + 1].k);
        if (from == edges[i].k && to == edges[i + 1].k) {
            add_nodes(sums, VSI_PANEL_NODES, &density->nodes[i * VSI_PANEL_NODES]);
        } else if (from < to) {
            vsi_node nodes[VSI_PANEL_NODES];
            vsi_density_fill(density, from, to, nodes);
            add_nodes(sums, VSI_PANEL_NODES, nodes);
        }
    }
}

/* Where a left wing breaks down the put has become a straight line through 0, or nearly so. What is
 * left below is then as good as a point mass at 0, which the moments of the price can take in. */
static bool rests_at_zero(const vs_density *density, vs_variable variable, double low)
{
    const vsi_weight rest = density->edges[0].tails.below;
    return variable == VS_VARIABLE_PRICE && low == -INFINITY &&
           density->left.end == VSI_WING_BREAKS && rest.mass > 0.0 &&
           fabs(rest.share) < MAX_LEFT_OUT_BROKEN * density->scale;
}

static power_sums sum_powers(const vs_density *density, vs_variable variable, double centre,
                             double low, double high)
{
    power_sums sums = {.variable = variable, .centre = centre};
    add_continuous(&sums, density, low, high);
    if (rests_at_zero(density, variable, low)) {
        const vsi_weight rest = density->edges[0].tails.below;
        add_nodes(&sums, 1, &(vsi_node){-INFINITY, rest.share / rest.mass - 1.0, rest});
    }
    for (size_t i = 0; i < density->edge_count; i++) {
        const double k = density->edges[i].k, mass = density->edges[i].point_mass;
        if (mass != 0.0 && k > low + density->nudge && k <= high + density->nudge)
            add_nodes(&sums, 1, &(vsi_node){k, expm1(k), {mass, mass * exp(k)}});
    }
    return sums;
}

static double density_of(double k, void *context)
{
    return vsi_density_at(context, k);
}

/* Where the density changes sign between a node and the one before; an end of the mesh beyond. */
static double sign_change(const vs_density *density, size_t node)
{
    if (node == 0 || node == vsi_density_node_count(density))
        return node == 0 ? vsi_density_first(density) : vsi_density_last(density);
    const double low = density->nodes[node - 1].k, high = density->nodes[node].k;
    double root;
    const vs_status status =
        vsi_find_root(density_of, (void *)density, low, high, 1e-7 * (high - low), &root);
    return status == VS_OK ? root : 0.5 * (low + high);
}

static double negative_mass(const vs_density *density)
{
    power_sums sums = {.variable = VS_VARIABLE_LOG_RETURN};
    const size_t count = vsi_density_node_count(density);
    for (size_t first = 0; first < count; first++) {
        size_t end = first;
        while (end < count && density->nodes[end].weight.mass < 0.0)
            end++;
        if (end > first)
            add_continuous(&sums, density, sign_change(density, first), sign_change(density, end));
        first = end;
    }
    /* A distribution function that is outside 0 to 1 where the mesh stops has to come back. */
    const vsi_edge *first = density->edges, *last = first + density->edge_count - 1;
    double total = fabs(sums.weight.mass) - fmin(last->tails.above.mass, 0.0) -
                   fmin(first->tails.below.mass - first->point_mass, 0.0);
    for (size_t i = 0; i < density->edge_count; i++)
        total -= fmin(density->edges[i].point_mass, 0.0);
    return total;
}

static double point_masses(const vs_density *density)
{
    double total = 0.0;
    for (size_t i = 0; i < density->edge_count; i++)
        total += fabs(density->edges[i].point_mass);
    return total;
}

/* A point mass at the outermost quote is not beyond it. */
static double mass_beyond(const vs_density *density, double strike, bool below)
{
    if (isnan(strike))
        return NAN;
    const double quoted = log(strike / vsi_density_forward(density));
    const double k = fmin(
        fmax(quoted, density->left.end == VSI_WING_ENDS ? vsi_density_first(density) : -INFINITY),
        density->right.end == VSI_WING_ENDS ? vsi_density_last(density) : INFINITY);
    vsi_tails tails;
    if (!vsi_density_tails(density, k, &tails))
        return NAN;
    if (!below)
        return tails.above.mass;
    const vsi_edge *edge = &density->edges[vsi_density_panel(density, k + density->nudge)];
    return tails.below.mass - (fabs(edge->k - k) <= density->nudge ? edge->point_mass : 0.0);
}

double vs_density_mass(const vs_density *density, vs_mass mass)
{
    if (density == NULL)
        return NAN;
    switch (mass) {
    case VS_MASS_TOTAL:
        return sum_powers(density, VS_VARIABLE_LOG_RETURN, 0.0, -INFINITY, INFINITY).weight.mass;
    case VS_MASS_NEGATIVE:
        return negative_mass(density);
    case VS_MASS_POINTS:
        return point_masses(density);
    case VS_MASS_BELOW_QUOTES:
        return mass_beyond(density, density->smile->min_strike, true);
    case VS_MASS_ABOVE_QUOTES:
        return mass_beyond(density, density->smile->max_strike, false);
    }
    return NAN;
}

vs_status vsi_density_check_wing(const vs_density *density, const vsi_wing *wing, double log_effect,
                                 const char *figure)
{
    const double allowed = wing->end == VSI_WING_BREAKS ? MAX_LEFT_OUT_BROKEN : MAX_LEFT_OUT;
    if (!(wing->log_leftover + log_effect > log(allowed)))
        return VS_OK;
    const bool left = wing == &density->left;
    const double price = vsi_density_forward(density) *
                         exp(left ? vsi_density_first(density) : vsi_density_last(density));
    const char *cause = wing->end == VSI_WING_ENDS     ? "the smile ends"
                        : wing->end == VSI_WING_BREAKS ? "the smile's wing gives no distribution"
                                                       : "the tail is too heavy to add up";
    return VSI_FAIL(wing->end == VSI_WING_ENDS ? VS_ERROR_OUT_OF_RANGE : VS_ERROR_UNDEFINED,
                    "the %s depends on prices %s %g, where %s; ask for it between two prices",
                    figure, left ? "below" : "above", price, cause);
}

static const char *const MOMENT_NAMES[] = {"mean", "standard deviation", "skewness", "kurtosis"};

/* ln |x - centre| at k, where x itself may overflow. */
static double log_distance(const power_sums *sums, double k)
{
    if (sums->variable == VS_VARIABLE_PRICE)
        return k > 100.0 ? k : log(fabs(expm1(k) - sums->centre));
    return log(fabs(k - sums->centre));
}

static vs_status check_wings(const vs_density *density, const power_sums *sums, vs_moment moment,
                             double low, double high)
{
    const int order = (int)moment + 1;
    const double first = vsi_density_first(density), last = vsi_density_last(density);
    const bool open_right = high > last + density->nudge;
    if (open_right && sums->variable == VS_VARIABLE_PRICE &&
        order > vsi_highest_moment(density->right.slope))
        return VSI_FAIL(VS_ERROR_UNDEFINED,
                        "the price has no finite %s, since total variance rises with slope %.3g in "
                        "the right wing; ask for it between two prices, or of the log return",
                        MOMENT_NAMES[moment], density->right.slope);
    const double log_size =
        fmax(order > 1 ? log(fabs(sums->powers[moment])) : -INFINITY,
             order * log(fmin(density->scale, 1.0)) + log(fabs(sums->weight.mass)));
    if (low < first - density->nudge && !rests_at_zero(density, sums->variable, low))
        VSI_TRY(vsi_density_check_wing(density, &density->left,
                                       order * log_distance(sums, first) - log_size,
                                       MOMENT_NAMES[moment]));
    if (!open_right)
        return VS_OK;
    return vsi_density_check_wing(density, &density->right,
                                  order * log_distance(sums, last) - log_size,
                                  MOMENT_NAMES[moment]);
}

vs_status vs_density_moment(const vs_density *density, vs_variable variable, vs_moment moment,
                            double lower, double upper, double *value)
{
    VSI_RESET_OUTPUT(value, NAN);
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE_ENUM(variable, VS_VARIABLE_LOG_RETURN);
    VSI_REQUIRE_ENUM(moment, VS_MOMENT_KURTOSIS);
    double low, high;
    VSI_TRY(vsi_density_range(density, lower, upper, &low, &high));
    const double forward = vsi_density_forward(density);
    if (low < density->last_flaw && high > density->first_flaw)
        return VSI_FAIL(
            VS_ERROR_UNDEFINED,
            "there is no %s: the density does not add up from %g to %g, as where a smile "
            "jumps or has a gap",
            MOMENT_NAMES[moment], forward * exp(density->first_flaw),
            forward * exp(density->last_flaw));
    const power_sums raw = sum_powers(density, variable, 0.0, low, high);
    const double mass = raw.weight.mass;
    if (!(mass > 0.0))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the density has no positive mass from %g to %g", lower,
                        upper);
    const bool price = variable == VS_VARIABLE_PRICE;
    const double mean = (price ? raw.weight.share : raw.powers[0]) / mass;
    const power_sums sums =
        moment == VS_MOMENT_MEAN
            ? raw
            : sum_powers(density, variable, price ? mean - 1.0 : mean, low, high);
    /* Each moment is built on the lower ones. */
    for (int needed = (int)moment; needed >= VS_MOMENT_MEAN; needed--)
        VSI_TRY(check_wings(density, needed == VS_MOMENT_MEAN ? &raw : &sums, (vs_moment)needed,
                            low, high));
    const double unit = price ? forward : 1.0;
    const double deviation = sqrt(sums.powers[1] / mass);
    const double found = moment == VS_MOMENT_MEAN ? unit * mean
                         : moment == VS_MOMENT_STD
                             ? unit * deviation
                             : sums.powers[moment] / mass / pow(deviation, (double)moment + 1.0);
    if (!isfinite(found))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "there is no %s: the variance comes to %g",
                        MOMENT_NAMES[moment], unit * unit * sums.powers[1] / mass);
    *value = found;
    return VS_OK;
}
