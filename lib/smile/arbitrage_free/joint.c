/* Expiries are fitted shortest first. Each must stay above the one before, and is held below the
 * quotes of those after it, so that a thin or stale expiry cannot lift the ones that follow. */
#include "smile/arbitrage_free/joint.h"

#include "core/error.h"
#include "core/memory.h"
#include "smile/arbitrage_free/certificate.h"
#include "smile/arbitrage_free/robust.h"

#include <string.h>

enum {
    FULL_LOOK_AHEAD = 2, /* later expiries of which every quote is a ceiling */
    MAX_LOOK_AHEAD = 64  /* those that give one where no nearer expiry has quotes */
};

/* A quote is an outlier if the curve is this many half-widths outside its band. */
static const double outlier_miss = 1.0;

typedef struct setting {
    double spacing, smoothing, least_density_factor;
} setting;

typedef struct joint_fit {
    size_t count;
    vs_smile *const *smiles;
    bool calendar;
    vsi_bands *bands;
    vsi_band *band_items;
    size_t target_capacity;
    vsi_robust_fit robust;
    /* The best curve so far for the expiry in hand; `best_breaks` is 0 without one. */
    size_t best_breaks;
    vsi_score best_score;
    double best[VSI_MAX_BREAKS + VSI_MAX_PIECES * VSI_TERMS];
} joint_fit;

/* Adds as targets the bands of `later` outside (low_k, high_k) that could hold the curve down. */
static void add_ceilings(joint_fit *fit, const vsi_bands *own, const vsi_bands *later, double low_k,
                         double high_k)
{
    vsi_robust_fit *robust = &fit->robust;
    size_t next = 0;
    for (const vsi_band *band = later->items; band < later->items + later->count; band++) {
        if ((band->k >= low_k && band->k <= high_k) || band->suspect || band->high == INFINITY)
            continue;
        while (next < own->count && own->items[next].k < band->k)
            next++;
        const double ceiling = band->high - 0.2 * band->half_width;
        if (band->k > own->low_k && band->k < own->high_k &&
            vsi_greater(own->items[next - 1].high, own->items[next].high) <
                ceiling - band->half_width)
            continue;
        if (robust->target_count == fit->target_capacity)
            return;
        robust->targets[robust->target_count++].band = (vsi_band){
            band->k, -INFINITY, NAN, ceiling, band->half_width, band->weight, false, false};
    }
}

static void gather_targets(joint_fit *fit, size_t index)
{
    const vsi_bands *own = fit->bands + index;
    for (size_t i = 0; i < own->count; i++)
        fit->robust.targets[i].band = own->items[i];
    fit->robust.target_count = own->count;
    double low_k = INFINITY, high_k = -INFINITY;
    for (size_t step = 1; fit->calendar && step <= MAX_LOOK_AHEAD && index + step < fit->count;
         step++) {
        const vsi_bands *later = own + step;
        if (step <= FULL_LOOK_AHEAD)
            add_ceilings(fit, own, later, INFINITY, -INFINITY);
        else if (later->low_k < low_k || later->high_k > high_k)
            add_ceilings(fit, own, later, low_k, high_k);
        low_k = vsi_lesser(later->low_k, low_k);
        high_k = vsi_greater(later->high_k, high_k);
    }
}

static void set_limits(joint_fit *fit, size_t index, const vsi_curve *earlier)
{
    vsi_limits *limits = &fit->robust.draft.limits;
    limits->earlier = earlier;
    limits->growth = 1e-3;
    limits->least_variance = 0.25 * fit->bands[index].least_middle;
    limits->exact_count = 0;
    if (earlier != NULL) {
        const double ratio = fit->smiles[index]->market.time / fit->smiles[index - 1]->market.time;
        limits->growth = vsi_lesser(vsi_greater(0.1 * (ratio - 1.0), 1e-6), 2e-3);
        limits->least_variance = vsi_lesser(limits->least_variance, vsi_curve_at(earlier, 0.0).w);
    }
}

/* Returns whether the expiry has exact points, and few enough to pass through. */
static bool pin_exact_points(joint_fit *fit, size_t index)
{
    const vsi_bands *bands = fit->bands + index;
    vsi_limits *limits = &fit->robust.draft.limits;
    if (bands->exact_count == 0 || bands->exact_count > VSI_MAX_EXACT)
        return false;
    for (const vsi_band *band = bands->items; band < bands->items + bands->count; band++) {
        if (band->exact && (!band->suspect || bands->exact_count == bands->count)) {
            limits->exact_k[limits->exact_count] = band->k;
            limits->exact_w[limits->exact_count++] = band->middle;
        }
    }
    return true;
}

