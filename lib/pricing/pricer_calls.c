/* A pricer's scalar and array calls, each sent on to its model. */
#include "pricing/pricer.h"

#include "core/error.h"
#include "pricing/american/valuer.h"

/* What a call asks for. */
typedef struct request {
    bool inverts;
    const vs_binary *binary; /* NULL for a call or a put */
    size_t result_count;     /* for each option */
} request;

/* `given` is the volatility, or the price to invert. */
typedef enum input {
    UNDERLYING,
    STRIKE,
    TIME,
    GIVEN,
    RATE,
    YIELD,
    INPUT_COUNT
} input;

/* The arrays of a call in argument order, after the kinds; `strides` starts with the kinds'. */
typedef struct batch {
    size_t count;
    const int32_t *kinds;
    const double *arrays[INPUT_COUNT];
    size_t strides[1 + INPUT_COUNT];
    double *results;
    int32_t *statuses;
} batch;

/* Where each input stands among the arguments. */
static const size_t pricing_order[INPUT_COUNT] = {0, 1, 2, 3, 4, 5};
static const size_t inverting_order[INPUT_COUNT] = {1, 2, 3, 0, 4, 5};

static vs_status make_option(const vs_pricer *pricer, vs_kind kind, const double *inputs,
                             vsi_option *option)
{
    *option = (vsi_option){
        .kind = kind,
        .spot = inputs[UNDERLYING],
        .strike = inputs[STRIKE],
        .time = inputs[TIME],
        .rate = inputs[RATE],
        .yield = pricer->futures ? inputs[RATE] : inputs[YIELD],
        .futures = pricer->futures,
        .dividends = pricer->dividends,
    };
    while (option->dividend_count < pricer->dividend_count &&
           pricer->dividends[option->dividend_count].time <= option->time)
        option->dividend_count++;
    return pricer->futures ? vsi_check_futures_yield(inputs[YIELD]) : VS_OK;
}

/* Black's formulas check their own arguments, but know nothing of dividends. */
static vs_status take_option(const vs_pricer *pricer, const request *ask, vs_kind kind,
                             const double *inputs, vsi_valuer *valuer)
{
    const double given = inputs[GIVEN];
    vsi_option option;
    VSI_TRY(make_option(pricer, kind, inputs, &option));
    vsi_valuer_set_option(valuer, &option);
    if (vsi_model_is_black(pricer->model) && option.dividend_count == 0)
        return VS_OK;
    VSI_TRY(vsi_option_check(&option));
    VSI_REQUIRE(given >= 0.0 && given < INFINITY, "%s must be finite and not negative, not %g",
                ask->inverts ? "price" : "vol", given);
    return VS_OK;
}

static vs_status answer(vsi_valuer *valuer, const request *ask, double given, double *results)
{
    if (vsi_model_is_black(valuer->model))
        return ask->inverts ? vsi_option_european_vol(&valuer->option, given, results)
                            : vsi_option_european(&valuer->option, ask->binary, given,
                                                  ask->result_count, results);
    if (ask->inverts)
        return vsi_valuer_implied_vol(valuer, given, results);
    return ask->result_count == 1 ? vsi_valuer_price(valuer, given, results)
                                  : vsi_valuer_greeks(valuer, given, ask->result_count, results);
}

static vs_status check_result_count(const request *ask)
{
    VSI_REQUIRE(ask->result_count >= 1 && ask->result_count <= VSI_OPTION_GREEKS,
                "greek_count must be 1 to %d, not %zu", VSI_OPTION_GREEKS, ask->result_count);
    return VS_OK;
}

static vs_status check_request(const vs_pricer *pricer, const request *ask)
{
    VSI_REQUIRE_POINTER(pricer);
    if (!ask->binary)
        return VS_OK;
    const vs_binary binary = *ask->binary;
    VSI_REQUIRE_ENUM(binary, VS_BINARY_ASSET_OR_NOTHING);
    if (!vsi_model_is_black(pricer->model))
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "binary options need the black_scholes or the black76 model");
    return VS_OK;
}

