/* In half-widths, the loss of a band is the square of the distance from its middle, plus a wall
 * that starts a little inside each edge. Once the curve is well outside, the loss grows only as a
 * logarithm, so a wrong quote cannot drag its neighbours out. */
#include "smile/arbitrage_free/robust.h"

#include <math.h>
#include <string.h>

static const double wall_inset = 0.2;
static const double wall_weight = 20.0;
static const double wall_depth = 0.5;

/* In half-widths: more than noise explains. */
static const double far_miss = 3.0;

/* In half-widths. Rounding to a tick leaves ten times as much, unless spreads are very wide. */
static const double quiet_noise = 0.01;

enum {
    MAX_FREE_ROUNDS = 3,
    MAX_ROUNDS = 10,
    FIRST_CLOSING_ROUND = 3
};

typedef enum stage {
    OPENING, /* a trusted band pulls as hard from any distance, so none is given up too soon */
    SETTLING,
    CLOSING /* a wall keeps its weight when the curve leaves it, which ends any cycle */
} stage;

static void set_terms(vsi_robust_fit *fit, vsi_target *target, double weight, double pull)
{
    const vsi_basis *basis = &fit->draft.basis;
    double row[VSI_BAND];
    vsi_basis_values(basis, target->piece, target->offset, row);
    vsi_banded_add(&fit->system, vsi_basis_first(basis, target->piece), row,
                   weight - target->weight, pull - target->pull);
    target->weight = weight;
    target->pull = pull;
}

static double unit_weight(const vsi_target *target)
{
    return target->band.weight * target->inverse_width * target->inverse_width;
}

/* Plain least squares on the middles that are trusted. */
static void place_targets(vsi_robust_fit *fit)
{
    const vsi_basis *basis = &fit->draft.basis;
    size_t piece = 0;
    for (vsi_target *target = fit->targets; target < fit->targets + fit->target_count; target++) {
        const vsi_band *band = &target->band;
        if (piece > 0 && band->k < basis->breaks[piece - 1])
            piece = 0;
        while (piece < basis->break_count && basis->breaks[piece] <= band->k)
            piece++;
        target->piece = piece;
        target->offset = band->k - vsi_piece_origin(basis->breaks, piece);
        target->inverse_width = 1.0 / band->half_width;
        target->weight = target->pull = 0.0;
        if (vsi_band_is_trusted(band))
            set_terms(fit, target, unit_weight(target), unit_weight(target) * band->middle);
    }
}

static inline double measure(const vsi_robust_fit *fit, vsi_target *target)
{
    const double w = vsi_piece_value(fit->draft.terms + target->piece * VSI_TERMS, target->offset);
    target->miss = vsi_greater(target->band.low - w, w - target->band.high) * target->inverse_width;
    return w;
}

/* Sets the weights for the present curve, and returns whether they changed enough to solve again.
 */
static bool reweigh(vsi_robust_fit *fit, stage now)
{
    bool changed = false;
    for (vsi_target *target = fit->targets; target < fit->targets + fit->target_count; target++) {
        const vsi_band *band = &target->band;
        const double w = measure(fit, target), depth = target->miss + wall_inset;
        const bool centred = band->middle > 0.0;
        double weight = centred ? unit_weight(target) : 0.0;
        if (depth <= 0.0 &&
            (target->weight == weight || (now == CLOSING && target->weight > weight)))
            continue;
        double pull = centred ? weight * band->middle : 0.0;
        if (depth > 0.0) {
            const double inset = wall_inset * band->half_width;
            const double wall =
                band->low - w > w - band->high ? band->low + inset : band->high - inset;
            const double ratio = vsi_lesser(wall_depth / depth, 1.0);
            const double fade = now == OPENING && vsi_band_is_trusted(band) ? ratio : ratio * ratio;
            weight = fade * (weight + wall_weight * unit_weight(target));
            pull = fade * (pull + wall_weight * unit_weight(target) * wall);
        }
        /* What matters is the change in the force on the curve, in half-widths, and whether a
         * distant band is drawing it in. */
        const double force = (pull - target->pull) - (weight - target->weight) * w;
        changed |= fabs(force) * band->half_width > 2.0 * band->weight;
        changed |= depth > wall_depth && weight > 1.25 * target->weight;
        if (weight != target->weight || pull != target->pull)
            set_terms(fit, target, weight, pull);
    }
    return changed;
}

