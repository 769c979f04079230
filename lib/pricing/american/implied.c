/* Implied volatility under early exercise: secant steps in ln(vol) from the European solution,
 * inside a bracket that grows until it holds the price. */
#include "pricing/american/valuer.h"

#include "core/error.h"

#include <float.h>

enum {
    MAX_STEPS = 300,
    FREE_STEPS = 12 /* after these, every other step is a bisection */
};

/* In ln(vol). The error after a secant step is about the product of the last two steps. */
#define TOLERANCE 1e-10
#define LARGEST_LAST_MISS 1e-3
#define NARROWEST_BRACKET 1e-13

typedef struct search {
    vsi_valuer *valuer;
    double target, floor;
    double log_root_time;
    double place;     /* the ln(vol) to try next */
    double low, high; /* the bracket */
    double reach;     /* the longest step */
    double last_place, last_miss, last_step, slope;
    int steps;
    bool finished;
    double *vol; /* where the answer goes */
    vs_status *status;
} search;

/* A scale on which the time value is nearly straight. Above a positive floor it can start as a
 * parabola, at the volatility that puts the spot on the boundary. */
static double miss_of(const search *aim, double price)
{
    const double ratio = (price - aim->floor) / (aim->target - aim->floor);
    return aim->floor > 0.0 ? 2.0 * (sqrt(ratio) - 1.0) : log(ratio);
}

static vs_status fail_below(double price, double bound)
{
    return VSI_FAIL(VS_ERROR_BELOW_INTRINSIC, "price %.10g is below its lower bound of %.10g",
                    price, bound);
}

static vs_status fail_above(double price, double bound)
{
    return VSI_FAIL(VS_ERROR_ABOVE_UPPER_BOUND, "price %.10g is not below its upper bound of %.10g",
                    price, bound);
}

static double least_place(const search *aim)
{
    return log(0.5 * VSI_CERTAIN_DEVIATION) - aim->log_root_time;
}

static double greatest_place(const search *aim)
{
    return log(VSI_MAX_DEVIATION) - aim->log_root_time;
}

static void move_to(search *aim, double place)
{
    const double least = least_place(aim), greatest = greatest_place(aim);
    aim->place = place < least ? least : place > greatest ? greatest : place;
}

static vs_status finish(search *aim, double vol)
{
    aim->finished = true;
    *aim->vol = vol;
    return VS_OK;
}

/* NaN for a price on the floor, which says nothing of the slope. */
static double secant_step(search *aim, double price, double miss)
{
    if (price <= aim->floor)
        return NAN;
    if (!isnan(aim->last_miss))
        aim->slope = (miss - aim->last_miss) / (aim->place - aim->last_place);
    aim->last_place = aim->place;
    aim->last_miss = miss;
    return miss == 0.0 ? 0.0 : -miss / aim->slope;
}

static void bisect_or_widen(search *aim)
{
    move_to(aim, aim->low == -INFINITY   ? aim->high - aim->reach
                 : aim->high == INFINITY ? aim->low + aim->reach
                                         : 0.5 * (aim->low + aim->high));
    aim->reach *= 2.0;
    aim->last_step = 1.0;
}

/* Takes the price at the present place, and finishes or moves on. */
static vs_status advance(search *aim, double price)
{
    const double miss = miss_of(aim, price);
    if (miss > 0.0 && aim->place == least_place(aim))
        return fail_below(aim->target, price);
    if (miss < 0.0 && aim->place == greatest_place(aim))
        return fail_above(aim->target, price);
    if (++aim->steps > MAX_STEPS)
        return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "no volatility was found for the price %g",
                        aim->target);
    *(miss > 0.0 ? &aim->high : &aim->low) = aim->place;

    const double step = secant_step(aim, price, miss), next = aim->place + step;
    const bool inside = next >= aim->low && next <= aim->high && fabs(step) <= aim->reach;
    if (inside && fabs(step) * aim->last_step < TOLERANCE && fabs(miss) < LARGEST_LAST_MISS)
        return finish(aim, exp(next));
    if (aim->high - aim->low < NARROWEST_BRACKET)
        return finish(aim, exp(aim->high));
    if (inside && (aim->steps < FREE_STEPS || aim->steps % 2 == 1)) {
        aim->last_step = fabs(step);
        move_to(aim, next);
    } else {
        bisect_or_widen(aim);
    }
    return VS_OK;
}

/* The limit of the price as the volatility grows; with cash dividends, a bound on that. */
static double upper_bound(const vsi_valuer *valuer)
{
    const vsi_option *option = &valuer->option;
    const bool call = option->kind == VS_CALL;
    const double amount = call ? option->spot : option->strike;
    const double decay = (call ? option->yield : option->rate) * option->time;
    return valuer->american && decay >= 0.0 ? amount : amount * exp(-decay);
}

