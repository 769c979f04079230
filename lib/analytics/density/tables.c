/* A density as tables: its grid, its modes and its P-P points. */
#include "analytics/density.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "numeric/roots.h"
#include "pricing/normal.h"

enum {
    DEFAULT_ROWS = 2001,
    MAX_ROWS = 10000000
};

#define DEFAULT_TAIL 1e-7
#define MAX_GRID_REACH 100.0 /* in k */

static vs_status check_rows(size_t count, size_t least)
{
    VSI_REQUIRE(count >= least, "count must be at least %zu, not %zu", least, count);
    if (count > MAX_ROWS)
        return VSI_FAIL(VS_ERROR_LIMIT, "count %zu is above the limit of %d", count, MAX_ROWS);
    return VS_OK;
}

typedef struct tail_problem {
    const vs_density *density;
    double direction, tail;
} tail_problem;

/* The share counts as well as the mass, so that the grid also holds the mean. */
static double tail_surplus(double k, void *context)
{
    const tail_problem *problem = context;
    vsi_tails tails;
    if (!vsi_density_tails(problem->density, k, &tails))
        return NAN;
    const vsi_weight outer = problem->direction < 0.0 ? tails.below : tails.above;
    return fmax(fabs(outer.mass), fabs(outer.share)) - problem->tail;
}

/* From the outside in, since a distribution function with arbitrage may cross 0 or 1 on its way. */
static double grid_end(const vs_density *density, double direction, double tail)
{
    tail_problem problem = {density, direction, tail};
    double outer = NAN, k = NAN;
    for (size_t i = 0; i < density->edge_count; i++) {
        k = density->edges[direction < 0.0 ? i : density->edge_count - 1 - i].k;
        if (tail_surplus(k, &problem) > 0.0)
            break;
        outer = k;
    }
    double root;
    if (!isnan(outer))
        k = vsi_find_root(tail_surplus, &problem, fmin(k, outer), fmax(k, outer),
                          1e-6 * density->scale, &root) == VS_OK
                ? root + direction * 2e-6 * density->scale
                : outer;
    const double margin = (direction < 0.0 ? density->left : density->right).end == VSI_WING_ENDS
                              ? density->nudge
                              : 0.0;
    k = fmin(fmax(k, vsi_density_first(density) + margin), vsi_density_last(density) - margin);
    return fmin(fmax(k, -MAX_GRID_REACH), MAX_GRID_REACH);
}

static vs_status add_grid_row(const vs_density *density, double k, double point_mass,
                              vs_table *table)
{
    const size_t row = vs_table_row_count(table);
    VSI_TRY(vsi_table_add_row(table));
    const double price = vsi_density_forward(density) * exp(k);
    double value, probability;
    /* A hole in the smile leaves its cells missing. */
    (void)vs_density_pdf(density, price, &value);
    (void)vs_density_cdf(density, price, &probability);
    const double cells[] = {price, value, probability, point_mass};
    for (size_t column = 0; column < VSI_LENGTH(cells); column++)
        vsi_table_set_number(table, column, row, cells[column]);
    return VS_OK;
}

/* Even steps in asinh(k / scale) are fine at the peak and still reach far into the tails. */
static vs_status fill_grid(const vs_density *density, size_t count, double tail, vs_table *table)
{
    const double low = grid_end(density, -1.0, tail), high = grid_end(density, 1.0, tail);
    if (!(low < high))
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "nothing is left between tails of %g", tail);
    const double scale = fmin(density->scale, 1.0), centre = density->centre;
    const double from = asinh((low - centre) / scale), to = asinh((high - centre) / scale);
    const vsi_edge *edge = density->edges, *end = edge + density->edge_count;
    for (size_t i = 0; i < count; i++) {
        const double k =
            centre + scale * sinh(from + (to - from) * (double)i / (double)(count - 1));
        bool taken = false;
        for (; edge < end && edge->k <= k + density->nudge; edge++) {
            if (edge->point_mass == 0.0 || edge->k < low)
                continue;
            VSI_TRY(add_grid_row(density, edge->k, edge->point_mass, table));
            taken = edge->k >= k - density->nudge;
        }
        if (!taken)
            VSI_TRY(add_grid_row(density, k, 0.0, table));
    }
    return VS_OK;
}

vs_status vs_density_grid(const vs_density *density, size_t count, double tail, vs_table **table)
{
    static const vsi_column columns[] = {{"price", VS_COLUMN_NUMBER},
                                         {"density", VS_COLUMN_NUMBER},
                                         {"cdf", VS_COLUMN_NUMBER},
                                         {"point_mass", VS_COLUMN_NUMBER}};
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(density);
    count = count == 0 ? DEFAULT_ROWS : count;
    VSI_TRY(check_rows(count, 2));
    VSI_REQUIRE(tail >= 0.0 && tail < 0.5, "tail must be from 0 to below 0.5, not %g", tail);
    VSI_TRY(vsi_table_create(0, VSI_LENGTH(columns), columns, table));
    return vsi_table_deliver(fill_grid(density, count, tail > 0.0 ? tail : DEFAULT_TAIL, *table),
                             table);
}

