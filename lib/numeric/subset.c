/* Modified Gram-Schmidt, pivoting on the gain. GSL's pivoted QR goes by the size of a column and
 * does not look at the target. */
#include "numeric/subset.h"

#include "core/memory.h"

#include <stdbool.h>
#include <string.h>

enum {
    MAX_EXCHANGED = 12, /* with more columns, the first choice is good and a change costly */
    MAX_ROUNDS = 8
};

#define CLEARLY_MORE 1.000001

typedef struct search {
    const vsi_subset_problem *problem;
    double *columns;   /* what the chosen columns leave of each */
    double *multiples; /* row s: how much of the s-th chosen column was taken out of each */
    bool *used;
    size_t *chosen, chosen_count;
    double gain;
} search;

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void restart(search *state)
{
    const size_t count = state->problem->count;
    memcpy(state->columns, state->problem->columns,
           (count + 1) * state->problem->rows * sizeof(double));
    memset(state->used, 0, (count + 1) * sizeof(bool));
    state->chosen_count = 0;
    state->gain = 0.0;
}

static double gain_of(const search *state, size_t index)
{
    const size_t rows = state->problem->rows;
    const double *column = state->columns + index * rows;
    const double square = state->used[index] ? 0.0 : dot(rows, column, column);
    if (!(square > state->problem->floors[index]))
        return 0.0;
    const double along = dot(rows, column, state->columns + state->problem->count * rows);
    return along * along / square;
}

static void take(search *state, size_t index)
{
    const size_t rows = state->problem->rows, count = state->problem->count;
    const double *basis = state->columns + index * rows, square = dot(rows, basis, basis);
    double *multiples = state->multiples + state->chosen_count * (count + 1);
    state->gain += gain_of(state, index);
    state->used[index] = true;
    state->chosen[state->chosen_count++] = index;
    for (size_t i = 0; i <= count; i++) {
        double *column = state->columns + i * rows;
        const double multiple = state->used[i] ? 0.0 : dot(rows, basis, column) / square;
        multiples[i] = multiple;
        for (size_t row = 0; row < rows && multiple != 0.0; row++)
            column[row] -= multiple * basis[row];
    }
}

/* The column that clearly beats `least_gain` by most, or else `fallback`. */
static size_t best_column(const search *state, double least_gain, size_t fallback)
{
    for (size_t i = 0; i < state->problem->count; i++) {
        const double gain = gain_of(state, i);
        if (gain > CLEARLY_MORE * least_gain) {
            least_gain = gain;
            fallback = i;
        }
    }
    return fallback;
}

/* Offers the place of the longest-chosen column to all. True if another takes it. */
static bool exchange_oldest(search *state)
{
    const size_t held = state->chosen_count, oldest = state->chosen[0];
    restart(state);
    for (size_t i = 1; i < held; i++)
        take(state, state->chosen[i]);
    const size_t best = best_column(state, gain_of(state, oldest), oldest);
    take(state, best);
    return best != oldest;
}

static void choose(search *state)
{
    const vsi_subset_problem *problem = state->problem;
    restart(state);
    while (problem->limit == 0 || state->chosen_count < problem->limit) {
        const size_t best = best_column(state, problem->least_gain, problem->count);
        if (best == problem->count)
            return;
        take(state, best);
    }
    const size_t held = state->chosen_count;
    for (size_t i = 0, settled = 0;
         held <= MAX_EXCHANGED && i < MAX_ROUNDS * held && settled < held; i++)
        settled = exchange_oldest(state) ? 0 : settled + 1;
}

vs_status vsi_best_subset(const vsi_subset_problem *problem, double *solution, double *gain)
{
    const size_t count = problem->count;
    search state = {.problem = problem,
                    .columns = vsi_allocate(count + 1, problem->rows * sizeof(double)),
                    .multiples = vsi_allocate(count + 1, count * sizeof(double)),
                    .used = vsi_allocate(count + 1, sizeof(bool)),
                    .chosen = vsi_allocate(count, sizeof(size_t))};
    const bool allocated = state.columns != NULL && state.multiples != NULL && state.used != NULL &&
                           state.chosen != NULL;
    if (allocated) {
        choose(&state);
        memset(solution, 0, count * sizeof *solution);
        for (size_t step = state.chosen_count; step-- > 0;) {
            const double *multiples = state.multiples + step * (count + 1);
            solution[state.chosen[step]] = multiples[count] - dot(count, multiples, solution);
        }
        *gain = state.gain;
    }
    vsi_free(state.columns);
    vsi_free(state.multiples);
    vsi_free(state.used);
    vsi_free(state.chosen);
    return allocated ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}
