#include "numeric/roots.h"

#include "core/error.h"

#include <gsl/gsl_min.h>
#include <gsl/gsl_roots.h>

#include <float.h>

/* GSL's solvers are driven through their method tables with the state on our stack, since its
 * allocator aborts on failure. They keep 8 doubles at most. */
typedef struct solver_state {
    double words[32];
} solver_state;

enum {
    MAX_ROOT_STEPS = 3000, /* enough to bisect the whole range of a double */
    MAX_MINIMUM_STEPS = 100
};

typedef struct root_problem {
    vsi_function function;
    void *context;
    double low, high, at_low, at_high;
    bool failed;
} root_problem;

/* GSL reports a value that is not finite to its handler, so such a value reads as a root here. */
static double root_value(double x, void *context)
{
    root_problem *problem = context;
    if (x == problem->low || x == problem->high)
        return x == problem->low ? problem->at_low : problem->at_high;
    const double value = isfinite(x) ? problem->function(x, problem->context) : NAN;
    if (isfinite(value))
        return value;
    problem->failed = true;
    return 0.0;
}

static vs_status iterate_to_root(root_problem *problem, double tolerance, double *root)
{
    const gsl_root_fsolver_type *brent = gsl_root_fsolver_brent;
    solver_state state;
    if (brent->size > sizeof state)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED, "this version of GSL has an unknown root solver");
    gsl_function function = {root_value, problem};
    double low = problem->low, high = problem->high, x = NAN;
    brent->set(&state, &function, &x, low, high);
    for (int step = 0; step < MAX_ROOT_STEPS; step++) {
        brent->iterate(&state, &function, &x, &low, &high);
        if (problem->failed)
            return VSI_FAIL(VS_ERROR_UNDEFINED, "the function is not finite at %g", x);
        if (high - low <= tolerance + 2.0 * DBL_EPSILON * fabs(x) + DBL_TRUE_MIN) {
            *root = x;
            return VS_OK;
        }
    }
    return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "no root was reached between %g and %g", low, high);
}

vs_status vsi_find_root(vsi_function function, void *context, double low, double high,
                        double tolerance, double *root)
{
    *root = NAN;
    if (!(low <= high && isfinite(high - low)))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "%g to %g is no range to search", low, high);
    root_problem problem = {function, context, low, high, function(low, context), 0.0, false};
    problem.at_high = function(high, context);
    if (problem.at_low == 0.0 || problem.at_high == 0.0) {
        *root = problem.at_low == 0.0 ? low : high;
        return VS_OK;
    }
    if (!isfinite(problem.at_low) || !isfinite(problem.at_high) ||
        (problem.at_low < 0.0) == (problem.at_high < 0.0))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "there is no sign change between %g and %g", low, high);
    return iterate_to_root(&problem, fmax(tolerance, 0.0), root);
}

typedef struct minimum_problem {
    vsi_function function;
    void *context;
    double low, high;
} minimum_problem;

/* The search runs over t from 1 to 2, because GSL's smallest step is relative to its variable. */
static double place_of(const minimum_problem *problem, double t)
{
    const double x = problem->low + (t - 1.0) * (problem->high - problem->low);
    return t >= 2.0 ? problem->high : fmin(fmax(x, problem->low), problem->high);
}

static double minimum_value(double t, void *context)
{
    const minimum_problem *problem = context;
    const double value = problem->function(place_of(problem, t), problem->context);
    return fmax(fmin(value, 1e300), -1e300); /* fmin turns NaN into its other argument */
}

double vsi_find_minimum(vsi_function function, void *context, double low, double high,
                        double tolerance)
{
    const gsl_min_fminimizer_type *brent = gsl_min_fminimizer_brent;
    solver_state state;
    if (!(low < high && isfinite(high - low)) || brent->size > sizeof state)
        return low;
    minimum_problem problem = {function, context, low, high};
    gsl_function wrapped = {minimum_value, &problem};
    const double at_low = minimum_value(1.0, &problem), at_high = minimum_value(2.0, &problem);
    double left = 1.0, at_left = at_low, right = 2.0, at_right = at_high;
    double t = 1.5, least = minimum_value(t, &problem);
    const double width = fmax(tolerance / (high - low), 8.0 * GSL_SQRT_DBL_EPSILON);
    brent->set(&state, &wrapped, t, least, left, at_left, right, at_right);
    for (int step = 0; step < MAX_MINIMUM_STEPS && right - left > width; step++)
        brent->iterate(&state, &wrapped, &t, &least, &left, &at_left, &right, &at_right);
    if (fmin(at_low, at_high) <= least)
        return at_low <= at_high ? low : high;
    return place_of(&problem, t);
}
