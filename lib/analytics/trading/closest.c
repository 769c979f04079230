/* The listed position closest to the optimal payoff, by least squares under the market's density.
 *
 * Between two strikes every leg is a straight line, so the prices there reduce exactly to two rows:
 * one at their mean and one for their spread. */
#include "analytics/trading/optimal.h"

#include "core/error.h"
#include "core/memory.h"
#include "numeric/subset.h"

#include <stdlib.h>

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

typedef struct design {
    size_t count, rows;
    const int32_t *instruments;
    const double *strikes;
    double *columns; /* one for each leg, then the target, then cash */
    double *floors, *cuts;
    bucket *buckets;
    double variance; /* of the optimal payoff, times the mass */
} design;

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

static void fill_columns(const design *legs)
{
    const size_t rows = legs->rows;
    double *target = legs->columns + legs->count * rows, *cash = target + rows;
    for (size_t row = 0; row < rows; row += 2) {
        const bucket *sums = &legs->buckets[row / 2];
        if (!(sums->mass > 0.0))
            continue;
        const double shift = sums->x / sums->mass, mean = sums->origin + shift;
        const double spread = sqrt(fmax(sums->xx - shift * sums->x, 0.0));
        cash[row] = sqrt(sums->mass);
        target[row] = sums->y / cash[row];
        target[row + 1] = spread > 0.0 ? (sums->xy - shift * sums->y) / spread : 0.0;
        for (size_t i = 0; i < legs->count; i++) {
            double *column = legs->columns + i * rows;
            column[row] = cash[row] * vsi_leg_payoff(legs->instruments[i], legs->strikes[i], mean);
            column[row + 1] = spread * leg_slope(legs->instruments[i], legs->strikes[i], mean);
        }
    }
}

/* Cash is free, so each column loses its mean. */
static void centre_columns(design *legs)
{
    const double *cash = legs->columns + (legs->count + 1) * legs->rows;
    for (size_t i = 0; i <= legs->count; i++) {
        double *column = legs->columns + i * legs->rows, mass = 0.0, sum = 0.0, square = 0.0;
        for (size_t row = 0; row < legs->rows; row++) {
            mass += cash[row] * cash[row];
            sum += cash[row] * column[row];
            square += column[row] * column[row];
        }
        for (size_t row = 0; row < legs->rows; row++)
            column[row] -= sum / mass * cash[row];
        if (i < legs->count)
            legs->floors[i] = REDUNDANT * square;
        else
            legs->variance -= sum * sum / mass;
    }
}

static vs_status find_position(const vsi_bet *bet, size_t max_legs, design *legs,
                               double *quantities, double *explained)
{
    if (legs->columns == NULL || legs->floors == NULL || legs->cuts == NULL ||
        legs->buckets == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    qsort(legs->cuts, legs->count, sizeof *legs->cuts, ascending);
    VSI_TRY(fill_buckets(bet, legs->count, legs->cuts, legs->buckets, &legs->variance));
    fill_columns(legs);
    centre_columns(legs);
    if (!isfinite(legs->variance))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the optimal payoff has no finite variance");
    /* A view that differs from the market by rounding alone calls for no position. */
    const double least = fmax(1e-12 / bet->risk_aversion / bet->risk_aversion, DBL_MIN);
    const vsi_subset_problem problem = {legs->rows,    legs->count,
                                        legs->columns, legs->floors,
                                        max_legs,      LEAST_GAIN * fmax(legs->variance, least)};
    double gain;
    VSI_TRY(vsi_best_subset(&problem, quantities, &gain));
    *explained = legs->variance < least ? 1.0 : fmin(gain / legs->variance, 1.0);
    return VS_OK;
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
    const size_t rows = 2 * (count + 1);
    design legs = {.count = count,
                   .rows = rows,
                   .instruments = instruments,
                   .strikes = strikes,
                   .columns = vsi_allocate_zeroed((count + 2) * rows, sizeof(double)),
                   .floors = vsi_allocate(count, sizeof(double)),
                   .cuts = vsi_duplicate(strikes, count, sizeof(double)),
                   .buckets = vsi_allocate_zeroed(count + 1, sizeof(bucket))};
    const vs_status status = find_position(&bet, max_legs, &legs, quantities, explained);
    vsi_free(legs.columns);
    vsi_free(legs.floors);
    vsi_free(legs.cuts);
    vsi_free(legs.buckets);
    return status;
}