/* The breaks cover the quotes with room to straighten out, the earlier curve's breaks, and the bulk
 * of the density. */
static void build_basis(joint_fit *fit, size_t index, double spacing)
{
    const vsi_bands *bands = fit->bands + index;
    const vsi_curve *earlier = fit->robust.draft.limits.earlier;
    double deviation = bands->deviation;
    if (earlier != NULL)
        deviation = vsi_greater(sqrt(vsi_curve_at(earlier, 0.0).w), deviation);
    double low = vsi_lesser(1.3 * bands->low_k, -5.0 * deviation);
    double high = vsi_greater(1.3 * bands->high_k, 4.0 * deviation);
    if (earlier != NULL) {
        low = vsi_lesser(earlier->breaks[0], low);
        high = vsi_greater(earlier->breaks[earlier->break_count - 1], high);
    }
    vsi_basis_build(&fit->robust.draft.basis, deviation, low, high, spacing);
}

static void keep_draft(joint_fit *fit, size_t index, vsi_score score)
{
    const vsi_curve curve = vsi_draft_curve(&fit->robust.draft);
    fit->best_breaks = curve.break_count;
    fit->best_score = score;
    memcpy(fit->best, curve.breaks, curve.break_count * sizeof(double));
    memcpy(fit->best + curve.break_count, curve.terms,
           (curve.break_count + 1) * VSI_TERMS * sizeof(double));
    vs_smile *smile = fit->smiles[index];
    for (size_t i = 0; i < smile->point_count; i++)
        smile->points[i].outlier = fit->robust.targets[i].miss > outlier_miss;
}

/* Fits with one setting, and keeps the curve if its loss is below `to_beat`. A second peak of the
 * density stays only if the quotes ask for it. */
static bool attempt(joint_fit *fit, size_t index, setting with, double to_beat)
{
    vsi_draft *draft = &fit->robust.draft;
    vsi_score score;
    draft->limits.least_density_factor = with.least_density_factor;
    draft->limits.one_mode = false;
    build_basis(fit, index, with.spacing);
    if (!vsi_robust_fit_run(&fit->robust, with.smoothing, &score)) {
        return false;
    }
    if (!(score.loss < to_beat))
        return false;
    keep_draft(fit, index, score);
    if (vsi_draft_has_several_modes(draft)) {
        draft->limits.one_mode = true;
        const double allowed = score.loss * 1.1 + 10.0;
        bool ok = vsi_robust_fit_resume(&fit->robust, &score);
        if (ok && score.loss < allowed)
            keep_draft(fit, index, score);
    }
    return true;
}

/* Smoothing is as strong as the quotes allow: it is eased only while the curve misses bands, and
 * only if that mends much of the loss. */
static void search_settings(joint_fit *fit, size_t index)
{
    const setting easing[] = {
        {0.3, 10.0, 0.01}, {0.2, 0.3, 0.005}, {0.12, 0.01, 0.001}, {0.08, 1e-4, 2e-4}};
    for (size_t i = 0; i < VSI_LENGTH(easing); i++) {
        const bool found = fit->best_breaks > 0;
        if (found && (fit->best_score.misses == 0 || fit->best_score.loss < 5.0))
            return;
        const double to_beat = found ? 0.8 * fit->best_score.loss - 2.0 : INFINITY;
        if (!attempt(fit, index, easing[i], to_beat) && found)
            return;
    }
    static const setting stiffening[] = {{0.3, 1e3, 0.02}, {0.4, 1e6, 0.05}, {0.5, 1e10, 0.1}};
    for (size_t i = 0; i < VSI_LENGTH(stiffening) && fit->best_breaks == 0; i++)
        attempt(fit, index, stiffening[i], INFINITY);
}

/* The last resort: a flat smile, or the earlier curve lifted as far towards the quotes as can be
 * proven. Lifted by nothing, it is free of arbitrage because the earlier curve is. */
