/* values: the rule, as numbered below, and its amount. parts: one smile, or two in order of time.
 */
#include "smile/interpolated.h"

#include "core/error.h"
#include "smile/blend.h"
#include "smile/linear_variance.h"
#include "smile/methods.h"

#include <stdlib.h>

typedef enum rule {
    /* w = amount w1. Up to an amount of 1 this adds no arbitrage: Durrleman's g is concave in the
     * amount, and a square at 0. */
    RULE_SCALED = 0,
    RULE_LINEAR = 1,    /* w = (1 - amount) w1 + amount w2 */
    RULE_QUANTILES = 2, /* vsi_blend_quantiles, with the amount as its share */
    RULE_WIDENED = 3    /* vsi_widen by the amount */
} rule;

static rule rule_of(const vs_smile *smile)
{
    return (rule)smile->values[0];
}

static bool evaluate(const vs_smile *smile, double k, vsi_variance *variance, double *growth)
{
    const double amount = smile->values[1];
    const rule how = rule_of(smile);
    if (how == RULE_QUANTILES)
        return vsi_blend_quantiles(smile->parts[0], smile->parts[1], amount, k, variance, growth);
    if (how == RULE_WIDENED)
        return vsi_widen(smile->parts[0], amount, k, variance, growth);
    vsi_variance from = {0.0, 0.0, 0.0}, to;
    if ((how == RULE_LINEAR && !vsi_smile_variance(smile->parts[0], k, &from)) ||
        !vsi_smile_variance(smile->parts[how == RULE_LINEAR], k, &to))
        return false;
    const double rest = 1.0 - amount;
    *variance = (vsi_variance){rest * from.w + amount * to.w, rest * from.slope + amount * to.slope,
                               rest * from.curvature + amount * to.curvature};
    if (growth != NULL)
        *growth = to.w - from.w;
    return vsi_variance_is_usable(*variance);
}

static bool interpolated_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    return evaluate(smile, k, variance, NULL);
}

bool vsi_interpolated_growth(const vsi_interpolated *interpolated, double k, vsi_variance *variance,
                             double *growth)
{
    if (!evaluate(&interpolated->smile, k, variance, growth))
        return false;
    *growth *= interpolated->pace;
    return true;
}

static void interpolated_vols(const vs_smile *smile, size_t count, const double *strikes,
                              double *vols)
{
    const vs_smile *first = smile->parts[0], *second = smile->parts[1];
    const double amount = smile->values[1], forward = smile->market.forward;
    if (rule_of(smile) == RULE_LINEAR && vsi_are_quintics(first, second)) {
        const vsi_linear_variance curve = {{first, second}, amount, forward, smile->market.time};
        vsi_linear_variance_vols(count, &curve, 0, strikes, vols);
    } else if (rule_of(smile) == RULE_SCALED && first->method->vols != NULL) {
        vs_smile moved = *first;
        moved.market.forward = forward;
        moved.market.time = smile->market.time / amount;
        moved.method->vols(&moved, count, strikes, vols);
    } else {
        vsi_vols_from_variance(smile, count, strikes, vols);
    }
}

static int depth_of(const vs_smile *smile)
{
    if (smile == NULL || smile->parts[0] == NULL)
        return 0;
    const int first = depth_of(smile->parts[0]), second = depth_of(smile->parts[1]);
    return 1 + (first > second ? first : second);
}

static vs_status validate(const vs_smile *smile)
{
    VSI_REQUIRE(smile->value_count == 2, "an interpolated smile has 2 values, not %zu",
                smile->value_count);
    const double code = smile->values[0], amount = smile->values[1];
    const bool paired = code == RULE_LINEAR || code == RULE_QUANTILES;
    VSI_REQUIRE(paired || code == RULE_SCALED || code == RULE_WIDENED,
                "%g is no rule of interpolation", code);
    VSI_REQUIRE(smile->parts[0] != NULL && (smile->parts[1] != NULL) == paired,
                "an interpolated smile lacks a part, or has one too many");
    VSI_REQUIRE(vsi_is_positive(amount) && (!paired || amount <= 1.0),
                "a smile cannot be interpolated by the amount %g", amount);
    if (depth_of(smile) > VSI_MAX_SMILE_DEPTH)
        return VSI_FAIL(VS_ERROR_LIMIT, "a smile can be interpolated at most %d times over",
                        VSI_MAX_SMILE_DEPTH);
    return VS_OK;
}

static size_t joins_of(const vs_smile *part, size_t capacity, double *joins)
{
    if (part == NULL || part->method->joins == NULL)
        return 0;
    return part->method->joins(part, capacity, joins);
}

