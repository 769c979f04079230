#include <volsmile/black.h>

#include "core/error.h"
#include "pricing/kernel/kernel.h"

/* The arrays of a call, in the order of its arguments and so of its strides. */
typedef struct array_argument {
    const char *name;
    vsi_input input;
    const double *values;
} array_argument;

#define ARGUMENT(input, values)                                                                    \
    {                                                                                              \
#values, input, values                                                                     \
    }

typedef struct array_call {
    size_t count;
    const int32_t *kinds;
    const size_t *strides;
    array_argument arguments[VSI_INPUTS]; /* Black-76 leaves the last, the yields, empty */
} array_call;

const char *vs_instruction_set(void)
{
    return vsi_array_kernel()->name;
}

static vs_status check_greeks(size_t greek_count)
{
    VSI_REQUIRE(greek_count >= 1 && greek_count <= VSI_GREEKS,
                "greek_count must be 1 to %d, not %zu", VSI_GREEKS, greek_count);
    return VS_OK;
}

static vs_status check_binary(vs_binary binary)
{
    VSI_REQUIRE_ENUM(binary, VS_BINARY_ASSET_OR_NOTHING);
    return VS_OK;
}

/* Gives a refused call's outputs their failure values. */
static vs_status refuse(size_t count, size_t columns, double *results, int32_t *statuses)
{
    if (count > VSI_MAX_COUNT || columns > VSI_GREEKS)
        return VS_ERROR_INVALID_INPUT;
    for (size_t i = 0; results && i < count * columns; i++)
        results[i] = NAN;
    for (size_t i = 0; statuses && i < count; i++)
        statuses[i] = VS_ERROR_INVALID_INPUT;
    return VS_ERROR_INVALID_INPUT;
}

static vs_status value(const vsi_european *option, vsi_request request, double *greeks)
{
    VSI_TRY(check_greeks(request.greek_count));
    const vs_status status = vsi_scalar_kernel()->value(option, &request, greeks);
    return status == VS_OK ? VS_OK : vsi_european_explain(option, false, request.futures, status);
}

static vs_status invert(const vsi_european *option, bool futures, double *vol)
{
    VSI_REQUIRE_POINTER(vol);
    const vs_status status = vsi_scalar_kernel()->implied_vol(option, vol);
    return status == VS_OK ? VS_OK : vsi_european_explain(option, true, futures, status);
}

static vs_status check_array(const array_call *call, size_t position, const char *name,
                             const void *values, size_t *stride)
{
    *stride = call->strides ? call->strides[position] : 1;
    if (call->count == 0)
        return VS_OK;
    VSI_REQUIRE(values != NULL, "%s is NULL", name);
    VSI_REQUIRE(*stride <= 1 || call->count - 1 <= VSI_MAX_COUNT / *stride,
                "the stride of %s, %zu, is too large", name, *stride);
    return VS_OK;
}

static vs_status make_batch(const array_call *call, const double *results, vsi_batch *batch)
{
    const size_t count = call->count;
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(results != NULL || count == 0, "the array for the results is NULL");
    batch->count = count;
    batch->kinds = call->kinds;
    VSI_TRY(check_array(call, 0, "kinds", call->kinds, &batch->kind_stride));
    for (size_t i = 0; i < VSI_INPUTS && call->arguments[i].name; i++) {
        const array_argument *argument = &call->arguments[i];
        batch->inputs[argument->input] = argument->values;
        VSI_TRY(check_array(call, i + 1, argument->name, argument->values,
                            &batch->strides[argument->input]));
    }
    if (!call->arguments[VSI_YIELD].name) {
        batch->inputs[VSI_YIELD] = batch->inputs[VSI_RATE];
        batch->strides[VSI_YIELD] = batch->strides[VSI_RATE];
    }
    return VS_OK;
}

static vs_status value_array(const array_call *call, vsi_request request, double *greeks,
                             int32_t *statuses)
{
    vsi_batch batch = {0};
    if (check_greeks(request.greek_count) != VS_OK || make_batch(call, greeks, &batch) != VS_OK)
        return refuse(call->count, request.greek_count, greeks, statuses);
    vsi_array_kernel()->value_array(&batch, &request, greeks, statuses);
    return VS_OK;
}

