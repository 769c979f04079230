/* Both constructions are a minimum, over a linear constraint, of a sum of convex prices. That keeps
 * the result convex, and makes the price insensitive to how closely the minimum is found. */
#include "smile/blend.h"

#include "smile/distribution.h"

enum {
    MAX_STEPS = 100
};

/* The gap between two log probabilities, which rises with the unknown. */
typedef struct mismatch {
    double value, slope;
    double size; /* of the logarithms, for the tolerance */
} mismatch;

typedef mismatch (*mismatch_function)(double x, void *context);

/* Newton's method within a growing bracket. The last call of `function` is at the solution. */
static bool match(mismatch_function function, void *context, double x, double reach)
{
    double low = -INFINITY, high = INFINITY, previous = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        const mismatch here = function(x, context);
        if (isnan(here.value))
            return false;
        if (fabs(here.value) <= 1e-11 + 16.0 * DBL_EPSILON * here.size)
            return true;
        *(here.value < 0.0 ? &low : &high) = x;
        double next = x - here.value / here.slope;
        const bool inside = next > low && next < high;
        if (isfinite(high - low)) {
            if (!inside || fabs(here.value) > 0.5 * previous)
                next = 0.5 * (low + high);
        } else if (!inside || fabs(next - x) > reach) {
            next = x - copysign(reach, here.value);
            reach *= 2.0;
        }
        if (next == low || next == high)
            return true;
        previous = fabs(here.value);
        x = next;
    }
    return false;
}

/* With K = e^k, u = K / (1 + K) and the call price C, the function B(u) = C / (1 + K) is convex
 * exactly where C is, and -B' is the sum of the cash and the asset digital. The blend is
 *
 *     B(u) = min (1 - share) B1(u1) + share B2(u2)   subject to   (1 - share) u1 + share u2 = u,
 *
 * which matches points of equal digitals and averages their u. Its convex conjugate is linear in
 * the share, so it keeps the order of its parts. Since u is odd about the money, a flat smile stays
 * flat to third order in vol sqrt(T).
 *
 * Changing k to -k swaps calls and puts and leaves B as it is, so the left wing is read mirrored.
 */
typedef struct blend_side {
    const vs_smile *smile;
    double share;
    double k, s;    /* the matched point, mirrored */
    double log_sum; /* of the two digital calls */
    double hazard;  /* minus the derivative of log_sum in k */
} blend_side;

typedef struct blend {
    blend_side sides[2];
    double mirror, k, inverse_strike; /* k is at least 0 */
} blend;

static double log_one_plus_exp(double x)
{
    return vsi_log_add(0.0, x);
}

static void read_side(blend_side *side, double mirror, double k)
{
    vsi_variance variance;
    side->k = k;
    side->log_sum = NAN;
    if (!vsi_smile_variance(side->smile, mirror * k, &variance))
        return;
    const double s = sqrt(variance.w), tilt = mirror * variance.slope / (2.0 * s);
    const double d1 = 0.5 * s - k / s, d2 = d1 - s;
    const double g = fmax(vsi_density_factor(mirror * k, variance), 0.0);
    side->s = s;
    if (d1 < 5.0 && k > -5.0) {
        const double ratio = exp(-k); /* N'(d2) / N'(d1) */
        const double sum = vsi_mills_ratio(-d1) - tilt + ratio * (vsi_mills_ratio(-d2) - tilt);
        side->log_sum = vsi_log_normal_pdf(d1) + log(sum);
        side->hazard = (1.0 + ratio) * g / (s * sum);
    } else {
        side->log_sum = vsi_log_add(vsi_log_digital(d1, tilt), vsi_log_digital(d2, tilt));
        side->hazard = g / s * exp(vsi_log_normal_pdf(d1) + log_one_plus_exp(-k) - side->log_sum);
    }
}

/* The constraint is a quadratic in y = e^(k - lower), for two points that lie `gap` apart. */
static double lower_point(const blend *state, double upper_share, double gap)
{
    const double ratio = exp(-gap), lower_share = 1.0 - upper_share;
    const double linear = lower_share + upper_share * ratio -
                          state->inverse_strike * (upper_share + lower_share * ratio);
    const double root = sqrt(linear * linear + 4.0 * ratio * state->inverse_strike);
    if (lower_share == 0.0)
        return state->k - gap;
    return linear >= 0.0 ? state->k + log(0.5 * (root + linear))
                         : -gap - log(0.5 * (root - linear));
}

/* ln(du/dk). */
static double log_stretch(double k)
{
    return -fabs(k) - 2.0 * log1p(exp(-fabs(k)));
}

/* The unknown is the second point's k less the first's. */
static mismatch blend_mismatch(double gap, void *context)
{
    blend *state = context;
    blend_side *lower = &state->sides[gap < 0.0], *upper = &state->sides[gap >= 0.0];
    const double k = lower_point(state, upper->share, fabs(gap));
    read_side(lower, state->mirror, k);
    read_side(upper, state->mirror, k + fabs(gap));
    /* As the gap opens, each point moves in proportion to the other's share times du/dk. */
    const double ratio = exp(-fabs(gap)), inverse = exp(-fmax(k, -300.0));
    const double spread = (1.0 + inverse) / (1.0 + inverse * ratio);
    const double pull = upper->share * ratio * spread * spread;
    const double lower_motion = pull / (pull + lower->share);
    return (mismatch){state->sides[0].log_sum - state->sides[1].log_sum,
                      lower_motion * lower->hazard + (1.0 - lower_motion) * upper->hazard,
                      fabs(lower->log_sum)};
}

