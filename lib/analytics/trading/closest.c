/* The listed position closest to the optimal payoff, by least squares under the market's density.
 *
 * Between two strikes every leg is a straight line, so the prices there reduce exactly to two rows:
 * one at their mean and one for their spread. Legs are then chosen by Gram-Schmidt with pivoting,
 * which also passes over those that parity makes redundant. */
#include "analytics/trading/optimal.h"

#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_CANDIDATES = 1000,
    GRID_ROWS = 2001
};

#define GRID_TAIL 1e-9

/* A leg is redundant once the chosen ones leave less than this share of its square. */
#define REDUNDANT 1e-13

/* A leg must explain this share of the payoff's variance. */
#define LEAST_GAIN 1e-9

/* Weighted sums over the prices between two strikes, of x = price - origin and the payoff y. */
typedef struct bucket {
    double origin, mass, x, xx, y, xy;
} bucket;

typedef struct selection {
    size_t count, rows;
    double *columns;      /* a column for each leg, then the target */
    double *squares;      /* of each leg before any was chosen; 0 once it is */
    double *coefficients; /* row s: the share of the s-th chosen leg taken out of each column */
    size_t *chosen;
    size_t chosen_count;
    double variance; /* of the optimal payoff, times the mass */
} selection;

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The two-point Gauss rule on one cell; returns its part of the sum of y^2. */
static double add_cell(const vsi_bet *bet, double low, double high, bucket *sums)
{
    double squares = 0.0;
    for (int side = -1; side <= 1 && low < high; side += 2) {
        const double price = low + 0.5 * (high - low) * (1.0 + side / sqrt(3.0));
        const vsi_bet_point point = vsi_bet_at(bet, price);
        if (!(point.market > 0.0))
            continue;
        if (sums->mass == 0.0)
            sums->origin = price;
        const double weight = 0.5 * (high - low) * point.market, x = price - sums->origin;
        sums->mass += weight;
        sums->x += weight * x;
        sums->xx += weight * x * x;
        sums->y += weight * point.payoff;
        sums->xy += weight * x * point.payoff;
        squares += weight * point.payoff * point.payoff;
    }
    return squares;
}

/* Fills a bucket below each of the ascending `cuts`, and one above them. */
static vs_status fill_buckets(const vsi_bet *bet, size_t count, const double *cuts, bucket *buckets,
                              double *squares)
{
    vs_table *grid;
    VSI_TRY(vs_density_grid(bet->market, GRID_ROWS, GRID_TAIL, &grid));
    const double *prices = vs_table_numbers(grid, 0);
    size_t next = 0;
    for (size_t i = 0; i + 1 < vs_table_row_count(grid); i++) {
        double low = prices[i];
        for (; next < count && cuts[next] < prices[i + 1]; next++) {
            *squares += add_cell(bet, low, cuts[next], &buckets[next]);
            low = fmax(low, cuts[next]);
        }
        *squares += add_cell(bet, low, prices[i + 1], &buckets[next]);
    }
    vs_table_free(grid);
    return VS_OK;
}

static double leg_slope(int32_t instrument, double strike, double price)
{
    if (instrument == VS_INSTRUMENT_PUT)
        return price > strike ? 0.0 : -1.0;
    return instrument == VS_INSTRUMENT_FORWARD ||
           (instrument == VS_INSTRUMENT_CALL && price > strike);
}

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Takes from `column` its part along `basis`, whose square is `square`, and returns the multiple.
 */
static double take_out(size_t rows, const double *basis, double square, double *column)
{
    const double multiple = dot(rows, basis, column) / square;
    for (size_t i = 0; i < rows; i++)
        column[i] -= multiple * basis[i];
    return multiple;
}

/* Cash is free, so it is taken out of every column from the start. */
static void fill_columns(selection *legs, const bucket *buckets, const int32_t *instruments,
                         const double *strikes, double *cash)
{
    const size_t rows = legs->rows;
    double *target = legs->columns + legs->count * rows;
    for (size_t row = 0; row < rows; row += 2) {
        const bucket *sums = &buckets[row / 2];
        if (!(sums->mass > 0.0))
            continue;
        const double shift = sums->x / sums->mass, mean = sums->origin + shift;
        const double spread = sqrt(fmax(sums->xx - shift * sums->x, 0.0));
        cash[row] = sqrt(sums->mass);
        target[row] = sums->y / cash[row];
        target[row + 1] = spread > 0.0 ? (sums->xy - shift * sums->y) / spread : 0.0;
        for (size_t i = 0; i < legs->count; i++) {
            double *column = legs->columns + i * rows;
            column[row] = cash[row] * vsi_leg_payoff(instruments[i], strikes[i], mean);
            column[row + 1] = spread * leg_slope(instruments[i], strikes[i], mean);
        }
    }
    const double mass = dot(rows, cash, cash);
    for (size_t i = 0; i < legs->count; i++) {
        double *column = legs->columns + i * rows;
        legs->squares[i] = dot(rows, column, column);
        take_out(rows, cash, mass, column);
    }
    const double mean = take_out(rows, cash, mass, target);
    legs->variance -= mass * mean * mean;
}