static vs_status answer_scalar(const vs_pricer *pricer, const request *ask, vs_kind kind,
                               double strike, double time, double given, double *results)
{
    VSI_TRY(check_result_count(ask));
    for (size_t g = 0; g < ask->result_count; g++)
        results[g] = NAN;
    VSI_TRY(check_request(pricer, ask));
    const double inputs[INPUT_COUNT] = {pricer->underlying,    strike, time, given, pricer->rate,
                                        pricer->dividend_yield};
    vsi_valuer valuer;
    VSI_TRY(vsi_valuer_open(&valuer, pricer));
    vs_status status = take_option(pricer, ask, kind, inputs, &valuer);
    if (status == VS_OK)
        status = answer(&valuer, ask, given, results);
    vsi_valuer_close(&valuer);
    return status;
}

/* `answers` is read only if `status` is VS_OK. */
static void deliver(const request *ask, const batch *options, size_t index, vs_status status,
                    const double *answers)
{
    for (size_t g = 0; g < ask->result_count; g++)
        options->results[g * options->count + index] = status == VS_OK ? answers[g] : NAN;
    if (options->statuses)
        options->statuses[index] = status;
}

/* Valid options that wait to be valued together. */
typedef struct group {
    size_t count;
    vsi_valuer *valuers[VSI_GROUP_SIZE];
    size_t indices[VSI_GROUP_SIZE];
    double given[VSI_GROUP_SIZE];
} group;

static void answer_group(const request *ask, const batch *options, group *waiting)
{
    double answers[VSI_GROUP_SIZE];
    vs_status statuses[VSI_GROUP_SIZE];
    (ask->inverts ? vsi_group_implied_vol : vsi_group_price)(waiting->count, waiting->valuers,
                                                             waiting->given, answers, statuses);
    for (size_t i = 0; i < waiting->count; i++)
        deliver(ask, options, waiting->indices[i], statuses[i], &answers[i]);
    waiting->count = 0;
}

static vs_status answer_each(const vs_pricer *pricer, const request *ask, const batch *options)
{
    const size_t *order = ask->inverts ? inverting_order : pricing_order;
    const bool grouped = !vsi_model_is_black(pricer->model) && ask->result_count == 1;
    vsi_valuer valuers[VSI_GROUP_SIZE];
    group waiting = {0};
    VSI_TRY(vsi_valuer_open(&valuers[0], pricer));
    for (size_t i = 0; i < VSI_GROUP_SIZE && i < options->count; i++) {
        if (i > 0)
            valuers[i] = valuers[0];
        waiting.valuers[i] = &valuers[i];
    }
    for (size_t i = 0; i < options->count; i++) {
        double inputs[INPUT_COUNT], answers[VSI_OPTION_GREEKS];
        for (size_t j = 0; j < INPUT_COUNT; j++)
            inputs[j] = options->arrays[order[j]][i * options->strides[1 + order[j]]];
        const vs_kind kind = (vs_kind)options->kinds[i * options->strides[0]];
        vsi_valuer *valuer = &valuers[waiting.count];
        const vs_status status = take_option(pricer, ask, kind, inputs, valuer);
        if (status != VS_OK || !grouped) {
            deliver(ask, options, i,
                    status == VS_OK ? answer(valuer, ask, inputs[GIVEN], answers) : status,
                    answers);
            continue;
        }
        waiting.indices[waiting.count] = i;
        waiting.given[waiting.count++] = inputs[GIVEN];
        if (waiting.count == VSI_GROUP_SIZE)
            answer_group(ask, options, &waiting);
    }
    answer_group(ask, options, &waiting);
    vsi_valuer_close(&valuers[0]);
    return VS_OK;
}

static vs_status answer_black_scholes(const request *ask, const batch *options)
{
    const double *const *in = options->arrays;
    if (ask->inverts)
        return vs_black_scholes_implied_vol_array(options->count, options->kinds, in[0], in[1],
                                                  in[2], in[3], in[4], in[5], options->strides,
                                                  options->results, options->statuses);
    if (ask->binary)
        return vs_black_scholes_binary_greeks_array(
            *ask->binary, options->count, options->kinds, in[0], in[1], in[2], in[3], in[4], in[5],
            options->strides, ask->result_count, options->results, options->statuses);
    if (ask->result_count == 1)
        return vs_black_scholes_price_array(options->count, options->kinds, in[0], in[1], in[2],
                                            in[3], in[4], in[5], options->strides, options->results,
                                            options->statuses);
    return vs_black_scholes_greeks_array(options->count, options->kinds, in[0], in[1], in[2], in[3],
                                         in[4], in[5], options->strides, ask->result_count,
                                         options->results, options->statuses);
}