static vs_status invert_array(const array_call *call, double *vols, int32_t *statuses)
{
    vsi_batch batch = {0};
    if (make_batch(call, vols, &batch) != VS_OK)
        return refuse(call->count, 1, vols, statuses);
    vsi_array_kernel()->implied_vol_array(&batch, vols, statuses);
    return VS_OK;
}

vs_status vs_black_scholes_price(vs_kind kind, double spot, double strike, double time, double vol,
                                 double rate, double dividend_yield, double *price)
{
    const vsi_european option = {kind, {spot, strike, time, vol, rate, dividend_yield}};
    VSI_REQUIRE_POINTER(price);
    return value(&option, (vsi_request){VSI_VANILLA, false, 1}, price);
}

vs_status vs_black_scholes_greeks(vs_kind kind, double spot, double strike, double time, double vol,
                                  double rate, double dividend_yield, size_t greek_count,
                                  double *greeks)
{
    const vsi_european option = {kind, {spot, strike, time, vol, rate, dividend_yield}};
    VSI_REQUIRE_POINTER(greeks);
    return value(&option, (vsi_request){VSI_VANILLA, false, greek_count}, greeks);
}

vs_status vs_black_scholes_implied_vol(vs_kind kind, double price, double spot, double strike,
                                       double time, double rate, double dividend_yield, double *vol)
{
    const vsi_european option = {kind, {spot, strike, time, price, rate, dividend_yield}};
    return invert(&option, false, vol);
}

vs_status vs_black_scholes_price_array(size_t count, const int32_t *kinds, const double *spots,
                                       const double *strikes, const double *times,
                                       const double *vols, const double *rates,
                                       const double *dividend_yields, const size_t *strides,
                                       double *prices, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, spots), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates), ARGUMENT(VSI_YIELD, dividend_yields)}};
    return value_array(&call, (vsi_request){VSI_VANILLA, false, 1}, prices, statuses);
}

vs_status vs_black_scholes_greeks_array(size_t count, const int32_t *kinds, const double *spots,
                                        const double *strikes, const double *times,
                                        const double *vols, const double *rates,
                                        const double *dividend_yields, const size_t *strides,
                                        size_t greek_count, double *greeks, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, spots), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates), ARGUMENT(VSI_YIELD, dividend_yields)}};
    return value_array(&call, (vsi_request){VSI_VANILLA, false, greek_count}, greeks, statuses);
}

vs_status vs_black_scholes_implied_vol_array(size_t count, const int32_t *kinds,
                                             const double *prices, const double *spots,
                                             const double *strikes, const double *times,
                                             const double *rates, const double *dividend_yields,
                                             const size_t *strides, double *vols, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_QUOTE, prices), ARGUMENT(VSI_UNDERLYING, spots),
                              ARGUMENT(VSI_STRIKE, strikes), ARGUMENT(VSI_TIME, times),
                              ARGUMENT(VSI_RATE, rates), ARGUMENT(VSI_YIELD, dividend_yields)}};
    return invert_array(&call, vols, statuses);
}

vs_status vs_black76_price(vs_kind kind, double forward, double strike, double time, double vol,
                           double rate, double *price)
{
    const vsi_european option = {kind, {forward, strike, time, vol, rate, rate}};
    VSI_REQUIRE_POINTER(price);
    return value(&option, (vsi_request){VSI_VANILLA, true, 1}, price);
}

vs_status vs_black76_greeks(vs_kind kind, double forward, double strike, double time, double vol,
                            double rate, size_t greek_count, double *greeks)
{
    const vsi_european option = {kind, {forward, strike, time, vol, rate, rate}};
    VSI_REQUIRE_POINTER(greeks);
    return value(&option, (vsi_request){VSI_VANILLA, true, greek_count}, greeks);
}

