#include "smile/arbitrage_free/rules.h"

#include "smile/arbitrage_free/certificate.h"

#include <math.h>

enum rule {
    W_AT_LEAST,
    W_AT_MOST,
    SLOPE_AT_LEAST,
    SLOPE_AT_MOST,
    DENSITY_POSITIVE,
    DENSITY_MONOTONE /* rising for a level of 1, falling for -1 */
};

enum {
    MAX_SCANS = 60,
    MAX_PROOFS = 12
};

/* Half of Lee's bound. Nearer to it, mass or mean sits at strikes that no double can hold. */
static const double most_wing_slope = 1.0;

static const double exact_tolerance = 1e-11;

/* The slope in k of the log density of the price, less that of ln g. */
static double log_kernel_slope(double k, vsi_variance v)
{
    const double ratio = k / v.w;
    return -1.5 - ratio + v.slope * (0.5 * ratio * ratio - 0.5 / v.w - 0.125);
}

/* The derivatives of g in w, w' and w''. */
static void density_factor_gradient(double k, vsi_variance v, double *gradient)
{
    const double inverse = 1.0 / v.w, skew = 1.0 - 0.5 * k * v.slope * inverse;
    gradient[0] = v.slope * inverse * inverse * (skew * k + 0.25 * v.slope);
    gradient[1] = -skew * k * inverse - 0.5 * v.slope * (inverse + 0.25);
    gradient[2] = 0.5;
}

/* Has the sign of the density's slope. */
static double density_trend(double k, vsi_variance v, double third_derivative)
{
    double gradient[3];
    density_factor_gradient(k, v, gradient);
    const double skew = 1.0 - 0.5 * k * v.slope / v.w;
    return -skew * v.slope / v.w + gradient[0] * v.slope + gradient[1] * v.curvature +
           0.5 * third_derivative + vsi_density_factor(k, v) * log_kernel_slope(k, v);
}

/* A rule that is not linear in the curve, replaced by its tangent at the draft. */
static double linearise(const vsi_draft *draft, vsi_cut cut, size_t piece, double offset,
                        double *shares)
{
    const double *terms = draft->terms + piece * VSI_TERMS, deviation = draft->basis.deviation;
    const vsi_variance v = vsi_quintic_jet(terms, offset);
    double shortfall = 0.0, third = 0.0;
    if (cut.rule == DENSITY_POSITIVE) {
        density_factor_gradient(cut.k, v, shares);
        shortfall = cut.level - vsi_density_factor(cut.k, v);
    } else {
        third = vsi_quintic_third_derivative(terms, offset);
        const double trend = density_trend(cut.k, v, third);
        const double steps[3] = {1e-7 * v.w, 1e-7 * deviation, 1e-7};
        const vsi_variance moved[3] = {{v.w + steps[0], v.slope, v.curvature},
                                       {v.w, v.slope + steps[1], v.curvature},
                                       {v.w, v.slope, v.curvature + steps[2]}};
        for (size_t i = 0; i < 3; i++)
            shares[i] = cut.level * (density_trend(cut.k, moved[i], third) - trend) / steps[i];
        shares[3] = 0.5 * cut.level;
        shortfall = 0.03 * deviation / (deviation * deviation + cut.k * cut.k) - cut.level * trend;
    }
    return shortfall + shares[0] * v.w + shares[1] * v.slope + shares[2] * v.curvature +
           shares[3] * third;
}

static bool impose(vsi_draft *draft, vsi_cut cut)
{
    const vsi_basis *basis = &draft->basis;
    if (draft->cut_count == VSI_MAX_CUTS)
        return false;
    const size_t piece = vsi_find_piece(basis->break_count, basis->breaks, cut.k);
    const double offset = cut.k - vsi_piece_origin(basis->breaks, piece);
    vsi_inequality inequality = {.first = vsi_basis_first(basis, piece), .label = draft->cut_count};
    double shares[4] = {0.0};
    if (cut.rule >= DENSITY_POSITIVE) {
        inequality.bound = linearise(draft, cut, piece, offset, shares);
    } else {
        const double sign = cut.rule == W_AT_LEAST || cut.rule == SLOPE_AT_LEAST ? 1.0 : -1.0;
        shares[cut.rule >= SLOPE_AT_LEAST] = sign;
        inequality.bound = sign * cut.level;
    }
    vsi_basis_row(basis, piece, offset, shares, inequality.row);
    draft->cuts[draft->cut_count++] = cut;
    return vsi_banded_program_impose(&draft->program, &inequality);
}

static void update_terms(vsi_draft *draft)
{
    vsi_basis_combine(&draft->basis, draft->program.x, draft->terms);
}

