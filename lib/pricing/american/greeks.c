/* Greeks, as the European option's exact ones plus those of what the model adds. Delta and gamma
 * of that excess come from the model, and the others from central differences. */
#include "pricing/american/valuer.h"

#include "core/error.h"

#include <string.h>

#define VARIANCE_BUMP 4e-3     /* relative */
#define TREE_VARIANCE_BUMP 0.1 /* relative; within the room of the valuer's workspace */
#define RATE_BUMP 1e-4         /* in rate times time */
#define TIME_BUMP 1e-4         /* relative */

static vsi_valuation excess_at(vsi_valuer *valuer, double vol)
{
    double european[VS_GREEK_GAMMA + 1];
    vsi_option_european(&valuer->option, NULL, vol, VS_GREEK_GAMMA + 1, european);
    return vsi_valuer_excess(valuer, vol, european);
}

/* The tree's steps change with the variance. Its nodes then stay in place, and its error, which
 * swings with the strike's place between them, drops out of the differences. */
static void add_vol_greeks(vsi_valuer *valuer, double vol, double excess, double *greeks)
{
    const size_t steps = valuer->steps;
    const bool tree = valuer->model == VS_MODEL_BINOMIAL;
    const size_t extra = tree ? 2 * (size_t)(0.5 * TREE_VARIANCE_BUMP * (double)steps) : 0;
    const double plain_bump = tree ? TREE_VARIANCE_BUMP : VARIANCE_BUMP;
    const double bump = extra > 0 ? (double)extra / (double)steps : plain_bump;
    valuer->steps = steps + extra;
    const vsi_valuation up = excess_at(valuer, vol * sqrt(1.0 + bump));
    valuer->steps = steps - extra;
    const vsi_valuation down = excess_at(valuer, vol * sqrt(1.0 - bump));
    valuer->steps = steps;
    const double vega = (up.price - down.price) / (bump * vol);
    const double bend = (up.price - 2.0 * excess + down.price) / (bump * bump);
    greeks[VS_GREEK_VEGA] += vega;
    greeks[VS_GREEK_VANNA] += (up.delta - down.delta) / (bump * vol);
    greeks[VS_GREEK_VOLGA] += (vega + 4.0 * bend / vol) / vol;
}

/* The excess's derivative as the rate rises, or as time passes: one of the bumps is 0. */
static double slope_of_excess(vsi_valuer *valuer, double vol, double rate_bump, double time_bump)
{
    const vsi_option base = valuer->option;
    double difference = 0.0;
    for (int sign = -1; sign <= 1; sign += 2) {
        valuer->option.rate = base.rate + sign * rate_bump;
        valuer->option.yield = base.futures ? valuer->option.rate : base.yield;
        valuer->option.time = base.time - sign * time_bump;
        difference += sign * excess_at(valuer, vol).price;
    }
    valuer->option = base;
    return difference / (2.0 * (rate_bump + time_bump));
}

/* Where it is not exercised the excess obeys the pricing equation; BAW's does only roughly. */
static double theta_of_excess(vsi_valuer *valuer, double vol, const vsi_valuation *excess)
{
    const vsi_option *option = &valuer->option;
    if (valuer->model == VS_MODEL_BAW)
        return slope_of_excess(valuer, vol, 0.0, TIME_BUMP * option->time);
    const double noise = vol * vsi_option_risky_spot(option);
    return option->rate * excess->price -
           (option->rate - option->yield) * option->spot * excess->delta -
           0.5 * noise * (noise * excess->gamma);
}

static void add_excess(vsi_valuer *valuer, double vol, size_t greek_count, double *greeks)
{
    const vsi_put put = vsi_option_as_put(&valuer->option, vol);
    if (valuer->schemes) {
        const size_t finer = vsi_option_scheme_level(&valuer->option, &put) + 1;
        valuer->fixed_scheme =
            &valuer->schemes->levels[finer < VSI_SCHEME_COUNT ? finer : finer - 1];
    }
    const vsi_valuation excess = vsi_valuer_excess(valuer, vol, greeks);
    greeks[VS_GREEK_DELTA] += excess.delta;
    greeks[VS_GREEK_GAMMA] += excess.gamma;
    if (greek_count > VS_GREEK_VEGA)
        add_vol_greeks(valuer, vol, excess.price, greeks);
    if (greek_count > VS_GREEK_THETA)
        greeks[VS_GREEK_THETA] += theta_of_excess(valuer, vol, &excess);
    const double rate_bump = fmin(RATE_BUMP, 0.01 * put.deviation) / valuer->option.time;
    if (greek_count > VS_GREEK_RHO)
        greeks[VS_GREEK_RHO] += slope_of_excess(valuer, vol, rate_bump, 0.0);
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
