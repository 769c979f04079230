/* The lognormal SABR expansion of Hagan, Kumar, Lesniewski and Woodward, with exact derivatives.
 * values: alpha, beta, rho, nu. */
#include "smile/axis.h"
#include "smile/calibration.h"
#include "smile/methods.h"

#include "core/error.h"

enum {
    ALPHA,
    BETA,
    RHO,
    NU,
    PARAMETERS
};

/* The starts are a group for each nu, with a range of rho. */
enum {
    CORRELATIONS = 7,
    VOLS_OF_VOL = 4
};

/* Once the term in time has cut the volatility to this share, raising alpha and nu together lowers
 * it. Each smile comes a second time beyond that point, so a fit stops there. */
static const double MIN_CORRECTION = 2.0 / 3.0;

static vsi_jet product(vsi_jet a, vsi_jet b)
{
    return (vsi_jet){a.value * b.value, a.slope * b.value + a.value * b.slope,
                     a.curvature * b.value + 2.0 * a.slope * b.slope + a.value * b.curvature};
}

static vsi_jet quotient(vsi_jet a, vsi_jet b)
{
    const double value = a.value / b.value, slope = (a.slope - value * b.slope) / b.value;
    return (vsi_jet){value, slope,
                     (a.curvature - 2.0 * slope * b.slope - value * b.curvature) / b.value};
}

/* x'(z) = (1 - 2 rho z + z^2)^(-1/2) generates the Legendre polynomials in rho. */
static vsi_jet series_of_x_over_z(double z, double rho)
{
    vsi_jet sum = {1.0, 0.0, 0.0}, power = {1.0, 0.0, 0.0};
    double before = 0.0, legendre = 1.0;
    for (int n = 1; n <= 10; n++) {
        const double next = ((2.0 * n - 1.0) * rho * legendre - (n - 1.0) * before) / n;
        before = legendre;
        legendre = next;
        power = product(power, (vsi_jet){z, 1.0, 0.0});
        const double factor = legendre / (n + 1.0);
        sum = (vsi_jet){sum.value + factor * power.value, sum.slope + factor * power.slope,
                        sum.curvature + factor * power.curvature};
    }
    return sum;
}

static vsi_jet x_over_z(double z, double rho)
{
    if (fabs(z) < 0.02)
        return series_of_x_over_z(z, rho);
    const double shifted = z - rho, root = sqrt(shifted * shifted + (1.0 - rho) * (1.0 + rho));
    const double x =
        log(shifted > 0.0 ? (root + shifted) / (1.0 - rho) : (1.0 + rho) / (root - shifted));
    return quotient((vsi_jet){x, 1.0 / root, -shifted / (root * root * root)},
                    (vsi_jet){z, 1.0, 0.0});
}

static vsi_jet vol_jet(const double *p, const vsi_market *market, double k)
{
    const double half = 0.5 * (1.0 - p[BETA]), rho = p[RHO], nu = p[NU], time = market->time;
    /* alpha / (F K)^((1 - beta) / 2) */
    const double e =
        half > 0.0 ? p[ALPHA] * exp(-half * (2.0 * log(market->forward) + k)) : p[ALPHA];
    const vsi_jet level = {e, -half * e, half * half * e};
    const vsi_jet z = quotient((vsi_jet){-nu * k, -nu, 0.0}, level);

    const double square = time * half * half / 6.0, linear = time * rho * p[BETA] * nu / 4.0;
    const double constant = 1.0 + time * (2.0 - 3.0 * rho * rho) * nu * nu / 24.0;
    const vsi_jet correction = vsi_jet_compose(
        (vsi_jet){constant + e * (linear + e * square), linear + 2.0 * e * square, 2.0 * square},
        level);

    const double y = half * k, y2 = y * y;
    const vsi_jet damping = {1.0 + y2 * (1.0 / 6.0 + y2 / 120.0),
                             half * y * (1.0 / 3.0 + y2 / 30.0),
                             half * half * (1.0 / 3.0 + y2 / 10.0)};
    return quotient(product(level, correction),
                    product(damping, vsi_jet_compose(x_over_z(z.value, rho), z)));
}

