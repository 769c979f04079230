/* Greeks, as the European option's exact ones plus those of what the model adds. Delta and gamma
 * of that excess come from the model, and the others from differences within one regime. */
#include "pricing/american/valuer.h"

#include "core/error.h"

#include <string.h>

#define VARIANCE_BUMP 4e-3           /* relative */
#define TREE_VARIANCE_BUMP 0.1       /* relative; within the room of the valuer's workspace */
#define RATE_BUMP 1e-4               /* in rate times time */
#define LEAST_RATE_BUMP 1e-9         /* likewise; a smaller one is lost in rounding */
#define LEAST_RATE_BUMP_A_STEP 1e-11 /* a tree rounds at every step */
#define TIME_BUMP 1e-4               /* relative */

enum {
    LEAST_STEPS_FOR_EX_DATES = 20 /* a coarser tree loses more to their blur than it gains */
};

/* The option that differences are taken around. */
typedef struct origin {
    double vol;
    vsi_valuation excess;
    vsi_regime regime;
} origin;

/* One step of a difference. */
typedef struct bump {
    double variance; /* relative */
    double rate, time;
    size_t steps; /* of the tree */
} bump;

static vsi_valuation excess_at(vsi_valuer *valuer, const origin *from, const bump *by, int count)
{
    const vsi_option base = valuer->option;
    const size_t steps = valuer->steps;
    const double vol = from->vol * sqrt(1.0 + count * by->variance);
    valuer->option.rate += count * by->rate;
    valuer->option.yield = base.futures ? valuer->option.rate : base.yield;
    valuer->option.time += count * by->time;
    valuer->steps = (size_t)((ptrdiff_t)steps + count * (ptrdiff_t)by->steps);
    double european[VS_GREEK_GAMMA + 1];
    vsi_option_european(&valuer->option, NULL, vol, VS_GREEK_GAMMA + 1, european);
    const vsi_valuation excess = vsi_valuer_excess(valuer, vol, european);
    valuer->option = base;
    valuer->steps = steps;
    return excess;
}

/* The excess one bump down and one up. A side that lies in another regime is read off the parabola
 * through the origin and two bumps to the other side, which makes the difference one-sided. */
static void find_sides(vsi_valuer *valuer, const origin *from, const bump *by,
                       vsi_valuation sides[2])
{
    bool same[2];
    for (int i = 0; i < 2; i++) {
        sides[i] = excess_at(valuer, from, by, 2 * i - 1);
        same[i] = valuer->regime == from->regime;
    }
    if (same[0] == same[1])
        return;
    const int kept = same[1];
    const vsi_valuation *middle = &from->excess, *near = &sides[kept];
    const vsi_valuation far = excess_at(valuer, from, by, 4 * kept - 2);
    const bool curved = valuer->regime == from->regime;
    sides[!kept].price = curved ? 3.0 * (middle->price - near->price) + far.price
                                : 2.0 * middle->price - near->price;
    sides[!kept].delta = curved ? 3.0 * (middle->delta - near->delta) + far.delta
                                : 2.0 * middle->delta - near->delta;
}

/* The tree's steps change with the variance. Its nodes then stay in place, and its error, which
 * swings with the strike's place between them, drops out of the differences. */
static void add_vol_greeks(vsi_valuer *valuer, const origin *from, double *greeks)
{
    const double steps = (double)valuer->steps, vol = from->vol;
    const bool tree = valuer->model == VS_MODEL_BINOMIAL;
    const size_t extra = tree ? 2 * (size_t)(0.5 * TREE_VARIANCE_BUMP * steps) : 0;
    const double plain_size = tree ? TREE_VARIANCE_BUMP : VARIANCE_BUMP;
    const double size = extra > 0 ? (double)extra / steps : plain_size;
    vsi_valuation sides[2];
    find_sides(valuer, from, &(bump){.variance = size, .steps = extra}, sides);
    const vsi_valuation down = sides[0], up = sides[1];
    const double vega = (up.price - down.price) / (size * vol);
    const double bend = (up.price - 2.0 * from->excess.price + down.price) / (size * size);
    greeks[VS_GREEK_VEGA] += vega;
    greeks[VS_GREEK_VANNA] += (up.delta - down.delta) / (size * vol);
    greeks[VS_GREEK_VOLGA] += (vega + 4.0 * bend / vol) / vol;
}