static int ascending(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The other two rules take smooth parts and give a smooth curve. A join of both parts is listed
 * twice. */
static size_t interpolated_joins(const vs_smile *smile, size_t capacity, double *joins)
{
    if (rule_of(smile) != RULE_SCALED && rule_of(smile) != RULE_LINEAR)
        return 0;
    size_t count = joins_of(smile->parts[0], capacity, joins);
    const size_t room = count < capacity ? capacity - count : 0;
    count += joins_of(smile->parts[1], room, room > 0 ? joins + count : NULL);
    if (capacity > 0)
        qsort(joins, count < capacity ? count : capacity, sizeof *joins, ascending);
    return count;
}

static double combine_slopes(const vs_smile *smile, double first, double second)
{
    const double amount = smile->values[1];
    switch (rule_of(smile)) {
    case RULE_SCALED:
        return amount * first;
    case RULE_LINEAR:
        return amount < 1.0 ? (1.0 - amount) * first + amount * second : second;
    case RULE_QUANTILES: /* far out, the mean of two strikes' u follows the nearer strike */
        return amount < 1.0 ? fmin(first, second) : second;
    default:
        return first;
    }
}

static void wing_slopes(const vs_smile *smile, double *left, double *right)
{
    double lefts[2] = {NAN, NAN}, rights[2] = {NAN, NAN};
    for (size_t i = 0; i < 2; i++)
        if (smile->parts[i] != NULL)
            smile->parts[i]->method->wing_slopes(smile->parts[i], &lefts[i], &rights[i]);
    *left = combine_slopes(smile, lefts[0], lefts[1]);
    *right = combine_slopes(smile, rights[0], rights[1]);
}

const vsi_smile_method vsi_interpolated_method = {.id = VS_METHOD_INTERPOLATED,
                                                  .name = "interpolated",
                                                  .validate = validate,
                                                  .variance = interpolated_variance,
                                                  .vols = interpolated_vols,
                                                  .joins = interpolated_joins,
                                                  .wing_slopes = wing_slopes};

static double atm_deviation(const vs_smile *smile)
{
    vsi_variance variance;
    return vsi_smile_variance(smile, 0.0, &variance) ? sqrt(variance.w) : NAN;
}

static void set_rule(vsi_interpolated *result, rule how, double amount, double pace)
{
    result->values[0] = how;
    result->values[1] = amount;
    result->pace = pace;
}

/* The blend is about linear in the at-the-money deviation, whose square is to be linear in time. */
static void choose_between(const vs_smile *earlier, const vs_smile *later, bool proven_linear,
                           vsi_interpolated *result)
{
    const double span = later->market.time - earlier->market.time;
    const double elapsed = vsi_elapsed_share(earlier, later, result->smile.market.time);
    if (proven_linear || !result->smile.certified) {
        set_rule(result, RULE_LINEAR, elapsed, 1.0 / span);
        return;
    }
    const double from = atm_deviation(earlier), to = atm_deviation(later);
    const double now = sqrt((1.0 - elapsed) * from * from + elapsed * to * to);
    const double share = elapsed * (from + to) / (from + now);
    set_rule(result, RULE_QUANTILES, share > 1.0 ? 1.0 : share, (from + to) / (2.0 * now * span));
}

/* Either way the volatility at the money stays about that of the part. */
static void choose_beyond(const vs_smile *part, vsi_interpolated *result)
{
    const double time = result->smile.market.time, own_time = part->market.time;
    if (time <= own_time || !part->certified) {
        set_rule(result, RULE_SCALED, time / own_time, 1.0 / own_time);
        return;
    }
    const double vol = atm_deviation(part) / sqrt(own_time);
    set_rule(result, RULE_WIDENED, vol * (time - own_time) / (sqrt(time) + sqrt(own_time)),
             0.5 * vol / sqrt(time));
}

/* The range is where no part is extrapolated. */
static void inherit(vs_smile *smile, const vs_smile *part)
{
    const double ratio = smile->market.forward / part->market.forward;
    smile->min_strike = fmax(smile->min_strike, ratio * part->min_strike);
    smile->max_strike = fmin(smile->max_strike, ratio * part->max_strike);
    smile->certified = smile->certified && part->certified;
    if (part->extrapolation > smile->extrapolation)
        smile->extrapolation = part->extrapolation;
}

void vsi_interpolate(vs_smile *earlier, vs_smile *later, bool proven_linear,
                     const vsi_market *market, vsi_interpolated *result)
{
    vs_smile *smile = &result->smile, *first = earlier != NULL ? earlier : later;
    *smile = (vs_smile){.method = &vsi_interpolated_method,
                        .market = *market,
                        .min_strike = NAN,
                        .max_strike = NAN,
                        .certified = true,
                        .values = result->values,
                        .value_count = 2,
                        .parts = {first, earlier != NULL ? later : NULL}};
    inherit(smile, first);
    if (smile->parts[1] != NULL) {
        inherit(smile, later);
        choose_between(first, later, proven_linear, result);
    } else {
        choose_beyond(first, result);
    }
    if (!(smile->min_strike > 0.0 && smile->min_strike <= smile->max_strike &&
          smile->max_strike < INFINITY))
        smile->min_strike = smile->max_strike = NAN;
}