static bool sabr_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    return vsi_variance_from_vol(vol_jet(smile->values, &smile->market, k), smile->market.time,
                                 variance);
}

static double sabr_vol(const double *parameters, const vsi_market *market, double k)
{
    const double vol = vol_jet(parameters, market, k).value;
    return vol > 0.0 ? vol : NAN;
}

/* The expansion grows like |k| / ln|k| for a beta of 1. Below that it explodes on the left and dies
 * away on the right. */
static void wing_slopes(const vs_smile *smile, double *left, double *right)
{
    const bool lognormal = smile->values[BETA] == 1.0, flat = lognormal && smile->values[NU] == 0.0;
    *left = flat ? 0.0 : INFINITY;
    *right = lognormal && !flat ? INFINITY : 0.0;
}

static vs_status validate(const vs_smile *smile)
{
    const double *p = smile->values;
    VSI_REQUIRE(smile->value_count == PARAMETERS, "sabr has 4 values, not %zu", smile->value_count);
    VSI_REQUIRE(vsi_is_positive(p[ALPHA]), "alpha must be positive and finite, not %g", p[ALPHA]);
    VSI_REQUIRE(p[BETA] >= 0.0 && p[BETA] <= 1.0, "beta must be from 0 to 1, not %g", p[BETA]);
    VSI_REQUIRE(fabs(p[RHO]) < 1.0, "rho must be above -1 and below 1, not %g", p[RHO]);
    VSI_REQUIRE(p[NU] >= 0.0 && p[NU] < INFINITY, "nu must be finite and at least 0, not %g",
                p[NU]);
    VSI_REQUIRE(vsi_is_positive(sabr_vol(p, &smile->market, 0.0)),
                "these parameters give no positive volatility at the forward");
    return VS_OK;
}

/* The unknowns stand for the level against the quoted one, rho, and nu sqrt(T). */
static void parameters_of(const vsi_calibration *calibration, const double *unknowns, double *p)
{
    const vsi_market *market = calibration->market;
    p[BETA] = calibration->options->sabr_beta;
    const double level = calibration->atm_vol * vsi_positive_of(unknowns[0]);
    p[ALPHA] = level * pow(market->forward, 1.0 - p[BETA]);
    p[RHO] = (1.0 - 1e-6) * tanh(unknowns[1]);
    p[NU] = fabs(unknowns[2]) / sqrt(market->time);
    if (!(sabr_vol(p, market, 0.0) >= MIN_CORRECTION * level))
        p[ALPHA] = NAN;
}

static vs_status start(const vsi_calibration *calibration, size_t group, size_t index,
                       double *unknowns)
{
    unknowns[0] = 0.0;
    unknowns[1] = 0.4 * ((double)index - 0.5 * (CORRELATIONS - 1));
    unknowns[2] = 0.1 * pow(3.0, (double)group);
    double parameters[PARAMETERS];
    parameters_of(calibration, unknowns, parameters);
    unknowns[0] = log(calibration->atm_vol / sabr_vol(parameters, calibration->market, 0.0));
    return VS_OK;
}

static vs_status fit(vs_smile *smile, const vs_fit_options *options)
{
    static const vsi_model MODEL = {3, VOLS_OF_VOL, CORRELATIONS, start, parameters_of, sabr_vol};
    VSI_TRY(vsi_calibrate(&MODEL, options, smile));
    if (options->sabr_beta == 1.0 && vsi_quotes_are_flat(smile)) {
        smile->values[ALPHA] = vsi_smile_quoted_atm_vol(smile);
        smile->values[RHO] = smile->values[NU] = 0.0;
    }
    return VS_OK;
}

static const char *const NAMES[PARAMETERS] = {"alpha", "beta", "rho", "nu"};

const vsi_smile_method vsi_sabr_method = {.id = VS_METHOD_SABR,
                                          .name = "sabr",
                                          .fit = fit,
                                          .validate = validate,
                                          .variance = sabr_variance,
                                          .wing_slopes = wing_slopes,
                                          .parameter_count = PARAMETERS,
                                          .parameter_names = NAMES};