/* True if exercise now beats a moment's wait, so that it does at small volatilities too. */
static bool exercises_at_once(const vsi_valuer *valuer, double floor, double rounding)
{
    const vsi_option *option = &valuer->option;
    return valuer->american && option->time > 0.0 && floor > 0.0 &&
           floor <= vsi_option_intrinsic(option) + rounding &&
           option->kind * (option->yield * option->spot - option->rate * option->strike) > 0.0;
}

/* Settles the prices that need no search. */
static vs_status check_bounds(search *aim, double european_vol)
{
    const vsi_valuer *valuer = aim->valuer;
    const vsi_option *option = &valuer->option;
    const double price = aim->target, floor = aim->floor;
    if (valuer->model != VS_MODEL_BINOMIAL && !vsi_option_may_exercise_early(option)) {
        finish(aim, european_vol);
        return isnan(european_vol) ? vsi_option_european_vol(option, price, aim->vol) : VS_OK;
    }
    const double rounding =
        floor > 0.0 ? 2.0 * DBL_EPSILON * fmax(fmax(option->spot, option->strike), floor) : 0.0;
    if (price < floor - rounding)
        return fail_below(price, floor);
    if (price <= floor + rounding && exercises_at_once(valuer, floor, rounding))
        return VSI_FAIL(VS_ERROR_EXERCISE_BOUNDARY,
                        "price %.10g is the value of exercising now, which every low enough "
                        "volatility gives",
                        price);
    if (price <= floor + rounding)
        return finish(aim, 0.0);
    const double bound = option->time == 0.0 || option->strike == 0.0 ? floor : upper_bound(valuer);
    return price < bound ? VS_OK : fail_above(price, bound);
}

/* From the European volatility and its vega; without them, from a deviation of 1. */
static void start(search *aim, double vol, double vega)
{
    const bool known = vsi_is_positive(vol);
    aim->log_root_time = 0.5 * log(aim->valuer->option.time);
    aim->low = -INFINITY;
    aim->high = INFINITY;
    aim->reach = aim->last_step = 1.0;
    aim->last_miss = NAN;
    aim->slope = known ? vega * vol / (aim->target - aim->floor) : 1.0;
    move_to(aim, known ? log(vol) : -aim->log_root_time);
}

/* One step of each open search. Those still open move to the front, and are counted. */
static size_t advance_all(size_t count, search **open)
{
    vsi_valuer *valuers[VSI_GROUP_SIZE] = {0};
    double vols[VSI_GROUP_SIZE] = {0.0}, prices[VSI_GROUP_SIZE];
    vs_status statuses[VSI_GROUP_SIZE];
    for (size_t i = 0; i < count; i++) {
        valuers[i] = open[i]->valuer;
        vols[i] = exp(open[i]->place);
    }
    vsi_group_price(count, valuers, vols, prices, statuses);
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        search *aim = open[i];
        *aim->status = statuses[i] == VS_OK ? advance(aim, prices[i]) : statuses[i];
        if (*aim->status == VS_OK && !aim->finished)
            open[left++] = aim;
    }
    return left;
}

void vsi_group_implied_vol(size_t count, vsi_valuer *const *valuers, const double *prices,
                           double *vols, vs_status *statuses)
{
    double guesses[VSI_GROUP_SIZE], greeks[(VS_GREEK_VEGA + 1) * VSI_GROUP_SIZE];
    search searches[VSI_GROUP_SIZE], *open[VSI_GROUP_SIZE];
    size_t open_count = 0;
    vsi_group_european(count, valuers, prices, 0, guesses);
    vsi_group_european(count, valuers, guesses, VS_GREEK_VEGA + 1, greeks);
    for (size_t i = 0; i < count; i++) {
        search *aim = &searches[i];
        *aim = (search){.valuer = valuers[i],
                        .target = prices[i],
                        .floor = vsi_valuer_floor(valuers[i]),
                        .vol = &vols[i],
                        .status = &statuses[i]};
        statuses[i] = check_bounds(aim, guesses[i]);
        if (statuses[i] != VS_OK || aim->finished)
            continue;
        start(aim, guesses[i], greeks[VS_GREEK_VEGA * count + i]);
        open[open_count++] = aim;
    }
    while (open_count > 0)
        open_count = advance_all(open_count, open);
}

vs_status vsi_valuer_implied_vol(vsi_valuer *valuer, double price, double *vol)
{
    vs_status status;
    vsi_group_implied_vol(1, &valuer, &price, vol, &status);
    return status;
}
