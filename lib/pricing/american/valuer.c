#include "pricing/american/valuer.h"

#include "core/error.h"
#include "core/memory.h"

/* Newton's last step on the boundary, in deviations. The error left is about its square. */
#define PRICE_TOLERANCE 1e-3
#define GREEKS_TOLERANCE 1e-5

/* A premium below this share of the strike is lost in rounding. */
#define NEGLIGIBLE_PREMIUM 1e-15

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

/* The flow rate - yield S is at most this in the exercise region. */
static bool premium_is_negligible(const vsi_put *put)
{
    return put->rate - (put->yield < 0.0 ? put->yield : 0.0) < NEGLIGIBLE_PREMIUM;
}

/* The approximation is not symmetric: it discounts at the option's own rate, also for a call. */
static vsi_premium approximate_premium(vsi_valuer *valuer, const vsi_put *put, double log_spot)
{
    const double rate = valuer->option.rate * valuer->option.time;
    const double decay = put->rate + (rate == 0.0 ? 1.0 : rate / expm1(rate));
    double boundary = valuer->critical_spot * put->deviation;
    const vsi_premium premium =
        vsi_baw_premium(put, vsi_put_exponent(put, decay), log_spot, &boundary);
    valuer->critical_spot = boundary / put->deviation;
    return premium;
}

static vs_status find_premium(vsi_valuer *valuer, const vsi_put *put, double log_spot,
                              vsi_premium *premium)
{
    if (valuer->model == VS_MODEL_BAW && !vsi_put_has_two_boundaries(put)) {
        *premium = approximate_premium(valuer, put, log_spot);
        return VS_OK;
    }
    const bool for_greeks = valuer->fixed_scheme != NULL;
    const vsi_scheme *scheme =
        for_greeks ? valuer->fixed_scheme : &valuer->schemes->levels[vsi_scheme_level(put)];
    if (!vsi_region_find(&valuer->region, put, scheme,
                         for_greeks ? GREEKS_TOLERANCE : PRICE_TOLERANCE))
        return VSI_FAIL(VS_ERROR_NOT_CONVERGED,
                        "no exercise boundary was found for rate %g, dividend_yield %g and time %g",
                        valuer->option.rate, valuer->option.yield, valuer->option.time);
    *premium = vsi_region_premium(&valuer->region, valuer->schemes, log_spot, for_greeks);
    return VS_OK;
}

static vs_status boundary_excess(vsi_valuer *valuer, double vol, vsi_valuation *excess)
{
    const vsi_option *option = &valuer->option;
    const vsi_put put = vsi_option_as_put(option, vol);
    *excess = (vsi_valuation){0};
    if (!vsi_option_may_exercise_early(option) || premium_is_negligible(&put))
        return VS_OK;
    const bool call = option->kind == VS_CALL;
    vsi_premium premium;
    VSI_TRY(
        find_premium(valuer, &put, -option->kind * log(option->spot / option->strike), &premium));
    const double unit = call ? option->spot : option->strike, share = unit / option->spot;
    *excess = (vsi_valuation){
        .price = unit * premium.value,
        .delta = call ? premium.value - premium.slope : share * premium.slope,
        .gamma = share * premium.convexity / option->spot,
        .exercised = premium.exercised,
    };
    return VS_OK;
}

vs_status vsi_valuer_excess(vsi_valuer *valuer, double vol, const double *european,
                            vsi_valuation *excess)
{
    const vsi_option *option = &valuer->option;
    if (valuer->model == VS_MODEL_BINOMIAL) {
        *excess = vsi_tree_value(option, vol, valuer->steps, valuer->american, valuer->workspace);
    } else {
        VSI_TRY(boundary_excess(valuer, vol, excess));
        if (!excess->exercised)
            return VS_OK;
    }
    if (excess->exercised)
        *excess = (vsi_valuation){vsi_option_intrinsic(option), option->kind, 0.0, true};
    excess->price -= european[VS_GREEK_PRICE];
    excess->delta -= european[VS_GREEK_DELTA];
    excess->gamma -= european[VS_GREEK_GAMMA];
    return VS_OK;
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

vs_status vsi_valuer_price(vsi_valuer *valuer, double vol, double *price)
{
    const vsi_option *option = &valuer->option;
    double european[3] = {0.0};
    vsi_valuation excess = {0};
    VSI_TRY(vsi_option_european(option, NULL, vol, 1, european));
    if (!vsi_option_is_certain(option, vol))
        VSI_TRY(vsi_valuer_excess(valuer, vol, european, &excess));
    *price = excess.exercised ? vsi_option_intrinsic(option) : european[0] + excess.price;
    if (!isfinite(*price))
        return VSI_FAIL(VS_ERROR_INVALID_INPUT,
                        "the price overflows for underlying %g and strike %g", option->spot,
                        option->strike);
    const double floor = vsi_valuer_floor(valuer);
    if (valuer->american && *price < european[0])
        *price = european[0];
    if (*price < floor)
        *price = floor;
    return VS_OK;
}