/* Chooses the leg that explains most of what is left, and returns how much that is. */
static double choose_leg(selection *legs, double least_gain)
{
    const size_t rows = legs->rows, count = legs->count;
    const double *target = legs->columns + count * rows;
    size_t best = count;
    double best_gain = least_gain, best_square = 0.0;
    for (size_t i = 0; i < count; i++) {
        if (legs->squares[i] == 0.0)
            continue;
        const double *column = legs->columns + i * rows;
        const double square = dot(rows, column, column), along = dot(rows, column, target);
        /* Of legs that do equally well, the first listed wins. */
        if (square > REDUNDANT * legs->squares[i] &&
            along * along > 1.000001 * best_gain * square) {
            best = i;
            best_gain = along * along / square;
            best_square = square;
        }
    }
    if (best == count)
        return 0.0;
    legs->squares[best] = 0.0;
    double *coefficients = legs->coefficients + legs->chosen_count * (count + 1);
    for (size_t i = 0; i <= count; i++)
        if (i == count || legs->squares[i] != 0.0)
            coefficients[i] =
                take_out(rows, legs->columns + best * rows, best_square, legs->columns + i * rows);
    legs->chosen[legs->chosen_count++] = best;
    return best_gain;
}

static double solve(selection *legs, size_t max_legs, double risk_aversion, double *quantities)
{
    /* A view that differs from the market by rounding alone calls for no position. */
    const double variance = fmax(legs->variance, 1e-12 / risk_aversion / risk_aversion);
    double captured = 0.0, gain = 1.0;
    while (gain > 0.0 && (max_legs == 0 || legs->chosen_count < max_legs)) {
        gain = choose_leg(legs, LEAST_GAIN * variance);
        captured += gain;
    }
    for (size_t i = 0; i < legs->count; i++)
        quantities[i] = 0.0;
    for (size_t step = legs->chosen_count; step-- > 0;) {
        const double *coefficients = legs->coefficients + step * (legs->count + 1);
        quantities[legs->chosen[step]] =
            coefficients[legs->count] - dot(legs->count, coefficients, quantities);
    }
    return legs->variance < variance ? 1.0 : fmin(captured / variance, 1.0);
}

static vs_status find_position(const vsi_bet *bet, size_t max_legs, size_t count,
                               const int32_t *instruments, const double *strikes,
                               double *quantities, double *explained)
{
    const size_t rows = 2 * (count + 1);
    double *numbers = vsi_allocate_zeroed((count + 2) * rows + count * (count + 3), sizeof(double));
    bucket *buckets = vsi_allocate_zeroed(count + 1, sizeof *buckets);
    selection legs = {.count = count, .rows = rows, .chosen = vsi_allocate(count, sizeof(size_t))};
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (numbers != NULL && buckets != NULL && legs.chosen != NULL) {
        double *cuts = memcpy(numbers, strikes, count * sizeof *cuts), *cash = cuts + count;
        legs.squares = cash + rows;
        legs.columns = legs.squares + count;
        legs.coefficients = legs.columns + (count + 1) * rows;
        qsort(cuts, count, sizeof *cuts, ascending);
        status = fill_buckets(bet, count, cuts, buckets, &legs.variance);
        if (status == VS_OK)
            fill_columns(&legs, buckets, instruments, strikes, cash);
    }
    if (status == VS_OK && !isfinite(legs.variance))
        status = VSI_FAIL(VS_ERROR_UNDEFINED, "the optimal payoff has no finite variance");
    if (status == VS_OK)
        *explained = solve(&legs, max_legs, bet->risk_aversion, quantities);
    vsi_free(numbers);
    vsi_free(buckets);
    vsi_free(legs.chosen);
    return status;
}

vs_status vs_view_closest_position(const vs_view *view, const vs_density *market,
                                   double risk_aversion, double guard, size_t max_legs,
                                   size_t count, const int32_t *instruments, const double *strikes,
                                   double *quantities, double *explained)
{
    VSI_RESET_OUTPUT(explained, NAN);
    VSI_REQUIRE(count > 0, "there are no instruments to choose from");
    if (count > MAX_CANDIDATES)
        return VSI_FAIL(VS_ERROR_LIMIT, "%zu instruments are more than the limit of %d", count,
                        MAX_CANDIDATES);
    VSI_REQUIRE_POINTER(quantities);
    for (size_t i = 0; i < count; i++)
        quantities[i] = NAN;
    VSI_TRY(vsi_check_legs(count, instruments, strikes));
    vsi_bet bet;
    VSI_TRY(vsi_bet_start(view, market, risk_aversion, guard, &bet));
    return find_position(&bet, max_legs, count, instruments, strikes, quantities, explained);
}