static void fall_back(joint_fit *fit, size_t index, const vsi_curve *earlier)
{
    const vsi_bands *bands = fit->bands + index;
    const double origin = 0.0, zeros[2 * VSI_TERMS] = {0.0};
    const vsi_curve base = earlier != NULL ? *earlier : (vsi_curve){1, &origin, zeros};
    double *terms = fit->best + base.break_count, faults[VSI_MAX_FAULTS];
    const vsi_curve curve = {base.break_count, fit->best, terms};
    const double below = vsi_curve_at(&base, 0.0).w;
    double lift = vsi_greater(bands->deviation * bands->deviation - below, 1e-4 * below);
    fit->best_breaks = base.break_count;
    memcpy(fit->best, base.breaks, base.break_count * sizeof(double));
    for (;;) {
        memcpy(terms, base.terms, (base.break_count + 1) * VSI_TERMS * sizeof(double));
        for (size_t piece = 0; piece <= base.break_count; piece++)
            terms[piece * VSI_TERMS] += lift;
        if (lift == 0.0 || vsi_butterfly_faults(&curve, faults) == 0)
            break;
        lift = lift > 1e-9 * below ? 0.25 * lift : 0.0;
    }
    for (size_t i = 0; i < bands->count; i++) {
        const vsi_band *band = bands->items + i;
        const double w = vsi_curve_at(&curve, band->k).w;
        fit->smiles[index]->points[i].outlier =
            vsi_greater(band->low - w, w - band->high) > outlier_miss * band->half_width;
    }
}

static vs_status fit_expiry(joint_fit *fit, size_t index, vsi_notes *notes)
{
    vs_smile *smile = fit->smiles[index];
    vsi_curve before;
    const vsi_curve *earlier = NULL;
    if (fit->calendar && index > 0) {
        before = vsi_curve_of(fit->smiles[index - 1]);
        earlier = &before;
    }
    fit->best_breaks = 0;
    gather_targets(fit, index);
    set_limits(fit, index, earlier);
    if (pin_exact_points(fit, index)) {
        search_settings(fit, index);
        fit->robust.draft.limits.exact_count = 0;
    }
    if (fit->best_breaks == 0)
        search_settings(fit, index);
    if (fit->best_breaks == 0) {
        fall_back(fit, index, earlier);
        if (notes != NULL)
            VSI_TRY(vsi_notes_add(notes,
                                  "No curve through the quotes at %.4g years could be proven free "
                                  "of arbitrage, so that smile %s.",
                                  smile->market.time,
                                  earlier != NULL ? "has the shape of the one before" : "is flat"));
    }
    VSI_TRY(vsi_smile_allocate_values(smile, vsi_curve_value_count(fit->best_breaks)));
    memcpy(smile->values, fit->best, smile->value_count * sizeof(double));
    smile->certified = true;
    return VS_OK;
}

static vs_status prepare(joint_fit *fit)
{
    size_t total = 0, most = 0;
    for (size_t i = 0; i < fit->count; i++) {
        total += fit->smiles[i]->point_count;
        most = fit->smiles[i]->point_count > most ? fit->smiles[i]->point_count : most;
    }
    fit->target_capacity =
        (FULL_LOOK_AHEAD + 2) * most < total ? (FULL_LOOK_AHEAD + 2) * most : total;
    fit->bands = vsi_allocate(fit->count, sizeof *fit->bands);
    fit->band_items = vsi_allocate(total, sizeof *fit->band_items);
    fit->robust.targets = vsi_allocate(fit->target_capacity, sizeof *fit->robust.targets);
    size_t *indices = vsi_allocate(most, sizeof *indices);
    double *scratch = vsi_allocate(most, sizeof *scratch);
    const bool allocated = fit->bands != NULL && fit->band_items != NULL &&
                           fit->robust.targets != NULL && indices != NULL && scratch != NULL;
    vsi_band *items = fit->band_items;
    for (size_t i = 0; allocated && i < fit->count; i++) {
        fit->bands[i] = vsi_bands_of(fit->smiles[i], items, indices, scratch);
        items += fit->bands[i].count;
    }
    vsi_free(indices);
    vsi_free(scratch);
    return allocated ? VS_OK : VSI_OUT_OF_MEMORY();
}

vs_status vsi_fit_arbitrage_free(size_t count, vs_smile *const *smiles, bool calendar,
                                 vsi_notes *notes)
{
    joint_fit *fit = vsi_allocate(1, sizeof *fit);
    if (fit == NULL)
        return VSI_OUT_OF_MEMORY();
    fit->count = count;
    fit->smiles = smiles;
    fit->calendar = calendar;
    vs_status status = prepare(fit);
    for (size_t i = 0; status == VS_OK && i < count; i++)
        status = fit_expiry(fit, i, notes);
    vsi_free(fit->robust.targets);
    vsi_free(fit->band_items);
    vsi_free(fit->bands);
    vsi_free(fit);
    return status;
}
