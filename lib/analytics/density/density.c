/* Making a density, and its probabilities. */
#include "analytics/density.h"

#include "analytics/density/body.h"
#include "core/error.h"
#include "core/memory.h"
#include "numeric/roots.h"

#define MIN_STEP 1e-6 /* of the forward; a smaller butterfly is mostly rounding */
#define MAX_STEP 0.5

enum {
    MAX_DOUBLINGS = 8 /* of the reach, for a quantile beyond the mesh */
};

vs_status vs_density_create(const vs_smile *smile, double step, vs_density **density)
{
    VSI_RESET_OUTPUT(density, NULL);
    VSI_REQUIRE_POINTER(smile);
    const double forward = smile->market.forward;
    VSI_REQUIRE(step == 0.0 || (step >= MIN_STEP * forward && step <= MAX_STEP * forward),
                "step must be 0 or from %g to %g, not %g", MIN_STEP * forward, MAX_STEP * forward,
                step);
    vs_density *created = vsi_allocate(1, sizeof *created);
    if (created == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vs_status status = vsi_density_build(smile, created);
    if (status == VS_OK && step > 0.0)
        status = vsi_density_smooth(created, step);
    if (status == VS_OK)
        status = vsi_smile_copy(smile, &created->owned);
    if (status != VS_OK) {
        vs_density_free(created);
        return status;
    }
    created->smile = created->owned;
    created->body = vsi_density_body(created);
    *density = created;
    return VS_OK;
}

void vs_density_free(vs_density *density)
{
    if (density != NULL)
        vsi_density_clear(density);
    vsi_free(density);
}

/* A step adds step^2 / 6 to the variance, so this one adds at most 0.3% to the deviation. */
double vs_density_default_step(const vs_smile *smile)
{
    if (smile == NULL)
        return NAN;
    if (smile->method->id != VS_METHOD_LINEAR)
        return 0.0;
    const double deviation = vsi_smile_quoted_atm_vol(smile) * sqrt(smile->market.time);
    return fmax(fmin(0.01, 0.2 * deviation), MIN_STEP) * smile->market.forward;
}

static double place_of(const vs_density *density, double price)
{
    return price > 0.0 ? vsi_log_moneyness(price, vsi_density_forward(density)) : -INFINITY;
}

static vs_status beyond_smile(const vs_density *density, double price)
{
    const double forward = vsi_density_forward(density);
    return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "price %g is beyond the density, which spans %g to %g",
                    price, forward * exp(vsi_density_first(density)),
                    forward * exp(vsi_density_last(density)));
}

static vs_status tails_at_price(const vs_density *density, double price, vsi_tails *tails)
{
    VSI_REQUIRE(!isnan(price), "price is NaN");
    if (!vsi_density_tails(density, place_of(density, price), tails))
        return beyond_smile(density, price);
    return VS_OK;
}

vs_status vs_density_pdf(const vs_density *density, double price, double *value)
{
    VSI_RESET_OUTPUT(value, NAN);
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE(!isnan(price), "price is NaN");
    const double k = place_of(density, price);
    const double found = isinf(k) ? 0.0 : vsi_density_at(density, k) / price;
    if (isnan(found))
        return beyond_smile(density, price);
    *value = found;
    return VS_OK;
}

vs_status vs_density_cdf(const vs_density *density, double price, double *probability)
{
    VSI_RESET_OUTPUT(probability, NAN);
    VSI_REQUIRE_POINTER(density);
    vsi_tails tails;
    VSI_TRY(tails_at_price(density, price, &tails));
    *probability = tails.below.mass < 0.5 ? tails.below.mass : 1.0 - tails.above.mass;
    return VS_OK;
}

vs_status vsi_density_between(const vs_density *density, double lower, double upper,
                              vsi_weight *weight)
{
    vsi_tails low, high;
    VSI_TRY(tails_at_price(density, lower, &low));
    VSI_TRY(tails_at_price(density, upper, &high));
    const bool right = lower > vsi_density_forward(density);
    const vsi_weight outer = right ? high.above : low.below, inner = right ? low.above : high.below;
    *weight = (vsi_weight){inner.mass - outer.mass, inner.share - outer.share};
    return VS_OK;
}

