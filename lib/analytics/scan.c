#include "analytics/scan.h"

#include "core/memory.h"

#include <stdlib.h>

/* The grid is even in asinh(k / scale). It reaches 30 deviations, and a k of at least 10. */
static const double GRID_STEP = 0.01;
static const double REACH_IN_DEVIATIONS = 30.0, MIN_REACH = 10.0, MAX_REACH = 300.0;

/* Shares of the way between two joins. The outer two stand for the joins themselves. */
static const double BETWEEN_JOINS[] = {1e-6, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1 - 1e-6};

double vsi_scan_scale(const vs_smile *smile)
{
    vsi_variance variance;
    double s = vsi_smile_quoted_atm_vol(smile) * sqrt(smile->market.time);
    if (vsi_smile_variance(smile, 0.0, &variance))
        s = sqrt(variance.w);
    return s > 0.0 ? fmin(fmax(s, 1e-8), MAX_REACH) : 0.1;
}

vs_status vsi_scan_joins(const vs_smile *smile, double **joins, size_t *count)
{
    *count = smile->method->joins != NULL ? smile->method->joins(smile, 0, NULL) : 0;
    *joins = vsi_allocate(*count, sizeof **joins);
    if (*joins == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    if (*count > 0)
        smile->method->joins(smile, *count, *joins);
    return VS_OK;
}

static int ascending(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* A repeated place would hide a trough. */
static void sort_grid(vsi_scan_grid *grid)
{
    qsort(grid->k, grid->count, sizeof *grid->k, ascending);
    size_t kept = 1;
    for (size_t i = 1; i < grid->count; i++)
        if (grid->k[i] > grid->k[kept - 1])
            grid->k[kept++] = grid->k[i];
    grid->count = kept;
}

static vs_status add_places(vsi_scan_grid *grid, double scale, size_t join_count,
                            const double *joins)
{
    const double reach = fmin(fmax(REACH_IN_DEVIATIONS * scale, MIN_REACH), MAX_REACH);
    const size_t half = (size_t)ceil(asinh(reach / scale) / GRID_STEP);
    const size_t more = 2 * half + 1 + join_count * VSI_LENGTH(BETWEEN_JOINS);
    double *k = vsi_grow(grid->k, &grid->capacity, grid->count + more, sizeof *k);
    if (k == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    grid->k = k;
    for (size_t i = 0; i <= 2 * half; i++)
        k[grid->count++] = scale * sinh(GRID_STEP * ((double)i - (double)half));
    for (size_t i = 1; i < join_count; i++) {
        const double span = joins[i] - joins[i - 1];
        for (size_t j = 0; j < VSI_LENGTH(BETWEEN_JOINS) && isfinite(span); j++)
            k[grid->count++] = joins[i - 1] + BETWEEN_JOINS[j] * span;
    }
    sort_grid(grid);
    return VS_OK;
}

vs_status vsi_scan_grid_add(vsi_scan_grid *grid, const vs_smile *smile)
{
    double *joins;
    size_t count;
    vs_status status = vsi_scan_joins(smile, &joins, &count);
    if (status == VS_OK)
        status = add_places(grid, vsi_scan_scale(smile), count, joins);
    vsi_free(joins);
    return status;
}

static double value_at(const vsi_scan *scan, size_t i)
{
    return i < scan->grid->count ? scan->margin(scan->grid->k[i], scan->context) : NAN;
}

static bool is_fault(const vsi_scan *scan, double value)
{
    return value < -scan->noise;
}

/* By bisection, since the function may jump or end. */
static double find_edge(const vsi_scan *scan, double inside, double outside)
{
    for (int step = 0; step < 40; step++) {
        const double middle = 0.5 * (inside + outside);
        *(is_fault(scan, scan->margin(middle, scan->context)) ? &inside : &outside) = middle;
    }
    return inside;
}

/* Takes the bottom between the neighbours of place `i`, if that is lower than the fault's. */
static void deepen(const vsi_scan *scan, size_t i, vsi_fault *fault)
{
    const double *k = scan->grid->k;
    const double low = k[i > 0 ? i - 1 : i], high = k[i + 1 < scan->grid->count ? i + 1 : i];
    const double place = vsi_find_minimum(scan->margin, scan->context, low, high, 0.0);
    const double value = scan->margin(place, scan->context);
    if (value < fault->margin) {
        fault->worst = place;
        fault->margin = value;
    }
}

static void follow_run(vsi_scan *scan, size_t first, vsi_fault *fault)
{
    const double *k = scan->grid->k;
    size_t last = first, worst = first;
    *fault = (vsi_fault){.margin = value_at(scan, first)};
    for (double value; is_fault(scan, value = value_at(scan, last + 1));) {
        last++;
        worst = value < fault->margin ? last : worst;
        fault->margin = fmin(fault->margin, value);
    }
    fault->open_low = first == 0;
    fault->open_high = last + 1 == scan->grid->count;
    fault->low = fault->open_low ? k[first] : find_edge(scan, k[first], k[first - 1]);
    fault->high = fault->open_high ? k[last] : find_edge(scan, k[last], k[last + 1]);
    fault->worst = k[worst];
    deepen(scan, worst, fault);
    fault->low = fmin(fault->low, fault->worst);
    fault->high = fmax(fault->high, fault->worst);
    scan->next = last + 1;
}

/* A trough whose bottom lies between the places of the grid. */
static bool search_trough(vsi_scan *scan, size_t i, vsi_fault *fault)
{
    *fault = (vsi_fault){.margin = 0.0};
    deepen(scan, i, fault);
    if (!is_fault(scan, fault->margin))
        return false;
    fault->low = find_edge(scan, fault->worst, scan->grid->k[i - 1]);
    fault->high = find_edge(scan, fault->worst, scan->grid->k[i + 1]);
    scan->next = i + 1;
    return true;
}

bool vsi_scan_next(vsi_scan *scan, vsi_fault *fault)
{
    double before = NAN, here = value_at(scan, scan->next);
    for (size_t i = scan->next; i < scan->grid->count; i++) {
        if (is_fault(scan, here)) {
            follow_run(scan, i, fault);
            return true;
        }
        const double after = value_at(scan, i + 1);
        if (here < scan->suspicion && here < before && here <= after &&
            search_trough(scan, i, fault))
            return true;
        before = here;
        here = after;
    }
    scan->next = scan->grid->count;
    return false;
}
