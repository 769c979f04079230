/* Gatheral's raw SVI: w = a + b (rho (k - m) + sqrt((k - m)^2 + sigma^2)).
 * values: a, b, rho, m, sigma. */
#include "smile/calibration.h"
#include "smile/methods.h"

#include "core/error.h"
#include "numeric/least_squares.h"

enum {
    A,
    B,
    RHO,
    M,
    SIGMA,
    PARAMETERS
};

/* The starts are a group for each sigma, with m across the quotes and then a nearly flat smile. */
enum {
    CENTRES = 9,
    WIDTHS = 5
};

/* Lee's bound on the slope of either wing, which a fit keeps to. */
static const double MAX_SLOPE = 2.0;

/* In deviations. A fitted vertex any sharper is a spike in the density that no quote asks for. */
static const double MIN_SIGMA = 0.01;

static vsi_variance variance_at(const double *p, double k)
{
    const double x = k - p[M], root = sqrt(x * x + p[SIGMA] * p[SIGMA]), share = p[SIGMA] / root;
    return (vsi_variance){p[A] + p[B] * (p[RHO] * x + root), p[B] * (p[RHO] + x / root),
                          p[B] * share * share / root};
}

static bool svi_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    *variance = variance_at(smile->values, k);
    return vsi_variance_is_usable(*variance);
}

static double svi_vol(const double *parameters, const vsi_market *market, double k)
{
    return sqrt(variance_at(parameters, k).w / market->time);
}

static void wing_slopes(const vs_smile *smile, double *left, double *right)
{
    *left = smile->values[B] * (1.0 - smile->values[RHO]);
    *right = smile->values[B] * (1.0 + smile->values[RHO]);
}

/* The least total variance, less a. */
static double floor_above_a(const double *p)
{
    return p[B] * p[SIGMA] * sqrt((1.0 - p[RHO]) * (1.0 + p[RHO]));
}

static vs_status validate(const vs_smile *smile)
{
    const double *p = smile->values;
    VSI_REQUIRE(smile->value_count == PARAMETERS, "svi has 5 values, not %zu", smile->value_count);
    VSI_REQUIRE(isfinite(p[A]) && isfinite(p[M]), "a and m must be finite");
    VSI_REQUIRE(p[B] >= 0.0 && p[B] < INFINITY, "b must be finite and at least 0, not %g", p[B]);
    VSI_REQUIRE(fabs(p[RHO]) <= 1.0, "rho must be from -1 to 1, not %g", p[RHO]);
    VSI_REQUIRE(vsi_is_positive(p[SIGMA]), "sigma must be positive and finite, not %g", p[SIGMA]);
    const double least = p[A] + floor_above_a(p);
    VSI_REQUIRE(least > 0.0 || (least == 0.0 && p[B] > 0.0),
                "the least total variance, a + b sigma sqrt(1 - rho^2), must be positive, not %g",
                least);
    return VS_OK;
}

/* The unknowns stand for the least variance, the two wing slopes, m and sigma. */
static void parameters_of(const vsi_calibration *calibration, const double *unknowns, double *p)
{
    const double s = calibration->deviation;
    const double left = MAX_SLOPE * vsi_share_of(unknowns[1]);
    const double right = MAX_SLOPE * vsi_share_of(unknowns[2]);
    p[B] = 0.5 * (left + right);
    p[RHO] = (right - left) / (right + left);
    p[M] = s * unknowns[3];
    p[SIGMA] = s * (MIN_SIGMA + vsi_positive_of(unknowns[4]));
    p[A] = s * s * vsi_positive_of(unknowns[0]) - floor_above_a(p);
}

/* With m and sigma fixed, w is linear in a and the two wing slopes. */
static vs_status fit_linear_terms(const vsi_calibration *calibration, double m, double sigma,
                                  double *terms)
{
    double design[3 * VSI_START_SAMPLES], targets[VSI_START_SAMPLES];
    for (size_t i = 0; i < calibration->count; i++) {
        const vsi_sample *sample = &calibration->samples[i];
        const double x = sample->k - m, root = hypot(x, sigma), scale = sample->scale / sample->vol;
        design[3 * i] = scale;
        design[3 * i + 1] = scale * 0.5 * (root - x);
        design[3 * i + 2] = scale * 0.5 * (root + x);
        targets[i] = scale * sample->vol * sample->vol * calibration->market->time;
    }
    return vsi_least_squares(calibration->count, 3, design, targets, terms);
}

static vs_status start(const vsi_calibration *calibration, size_t group, size_t index,
                       double *unknowns)
{
    const double s = calibration->deviation;
    const double low = fmax(calibration->samples[0].k, -4.0 * s);
    const double high = fmin(calibration->samples[calibration->count - 1].k, 4.0 * s);
    const double m = low + (high - low) * ((double)index + 0.5) / CENTRES;
    const double sigma = 0.1 * s * pow(3.0, (double)group);
    double terms[3] = {s * s, 0.0, 0.0};
    const vs_status status =
        index < CENTRES ? fit_linear_terms(calibration, m, sigma, terms) : VS_OK;
    if (status != VS_OK) {
        unknowns[0] = NAN;
        return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
    }
    const double left = fmin(fmax(terms[1], 1e-3 * s), 0.95 * MAX_SLOPE);
    const double right = fmin(fmax(terms[2], 1e-3 * s), 0.95 * MAX_SLOPE);
    unknowns[0] = log(fmax((terms[0] + sigma * sqrt(left * right)) / (s * s), 0.05));
    unknowns[1] = vsi_unknown_of_share(left / MAX_SLOPE);
    unknowns[2] = vsi_unknown_of_share(right / MAX_SLOPE);
    unknowns[3] = m / s;
    unknowns[4] = log(sigma / s - MIN_SIGMA);
    return VS_OK;
}

static vs_status fit(vs_smile *smile, const vs_fit_options *options)
{
    static const vsi_model MODEL = {PARAMETERS, WIDTHS, CENTRES + 1, start, parameters_of, svi_vol};
    VSI_TRY(vsi_calibrate(&MODEL, options, smile));
    if (!vsi_quotes_are_flat(smile))
        return VS_OK;
    const double vol = vsi_smile_quoted_atm_vol(smile);
    smile->values[A] = vol * vol * smile->market.time;
    smile->values[B] = smile->values[RHO] = smile->values[M] = 0.0;
    return validate(smile);
}

static const char *const NAMES[PARAMETERS] = {"a", "b", "rho", "m", "sigma"};

const vsi_smile_method vsi_svi_method = {.id = VS_METHOD_SVI,
                                         .name = "svi",
                                         .fit = fit,
                                         .validate = validate,
                                         .variance = svi_variance,
                                         .wing_slopes = wing_slopes,
                                         .parameter_count = PARAMETERS,
                                         .parameter_names = NAMES};