/* The excess's derivative in the rate or in the time to expiry: the bump has only one of them. */
static double slope_of_excess(vsi_valuer *valuer, const origin *from, bump by)
{
    vsi_valuation sides[2];
    find_sides(valuer, from, &by, sides);
    return (sides[1].price - sides[0].price) / (2.0 * (by.rate + by.time));
}

/* Where it is not exercised the excess obeys the pricing equation; BAW's does only roughly. */
static double theta_of_excess(vsi_valuer *valuer, const origin *from)
{
    const vsi_valuation *excess = &from->excess;
    const vsi_option *option = &valuer->option;
    if (valuer->model == VS_MODEL_BAW)
        return -slope_of_excess(valuer, from, (bump){.time = TIME_BUMP * option->time});
    const double noise = from->vol * vsi_option_risky_spot(option);
    return option->rate * excess->price -
           (option->rate - option->yield) * option->spot * excess->delta -
           0.5 * noise * (noise * excess->gamma);
}

/* The boundary moves with ln(rate / yield), and should move by a small share of a deviation. */
static double rate_bump(const vsi_valuer *valuer, const vsi_put *put)
{
    const double at_stake = put->rate - fmin(put->yield, 0.0);
    const double rounding =
        valuer->model == VS_MODEL_BINOMIAL ? LEAST_RATE_BUMP_A_STEP * (double)valuer->steps : 0.0;
    const double wanted =
        fmax(0.01 * fmin(put->deviation, 1.0) * at_stake, LEAST_RATE_BUMP + rounding);
    return fmin(wanted, fmin(RATE_BUMP, 0.01 * put->deviation)) / valuer->option.time;
}

static void add_excess(vsi_valuer *valuer, double vol, size_t greek_count, double *greeks)
{
    const vsi_put put = vsi_option_as_put(&valuer->option, vol);
    valuer->at_ex_dates = valuer->steps >= LEAST_STEPS_FOR_EX_DATES;
    if (valuer->schemes) {
        const size_t finer = vsi_option_scheme_level(&valuer->option, &put) + 1;
        valuer->fixed_scheme =
            &valuer->schemes->levels[finer < VSI_SCHEME_COUNT ? finer : finer - 1];
    }
    const vsi_valuation excess = vsi_valuer_excess(valuer, vol, greeks);
    const origin from = {vol, excess, valuer->regime};
    greeks[VS_GREEK_DELTA] += excess.delta;
    greeks[VS_GREEK_GAMMA] += excess.gamma;
    if (greek_count > VS_GREEK_VEGA)
        add_vol_greeks(valuer, &from, greeks);
    if (greek_count > VS_GREEK_THETA)
        greeks[VS_GREEK_THETA] += theta_of_excess(valuer, &from);
    if (greek_count > VS_GREEK_RHO)
        greeks[VS_GREEK_RHO] +=
            slope_of_excess(valuer, &from, (bump){.rate = rate_bump(valuer, &put)});
}

/* The Greeks of a price that is the value of exercise at the best fixed moment. */
static vs_status certain_greeks(const vsi_option *option, double *greeks)
{
    vsi_option best;
    vsi_option_certain_value(option, &best);
    VSI_TRY(vsi_option_european(&best, NULL, 0.0, VSI_OPTION_GREEKS, greeks));
    if (best.time == 0.0 && option->time > 0.0)
        greeks[VS_GREEK_THETA] = 0.0;
    return VS_OK;
}

vs_status vsi_valuer_greeks(vsi_valuer *valuer, double vol, size_t greek_count, double *greeks)
{
    const vsi_option *option = &valuer->option;
    double price, all[VSI_OPTION_GREEKS];
    VSI_TRY(vsi_valuer_price(valuer, vol, &price));
    VSI_TRY(vsi_option_european(option, NULL, vol, VSI_OPTION_GREEKS, all));
    const bool at_european = price == all[VS_GREEK_PRICE];
    if (valuer->american && !at_european && price == vsi_valuer_floor(valuer))
        VSI_TRY(certain_greeks(option, all));
    else if (!vsi_option_is_certain(option, vol) && !(valuer->american && at_european))
        add_excess(valuer, vol, greek_count, all);
    all[VS_GREEK_PRICE] = price;
    for (size_t g = 0; g < greek_count; g++)
        VSI_REQUIRE(!isnan(all[g]),
                    "the Greeks overflow for underlying %g, strike %g, time %g and vol %g",
                    option->spot, option->strike, option->time, vol);
    memcpy(greeks, all, greek_count * sizeof *greeks);
    return VS_OK;
}
