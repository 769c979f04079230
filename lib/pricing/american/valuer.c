#include "pricing/american/valuer.h"

#include "core/error.h"
#include "core/memory.h"

/* Newton's last step on the boundary, in deviations. The error left is about its square. */
#define PRICE_TOLERANCE 1e-3
#define GREEKS_TOLERANCE 1e-5

/* A premium below this share of the strike is lost in rounding. */
#define NEGLIGIBLE_PREMIUM 1e-15

#define MAX_LOG_SPOT 700.0

vs_status vsi_valuer_open(vsi_valuer *valuer, const vs_pricer *pricer)
{
    valuer->model = pricer->model;
    valuer->american = pricer->exercise == VS_EXERCISE_AMERICAN;
    valuer->steps = pricer->steps;
    valuer->schemes = pricer->schemes;
    valuer->workspace = NULL;
    if (pricer->model != VS_MODEL_BINOMIAL)
        return VS_OK;
    valuer->workspace =
        vsi_allocate(vsi_tree_workspace_size(pricer->steps + pricer->steps / 10), sizeof(double));
    return valuer->workspace ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

void vsi_valuer_close(vsi_valuer *valuer)
{
    vsi_free(valuer->workspace);
}

void vsi_valuer_set_option(vsi_valuer *valuer, const vsi_option *option)
{
    valuer->option = *option;
    valuer->at_ex_dates = false;
    valuer->fixed_scheme = NULL;
    valuer->critical_spot = NAN;
    valuer->region.boundary_count = 0;
}

vsi_put vsi_option_as_put(const vsi_option *option, double vol)
{
    const double rate = option->rate * option->time, yield = option->yield * option->time;
    const double deviation = vol * sqrt(option->time);
    const bool put = option->kind == VS_PUT;
    return (vsi_put){put ? rate : yield, put ? yield : rate,
                     deviation < VSI_MAX_DEVIATION ? deviation : VSI_MAX_DEVIATION};
}

bool vsi_option_is_certain(const vsi_option *option, double vol)
{
    return vol * sqrt(option->time) < VSI_CERTAIN_DEVIATION || option->strike == 0.0;
}

static double log_spot_of(const vsi_option *option)
{
    const double log_spot = -option->kind * log(option->spot / option->strike);
    return fabs(log_spot) < MAX_LOG_SPOT ? log_spot : copysign(MAX_LOG_SPOT, log_spot);
}

/* The flow rate - yield S is at most this in the exercise region. */
static bool has_premium(const vsi_put *put)
{
    return put->rate - (put->yield < 0.0 ? put->yield : 0.0) > NEGLIGIBLE_PREMIUM;
}

/* The approximation knows one boundary only: the accurate model takes over where there are two. */
static bool is_approximated(const vsi_valuer *valuer, const vsi_put *put)
{
    return valuer->model == VS_MODEL_BAW && has_premium(put) && !vsi_put_has_two_boundaries(put);
}

static void enqueue(vsi_baw_group *group, const vsi_valuer *valuer, const vsi_put *put)
{
    const size_t i = group->count++;
    group->rates[i] = put->rate;
    group->yields[i] = put->yield;
    group->deviations[i] = put->deviation;
    group->kinds[i] = valuer->option.kind;
    group->log_spots[i] = log_spot_of(&valuer->option);
    group->boundaries[i] = valuer->critical_spot;
}

static vsi_premium dequeue(const vsi_baw_group *group, size_t i, vsi_valuer *valuer)
{
    const double value = group->premiums[i], exponent = group->exponents[i];
    valuer->critical_spot = group->boundaries[i];
    return (vsi_premium){value, exponent * value, exponent * (exponent - 1.0) * value,
                         group->log_spots[i] <= group->boundaries[i]};
}

/* The put's unit of value. */
static double unit_of(const vsi_option *option)
{
    return option->kind == VS_CALL ? option->spot : option->strike;
}

size_t vsi_option_scheme_level(const vsi_option *option, const vsi_put *put)
{
    return vsi_scheme_level(put, fmax(unit_of(option) / option->strike, 1.0));
}

/* False if the exercise boundary cannot be had. */
static bool find_premium(vsi_valuer *valuer, const vsi_put *put, vsi_premium *premium)
{
    *premium = (vsi_premium){0};
    if (!has_premium(put))
        return true;
    if (is_approximated(valuer, put)) {
        vsi_baw_group group;
        group.count = 0;
        enqueue(&group, valuer, put);
        vsi_american_kernel()->approximate(&group);
        *premium = dequeue(&group, 0, valuer);
        return true;
    }
    const bool for_greeks = valuer->fixed_scheme != NULL;
    const vsi_scheme *scheme =
        for_greeks ? valuer->fixed_scheme
                   : &valuer->schemes->levels[vsi_option_scheme_level(&valuer->option, put)];
    if (!vsi_region_find(&valuer->region, put, scheme,
                         for_greeks ? GREEKS_TOLERANCE : PRICE_TOLERANCE))
        return false;
    *premium = vsi_region_premium(&valuer->region, valuer->schemes, log_spot_of(&valuer->option),
                                  for_greeks);
    return true;
}

static vsi_regime regime_of(const vsi_valuer *valuer, const vsi_put *put,
                            const vsi_premium *premium)
{
    if (premium->exercised)
        return VSI_REGIME_EXERCISED;
    if (!has_premium(put))
        return VSI_REGIME_EUROPEAN;
    if (is_approximated(valuer, put))
        return VSI_REGIME_BAW;
    return vsi_put_has_two_boundaries(put) ? VSI_REGIME_TWO_BOUNDARIES : VSI_REGIME_ONE_BOUNDARY;
}

static vsi_valuation less_european(const vsi_option *option, vsi_valuation whole,
                                   const double *european)
{
    if (whole.exercised)
        whole = (vsi_valuation){vsi_option_intrinsic(option), option->kind, 0.0, true};
    return (vsi_valuation){whole.price - european[VS_GREEK_PRICE],
                           whole.delta - european[VS_GREEK_DELTA],
                           whole.gamma - european[VS_GREEK_GAMMA], whole.exercised};
}

static vsi_tree_exercise tree_exercise(const vsi_valuer *valuer)
{
    if (!valuer->american)
        return VSI_TREE_AT_EXPIRY;
    return valuer->at_ex_dates ? VSI_TREE_AT_EX_DATES : VSI_TREE_AT_LEVELS;
}

vsi_valuation vsi_valuer_excess(vsi_valuer *valuer, double vol, const double *european)
{
    const vsi_option *option = &valuer->option;
    valuer->regime = VSI_REGIME_TREE;
    if (valuer->model == VS_MODEL_BINOMIAL)
        return less_european(
            option,
            vsi_tree_value(option, vol, valuer->steps, tree_exercise(valuer), valuer->workspace),
            european);
    const vsi_put put = vsi_option_as_put(option, vol);
    vsi_premium premium;
    if (!find_premium(valuer, &put, &premium))
        return less_european(option, vsi_small_tree_value(option, vol), european);
    valuer->regime = regime_of(valuer, &put, &premium);
    if (premium.exercised)
        return less_european(option, (vsi_valuation){.exercised = true}, european);
    const double share = unit_of(option) / option->spot;
    return (vsi_valuation){
        .price = unit_of(option) * premium.value,
        .delta = option->kind == VS_CALL ? premium.value - premium.slope : share * premium.slope,
        .gamma = share * premium.convexity / option->spot,
    };
}

double vsi_valuer_floor(const vsi_valuer *valuer)
{
    const vsi_option *option = &valuer->option;
    const double sign = option->kind;
    /* Most options are out of the money both now and forward. */
    const double growth = (option->rate - option->yield) * option->time;
    if (option->dividend_count == 0 && fabs(growth) < 0.5 &&
        sign * (option->spot * (1.0 + 2.0 * sign * fabs(growth)) - option->strike) < 0.0)
        return 0.0;
    double european = 0.0;
    vsi_option best;
    vsi_option_european(option, NULL, 0.0, 1, &european);
    return valuer->american ? fmax(vsi_option_certain_value(option, &best), european) : european;
}

/* False if, at a volatility of 0, the best moment to exercise is surely now or at expiry. */
static bool may_exercise_midway(const vsi_option *option)
{
    const double growth = fabs(option->rate - option->yield) * option->time;
    const double interest = option->rate * option->strike;
    return option->dividend_count > 0 || growth > 1.0 ||
           fabs(option->yield * option->spot - interest) <= 2.0 * growth * fabs(interest);
}

/* The price from the excess, held to the bounds that the true price obeys. */
static vs_status settle(const vsi_valuer *valuer, double european, const vsi_valuation *excess,
                        double *price)
{
    const vsi_option *option = &valuer->option;
    const double intrinsic = vsi_option_intrinsic(option);
    const double value = excess->exercised ? intrinsic : european + excess->price;
    VSI_REQUIRE(isfinite(value) && isfinite(european),
                "the price overflows for underlying %g and strike %g", option->spot,
                option->strike);
    double least =
        !valuer->american || may_exercise_midway(option) ? vsi_valuer_floor(valuer) : intrinsic;
    if (valuer->american && european > least)
        least = european;
    *price = value > least ? value : least;
    return VS_OK;
}

void vsi_group_european(size_t count, vsi_valuer *const *valuers, const double *given,
                        size_t greek_count, double *results)
{
    int32_t kinds[VSI_GROUP_SIZE];
    double spots[VSI_GROUP_SIZE], strikes[VSI_GROUP_SIZE], times[VSI_GROUP_SIZE];
    double rates[VSI_GROUP_SIZE], yields[VSI_GROUP_SIZE];
    if (count == 1 && greek_count == 0)
        vsi_option_european_vol(&valuers[0]->option, given[0], results);
    else if (count == 1)
        vsi_option_european(&valuers[0]->option, NULL, given[0], greek_count, results);
    if (count <= 1)
        return;
    for (size_t i = 0; i < count; i++) {
        const vsi_option *option = &valuers[i]->option;
        kinds[i] = option->kind;
        spots[i] = vsi_option_risky_spot(option);
        strikes[i] = option->strike;
        times[i] = option->time;
        rates[i] = option->rate;
        yields[i] = option->yield;
    }
    if (greek_count == 0)
        vs_black_scholes_implied_vol_array(count, kinds, given, spots, strikes, times, rates,
                                           yields, NULL, results, NULL);
    else
        vs_black_scholes_greeks_array(count, kinds, spots, strikes, times, given, rates, yields,
                                      NULL, greek_count, results, NULL);
}

void vsi_group_price(size_t count, vsi_valuer *const *valuers, const double *vols, double *prices,
                     vs_status *statuses)
{
    double europeans[VSI_GROUP_SIZE];
    size_t queued[VSI_GROUP_SIZE];
    vsi_baw_group group;
    group.count = 0;
    vsi_group_european(count, valuers, vols, 1, europeans);
    for (size_t i = 0; i < count; i++) {
        const vsi_put put = vsi_option_as_put(&valuers[i]->option, vols[i]);
        const bool certain = vsi_option_is_certain(&valuers[i]->option, vols[i]);
        if (!certain && is_approximated(valuers[i], &put)) {
            queued[group.count] = i;
            enqueue(&group, valuers[i], &put);
            continue;
        }
        const double european[3] = {europeans[i]};
        const vsi_valuation excess =
            certain ? (vsi_valuation){0} : vsi_valuer_excess(valuers[i], vols[i], european);
        statuses[i] = settle(valuers[i], europeans[i], &excess, &prices[i]);
    }
    const size_t queue_length = group.count;
    vsi_american_kernel()->approximate(&group);
    for (size_t j = 0; j < queue_length; j++) {
        const size_t i = queued[j];
        const vsi_premium premium = dequeue(&group, j, valuers[i]);
        const vsi_valuation excess = {.price = unit_of(&valuers[i]->option) * premium.value,
                                      .exercised = premium.exercised};
        statuses[i] = settle(valuers[i], europeans[i], &excess, &prices[i]);
    }
}

vs_status vsi_valuer_price(vsi_valuer *valuer, double vol, double *price)
{
    vs_status status;
    vsi_group_price(1, &valuer, &vol, price, &status);
    return status;
}