static size_t sample_count(const vsi_draft *draft)
{
    return (draft->basis.break_count - 1) * VSI_SAMPLES_PER_PIECE + 1;
}

typedef struct sample {
    const double *terms;
    double k, offset;
} sample;

static inline sample sample_at(const vsi_draft *draft, size_t index)
{
    const size_t interval = index / VSI_SAMPLES_PER_PIECE, step = index % VSI_SAMPLES_PER_PIECE;
    const double *breaks = draft->basis.breaks + interval;
    const double offset =
        step == 0 ? 0.0 : (breaks[1] - breaks[0]) * ((double)step / VSI_SAMPLES_PER_PIECE);
    return (sample){draft->terms + (interval + 1) * VSI_TERMS, breaks[0] + offset, offset};
}

static double floor_at(const vsi_limits *limits, double k)
{
    if (limits->earlier == NULL)
        return limits->least_variance;
    return vsi_greater(vsi_curve_at(limits->earlier, k).w * (1.0 + limits->growth),
                       limits->least_variance);
}

void vsi_draft_begin(vsi_draft *draft)
{
    draft->cut_count = draft->program.active_count = 0;
    for (size_t i = 0; i < sample_count(draft); i++)
        draft->floors[i] = floor_at(&draft->limits, sample_at(draft, i).k);
}

/* Cuts at the bottom of each dip of `slack` below zero. */
static bool cut_dips(vsi_draft *draft, const double *slack, int rule)
{
    const size_t count = sample_count(draft);
    for (size_t i = 0; i < count; i++) {
        if (slack[i] >= 0.0 || (i > 0 && slack[i - 1] < slack[i]) ||
            (i + 1 < count && slack[i + 1] <= slack[i]))
            continue;
        vsi_cut cut = {rule, sample_at(draft, i).k, draft->limits.least_density_factor};
        if (rule == W_AT_LEAST)
            cut.level = draft->floors[i];
        else if (rule == DENSITY_MONOTONE)
            cut.level = cut.k < draft->mode ? 1.0 : -1.0;
        if (!impose(draft, cut))
            return false;
    }
    return true;
}

/* Each scan imposes the breaches that it finds, and returns false if it cannot. A cut restores a
 * whole margin, but only the loss of half of it counts as a breach, so that the scans end. */

static bool scan_floor(vsi_draft *draft)
{
    double slack[VSI_MAX_SAMPLES];
    const double share = 1.0 - 0.5 * draft->limits.growth / (1.0 + draft->limits.growth);
    for (size_t i = 0; i < sample_count(draft); i++) {
        const sample at = sample_at(draft, i);
        slack[i] = vsi_quintic(at.terms, at.offset) / draft->floors[i] - share;
    }
    return cut_dips(draft, slack, W_AT_LEAST);
}

static bool scan_wing(vsi_draft *draft, double outwards)
{
    const vsi_curve curve = vsi_draft_curve(draft), *earlier = draft->limits.earlier;
    double (*const slope_of)(const vsi_curve *) =
        outwards > 0.0 ? vsi_curve_right_slope : vsi_curve_left_slope;
    const double k = curve.breaks[outwards > 0.0 ? curve.break_count - 1 : 0];
    const double below = earlier != NULL ? slope_of(earlier) : 0.0, slope = slope_of(&curve);
    const double margin = 1e-6 * (below + vsi_lesser(draft->basis.deviation, 1.0));
    const double most = vsi_greater(most_wing_slope, below + 2.0 * margin);
    if (slope < below + 0.5 * margin)
        return impose(draft, (vsi_cut){outwards > 0.0 ? SLOPE_AT_LEAST : SLOPE_AT_MOST, k,
                                       outwards * (below + margin)});
    if (slope > most + margin)
        return impose(
            draft, (vsi_cut){outwards > 0.0 ? SLOPE_AT_MOST : SLOPE_AT_LEAST, k, outwards * most});
    return true;
}

static bool scan_exact(vsi_draft *draft)
{
    const vsi_curve curve = vsi_draft_curve(draft);
    for (size_t i = 0; i < draft->limits.exact_count; i++) {
        const double k = draft->limits.exact_k[i], w = draft->limits.exact_w[i];
        const double miss = vsi_curve_at(&curve, k).w - w;
        if (fabs(miss) > exact_tolerance * w &&
            !impose(draft, (vsi_cut){miss < 0.0 ? W_AT_LEAST : W_AT_MOST, k, w}))
            return false;
    }
    return true;
}

