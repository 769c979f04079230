/* A put is valued in cash and a call in units of the risky spot, so that no value overflows however
 * wide the tree. Either then pays a - b z, where z is the node's spot or its inverse. Each level
 * has two nodes more than the plain tree, which gives three today for delta and gamma. */
#include "pricing/american/tree.h"

#include "pricing/normal.h"

#include <math.h>

/* Keeps the product of two exponentials finite. */
#define MAX_EXPONENT 300.0

/* The variance, in steps, that hides where a call's kink at an ex-date lies between two nodes. */
#define KINK_BLUR 0.6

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

static void exercise_now(size_t count, payoff exercise, const double *growths, double *values)
{
    for (size_t j = 0; j < count; j++)
        values[j] = fmax(values[j], exercise.constant - exercise.factor * growths[j]);
}

/* What exercise `wait` years after a level is worth at that level, by the forward. */
static payoff payoff_ahead(const lattice *tree, size_t level, double wait, double unpaid)
{
    const vsi_option *option = tree->option;
    const payoff now = payoff_at(tree, level, unpaid), bare = payoff_at(tree, level, 0.0);
    const double on_spot = exp(-option->yield * wait);
    /* The unpaid dividends grow as the spot does, so only the bare strike is discounted apart. */
    const double apart = exp(-option->rate * wait) - on_spot;
    return option->kind == VS_PUT
               ? (payoff){now.constant * on_spot + bare.constant * apart, now.factor * on_spot}
               : (payoff){now.constant * on_spot, now.factor * on_spot + bare.factor * apart};
}

/* The mean of the positive part of a normal variable (Bachelier). */
static double expected_gain(double mean, double deviation)
{
    if (!(fabs(mean) < 8.0 * deviation))
        return fmax(mean, 0.0);
    return mean * vsi_normal_cdf(mean / deviation) + deviation * vsi_normal_pdf(mean / deviation);
}

/* Exercise when the spot has had the variance of `steps` more steps. */
static void exercise_blurred(const lattice *tree, size_t count, payoff exercise, double steps,
                             const double *growths, double *values)
{
    /* The gain is steeper than this only far from 0, where a straight line overstates its reach. */
    const double steepest = exercise.constant * fmin(4.0 * tree->jump, 1.0);
    const double spread = 0.5 * sqrt(steps); /* in nodes */
    double gain = exercise.constant - exercise.factor * growths[0] - values[0], below = gain;
    for (size_t j = 0; j < count; j++) {
        const bool last = j + 1 == count;
        const double above =
            last ? gain : exercise.constant - exercise.factor * growths[j + 1] - values[j + 1];
        const double slope = fabs(above - below) * (j == 0 || last ? 1.0 : 0.5);
        values[j] += expected_gain(gain, spread * fmin(slope, steepest));
        below = gain;
        gain = above;
    }
}

/* Adds the right to exercise at an ex-date within the step after a level: a put just after the
 * spot drops, and a call just before. `unpaid` is for the later dividends. */
static void exercise_at_ex_date(const lattice *tree, size_t level, size_t dividend, double unpaid,
                                const double *growths, double *values)
{
    const vsi_option *option = tree->option;
    const double step = option->time / (double)tree->steps;
    const double wait = fmax(option->dividends[dividend].time - step * (double)level, 0.0);
    if (option->kind == VS_PUT) {
        exercise_now(level + 3, payoff_ahead(tree, level, wait, unpaid), growths, values);
        return;
    }
    /* Today's nodes are three spots: no sum runs over them, so their kink needs no hiding. */
    const double blur = wait / step + (level > 0 ? KINK_BLUR : 0.0);
    const double due = unpaid + vsi_dividend_value(option, dividend);
    exercise_blurred(tree, level + 3, payoff_ahead(tree, level, wait, due), blur, growths, values);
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

vsi_valuation vsi_tree_value(const vsi_option *option, double vol, size_t steps,
                             vsi_tree_exercise when, double *workspace)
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
        const double *nodes = growths[back % 2] + back / 2;
        const bool goes_ex =
            when == VSI_TREE_AT_EX_DATES && paid > 0 && option->dividends[paid - 1].time > time;
        if (goes_ex)
            roll_back(&tree, level + 3, (payoff){0.0, 0.0}, nodes, values);
        while (paid > 0 && option->dividends[paid - 1].time > time) {
            paid--;
            if (goes_ex)
                exercise_at_ex_date(&tree, level, paid, unpaid, nodes, values);
            unpaid += vsi_dividend_value(option, paid);
        }
        exercise =
            when == VSI_TREE_AT_EXPIRY ? (payoff){0.0, 0.0} : payoff_at(&tree, level, unpaid);
        if (goes_ex)
            exercise_now(level + 3, exercise, nodes, values);
        else
            roll_back(&tree, level + 3, exercise, nodes, values);
    }
    vsi_valuation today = read_today(&tree, values);
    today.exercised = today.price > 0.0 && today.price == exercise.constant - exercise.factor;
    return today;
}

vsi_valuation vsi_small_tree_value(const vsi_option *option, double vol)
{
    double workspace[WORKSPACE_SIZE(SMALL_TREE_STEPS)];
    return vsi_tree_value(option, vol, SMALL_TREE_STEPS, VSI_TREE_AT_LEVELS, workspace);
}
