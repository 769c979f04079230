/* A mixture of two lognormals whose mean is the forward.
 * values: the first part's weight and its mean over the forward, then both volatilities. */
#include "smile/calibration.h"
#include "smile/distribution.h"
#include "smile/methods.h"

#include "core/error.h"
#include "pricing/normalised.h"

enum {
    WEIGHT,
    FORWARD_RATIO,
    VOL1,
    VOL2,
    PARAMETERS
};

/* The starts are a group for each gap between the means, with a grid of weights and volatilities.
 */
enum {
    WEIGHTS = 3,
    SHIFTS = 7,
    SPREADS = 3
};

typedef struct lognormal {
    double log_weight, log_mean, s;
} lognormal;

static lognormal part_of(const double *p, double time, size_t index)
{
    if (index == 0)
        return (lognormal){log(p[WEIGHT]), log(p[FORWARD_RATIO]), p[VOL1] * sqrt(time)};
    const double log_weight = log1p(-p[WEIGHT]);
    return (lognormal){log_weight, log1p(-p[WEIGHT] * p[FORWARD_RATIO]) - log_weight,
                       p[VOL2] * sqrt(time)};
}

static double log_price_of(lognormal part, double k)
{
    return part.log_weight + part.log_mean +
           vsi_log_price(vsi_kind_out_of_the_money(k), k - part.log_mean, part.s);
}

static bool mixture_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    const double sign = vsi_kind_out_of_the_money(k);
    vsi_log_reading sum = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < 2; i++) {
        const lognormal part = part_of(smile->values, smile->market.time, i);
        const double d2 = (part.log_mean - k) / part.s - 0.5 * part.s;
        sum.price = vsi_log_add(sum.price, log_price_of(part, k));
        sum.tail = vsi_log_add(sum.tail, part.log_weight + vsi_normal_log_cdf(sign * d2));
        sum.density =
            vsi_log_add(sum.density, part.log_weight + vsi_log_normal_pdf(d2) - log(part.s));
    }
    return vsi_variance_from_reading(k, sum, variance);
}

static double mixture_vol(const double *parameters, const vsi_market *market, double k)
{
    const double log_price = vsi_log_add(log_price_of(part_of(parameters, market->time, 0), k),
                                         log_price_of(part_of(parameters, market->time, 1), k));
    return vsi_normalised_deviation_from_log(k, log_price) / sqrt(market->time);
}

static void wing_slopes(const vs_smile *smile, double *left, double *right)
{
    (void)smile;
    *left = *right = 0.0;
}

static vs_status validate(const vs_smile *smile)
{
    VSI_REQUIRE(smile->value_count == PARAMETERS, "the mixture has 4 values, not %zu",
                smile->value_count);
    const double weight = smile->values[WEIGHT], ratio = smile->values[FORWARD_RATIO];
    const double vol1 = smile->values[VOL1], vol2 = smile->values[VOL2];
    VSI_REQUIRE(weight > 0.0 && weight < 1.0, "weight must be above 0 and below 1, not %g", weight);
    VSI_REQUIRE(ratio > 0.0 && weight * ratio < 1.0,
                "forward_ratio must be above 0 and below 1 / weight, which is %g, not %g",
                1.0 / weight, ratio);
    VSI_REQUIRE_POSITIVE(vol1);
    VSI_REQUIRE_POSITIVE(vol2);
    return VS_OK;
}

/* The unknowns stand for the weight, the log ratio of the two means in deviations, and the two
 * volatilities against the quoted one. The part with the lower mean comes first. */
static void parameters_of(const vsi_calibration *calibration, const double *unknowns, double *p)
{
    const bool swap = unknowns[1] > 0.0;
    const double weight = vsi_share_of(swap ? -unknowns[0] : unknowns[0]);
    const double lower = vsi_positive_of(-fabs(unknowns[1]) * calibration->deviation);
    p[WEIGHT] = weight;
    p[FORWARD_RATIO] = lower / (weight * lower + (1.0 - weight));
    p[VOL1] = calibration->atm_vol * vsi_positive_of(unknowns[swap ? 3 : 2]);
    p[VOL2] = calibration->atm_vol * vsi_positive_of(unknowns[swap ? 2 : 3]);
}

/* Each start has about the quoted variance at the money. Its first part is the wider. */
static vs_status start(const vsi_calibration *calibration, size_t group, size_t index,
                       double *unknowns)
{
    static const double WEIGHT_OF[WEIGHTS] = {0.05, 0.2, 0.5},
                        SPREAD_OF[SPREADS] = {1.05, 2.0, 4.0};
    static const double SHIFT_OF[SHIFTS] = {-3.0, -1.7, -0.8, 0.05, 0.8, 1.7, 3.0};
    (void)calibration;
    const double weight = WEIGHT_OF[index % WEIGHTS], shift = SHIFT_OF[group];
    const double spread = SPREAD_OF[index / WEIGHTS];
    const double within = sqrt(fmax(1.0 - weight * (1.0 - weight) * shift * shift, 0.1));
    unknowns[0] = vsi_unknown_of_share(weight);
    unknowns[1] = shift;
    unknowns[3] = log(within / (weight * spread + 1.0 - weight));
    unknowns[2] = unknowns[3] + log(spread);
    return VS_OK;
}

static vs_status fit(vs_smile *smile, const vs_fit_options *options)
{
    static const vsi_model MODEL = {PARAMETERS, SHIFTS,        (size_t)WEIGHTS * SPREADS,
                                    start,      parameters_of, mixture_vol};
    smile->certified = true; /* its density is positive whatever the parameters */
    return vsi_calibrate(&MODEL, options, smile);
}

static const char *const NAMES[PARAMETERS] = {"weight", "forward_ratio", "vol1", "vol2"};

const vsi_smile_method vsi_lognormal_mixture_method = {.id = VS_METHOD_LOGNORMAL_MIXTURE,
                                                       .name = "lognormal_mixture",
                                                       .fit = fit,
                                                       .validate = validate,
                                                       .variance = mixture_variance,
                                                       .wing_slopes = wing_slopes,
                                                       .parameter_count = PARAMETERS,
                                                       .parameter_names = NAMES};
