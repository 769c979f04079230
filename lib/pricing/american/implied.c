/* Implied volatility under early exercise: secant steps in ln(vol) from the European solution,
 * inside a bracket that grows until it holds the price. */
#include "pricing/american/valuer.h"

#include "core/error.h"

#include <float.h>

enum {
    MAX_STEPS = 300,
    STEPS_BETWEEN_BISECTIONS = 6
};

/* In ln(vol). The error after a secant step is about the product of the last two steps. */
#define TOLERANCE 1e-10

typedef struct search {
    vsi_valuer *valuer;
    double target, floor;
    double least, most; /* the range of ln(vol) */
} search;

typedef struct sample {
    double log_vol, miss;
} sample;

/* A scale on which the time value is nearly straight. Above a positive floor it can start as a
 * parabola, at the volatility that puts the spot on the boundary. */
static double miss_of(const search *aim, double price)
{
    const double ratio = (price - aim->floor) / (aim->target - aim->floor);
    return aim->floor > 0.0 ? 2.0 * (sqrt(ratio) - 1.0) : log(ratio);
}

/* The European volatility, and the slope of the miss there. */
static double first_guess(const search *aim, double *slope)
{
    const vsi_option *option = &aim->valuer->option;
    double vol, greeks[VS_GREEK_VEGA + 1];
    *slope = 1.0;
    if (vsi_option_european_vol(option, aim->target, &vol) != VS_OK || !vsi_is_positive(vol))
        return -0.5 * log(option->time);
    if (vsi_option_european(option, NULL, vol, VS_GREEK_VEGA + 1, greeks) == VS_OK)
        *slope = greeks[VS_GREEK_VEGA] * vol / (aim->target - aim->floor);
    return log(vol);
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

static vs_status solve(const search *aim, double *vol)
{
    double slope, low = -INFINITY, high = INFINITY, reach = 1.0, last_step = INFINITY;
    double place = first_guess(aim, &slope);
    sample previous = {NAN, NAN};
    for (int i = 1; i <= MAX_STEPS; i++) {
        double price;
        place = place < aim->least ? aim->least : place > aim->most ? aim->most : place;
        VSI_TRY(vsi_valuer_price(aim->valuer, exp(place), &price));
        const double miss = miss_of(aim, price);
        if (miss > 0.0 && place == aim->least)
            return fail_below(aim->target, price);
        if (miss < 0.0 && place == aim->most)
            return fail_above(aim->target, price);
        *(miss > 0.0 ? &high : &low) = place;

        /* A price on the floor says nothing of the slope. */
        double step = NAN;
        if (price > aim->floor) {
            if (!isnan(previous.miss))
                slope = (miss - previous.miss) / (place - previous.log_vol);
            previous = (sample){place, miss};
            step = miss == 0.0 ? 0.0 : -miss / slope;
        }
        const bool inside = place + step >= low && place + step <= high && fabs(step) <= reach;
        if (inside && fabs(step) * fmin(last_step, 1.0) < TOLERANCE && fabs(miss) < 1e-3) {
            *vol = exp(place + step);
            return VS_OK;
        }
        if (high - low < TOLERANCE * 1e-3) {
            *vol = exp(high);
            return VS_OK;
        }
        last_step = fabs(step);
        if (inside &&
            (i % STEPS_BETWEEN_BISECTIONS != 0 || last_step < 1e-4 * (high - low) * (i < 20))) {
            place += step;
        } else {
            place = high - low < INFINITY ? 0.5 * (low + high)
                    : miss > 0.0          ? high - reach
                                          : low + reach;
            reach *= 2.0;
            last_step = INFINITY;
        }
    }
    return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "no volatility was found for the price %g",
                    aim->target);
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

vs_status vsi_valuer_implied_vol(vsi_valuer *valuer, double price, double *vol)
{
    const vsi_option *option = &valuer->option;
    if (valuer->model != VS_MODEL_BINOMIAL && !vsi_option_may_exercise_early(option))
        return vsi_option_european_vol(option, price, vol);

    const double floor = vsi_valuer_floor(valuer);
    const double rounding =
        floor > 0.0 ? 2.0 * DBL_EPSILON * fmax(fmax(option->spot, option->strike), floor) : 0.0;
    if (price < floor - rounding)
        return fail_below(price, floor);
    if (price <= floor + rounding) {
        if (exercises_at_once(valuer, floor, rounding))
            return VSI_FAIL(VS_ERROR_EXERCISE_BOUNDARY,
                            "price %.10g is the value of exercising now, which every low enough "
                            "volatility gives",
                            price);
        *vol = 0.0;
        return VS_OK;
    }
    const double bound = option->time == 0.0 || option->strike == 0.0 ? floor : upper_bound(valuer);
    if (price >= bound)
        return fail_above(price, bound);
    const double log_root_time = 0.5 * log(option->time);
    const search aim = {valuer, price, floor, log(0.5 * VSI_CERTAIN_DEVIATION) - log_root_time,
                        log(VSI_MAX_DEVIATION) - log_root_time};
    return solve(&aim, vol);
}