static vs_status answer_black76(const request *ask, const batch *options)
{
    const double *const *in = options->arrays;
    if (ask->inverts)
        return vs_black76_implied_vol_array(options->count, options->kinds, in[0], in[1], in[2],
                                            in[3], in[4], options->strides, options->results,
                                            options->statuses);
    if (ask->binary)
        return vs_black76_binary_greeks_array(
            *ask->binary, options->count, options->kinds, in[0], in[1], in[2], in[3], in[4],
            options->strides, ask->result_count, options->results, options->statuses);
    if (ask->result_count == 1)
        return vs_black76_price_array(options->count, options->kinds, in[0], in[1], in[2], in[3],
                                      in[4], options->strides, options->results, options->statuses);
    return vs_black76_greeks_array(options->count, options->kinds, in[0], in[1], in[2], in[3],
                                   in[4], options->strides, ask->result_count, options->results,
                                   options->statuses);
}

static bool has_yield(const batch *options)
{
    const size_t stride = options->strides[1 + YIELD];
    for (size_t i = 0; i < (stride == 0 ? 1 : options->count); i++) {
        if (options->arrays[YIELD][i * stride] != 0.0)
            return true;
    }
    return false;
}

/* Settles the strides, and puts the pricer's own values where an array is left out. */
static vs_status complete_batch(const vs_pricer *pricer, const request *ask, const size_t *strides,
                                batch *options)
{
    const size_t *order = ask->inverts ? inverting_order : pricing_order;
    const double *own[INPUT_COUNT] = {[UNDERLYING] = &pricer->underlying,
                                      [RATE] = &pricer->rate,
                                      [YIELD] = &pricer->dividend_yield};
    const char *names[INPUT_COUNT] = {
        [STRIKE] = "strikes", [TIME] = "times", [GIVEN] = ask->inverts ? "prices" : "vols"};
    VSI_REQUIRE(options->kinds != NULL, "kinds is NULL");
    options->strides[0] = strides ? strides[0] : 1;
    for (size_t j = 0; j < INPUT_COUNT; j++) {
        const double **array = &options->arrays[order[j]];
        VSI_REQUIRE(*array || own[j], "%s is NULL", names[j]);
        options->strides[1 + order[j]] = !*array ? 0 : strides ? strides[1 + order[j]] : 1;
        *array = *array ? *array : own[j];
    }
    for (size_t j = 0; j <= INPUT_COUNT; j++)
        VSI_REQUIRE(options->strides[j] <= VSI_MAX_COUNT / options->count,
                    "stride %zu is too large", options->strides[j]);
    return VS_OK;
}

static vs_status route_batch(const vs_pricer *pricer, const request *ask, batch *options,
                             const size_t *strides)
{
    VSI_TRY(check_request(pricer, ask));
    if (options->count == 0)
        return VS_OK;
    VSI_TRY(complete_batch(pricer, ask, strides, options));
    if (!vsi_model_is_black(pricer->model) || pricer->dividend_count > 0 ||
        (pricer->futures && has_yield(options)))
        return answer_each(pricer, ask, options);
    return pricer->futures ? answer_black76(ask, options) : answer_black_scholes(ask, options);
}

static vs_status answer_batch(const vs_pricer *pricer, const request *ask, batch *options,
                              const size_t *strides)
{
    const size_t count = options->count;
    VSI_REQUIRE_COUNT(count);
    VSI_TRY(check_result_count(ask));
    VSI_REQUIRE(options->results != NULL || count == 0, "the array for the results is NULL");
    const vs_status status = route_batch(pricer, ask, options, strides);
    for (size_t i = 0; status != VS_OK && i < count; i++)
        deliver(ask, options, i, status, NULL);
    return status;
}

vs_status vs_pricer_price(const vs_pricer *pricer, vs_kind kind, double strike, double time,
                          double vol, double *price)
{
    VSI_REQUIRE_POINTER(price);
    return answer_scalar(pricer, &(request){.result_count = 1}, kind, strike, time, vol, price);
}

