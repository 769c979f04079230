/* Volatilities, variances, prices and local volatilities at any strike and time. */
#include "surface/at_time.h"

#include <volsmile/black.h>

#include "core/error.h"

enum {
    BLOCK = 256,
    SCATTERED_BLOCK = 64,
    SHORTEST_RUN = 8 /* with fewer equal times in a row, elements count as scattered */
};

/* Growth this far below zero, against the variance per year, is rounding. */
static const double GROWTH_NOISE = 1e-9;

/* Dupire's formula in total variance: the local variance is (dw/dT) / g at a fixed k. */
static vs_status local_vol(const vsi_interpolated *period, double strike, double *vol)
{
    const vs_smile *smile = &period->smile;
    *vol = NAN;
    VSI_REQUIRE_POSITIVE(strike);
    const double k = vsi_log_moneyness(strike, smile->market.forward), time = smile->market.time;
    vsi_variance variance;
    double growth;
    if (!vsi_interpolated_growth(period, k, &variance, &growth))
        return vsi_smile_explain_gap(smile, strike);
    const double g = vsi_density_factor(k, variance);
    const bool falls = growth < -GROWTH_NOISE * variance.w / time;
    if (falls || !(g > 0.0) || !isfinite(growth / g))
        return VSI_FAIL(VS_ERROR_UNDEFINED,
                        "there is no local volatility at strike %g, time %g: %s", strike, time,
                        falls ? "total variance falls with time" : "the density is not positive");
    *vol = sqrt(fmax(growth, 0.0) / g);
    return VS_OK;
}

static vs_kind kind_of(vs_quantity quantity)
{
    return quantity == VS_QUANTITY_CALL_PRICE ? VS_CALL : VS_PUT;
}

static bool is_price(vs_quantity quantity)
{
    return quantity == VS_QUANTITY_CALL_PRICE || quantity == VS_QUANTITY_PUT_PRICE;
}

/* Strikes that share a time, and where their results go. */
typedef struct run {
    double time;
    size_t count;
    const double *strikes;
    double *values;
    int32_t *statuses; /* or NULL */
} run;

static void fill_constant(const run *at, double value, vs_status status)
{
    for (size_t i = 0; i < at->count; i++) {
        at->values[i] = value;
        if (at->statuses != NULL)
            at->statuses[i] = status;
    }
}

static void fill_prices(const vs_smile *smile, vs_kind kind, const run *at)
{
    int32_t kinds[BLOCK];
    for (size_t i = 0; i < at->count; i++)
        kinds[i] = kind;
    vs_smile_price_array(smile, at->count, kinds, at->strikes, at->values, at->statuses);
    for (size_t i = 0; at->time == 0.0 && i < at->count; i++)
        if (!isnan(at->values[i]))
            at->values[i] = fmax(kind * (smile->market.forward - at->strikes[i]), 0.0);
}

static vs_status fill_local_vols(const vs_surface *surface, const run *at)
{
    vsi_interpolated period;
    VSI_TRY(vsi_surface_period(surface, at->time, &period));
    for (size_t i = 0; i < at->count; i++) {
        const vs_status status = local_vol(&period, at->strikes[i], &at->values[i]);
        if (at->statuses != NULL)
            at->statuses[i] = status;
    }
    return VS_OK;
}

/* Fails only if the time is at fault. */
static vs_status fill_run(const vs_surface *surface, vs_quantity quantity, const run *at)
{
    if (quantity == VS_QUANTITY_LOCAL_VOL)
        return fill_local_vols(surface, at);
    vsi_interpolated storage;
    const vs_smile *smile;
    VSI_TRY(vsi_surface_view(surface, at->time, &storage, &smile));
    if (quantity == VS_QUANTITY_FORWARD)
        fill_constant(at, smile->market.forward, VS_OK);
    else if (quantity == VS_QUANTITY_DISCOUNT)
        fill_constant(at, smile->market.discount, VS_OK);
    else if (is_price(quantity))
        fill_prices(smile, kind_of(quantity), at);
    else
        vs_smile_vol_array(smile, at->count, at->strikes, at->values, at->statuses);
    for (size_t i = 0; quantity == VS_QUANTITY_TOTAL_VARIANCE && i < at->count; i++)
        at->values[i] *= at->values[i] * at->time;
    return VS_OK;
}

static bool has_short_cut(vs_quantity quantity)
{
    return quantity == VS_QUANTITY_VOL || quantity == VS_QUANTITY_TOTAL_VARIANCE ||
           is_price(quantity);
}

/* From volatilities to prices, in place. */
static void price_curves(vs_kind kind, size_t count, const vsi_linear_variance *curves,
                         const double *strikes, const double *discounts, double *values)
{
    static const size_t strides[] = {0, 1, 1, 1, 1, 0};
    const int32_t code = kind;
    const double rate = 0.0;
    double forwards[SCATTERED_BLOCK], times[SCATTERED_BLOCK], prices[SCATTERED_BLOCK];
    for (size_t i = 0; i < count; i++) {
        forwards[i] = curves[i].forward;
        times[i] = curves[i].time;
    }
    vs_black76_price_array(count, &code, forwards, strikes, times, values, &rate, strides, prices,
                           NULL);
    for (size_t i = 0; i < count; i++)
        values[i] = prices[i] * discounts[i];
}

/* For up to SCATTERED_BLOCK elements, each with a time of its own: the same bits as fill_run gives,
 * without setting up a smile. An element that this cannot answer is left NaN or infinite. */
