#include "smile/delta.h"

#include "core/error.h"
#include "numeric/roots.h"
#include "pricing/normal.h"

enum {
    MAX_STEPS = 200
};

/* Beyond this a strike is no longer a double. */
static const double MAX_LOG_MONEYNESS = 700.0;

typedef struct search {
    const vs_smile *smile; /* or NULL, for one deviation at every strike */
    double deviation;
    vsi_delta target;
} search;

double vsi_forward_delta(vs_kind kind, bool premium_adjusted, double k, double s)
{
    const double sign = kind;
    if (premium_adjusted)
        return sign * exp(k) * vsi_normal_cdf(sign * (-k / s - 0.5 * s));
    return sign * vsi_normal_cdf(sign * (-k / s + 0.5 * s));
}

static double deviation_at(const search *problem, double k)
{
    vsi_variance variance;
    if (problem->smile == NULL)
        return problem->deviation;
    return vsi_smile_variance(problem->smile, k, &variance) ? sqrt(variance.w) : NAN;
}

static double delta_at(const search *problem, double k)
{
    return vsi_forward_delta(problem->target.kind, problem->target.premium_adjusted, k,
                             deviation_at(problem, k));
}

/* Falls as k rises, except below the peak of an adjusted call delta. */
static double excess(double k, void *context)
{
    const search *problem = context;
    return delta_at(problem, k) - problem->target.value;
}

static double negated_delta(double k, void *context)
{
    return -delta_at(context, k);
}

static vs_status smile_ends(const search *problem, double k)
{
    return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "the smile ends near strike %g, before a delta of %g",
                    problem->smile->market.forward * exp(k), problem->target.value);
}

/* Moves k uphill until the adjusted call delta reaches its target. */
static vs_status climb(search *problem, double step, double *k)
{
    double here = delta_at(problem, *k);
    if (delta_at(problem, *k - step) > here)
        step = -step;
    for (int i = 0; i < MAX_STEPS && here < problem->target.value; i++) {
        const double next = delta_at(problem, *k + step), reach = fabs(step);
        if (next > here) {
            *k += step;
            here = next;
            continue;
        }
        const double peak = vsi_find_minimum(negated_delta, problem, *k - reach, *k + reach, 0.0);
        *k = delta_at(problem, peak) > here ? peak : *k;
        here = delta_at(problem, *k);
        break;
    }
    if (here >= problem->target.value)
        return VS_OK;
    if (problem->smile != NULL && isnan(delta_at(problem, *k - 1e-3 * fabs(step))))
        return smile_ends(problem, *k);
    return VSI_FAIL(VS_ERROR_UNDEFINED,
                    "no strike has a premium-adjusted forward delta of %g: the most is %g",
                    problem->target.value, here);
}

/* Steps outwards to the first crossing. Where the smile ends, it closes in on the end. */
static vs_status march(search *problem, double start, double step, double *k)
{
    const bool rightwards = excess(start, problem) >= 0.0;
    double near = start, growth = 1.3;
    step = rightwards ? step : -step;
    for (int i = 0; i < MAX_STEPS && fabs(near) < MAX_LOG_MONEYNESS; i++) {
        const double far = near + step, at_far = excess(far, problem);
        if (isnan(at_far)) {
            growth = 0.5;
        } else if (rightwards ? at_far <= 0.0 : at_far >= 0.0) {
            const double tolerance = 1e-16 * fmin(fabs(step), 1.0);
            return vsi_find_root(excess, problem, fmin(near, far), fmax(near, far), tolerance, k);
        } else {
            near = far;
        }
        step *= growth;
        if (near + step == near)
            break;
    }
    if (growth < 1.0 && problem->smile != NULL)
        return smile_ends(problem, near);
    return VSI_FAIL(VS_ERROR_UNDEFINED, "no strike has a forward delta of %g",
                    problem->target.value);
}

static vs_status solve(search *problem, double start, double *k)
{
    const vsi_delta target = problem->target;
    const double size = target.value * (double)target.kind;
    VSI_REQUIRE(size > 0.0 && size < INFINITY, "the delta of a %s must be %s and finite, not %g",
                target.kind == VS_CALL ? "call" : "put",
                target.kind == VS_CALL ? "positive" : "negative", target.value);
    if (size >= 1.0 && !(target.premium_adjusted && target.kind == VS_PUT))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "no strike has a forward delta of %g", target.value);
    const double step = 0.5 * deviation_at(problem, start);
    if (target.premium_adjusted && target.kind == VS_CALL)
        VSI_TRY(climb(problem, step, &start));
    return march(problem, start, step, k);
}

vs_status vsi_log_moneyness_at_delta(double s, vsi_delta delta, double *k)
{
    *k = NAN;
    VSI_REQUIRE(vsi_is_positive(s), "vol sqrt(time) must be positive and finite, not %g", s);
    search problem = {NULL, s, delta};
    return solve(&problem, 0.0, k);
}

vs_status vsi_smile_log_moneyness_at_delta(const vs_smile *smile, vsi_delta delta, double *k)
{
    *k = NAN;
    search problem = {smile, NAN, delta};
    const double forward = smile->market.forward;
    double start = 0.0;
    if (isnan(deviation_at(&problem, start)))
        start = vsi_log_moneyness(sqrt(smile->min_strike) * sqrt(smile->max_strike), forward);
    if (isnan(start) || isnan(deviation_at(&problem, start)))
        return vsi_smile_explain_gap(smile, forward);
    return solve(&problem, start, k);
}