vs_status vs_black76_implied_vol(vs_kind kind, double price, double forward, double strike,
                                 double time, double rate, double *vol)
{
    const vsi_european option = {kind, {forward, strike, time, price, rate, rate}};
    return invert(&option, true, vol);
}

vs_status vs_black76_price_array(size_t count, const int32_t *kinds, const double *forwards,
                                 const double *strikes, const double *times, const double *vols,
                                 const double *rates, const size_t *strides, double *prices,
                                 int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, forwards), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates)}};
    return value_array(&call, (vsi_request){VSI_VANILLA, true, 1}, prices, statuses);
}

vs_status vs_black76_greeks_array(size_t count, const int32_t *kinds, const double *forwards,
                                  const double *strikes, const double *times, const double *vols,
                                  const double *rates, const size_t *strides, size_t greek_count,
                                  double *greeks, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, forwards), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates)}};
    return value_array(&call, (vsi_request){VSI_VANILLA, true, greek_count}, greeks, statuses);
}

vs_status vs_black76_implied_vol_array(size_t count, const int32_t *kinds, const double *prices,
                                       const double *forwards, const double *strikes,
                                       const double *times, const double *rates,
                                       const size_t *strides, double *vols, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_QUOTE, prices), ARGUMENT(VSI_UNDERLYING, forwards),
                              ARGUMENT(VSI_STRIKE, strikes), ARGUMENT(VSI_TIME, times),
                              ARGUMENT(VSI_RATE, rates)}};
    return invert_array(&call, vols, statuses);
}

vs_status vs_black_scholes_binary_greeks(vs_binary binary, vs_kind kind, double spot, double strike,
                                         double time, double vol, double rate,
                                         double dividend_yield, size_t greek_count, double *greeks)
{
    const vsi_european option = {kind, {spot, strike, time, vol, rate, dividend_yield}};
    VSI_REQUIRE_POINTER(greeks);
    if (check_binary(binary) != VS_OK)
        return refuse(1, greek_count, greeks, NULL);
    return value(&option, (vsi_request){(vsi_payoff)binary, false, greek_count}, greeks);
}

vs_status vs_black_scholes_binary_greeks_array(vs_binary binary, size_t count, const int32_t *kinds,
                                               const double *spots, const double *strikes,
                                               const double *times, const double *vols,
                                               const double *rates, const double *dividend_yields,
                                               const size_t *strides, size_t greek_count,
                                               double *greeks, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, spots), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates), ARGUMENT(VSI_YIELD, dividend_yields)}};
    if (check_binary(binary) != VS_OK)
        return refuse(count, greek_count, greeks, statuses);
    return value_array(&call, (vsi_request){(vsi_payoff)binary, false, greek_count}, greeks,
                       statuses);
}

vs_status vs_black76_binary_greeks(vs_binary binary, vs_kind kind, double forward, double strike,
                                   double time, double vol, double rate, size_t greek_count,
                                   double *greeks)
{
    const vsi_european option = {kind, {forward, strike, time, vol, rate, rate}};
    VSI_REQUIRE_POINTER(greeks);
    if (check_binary(binary) != VS_OK)
        return refuse(1, greek_count, greeks, NULL);
    return value(&option, (vsi_request){(vsi_payoff)binary, true, greek_count}, greeks);
}

vs_status vs_black76_binary_greeks_array(vs_binary binary, size_t count, const int32_t *kinds,
                                         const double *forwards, const double *strikes,
                                         const double *times, const double *vols,
                                         const double *rates, const size_t *strides,
                                         size_t greek_count, double *greeks, int32_t *statuses)
{
    const array_call call = {count,
                             kinds,
                             strides,
                             {ARGUMENT(VSI_UNDERLYING, forwards), ARGUMENT(VSI_STRIKE, strikes),
                              ARGUMENT(VSI_TIME, times), ARGUMENT(VSI_QUOTE, vols),
                              ARGUMENT(VSI_RATE, rates)}};
    if (check_binary(binary) != VS_OK)
        return refuse(count, greek_count, greeks, statuses);
    return value_array(&call, (vsi_request){(vsi_payoff)binary, true, greek_count}, greeks,
                       statuses);
}