/* Takes the next distance into a table of differences, and returns the fourth, scaled so that
 * independent noise of one unit gives one unit. The curve's own error is smooth, and cancels. */
static double next_noise(double differences[4], double distance)
{
    for (size_t order = 0; order < 4; order++) {
        const double before = differences[order];
        differences[order] = distance;
        distance -= before;
    }
    return fabs(distance) / sqrt(70.0);
}

/* The loss levels off here, so that one wrong quote cannot pay for a wilder curve. Neighbours that
 * are missed on the same side count for more: they speak against the curve. */
static vsi_score score_of(vsi_robust_fit *fit)
{
    const vsi_banded_program *program = &fit->draft.program;
    vsi_score score = {.freedom = (double)program->size -
                                  vsi_banded_program_share(program, &fit->roughness),
                       .runs = {INFINITY, -INFINITY}};
    int side = 0;
    double differences[4] = {0.0};
    for (vsi_target *target = fit->targets; target < fit->targets + fit->target_count; target++) {
        const double w = measure(fit, target), depth = target->miss + wall_inset;
        if (vsi_band_is_trusted(&target->band)) {
            const double distance = (w - target->band.middle) * target->inverse_width;
            score.scatter += vsi_lesser(distance * distance, 1.0);
            score.quiet += next_noise(differences, distance) < quiet_noise && score.middles >= 4;
            score.lost += target->miss > far_miss;
            score.middles++;
        }
        const int side_before = side;
        side = target->miss <= 0.0 ? 0 : w > target->band.high ? 1 : -1;
        if (depth <= 0.0 || target->band.suspect)
            continue;
        double loss = target->band.weight * depth * depth / (depth * depth + 0.1);
        if (side * side_before > 0) {
            loss *= 1.0 + 1.5 * sqrt(depth);
            score.runs.low = vsi_lesser(target[-1].band.k, score.runs.low);
            score.runs.high = vsi_greater(target->band.k, score.runs.high);
        }
        score.loss += loss;
    }
    score.scatter /= vsi_greater((double)score.middles - score.freedom, 1.0);
    score.lost /= vsi_greater((double)score.middles, 1.0);
    score.quiet /= vsi_greater((double)score.middles - 4.0, VSI_SEVERAL_QUOTES - 4.0);
    return score;
}

bool vsi_robust_fit_resume(vsi_robust_fit *fit, vsi_score *score)
{
    for (int round = 0;; round++) {
        if (!vsi_draft_solve(&fit->draft, &fit->system))
            return false;
        if (round == MAX_ROUNDS || !reweigh(fit, round < FIRST_CLOSING_ROUND ? SETTLING : CLOSING))
            break;
    }
    if (!vsi_draft_certify(&fit->draft))
        return false;
    *score = score_of(fit);
    return true;
}

bool vsi_robust_fit_run(vsi_robust_fit *fit, const vsi_smoothing *smoothing, vsi_score *score)
{
    vsi_basis_roughness(&fit->draft.basis, smoothing, &fit->roughness);
    const size_t size = fit->system.size = fit->roughness.size;
    memcpy(fit->system.matrix, fit->roughness.matrix, size * sizeof *fit->system.matrix);
    memset(fit->system.right_side, 0, size * sizeof *fit->system.right_side);
    vsi_draft_begin(&fit->draft);
    place_targets(fit);
    for (int round = 0; round < MAX_FREE_ROUNDS; round++) {
        if (!vsi_draft_solve_freely(&fit->draft, &fit->system))
            return false;
        if (!reweigh(fit, OPENING))
            break;
    }
    return vsi_robust_fit_resume(fit, score);
}
