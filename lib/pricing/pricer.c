/* Making and setting up a pricer. */
#include "pricing/pricer.h"

#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>

enum {
    DEFAULT_STEPS = 500,
    MAX_STEPS = 100000
};

#define REFUSE_UNLESS(condition, ...)                                                              \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return VSI_FAIL(VS_ERROR_UNSUPPORTED, __VA_ARGS__);                                    \
    } while (0)

vs_status vsi_check_futures_yield(double dividend_yield)
{
    VSI_REQUIRE_FINITE(dividend_yield);
    REFUSE_UNLESS(dividend_yield == 0.0, "a future has no yield: dividend_yield must be 0, not %g",
                  dividend_yield);
    return VS_OK;
}

vs_status vs_pricer_create(vs_model model, double underlying, double rate, double dividend_yield,
                           vs_pricer **pricer)
{
    VSI_RESET_OUTPUT(pricer, NULL);
    VSI_REQUIRE_ENUM(model, VS_MODEL_AMERICAN);
    VSI_REQUIRE_POSITIVE(underlying);
    VSI_REQUIRE_FINITE(rate);
    VSI_REQUIRE_FINITE(dividend_yield);
    if (model == VS_MODEL_BLACK76)
        VSI_TRY(vsi_check_futures_yield(dividend_yield));

    vs_pricer *made = vsi_allocate(1, sizeof *made);
    if (!made)
        return VS_ERROR_OUT_OF_MEMORY;
    *made = (vs_pricer){
        .model = model,
        .exercise = vsi_model_is_black(model) ? VS_EXERCISE_EUROPEAN : VS_EXERCISE_AMERICAN,
        .underlying = underlying,
        .rate = rate,
        .dividend_yield = dividend_yield,
        .futures = model == VS_MODEL_BLACK76,
        .steps = DEFAULT_STEPS,
    };
    if (model == VS_MODEL_BAW || model == VS_MODEL_AMERICAN) {
        made->schemes = vsi_schemes_create();
        if (!made->schemes) {
            vsi_free(made);
            return VS_ERROR_OUT_OF_MEMORY;
        }
    }
    *pricer = made;
    return VS_OK;
}

void vs_pricer_free(vs_pricer *pricer)
{
    if (!pricer)
        return;
    vsi_free(pricer->dividends);
    vsi_free(pricer->schemes);
    vsi_free(pricer);
}

vs_status vs_pricer_set_futures(vs_pricer *pricer, int32_t futures)
{
    VSI_REQUIRE_POINTER(pricer);
    REFUSE_UNLESS(futures || pricer->model != VS_MODEL_BLACK76,
                  "black76 is a model of futures: use the black_scholes model for a spot");
    REFUSE_UNLESS(!futures || pricer->dividend_count == 0, "a future pays no cash dividends");
    if (futures)
        VSI_TRY(vsi_check_futures_yield(pricer->dividend_yield));
    pricer->futures = futures != 0;
    return VS_OK;
}

vs_status vs_pricer_set_exercise(vs_pricer *pricer, vs_exercise exercise)
{
    VSI_REQUIRE_POINTER(pricer);
    VSI_REQUIRE_ENUM(exercise, VS_EXERCISE_AMERICAN);
    REFUSE_UNLESS(
        exercise == pricer->exercise || pricer->model == VS_MODEL_BINOMIAL, "%s",
        exercise == VS_EXERCISE_AMERICAN
            ? "this model is for European options: use the american model, or the binomial model "
              "for cash dividends"
            : "this model is for American options: use the black_scholes or the black76 model");
    pricer->exercise = exercise;
    return VS_OK;
}

vs_status vs_pricer_set_steps(vs_pricer *pricer, size_t steps)
{
    VSI_REQUIRE_POINTER(pricer);
    REFUSE_UNLESS(pricer->model == VS_MODEL_BINOMIAL, "only the binomial model has steps");
    VSI_REQUIRE(steps > 0, "steps must be at least 1");
    if (steps > MAX_STEPS)
        return VSI_FAIL(VS_ERROR_LIMIT, "steps must be at most %d, not %zu", MAX_STEPS, steps);
    pricer->steps = steps;
    return VS_OK;
}

static vs_status check_dividends(const vs_pricer *pricer, size_t count, const double *times,
                                 const double *amounts)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE_POINTER(times);
    VSI_REQUIRE_POINTER(amounts);
    REFUSE_UNLESS(!pricer->futures, "a future pays no cash dividends");
    REFUSE_UNLESS(pricer->model == VS_MODEL_BLACK_SCHOLES || pricer->model == VS_MODEL_BINOMIAL,
                  "this model takes a dividend yield only: use the binomial model for an American "
                  "option with cash dividends");
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(vsi_is_positive(times[i]),
                    "the time of dividend %zu must be positive and finite, not %g", i, times[i]);
        VSI_REQUIRE(amounts[i] >= 0.0 && amounts[i] < INFINITY,
                    "the amount of dividend %zu must be finite and not negative, not %g", i,
                    amounts[i]);
    }
    return VS_OK;
}

static int by_time(const void *left, const void *right)
{
    const vsi_dividend *a = left, *b = right;
    return (a->time > b->time) - (a->time < b->time);
}

/* Sorts the schedule, joins dividends of one date and leaves out zeros. Returns the new count. */
static size_t tidy_dividends(size_t count, vsi_dividend *dividends)
{
    size_t kept = 0;
    qsort(dividends, count, sizeof *dividends, by_time);
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && dividends[kept - 1].time == dividends[i].time)
            dividends[kept - 1].amount += dividends[i].amount;
        else if (dividends[i].amount > 0.0)
            dividends[kept++] = dividends[i];
    }
    return kept;
}

vs_status vs_pricer_set_dividends(vs_pricer *pricer, size_t count, const double *times,
                                  const double *amounts)
{
    VSI_REQUIRE_POINTER(pricer);
    if (count > 0)
        VSI_TRY(check_dividends(pricer, count, times, amounts));
    vsi_dividend *dividends = vsi_allocate(count, sizeof *dividends);
    if (!dividends)
        return VS_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < count; i++)
        dividends[i] = (vsi_dividend){times[i], amounts[i]};
    vsi_free(pricer->dividends);
    pricer->dividends = dividends;
    pricer->dividend_count = tidy_dividends(count, dividends);
    return VS_OK;
}