static bool scan_density(vsi_draft *draft)
{
    double slack[VSI_MAX_SAMPLES];
    for (size_t i = 0; i < sample_count(draft); i++) {
        const sample at = sample_at(draft, i);
        const vsi_variance v = vsi_quintic_jet(at.terms, at.offset);
        const double inverse = 1.0 / v.w, skew = 1.0 - 0.5 * at.k * v.slope * inverse;
        slack[i] = skew * skew - 0.25 * v.slope * v.slope * (inverse + 0.25) + 0.5 * v.curvature -
                   0.5 * draft->limits.least_density_factor;
    }
    return cut_dips(draft, slack, DENSITY_POSITIVE);
}

static double trend_at(sample at)
{
    return density_trend(at.k, vsi_quintic_jet(at.terms, at.offset),
                         vsi_quintic_third_derivative(at.terms, at.offset));
}

static bool scan_modes(vsi_draft *draft)
{
    double slack[VSI_MAX_SAMPLES];
    for (size_t i = 0; i < sample_count(draft); i++) {
        const sample at = sample_at(draft, i);
        const double distance = (draft->mode - at.k) / draft->basis.deviation;
        slack[i] = fabs(distance) < 0.25 ? 1.0 : copysign(1.0, distance) * trend_at(at);
    }
    return cut_dips(draft, slack, DENSITY_MONOTONE);
}

bool vsi_draft_has_several_modes(vsi_draft *draft)
{
    size_t peaks = 0;
    double highest = -INFINITY;
    bool rising = true;
    for (size_t i = 0; i < sample_count(draft); i++) {
        const sample at = sample_at(draft, i);
        const bool was_rising = rising;
        rising = trend_at(at) > 0.0;
        if (rising || !was_rising)
            continue;
        peaks++;
        const vsi_variance v = vsi_quintic_jet(at.terms, at.offset);
        const double d2 = at.k + 0.5 * v.w;
        /* The height is that of the density of k, where a spike towards a price of 0 is low. */
        const double height = log(vsi_density_factor(at.k, v) / sqrt(v.w)) - 0.5 * d2 * d2 / v.w;
        if (height > highest) {
            highest = height;
            draft->mode = at.k;
        }
    }
    return peaks > 1;
}

/* The linear rules come first, as the tangents of the others mean little until those hold. */
static bool obey_at_samples(vsi_draft *draft)
{
    for (int scan = 0; scan < MAX_SCANS; scan++) {
        const size_t before = draft->cut_count;
        update_terms(draft);
        if (!scan_exact(draft) || !scan_wing(draft, -1.0) || !scan_wing(draft, 1.0) ||
            !scan_floor(draft))
            return false;
        if (draft->cut_count == before && !scan_density(draft))
            return false;
        if (draft->cut_count == before && draft->limits.one_mode && !scan_modes(draft))
            return false;
        if (draft->cut_count == before)
            return true;
    }
    return false;
}

bool vsi_draft_solve_freely(vsi_draft *draft, const vsi_banded_system *system)
{
    draft->cut_count = 0;
    if (!vsi_banded_program_start(&draft->program, system))
        return false;
    update_terms(draft);
    return true;
}

bool vsi_draft_solve(vsi_draft *draft, const vsi_banded_system *system)
{
    vsi_cut binding[VSI_MAX_UNKNOWNS];
    const size_t count = draft->program.active_count;
    for (size_t i = 0; i < count; i++)
        binding[i] = draft->cuts[draft->program.labels[i]];
    draft->cut_count = 0;
    if (!vsi_banded_program_start(&draft->program, system))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!impose(draft, binding[i]))
            return false;
    return obey_at_samples(draft);
}

bool vsi_draft_certify(vsi_draft *draft)
{
    const vsi_curve curve = vsi_draft_curve(draft);
    const vsi_limits *limits = &draft->limits;
    double faults[VSI_MAX_FAULTS];
    for (int proof = 0; proof < MAX_PROOFS; proof++) {
        size_t count =
            limits->earlier != NULL ? vsi_calendar_faults(limits->earlier, &curve, faults) : 0;
        const bool calendar = count > 0;
        if (!calendar)
            count = vsi_butterfly_faults(&curve, faults);
        if (count == 0)
            return true;
        for (size_t i = 0; i < count; i++) {
            const double k = faults[i];
            const vsi_cut cut = calendar || vsi_curve_at(&curve, k).w < 0.5 * limits->least_variance
                                    ? (vsi_cut){W_AT_LEAST, k, floor_at(limits, k)}
                                    : (vsi_cut){DENSITY_POSITIVE, k, limits->least_density_factor};
            if (!impose(draft, cut))
                return false;
        }
        if (!obey_at_samples(draft))
            return false;
    }
    return false;
}