vs_status vsi_density_range(const vs_density *density, double lower, double upper, double *low,
                            double *high)
{
    VSI_REQUIRE(lower < upper && upper > 0.0,
                "lower and upper must span positive prices, not %g to %g", lower, upper);
    *low = place_of(density, lower);
    *high = place_of(density, upper);
    return VS_OK;
}

vs_status vs_density_probability(const vs_density *density, double lower, double upper,
                                 double *probability)
{
    VSI_RESET_OUTPUT(probability, NAN);
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE(lower <= upper, "lower must be at most upper, not %g and %g", lower, upper);
    vsi_weight weight;
    VSI_TRY(vsi_density_between(density, lower, upper, &weight));
    *probability = weight.mass;
    return VS_OK;
}

typedef struct quantile_problem {
    const vs_density *density;
    double probability;
} quantile_problem;

static double surplus_of(const vsi_tails *tails, double probability)
{
    return probability <= 0.5 ? tails->below.mass - probability
                              : (1.0 - probability) - tails->above.mass;
}

static double surplus_at(double k, void *context)
{
    const quantile_problem *problem = context;
    vsi_tails tails;
    return vsi_density_tails(problem->density, k, &tails) ? surplus_of(&tails, problem->probability)
                                                          : NAN;
}

static vs_status solve_quantile(quantile_problem *problem, double low, double high, double *k)
{
    return vsi_find_root(surplus_at, problem, low, high, 1e-14 * problem->density->scale, k);
}

static vs_status locate_beyond(quantile_problem *problem, double direction, double *k)
{
    const vs_density *density = problem->density;
    const vsi_wing *wing = direction < 0.0 ? &density->left : &density->right;
    double inner = direction < 0.0 ? vsi_density_first(density) : vsi_density_last(density);
    for (int i = 0; i < MAX_DOUBLINGS && wing->end == VSI_WING_FADES; i++) {
        const double outer = inner + direction * fabs(inner);
        if (direction * surplus_at(outer, problem) >= 0.0)
            return solve_quantile(problem, fmin(inner, outer), fmax(inner, outer), k);
        inner = outer;
    }
    return VSI_FAIL(VS_ERROR_OUT_OF_RANGE,
                    "probability %g is beyond the density, which spans %g to %g",
                    problem->probability, density->edges[0].tails.below.mass,
                    density->edges[density->edge_count - 1].tails.below.mass);
}

/* Whether the distribution function reaches the probability on either side of an edge. */
static bool reaches(const vsi_edge *edge, double probability)
{
    return surplus_of(&edge->tails, probability) >= fmin(edge->point_mass, 0.0);
}

static vs_status beyond_body(const vs_density *density, const vsi_edge *end, double probability)
{
    return VSI_FAIL(VS_ERROR_UNDEFINED,
                    "the quantile of %g lies %s %g, where the smile's wing gives no distribution",
                    probability, end->k < density->centre ? "below" : "above",
                    vsi_density_forward(density) * exp(end->k));
}

/* A scan outwards from the forward, since negative density lets the distribution function cross a
 * probability again further out. */
vs_status vsi_density_locate(const vs_density *density, double probability, double *k)
{
    quantile_problem problem = {density, probability};
    const vsi_body body = density->body;
    size_t i = body.centre;
    if (reaches(&density->edges[i], probability)) {
        while (i > body.first && reaches(&density->edges[i - 1], probability))
            i--;
    } else {
        while (i < body.last && !reaches(&density->edges[i], probability))
            i++;
    }
    const vsi_edge *edge = &density->edges[i];
    if (!reaches(edge, probability))
        return i + 1 == density->edge_count ? locate_beyond(&problem, 1.0, k)
                                            : beyond_body(density, edge, probability);
    if (i == body.first && surplus_of(&edge->tails, probability) > edge->point_mass)
        return i == 0 ? locate_beyond(&problem, -1.0, k) : beyond_body(density, edge, probability);
    const double inside = edge->k - 1.5 * density->nudge;
    *k = edge->k;
    if (i == body.first || (edge->point_mass != 0.0 && surplus_at(inside, &problem) < 0.0))
        return VS_OK;
    const vs_status status =
        solve_quantile(&problem, edge[-1].k, edge->point_mass != 0.0 ? inside : edge->k, k);
    /* Rounding can hide a crossing that lies right at an edge. */
    if (status != VS_OK)
        *k = surplus_at(edge[-1].k, &problem) >= 0.0 ? edge[-1].k : edge->k;
    return VS_OK;
}

