/* A put is valued in cash and a call in units of the risky spot, so that no value overflows however
 * wide the tree. Either then pays a - b z, where z is the node's spot or its inverse. Each level
 * has two nodes more than the plain tree, which gives three today for delta and gamma. */
#include "pricing/american/tree.h"

#include <math.h>

/* Keeps the product of two exponentials finite. */
#define MAX_EXPONENT 300.0

#define WORKSPACE_SIZE(steps) (3 * ((size_t)(steps) + 3))

enum {
    SMALL_TREE_STEPS = 500
};

typedef struct lattice {
    const vsi_option *option;
    size_t steps;
    double spot;     /* less the dividends */
    double jump;     /* in ln z, up or down */
    double shift;    /* in ln z, at every step */
    double up, down; /* discounted weights */
} lattice;

/* What exercise pays at one level: constant - factor e^(jumps from the middle). */
typedef struct payoff {
    double constant, factor;
} payoff;

static double bounded_exp(double x)
{
    return exp(fmax(fmin(x, MAX_EXPONENT), -MAX_EXPONENT));
}

size_t vsi_tree_workspace_size(size_t steps)
{
    return WORKSPACE_SIZE(steps);
}

/* Where the carry would push a probability outside [1/4, 3/4], and in the plain tree soon outside
 * [0, 1], the nodes drift by the excess. */
static lattice make_lattice(const vsi_option *option, double vol, size_t steps)
{
    const double step = option->time / (double)steps;
    const double jump = fmin(vol * sqrt(step), MAX_EXPONENT);
    const double carry = option->kind * (option->yield - option->rate) * step;
    const double kept = fmax(fmin(carry, 0.5 * jump), -0.5 * jump);
    const double discount = exp(-(option->kind == VS_PUT ? option->rate : option->yield) * step);
    const double up = (expm1(kept) - expm1(-jump)) / (2.0 * sinh(jump));
    return (lattice){option,       steps,         vsi_option_risky_spot(option), jump,
                     carry - kept, discount * up, discount * (1.0 - up)};
}

/* `unpaid` is today's value of the dividends that go ex after this level. */
static payoff payoff_at(const lattice *tree, size_t level, double unpaid)
{
    const vsi_option *option = tree->option;
    const double time = option->time * (double)level / (double)tree->steps;
    const double strike = unpaid > 0.0
                              ? option->strike - unpaid * exp((option->rate - option->yield) * time)
                              : option->strike;
    const double drift = tree->shift == 0.0 ? 1.0 : bounded_exp(tree->shift * (double)level);
    return option->kind == VS_PUT ? (payoff){strike, tree->spot * drift}
                                  : (payoff){tree->spot, strike * drift};
}

static void roll_back(const lattice *tree, size_t count, payoff exercise,
                      const double *restrict growths, double *restrict values)
{
    const double up = tree->up, down = tree->down;
    for (size_t j = 0; j < count; j++) {
        const double held = down * values[j] + up * values[j + 1];
        const double gain = exercise.constant - exercise.factor * growths[j];
        values[j] = held > gain ? held : gain;
    }
}

/* From today's three nodes, by the parabola through them. */
static vsi_valuation read_today(const lattice *tree, const double *values)
{
    const bool call = tree->option->kind == VS_CALL;
    const double below = expm1(-2.0 * tree->jump), above = expm1(2.0 * tree->jump);
    const double left = (values[0] - values[1]) / below, right = (values[2] - values[1]) / above;
    const double curvature = 2.0 * (right - left) / (above - below);
    const double slope = left - 0.5 * below * curvature;
    return (vsi_valuation){
        .price = values[1],
        .delta = (call ? values[1] - slope : slope) / tree->spot,
        .gamma = curvature / tree->spot / tree->spot,
    };
}

vsi_valuation vsi_tree_value(const vsi_option *option, double vol, size_t steps, bool american,
                             double *workspace)
{
    const lattice tree = make_lattice(option, vol, steps);
    const size_t width = steps + 3;
    /* Levels of one parity share their nodes. */
    double *values = workspace, *growths[2] = {workspace + width, workspace + 2 * width};
    payoff exercise = payoff_at(&tree, steps, 0.0);
    for (size_t j = 0; j < width; j++) {
        const double jumps = 2.0 * (double)j - (double)(steps + 2);
        growths[0][j] = bounded_exp(jumps * tree.jump);
        growths[1][j] = bounded_exp((jumps + 1.0) * tree.jump);
        values[j] = fmax(exercise.constant - exercise.factor * growths[0][j], 0.0);
    }
    size_t paid = option->dividend_count;
    double unpaid = 0.0;
    for (size_t back = 1; back <= steps; back++) {
        const size_t level = steps - back;
        const double time = option->time * (double)level / (double)steps;
        while (paid > 0 && option->dividends[paid - 1].time > time)
            unpaid += vsi_dividend_value(option, --paid);
        exercise = american ? payoff_at(&tree, level, unpaid) : (payoff){0.0, 0.0};
        roll_back(&tree, level + 3, exercise, growths[back % 2] + back / 2, values);
    }
    vsi_valuation today = read_today(&tree, values);
    today.exercised = today.price > 0.0 && today.price == exercise.constant - exercise.factor;
    return today;
}

vsi_valuation vsi_small_tree_value(const vsi_option *option, double vol)
{
    double workspace[WORKSPACE_SIZE(SMALL_TREE_STEPS)];
    return vsi_tree_value(option, vol, SMALL_TREE_STEPS, true, workspace);
}