static bool solve_blend(blend *state)
{
    double s[2];
    for (size_t i = 0; i < 2; i++) {
        vsi_variance variance;
        if (!vsi_smile_variance(state->sides[i].smile, state->mirror * state->k, &variance))
            return false;
        s[i] = sqrt(variance.w);
    }
    const double mean = state->sides[0].share * s[0] + state->sides[1].share * s[1];
    const double start = state->k * (s[1] - s[0]) / mean;
    return match(blend_mismatch, state, start, fabs(start) + mean);
}

bool vsi_blend_quantiles(const vs_smile *first, const vs_smile *second, double share, double k,
                         vsi_variance *variance, double *growth)
{
    blend state = {{{.smile = first, .share = 1.0 - share}, {.smile = second, .share = share}},
                   k < 0.0 ? -1.0 : 1.0,
                   fabs(k),
                   exp(-fabs(k))};
    if (!solve_blend(&state))
        return false;
    const double log_scale = log_one_plus_exp(state.k), stretch = log_stretch(state.k);
    double prices[2], levers[2], price = -INFINITY, inverse_hazard = 0.0, log_sum = 0.0;
    for (size_t i = 0; i < 2; i++) {
        const blend_side *side = &state.sides[i];
        levers[i] = log_scale - log_one_plus_exp(side->k);
        prices[i] = vsi_log_price(VS_CALL, side->k, side->s) + levers[i];
        if (side->share == 0.0)
            continue;
        price = vsi_log_add(price, log(side->share) + prices[i]);
        inverse_hazard += side->share * exp(log_stretch(side->k) - stretch) / side->hazard;
        log_sum += side->share * side->log_sum;
    }
    /* The call is the asset digital less K cash digitals. */
    const vsi_log_reading reading = {price, log_sum + log1p(-exp(price - log_sum)) - log_scale,
                                     log_sum - log(inverse_hazard) - log_scale};
    if (!vsi_variance_from_reading(state.k, reading, variance))
        return false;
    variance->slope *= state.mirror;
    if (growth != NULL) {
        const double s = sqrt(variance->w), vega = vsi_log_normal_pdf(0.5 * s - state.k / s);
        const double shift = exp(log_sum - vega) * (exp(levers[0]) - exp(levers[1]));
        *growth = 2.0 * s * (exp(prices[1] - vega) - exp(prices[0] - vega) + shift);
    }
    return true;
}

/* For a call or a put with the price V, and Black's price at the deviation `extra`, the result is
 *
 *     min over H of   V(H) + H Black(K / H),
 *
 * which is jointly convex in K and H, and rises with `extra` because Black's price does. At the
 * minimum the smile's digital at H is N(z), where z is the d1 of the second option. */
typedef struct widening {
    const vs_smile *smile;
    double extra, k, sign;
    double z, inner, s; /* the unknown, ln H, and the smile's deviation there */
    double log_density; /* of the smile there */
} widening;

static mismatch widening_mismatch(double z, void *context)
{
    widening *state = context;
    state->z = z;
    state->inner = state->k + state->extra * (z - 0.5 * state->extra);
    vsi_variance variance;
    if (!vsi_smile_variance(state->smile, state->inner, &variance))
        return (mismatch){NAN, NAN, NAN};
    const double s = sqrt(variance.w), d2 = -state->inner / s - 0.5 * s, sign = state->sign;
    const double g = fmax(vsi_density_factor(state->inner, variance), 0.0);
    state->s = s;
    state->log_density = vsi_log_normal_pdf(d2) + log(g / s);
    const double own = vsi_log_digital(sign * d2, sign * variance.slope / (2.0 * s));
    const double normal = vsi_normal_log_cdf(sign * z);
    return (mismatch){sign * (normal - own),
                      exp(vsi_log_normal_pdf(z) - normal) +
                          state->extra * exp(state->log_density - own),
                      fabs(own)};
}

bool vsi_widen(const vs_smile *smile, double extra, double k, vsi_variance *variance,
               double *growth)
{
    const vs_kind kind = vsi_kind_out_of_the_money(k);
    widening state = {.smile = smile, .extra = extra, .k = k, .sign = kind};
    if (!vsi_smile_variance(smile, k, variance))
        return false;
    const double guess = sqrt(variance->w) + extra, start = extra - k / guess - 0.5 * guess;
    if (!match(widening_mismatch, &state, start, 1.0 + 0.5 * fabs(start)))
        return false;
    const double z = state.z, log_pdf = vsi_log_normal_pdf(z - extra);
    const vsi_log_reading reading = {
        vsi_log_add(vsi_log_price(kind, state.inner, state.s),
                    state.inner + vsi_log_price(kind, extra * (0.5 * extra - z), extra)),
        vsi_normal_log_cdf(state.sign * (z - extra)),
        log_pdf - log(exp(vsi_log_normal_pdf(z) - state.log_density) + extra)};
    if (!vsi_variance_from_reading(k, reading, variance))
        return false;
    if (growth != NULL) {
        const double s = sqrt(variance->w);
        *growth = 2.0 * s * exp(log_pdf - vsi_log_normal_pdf(k / s + 0.5 * s));
    }
    return true;
}
