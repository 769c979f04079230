/* At each strike the out-of-the-money quote gives the volatility, and at that volatility the
 * model's call less put should be the market's. That condition, linearised in the forward and the
 * rate, is European parity at another strike, so one robust regression serves both styles. */
#include "chain/american.h"

#include "chain/valuation.h"
#include "core/error.h"
#include "pricing/american/valuer.h"

#include <stdlib.h>

enum {
    NEAREST_PAIRS = 8
};

/* In the log forward, and in rate times time. */
static const double BUMP = 2e-5;

/* Dividends come in lumps, so a premium from a smooth yield may be off by this share. */
static const double PREMIUM_ERROR = 0.2;

/* A pair that follows the forward less than this is all but exercised, and says little. */
static const double LEAST_RESPONSE = 0.3;

/* The market as it is, with a higher forward, and with a higher rate at the same forward. */
enum {
    BASE,
    HIGHER_FORWARD,
    HIGHER_RATE,
    SCENARIO_COUNT
};

typedef struct scenarios {
    const vsi_slice *slice;
    vsi_option markets[SCENARIO_COUNT]; /* without kind and strike */
    vsi_valuer valuer;
} scenarios;

static void set_scenarios(scenarios *all, bool spot_is_fixed)
{
    const vsi_slice *slice = all->slice;
    const double time = slice->market.time, rate_bump = BUMP / time;
    const vsi_option base = {.spot = vsi_slice_spot(slice),
                             .time = time,
                             .rate = vsi_slice_rate(slice),
                             .yield = slice->yield};
    vsi_option *forward = &all->markets[HIGHER_FORWARD], *rate = &all->markets[HIGHER_RATE];
    all->markets[BASE] = *forward = *rate = base;
    rate->rate += rate_bump;
    if (spot_is_fixed)
        forward->yield -= rate_bump;
    else
        forward->spot *= exp(BUMP);
    if (spot_is_fixed || slice->futures)
        rate->yield += rate_bump;
    else
        rate->spot *= exp(-BUMP);
}

/* Prices one option in every scenario. A NaN `vol` is first implied from `quoted`. */
static vs_status price_scenarios(scenarios *all, vs_kind kind, double strike, double quoted,
                                 double *vol, double *prices)
{
    vsi_valuer_set_option(&all->valuer, &all->markets[BASE]);
    for (size_t i = 0; i < SCENARIO_COUNT; i++) {
        vsi_option *option = &all->valuer.option;
        *option = all->markets[i];
        option->kind = kind;
        option->strike = strike;
        VSI_TRY(vsi_option_check(option));
        if (isnan(*vol))
            VSI_TRY(vsi_valuer_implied_vol(&all->valuer, quoted, vol));
        VSI_TRY(vsi_valuer_price(&all->valuer, *vol, &prices[i]));
    }
    return VS_OK;
}

/* False if the pair has no volatility, or no bearing on the forward. */
static bool translate(scenarios *all, const vsi_pair *quoted, vsi_pair *pair)
{
    const vsi_slice *slice = all->slice;
    const vs_kind kind = (vs_kind)vsi_otm_kind(slice, quoted->strike);
    const vsi_quote *quote = &slice->quotes[kind == VS_CALL ? quoted->call : quoted->put];
    const double middle = vsi_range_middle(vsi_quote_range(slice, quote));
    double vol = NAN, out[SCENARIO_COUNT], in[SCENARIO_COUNT], differences[SCENARIO_COUNT];
    if (price_scenarios(all, kind, quoted->strike, middle, &vol, out) != VS_OK ||
        price_scenarios(all, (vs_kind)-kind, quoted->strike, NAN, &vol, in) != VS_OK)
        return false;
    for (size_t i = 0; i < SCENARIO_COUNT; i++)
        differences[i] = kind * (out[i] - in[i]);

    const double forward = slice->market.forward, discount = slice->market.discount;
    const double response =
        (differences[HIGHER_FORWARD] - differences[BASE]) / (discount * forward * expm1(BUMP));
    const double parity =
        (differences[HIGHER_RATE] - differences[BASE]) / (response * expm1(-BUMP));
    const double premium = fabs(differences[BASE] - discount * (forward - quoted->strike));
    *pair = *quoted;
    pair->strike = forward - parity / discount;
    pair->difference = parity + (quoted->difference - differences[BASE]) / response;
    pair->noise = (quoted->noise + PREMIUM_ERROR * premium) / response;
    return response > LEAST_RESPONSE && isfinite(pair->difference);
}

/* All pairs at the money, which fix the forward, and an even sample of the rest for the rate. */
static bool is_sampled(size_t index, size_t count, size_t below_forward)
{
    const size_t others = VSI_AMERICAN_PAIRS - NEAREST_PAIRS, step = (count + others - 1) / others;
    return count <= VSI_AMERICAN_PAIRS || index % step == step / 2 ||
           (index + NEAREST_PAIRS / 2 >= below_forward &&
            index < below_forward + NEAREST_PAIRS / 2);
}

static int by_strike(const void *left, const void *right)
{
    const vsi_pair *a = left, *b = right;
    return (a->strike > b->strike) - (a->strike < b->strike);
}

vs_status vsi_european_pairs(const vs_pricer *pricer, const vsi_slice *slice, vsi_pairs quoted,
                             bool spot_is_fixed, vsi_pair *items, vsi_pairs *pairs)
{
    scenarios all = {.slice = slice};
    set_scenarios(&all, spot_is_fixed);
    VSI_TRY(vsi_valuer_open(&all.valuer, pricer));
    size_t below_forward = 0, count = 0;
    for (size_t i = 0; i < quoted.count; i++)
        below_forward += quoted.items[i].strike < slice->market.forward;
    for (size_t i = 0; i < quoted.count; i++) {
        if (is_sampled(i, quoted.count, below_forward))
            count += translate(&all, &quoted.items[i], &items[count]);
    }
    vsi_valuer_close(&all.valuer);
    qsort(items, count, sizeof *items, by_strike);
    *pairs = (vsi_pairs){items, count};
    return VS_OK;
}
