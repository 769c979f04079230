#include "smile/arbitrage_free/rules.h"

#include <math.h>

enum rule {
    W_AT_LEAST,
    W_AT_MOST,
    SLOPE_AT_LEAST,
    SLOPE_AT_MOST,
    SKEW_POSITIVE, /* 2w > k w', which no arbitrage implies; beyond it g's tangent misleads */
    DENSITY_POSITIVE,
    DENSITY_OUTLINED
};

enum {
    MAX_STARTS = 3,
    MAX_SCANS = 40,
    MAX_PROOFS = 12
};

/* Half of Lee's bound. Nearer to it, mass or mean sits at strikes that no double can hold. */
static const double most_wing_slope = 1.0;

static const double exact_tolerance = 1e-11;

/* A rule that is not linear in the curve, replaced by its tangent at the draft. Returns the bound.
 */
static double linearise(const vsi_draft *draft, vsi_cut cut, size_t piece, double offset,
                        double *shares)
{
    const vsi_quintic curve = vsi_draft_curve(draft);
    const double *terms = vsi_quintic_piece(&curve, piece);
    const vsi_variance v = vsi_piece_jet(terms, offset);
    double shortfall;
    if (cut.rule == DENSITY_POSITIVE) {
        vsi_density_factor_gradient(cut.k, v, shares);
        shortfall = cut.level - vsi_density_factor(cut.k, v);
    } else {
        shortfall = vsi_outline_shortfall(&curve, draft->basis.deviation, draft->limits.outline,
                                          cut.k, shares);
    }
    return shortfall + shares[0] * v.w + shares[1] * v.slope + shares[2] * v.curvature +
           shares[3] * vsi_piece_third_derivative(terms, offset);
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
    } else if (cut.rule == SKEW_POSITIVE) {
        shares[0] = 1.9;
        shares[1] = -cut.k;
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
    return vsi_greater(vsi_quintic_at(limits->earlier, k).w * (1.0 + limits->growth),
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
        slack[i] = vsi_piece_value(at.terms, at.offset) / draft->floors[i] - share;
    }
    return cut_dips(draft, slack, W_AT_LEAST);
}

static bool scan_wing(vsi_draft *draft, double outwards)
{
    const vsi_quintic curve = vsi_draft_curve(draft), *earlier = draft->limits.earlier;
    double (*const slope_of)(const vsi_quintic *) =
        outwards > 0.0 ? vsi_quintic_right_slope : vsi_quintic_left_slope;
    const double k = curve.breaks[outwards > 0.0 ? curve.break_count - 1 : 0];
    const double below = earlier != NULL ? slope_of(earlier) : 0.0, slope = slope_of(&curve);
    const double margin = 1e-6 * (below + vsi_lesser(draft->basis.deviation, 1.0));
    const bool falls = outwards < 0.0 && draft->limits.outlined && draft->limits.outline.from_zero;
    const double most =
        vsi_greater(falls ? VSI_STEEPEST_FALLING_WING : most_wing_slope, below + 2.0 * margin);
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
    const vsi_quintic curve = vsi_draft_curve(draft);
    for (size_t i = 0; i < draft->limits.exact_count; i++) {
        const double k = draft->limits.exact_k[i], w = draft->limits.exact_w[i];
        const double miss = vsi_quintic_at(&curve, k).w - w;
        if (fabs(miss) > exact_tolerance * w &&
            !impose(draft, (vsi_cut){miss < 0.0 ? W_AT_LEAST : W_AT_MOST, k, w}))
            return false;
    }
    return true;
}

static bool scan_density(vsi_draft *draft)
{
    double slack[VSI_MAX_SAMPLES], skews[VSI_MAX_SAMPLES];
    bool turned = false;
    for (size_t i = 0; i < sample_count(draft); i++) {
        const sample at = sample_at(draft, i);
        const vsi_variance v = vsi_piece_jet(at.terms, at.offset);
        const double inverse = 1.0 / v.w, skew = 1.0 - 0.5 * at.k * v.slope * inverse;
        slack[i] = skew * skew - 0.25 * v.slope * v.slope * (inverse + 0.25) + 0.5 * v.curvature -
                   0.5 * draft->limits.least_density_factor;
        skews[i] = skew;
        turned |= skew < 0.0;
    }
    return turned ? cut_dips(draft, skews, SKEW_POSITIVE)
                  : cut_dips(draft, slack, DENSITY_POSITIVE);
}

static bool scan_outline(vsi_draft *draft)
{
    const vsi_quintic curve = vsi_draft_curve(draft);
    double faults[VSI_MAX_FAULTS];
    const size_t count =
        vsi_outline_faults(&curve, draft->basis.deviation, draft->limits.outline, faults);
    for (size_t i = 0; i < count; i++)
        if (!impose(draft, (vsi_cut){DENSITY_OUTLINED, faults[i], 0.0}))
            return false;
    return true;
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
        if (draft->cut_count == before && draft->limits.outlined && !scan_outline(draft))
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

static bool restart(vsi_draft *draft, const vsi_banded_system *system)
{
    vsi_cut binding[VSI_MAX_UNKNOWNS];
    const size_t count = draft->program.active_count;
    for (size_t i = 0; i < count; i++)
        binding[i] = draft->cuts[draft->program.labels[i]];
    draft->cut_count = 0;
    if (!vsi_banded_program_start(&draft->program, system))
        return false;
    bool consistent = true;
    for (size_t i = 0; i < count && consistent; i++)
        consistent = binding[i].rule == SKEW_POSITIVE || impose(draft, binding[i]);
    return consistent && obey_at_samples(draft);
}

bool vsi_draft_solve(vsi_draft *draft, const vsi_banded_system *system)
{
    /* Tangents taken far from the answer can contradict each other, so a failure starts over with
     * fresh ones. Where peaks are being removed, it more likely means that they are real. */
    const int starts = draft->limits.outlined ? 1 : MAX_STARTS;
    for (int start = 0; start < starts; start++)
        if (restart(draft, system))
            return true;
    return false;
}

bool vsi_draft_certify(vsi_draft *draft)
{
    const vsi_quintic curve = vsi_draft_curve(draft);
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
            const vsi_cut cut =
                calendar || vsi_quintic_at(&curve, k).w < 0.5 * limits->least_variance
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