double vsi_density_node_height(const vs_density *density, size_t node)
{
    const vsi_edge *edge = &density->edges[node / VSI_PANEL_NODES];
    const double width = (edge[1].k - edge[0].k) * density->weights[node % VSI_PANEL_NODES];
    const double k = density->nodes[node].k;
    return density->nodes[node].weight.mass / width * exp(fmin(-k, MAX_GRID_REACH));
}

static bool is_peak(const double *heights, size_t i)
{
    return heights[i] > 0.0 && heights[i] > heights[i - 1] && heights[i] >= heights[i + 1];
}

/* The lowest height from a peak to the next higher node on one side, or to the end of the body. */
static double valley(size_t count, const double *heights, size_t peak, bool leftwards)
{
    double lowest = heights[peak];
    for (size_t i = peak; i < count && heights[i] <= heights[peak]; i = leftwards ? i - 1 : i + 1)
        lowest = fmin(lowest, heights[i]);
    return lowest;
}

static double depth_at(double k, void *context)
{
    return -vsi_density_at(context, k) * exp(-k);
}

static vs_status fill_modes(const vs_density *density, double prominence, double *heights,
                            vs_table *table)
{
    const vsi_body body = density->body;
    const size_t first = body.first * VSI_PANEL_NODES, count = body.last * VSI_PANEL_NODES - first;
    const vsi_node *nodes = density->nodes + first;
    for (size_t i = 0; i < count; i++)
        heights[i] = vsi_density_node_height(density, first + i);
    double highest = 0.0;
    for (size_t i = 1; i + 1 < count; i++)
        if (is_peak(heights, i) && nodes[i].k > -MAX_GRID_REACH)
            highest = fmax(highest, heights[i]);
    for (size_t i = 1; i + 1 < count; i++) {
        if (!is_peak(heights, i) || nodes[i].k <= -MAX_GRID_REACH)
            continue;
        const double base = fmax(valley(count, heights, i, true), valley(count, heights, i, false));
        if (heights[i] - fmax(base, 0.0) < prominence * highest)
            continue;
        const double k =
            vsi_find_minimum(depth_at, (void *)density, nodes[i - 1].k, nodes[i + 1].k, 0.0);
        const size_t row = vs_table_row_count(table);
        VSI_TRY(vsi_table_add_row(table));
        const double price = vsi_density_forward(density) * exp(k);
        vsi_table_set_number(table, 0, row, price);
        vsi_table_set_number(table, 1, row, vsi_density_at(density, k) / price);
    }
    return VS_OK;
}

vs_status vs_density_modes(const vs_density *density, double prominence, vs_table **table)
{
    static const vsi_column columns[] = {{"price", VS_COLUMN_NUMBER},
                                         {"density", VS_COLUMN_NUMBER}};
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE(prominence >= 0.0 && prominence < 1.0,
                "prominence must be from 0 to below 1, not %g", prominence);
    VSI_TRY(vsi_table_create(0, VSI_LENGTH(columns), columns, table));
    double *heights = vsi_allocate(vsi_density_node_count(density), sizeof *heights);
    const vs_status status =
        heights != NULL ? fill_modes(density, prominence, heights, *table) : VS_ERROR_OUT_OF_MEMORY;
    vsi_free(heights);
    return vsi_table_deliver(status, table);
}

vs_status vs_density_pp_points(const vs_density *density, size_t count, vs_table **table)
{
    static const vsi_column columns[] = {{"price", VS_COLUMN_NUMBER},
                                         {"probability", VS_COLUMN_NUMBER},
                                         {"normal", VS_COLUMN_NUMBER},
                                         {"lognormal", VS_COLUMN_NUMBER}};
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(density);
    VSI_TRY(check_rows(count, 1));
    VSI_TRY(vsi_table_create(count, VSI_LENGTH(columns), columns, table));
    /* What does not exist stays NaN, and so leaves its cells missing. */
    double means[2], deviations[2];
    for (int i = VS_VARIABLE_PRICE; i <= VS_VARIABLE_LOG_RETURN; i++) {
        (void)vs_density_moment(density, (vs_variable)i, VS_MOMENT_MEAN, 0.0, INFINITY, &means[i]);
        (void)vs_density_moment(density, (vs_variable)i, VS_MOMENT_STD, 0.0, INFINITY,
                                &deviations[i]);
    }
    for (size_t row = 0; row < count; row++) {
        const double probability = ((double)row + 0.5) / (double)count;
        double price;
        (void)vs_density_quantile(density, probability, &price);
        const double k = log(price / vsi_density_forward(density));
        const double cells[] = {price, probability,
                                vsi_normal_cdf((price - means[0]) / deviations[0]),
                                vsi_normal_cdf((k - means[1]) / deviations[1])};
        for (size_t column = 0; column < VSI_LENGTH(cells); column++)
            vsi_table_set_number(*table, column, row, cells[column]);
    }
    return VS_OK;
}