vs_status vs_density_quantile(const vs_density *density, double probability, double *price)
{
    VSI_RESET_OUTPUT(price, NAN);
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE(probability >= 0.0 && probability <= 1.0, "probability must be from 0 to 1, not %g",
                probability);
    double k = probability == 0.0 ? -INFINITY : INFINITY;
    if (probability > 0.0 && probability < 1.0)
        VSI_TRY(vsi_density_locate(density, probability, &k));
    *price = vsi_density_forward(density) * exp(k);
    return VS_OK;
}

static vs_status map(vs_status (*function)(const vs_density *, double, double *),
                     const vs_density *density, size_t count, const double *inputs, double *outputs,
                     int32_t *statuses)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(outputs != NULL || count == 0, "the output array is NULL");
    const bool usable = density != NULL && inputs != NULL;
    for (size_t i = 0; i < count; i++) {
        double output = NAN;
        const vs_status status =
            usable ? function(density, inputs[i], &output) : VS_ERROR_INVALID_INPUT;
        outputs[i] = output;
        if (statuses != NULL)
            statuses[i] = (int32_t)status;
    }
    VSI_REQUIRE_POINTER(density);
    VSI_REQUIRE(inputs != NULL || count == 0, "the input array is NULL");
    return VS_OK;
}

vs_status vs_density_pdf_array(const vs_density *density, size_t count, const double *prices,
                               double *values, int32_t *statuses)
{
    return map(vs_density_pdf, density, count, prices, values, statuses);
}

vs_status vs_density_cdf_array(const vs_density *density, size_t count, const double *prices,
                               double *probabilities, int32_t *statuses)
{
    return map(vs_density_cdf, density, count, prices, probabilities, statuses);
}

vs_status vs_density_quantile_array(const vs_density *density, size_t count,
                                    const double *probabilities, double *prices, int32_t *statuses)
{
    return map(vs_density_quantile, density, count, probabilities, prices, statuses);
}

static vs_status check_payoff(size_t count, const double *prices, const double *payoffs)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(count >= 2, "a payoff needs at least 2 points, not %zu", count);
    VSI_REQUIRE_POINTER(prices);
    VSI_REQUIRE_POINTER(payoffs);
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(isfinite(prices[i]) && isfinite(payoffs[i]),
                    "point %zu must be finite, not (%g, %g)", i, prices[i], payoffs[i]);
        VSI_REQUIRE(i == 0 || prices[i] >= prices[i - 1],
                    "prices must ascend, but prices[%zu] is %g after %g", i, prices[i],
                    prices[i - 1]);
    }
    return VS_OK;
}

vs_status vs_density_expectation(const vs_density *density, size_t count, const double *prices,
                                 const double *payoffs, double *expectation)
{
    VSI_RESET_OUTPUT(expectation, NAN);
    VSI_REQUIRE_POINTER(density);
    VSI_TRY(check_payoff(count, prices, payoffs));
    double sum = 0.0;
    for (size_t i = 0; i + 1 < count; i++) {
        const double lower = i == 0 ? -INFINITY : prices[i];
        const double upper = i + 2 == count ? INFINITY : prices[i + 1];
        const double width = prices[i + 1] - prices[i], rise = payoffs[i + 1] - payoffs[i];
        vsi_weight part, above;
        VSI_TRY(vsi_density_between(density, lower, upper, &part));
        sum += payoffs[i] * part.mass;
        if (width > 0.0) {
            sum += rise *
                   ((vsi_density_forward(density) * part.share - prices[i] * part.mass) / width);
        } else {
            VSI_TRY(vsi_density_between(density, prices[i], upper, &above));
            sum += rise * above.mass;
        }
    }
    VSI_REQUIRE(isfinite(sum), "the payoff is too large or too steep to add up");
    *expectation = sum;
    return VS_OK;
}
