#include "numeric/patch.h"

#include <math.h>
#include <string.h>

/* Each level holds one patch on the stack. */
enum {
    MAX_DEPTH = 20
};

void vsi_patch_set_row(vsi_patch *patch, size_t row, const double *powers, double scale,
                       double from, double to)
{
    /* Horner's rule, with x = from (1 - t) + to t and 1 = (1 - t) + t. */
    const size_t degree = patch->columns - 1;
    double *terms = patch->terms[row], one[VSI_PATCH_COLUMNS];
    terms[0] = scale * powers[degree];
    one[0] = scale;
    for (size_t step = 1; step <= degree; step++) {
        const double power = powers[degree - step];
        terms[step] = one[step] = 0.0;
        for (size_t j = step; j > 0; j--) {
            one[j] += one[j - 1];
            terms[j] = from * terms[j] + to * terms[j - 1] + power * one[j];
        }
        terms[0] = from * terms[0] + power * one[0];
    }
}

void vsi_patch_multiply(const vsi_patch *a, const vsi_patch *b, vsi_patch *product)
{
    product->rows = a->rows + b->rows - 1;
    product->columns = a->columns + b->columns - 1;
    memset(product->terms, 0, product->rows * sizeof product->terms[0]);
    for (size_t j = 0; j < a->columns; j++)
        for (size_t i = 0; i < a->rows; i++) {
            const double factor = a->terms[i][j];
            for (size_t p = 0; p < b->rows; p++)
                for (size_t q = 0; q < b->columns; q++)
                    product->terms[i + p][j + q] += factor * b->terms[p][q];
        }
}

void vsi_patch_add(vsi_patch *sum, double scale, const vsi_patch *patch)
{
    for (size_t i = 0; i < sum->rows; i++)
        for (size_t j = 0; j < sum->columns; j++)
            sum->terms[i][j] += scale * patch->terms[i][j];
}

static void invert_binomials(size_t count, double *inverses)
{
    inverses[0] = 1.0;
    for (size_t i = 1; i < count; i++)
        inverses[i] = inverses[i - 1] * ((double)i / (double)(count - i));
}

/* Bernstein's coefficients. The polynomial lies between the least and the greatest of them, and
 * equals those at the corners. */
static void control_net(const vsi_patch *patch, vsi_patch *net)
{
    double by_row[VSI_PATCH_ROWS] = {0.0}, by_column[VSI_PATCH_COLUMNS] = {0.0};
    invert_binomials(patch->rows, by_row);
    invert_binomials(patch->columns, by_column);
    *net = *patch;
    for (size_t i = 0; i < net->rows; i++)
        for (size_t j = 0; j < net->columns; j++)
            net->terms[i][j] *= by_row[i] * by_column[j];
}

double vsi_patch_size(const vsi_patch *patch)
{
    vsi_patch net;
    control_net(patch, &net);
    double size = 0.0;
    for (size_t i = 0; i < net.rows; i++)
        for (size_t j = 0; j < net.columns; j++)
            size = fabs(net.terms[i][j]) > size ? fabs(net.terms[i][j]) : size;
    return size;
}

static bool all_exceed(const vsi_patch *net, double level)
{
    for (size_t i = 0; i < net->rows; i++)
        for (size_t j = 0; j < net->columns; j++)
            if (!(net->terms[i][j] > level && net->terms[i][j] < INFINITY))
                return false;
    return true;
}

static bool corners_exceed(const vsi_patch *net, double level)
{
    const double *first = net->terms[0], *last = net->terms[net->rows - 1];
    const size_t end = net->columns - 1;
    return first[0] > level && first[end] > level && last[0] > level && last[end] > level;
}

/* The net is within the degree times its largest second difference, over 8, of the polynomial. */
static bool is_looser_in_s(const vsi_patch *net)
{
    const double(*c)[VSI_PATCH_COLUMNS] = net->terms;
    double in_s = 0.0, in_t = 0.0;
    for (size_t i = 0; i < net->rows; i++)
        for (size_t j = 0; j < net->columns; j++) {
            const double s = i < 2 ? 0.0 : fabs(c[i][j] - 2.0 * c[i - 1][j] + c[i - 2][j]);
            const double t = j < 2 ? 0.0 : fabs(c[i][j] - 2.0 * c[i][j - 1] + c[i][j - 2]);
            in_s = s > in_s ? s : in_s;
            in_t = t > in_t ? t : in_t;
        }
    return (double)(net->rows - 1) * in_s > (double)(net->columns - 1) * in_t;
}

/* De Casteljau's rule at the middle. Both leave the upper half in `net`. */
static void halve_s(vsi_patch *net, vsi_patch *lower)
{
    for (size_t pass = 0; pass < net->rows; pass++)
        for (size_t j = 0; j < net->columns; j++) {
            lower->terms[pass][j] = net->terms[0][j];
            for (size_t i = 0; i + pass + 1 < net->rows; i++)
                net->terms[i][j] = 0.5 * (net->terms[i][j] + net->terms[i + 1][j]);
        }
}

static void halve_t(vsi_patch *net, vsi_patch *lower)
{
    for (size_t pass = 0; pass < net->columns; pass++)
        for (size_t i = 0; i < net->rows; i++) {
            lower->terms[i][pass] = net->terms[i][0];
            for (size_t j = 0; j + pass + 1 < net->columns; j++)
                net->terms[i][j] = 0.5 * (net->terms[i][j] + net->terms[i][j + 1]);
        }
}

/* Uses up `net`. */
static bool net_exceeds(vsi_patch *net, double level, int depth, size_t *budget)
{
    while (!all_exceed(net, level)) {
        if (!corners_exceed(net, level) || depth == MAX_DEPTH || *budget == 0)
            return false;
        --*budget;
        depth++;
        vsi_patch lower = *net;
        if (is_looser_in_s(net))
            halve_s(net, &lower);
        else
            halve_t(net, &lower);
        if (!net_exceeds(&lower, level, depth, budget))
            return false;
    }
    return true;
}

bool vsi_patch_exceeds(const vsi_patch *patch, double level, size_t *budget)
{
    vsi_patch net;
    control_net(patch, &net);
    return net_exceeds(&net, level, 0, budget);
}