static void take_short_cut(const vs_surface *surface, vs_quantity quantity, size_t count,
                           const double *strikes, const double *times, double *values)
{
    vsi_linear_variance curves[SCATTERED_BLOCK];
    size_t places[SCATTERED_BLOCK];
    double chosen[SCATTERED_BLOCK], discounts[SCATTERED_BLOCK], results[SCATTERED_BLOCK];
    const size_t found = vsi_surface_linear_curves(surface, count, times, places, curves,
                                                   is_price(quantity) ? discounts : NULL);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    if (found == 0)
        return;
    for (size_t i = 0; i < found; i++)
        chosen[i] = strikes[places[i]];
    vsi_linear_variance_vols(found, curves, 1, chosen, results);
    if (is_price(quantity))
        price_curves(kind_of(quantity), found, curves, chosen, discounts, results);
    for (size_t i = 0; i < found; i++)
        values[places[i]] = quantity == VS_QUANTITY_TOTAL_VARIANCE
                                ? results[i] * (results[i] * curves[i].time)
                                : results[i];
}

vs_status vs_surface_evaluate(const vs_surface *surface, vs_quantity quantity, double strike,
                              double time, double *value)
{
    VSI_RESET_OUTPUT(value, NAN);
    VSI_REQUIRE_POINTER(surface);
    VSI_REQUIRE_ENUM(quantity, VS_QUANTITY_DISCOUNT);
    int32_t status = VS_OK;
    VSI_TRY(fill_run(surface, quantity, &(run){time, 1, &strike, value, &status}));
    if (status == VS_OK || quantity == VS_QUANTITY_LOCAL_VOL)
        return (vs_status)status;
    /* Arrays leave no message, so the smile is asked again for it. */
    vsi_interpolated storage;
    const vs_smile *smile;
    VSI_TRY(vsi_surface_view(surface, time, &storage, &smile));
    return vsi_smile_explain_gap(smile, strike);
}

vs_status vs_surface_vol(const vs_surface *surface, double strike, double time, double *vol)
{
    VSI_RESET_OUTPUT(vol, NAN);
    return vs_surface_evaluate(surface, VS_QUANTITY_VOL, strike, time, vol);
}

/* The elements of an array call that are still to do. */
typedef struct batch {
    size_t count;
    const double *strikes, *times;
    size_t strike_stride, time_stride;
    double *values;
    int32_t *statuses; /* or NULL */
} batch;

/* How many elements from `start` on have its time, up to `most`. */
static size_t run_length(const batch *left, size_t start, size_t most)
{
    const double *times = left->times + start * left->time_stride;
    most = left->count - start < most ? left->count - start : most;
    size_t length = left->time_stride == 0 ? most : 1;
    while (length < most && times[length * left->time_stride] == times[0])
        length++;
    return length;
}

static void answer_run(const vs_surface *surface, vs_quantity quantity, const run *at)
{
    const vs_status status = fill_run(surface, quantity, at);
    if (status != VS_OK)
        fill_constant(at, NAN, status);
}

/* These two answer the first elements, and return how many. */
static size_t answer_equal_times(const vs_surface *surface, vs_quantity quantity, const batch *left)
{
    double gathered[BLOCK];
    const run at = {left->times[0], run_length(left, 0, BLOCK),
                    left->strike_stride == 1 ? left->strikes : gathered, left->values,
                    left->statuses};
    for (size_t i = 0; left->strike_stride != 1 && i < at.count; i++)
        gathered[i] = left->strikes[i * left->strike_stride];
    answer_run(surface, quantity, &at);
    return at.count;
}

static size_t answer_scattered(const vs_surface *surface, vs_quantity quantity, const batch *left)
{
    double strikes[SCATTERED_BLOCK], times[SCATTERED_BLOCK];
    size_t count = 0;
    do {
        strikes[count] = left->strikes[count * left->strike_stride];
        times[count] = left->times[count * left->time_stride];
        count++;
    } while (count < SCATTERED_BLOCK && count < left->count &&
             run_length(left, count, SHORTEST_RUN) < SHORTEST_RUN);
    take_short_cut(surface, quantity, count, strikes, times, left->values);
    for (size_t i = 0, length; i < count; i += length) {
        int32_t *statuses = left->statuses != NULL ? left->statuses + i : NULL;
        const bool answered = isfinite(left->values[i]);
        length = answered ? 1 : run_length(left, i, count - i);
        if (!answered)
            answer_run(surface, quantity,
                       &(run){times[i], length, strikes + i, left->values + i, statuses});
        else if (statuses != NULL)
            *statuses = VS_OK;
    }
    return count;
}

vs_status vs_surface_evaluate_array(const vs_surface *surface, vs_quantity quantity, size_t count,
                                    const double *strikes, const double *times,
                                    const size_t *strides, double *values, int32_t *statuses)
{
    VSI_REQUIRE_POINTER(surface);
    VSI_REQUIRE_ENUM(quantity, VS_QUANTITY_DISCOUNT);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VS_OK;
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(times);
    VSI_REQUIRE_POINTER(values);
    const size_t strike_stride = strides != NULL ? strides[0] : 1;
    const size_t time_stride = strides != NULL ? strides[1] : 1;
    VSI_REQUIRE(strike_stride <= VSI_MAX_COUNT / count && time_stride <= VSI_MAX_COUNT / count,
                "the strides %zu and %zu are too large", strike_stride, time_stride);
    for (size_t i = 0; i < count;) {
        const batch left = {count - i,
                            strikes + i * strike_stride,
                            times + i * time_stride,
                            strike_stride,
                            time_stride,
                            values + i,
                            statuses != NULL ? statuses + i : NULL};
        if (has_short_cut(quantity) && run_length(&left, 0, SHORTEST_RUN) < SHORTEST_RUN)
            i += answer_scattered(surface, quantity, &left);
        else
            i += answer_equal_times(surface, quantity, &left);
    }
    return VS_OK;
}