vs_status vs_pricer_greeks(const vs_pricer *pricer, vs_kind kind, double strike, double time,
                           double vol, size_t greek_count, double *greeks)
{
    VSI_REQUIRE_POINTER(greeks);
    const request ask = {.result_count = greek_count};
    return answer_scalar(pricer, &ask, kind, strike, time, vol, greeks);
}

vs_status vs_pricer_implied_vol(const vs_pricer *pricer, vs_kind kind, double price, double strike,
                                double time, double *vol)
{
    VSI_REQUIRE_POINTER(vol);
    const request ask = {.inverts = true, .result_count = 1};
    return answer_scalar(pricer, &ask, kind, strike, time, price, vol);
}

vs_status vs_pricer_binary_greeks(const vs_pricer *pricer, vs_binary binary, vs_kind kind,
                                  double strike, double time, double vol, size_t greek_count,
                                  double *greeks)
{
    VSI_REQUIRE_POINTER(greeks);
    const request ask = {.binary = &binary, .result_count = greek_count};
    return answer_scalar(pricer, &ask, kind, strike, time, vol, greeks);
}

vs_status vs_pricer_early_exercise_possible(const vs_pricer *pricer, vs_kind kind, double strike,
                                            double time, int32_t *possible)
{
    VSI_RESET_OUTPUT(possible, 1);
    VSI_REQUIRE_POINTER(pricer);
    const double inputs[INPUT_COUNT] = {pricer->underlying,    strike, time, 0.0, pricer->rate,
                                        pricer->dividend_yield};
    vsi_option option;
    VSI_TRY(make_option(pricer, kind, inputs, &option));
    VSI_TRY(vsi_option_check(&option));
    *possible = vsi_option_may_exercise_early(&option);
    return VS_OK;
}

vs_status vs_pricer_price_array(const vs_pricer *pricer, size_t count, const int32_t *kinds,
                                const double *underlyings, const double *strikes,
                                const double *times, const double *vols, const double *rates,
                                const double *dividend_yields, const size_t *strides,
                                double *prices, int32_t *statuses)
{
    return vs_pricer_greeks_array(pricer, count, kinds, underlyings, strikes, times, vols, rates,
                                  dividend_yields, strides, 1, prices, statuses);
}

vs_status vs_pricer_greeks_array(const vs_pricer *pricer, size_t count, const int32_t *kinds,
                                 const double *underlyings, const double *strikes,
                                 const double *times, const double *vols, const double *rates,
                                 const double *dividend_yields, const size_t *strides,
                                 size_t greek_count, double *greeks, int32_t *statuses)
{
    const request ask = {.result_count = greek_count};
    batch options = {count, kinds,  {underlyings, strikes, times, vols, rates, dividend_yields},
                     {0},   greeks, statuses};
    return answer_batch(pricer, &ask, &options, strides);
}

vs_status vs_pricer_implied_vol_array(const vs_pricer *pricer, size_t count, const int32_t *kinds,
                                      const double *prices, const double *underlyings,
                                      const double *strikes, const double *times,
                                      const double *rates, const double *dividend_yields,
                                      const size_t *strides, double *vols, int32_t *statuses)
{
    const request ask = {.inverts = true, .result_count = 1};
    batch options = {count, kinds, {prices, underlyings, strikes, times, rates, dividend_yields},
                     {0},   vols,  statuses};
    return answer_batch(pricer, &ask, &options, strides);
}

vs_status vs_pricer_binary_greeks_array(const vs_pricer *pricer, vs_binary binary, size_t count,
                                        const int32_t *kinds, const double *underlyings,
                                        const double *strikes, const double *times,
                                        const double *vols, const double *rates,
                                        const double *dividend_yields, const size_t *strides,
                                        size_t greek_count, double *greeks, int32_t *statuses)
{
    const request ask = {.binary = &binary, .result_count = greek_count};
    batch options = {count, kinds,  {underlyings, strikes, times, vols, rates, dividend_yields},
                     {0},   greeks, statuses};
    return answer_batch(pricer, &ask, &options, strides);
}
