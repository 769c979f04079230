/* Expiries are fitted shortest first. Each must stay above the one before, and is held below the
 * quotes of those after it, so that a thin or stale expiry cannot lift the ones that follow. */
#include "smile/arbitrage_free/joint.h"

#include "core/error.h"
#include "core/memory.h"
#include "smile/arbitrage_free/disputes.h"
#include "smile/arbitrage_free/search.h"

#include <string.h>

enum {
    TARGETS_PER_POINT = 6, /* of the largest expiry; ceilings beyond that are left out */
    FULL_LOOK_AHEAD = 2,   /* later expiries of which any quote can be a ceiling */
    MAX_LOOK_AHEAD = 64    /* those that give one where no nearer expiry has quotes */
};

/* A quote is an outlier if the curve is this many half-widths outside its band, or outside at all
 * where its neighbours made it suspect. */
static const double outlier_miss = 1.0;

static const double widest_margin = 2e-3;

/* Ceilings closer than this, as a share of the distance from the money, would say nothing new. */
static const double least_ceiling_spacing = 0.04;

typedef struct joint_fit {
    size_t count;
    vs_smile *const *smiles;
    bool calendar;
    vsi_bands *bands;
    vsi_band *band_items;
    size_t target_capacity;
    vsi_search search;
} joint_fit;

/* The least share by which total variance rises from the expiry before. It keeps local volatility
 * positive, and leaves the certificate room. */
static double least_growth(const joint_fit *fit, size_t index)
{
    const double ratio = fit->smiles[index]->market.time / fit->smiles[index - 1]->market.time;
    return vsi_lesser(vsi_greater(0.1 * (ratio - 1.0), 1e-6), widest_margin);
}

/* The last band at or below `k`, given that there is one. */
static const vsi_band *last_until(const vsi_bands *bands, double k)
{
    const vsi_band *band = bands->items;
    for (size_t left = bands->count; left > 1; left -= left / 2)
        band += band[left / 2].k <= k ? left / 2 : 0;
    return band;
}

/* Adds as targets the bands of `later` outside `covered` that could hold the curve down. `shrink`
 * leaves room for the growth that is due before then. */
static void add_ceilings(joint_fit *fit, const vsi_bands *own, const vsi_bands *later,
                         vsi_span covered, double shrink)
{
    vsi_robust_fit *robust = &fit->search.fit;
    size_t next = 0;
    double resume_k = -INFINITY;
    for (const vsi_band *band = later->items; band < later->items + later->count; band++) {
        if (band->k >= covered.low && band->k <= covered.high) {
            band = last_until(later, covered.high);
            continue;
        }
        if ((band->k < resume_k && !band->exact) || band->suspect || band->outvoted ||
            band->high == INFINITY)
            continue;
        resume_k = band->k + least_ceiling_spacing * vsi_greater(fabs(band->k), own->deviation);
        while (next < own->count && own->items[next].k < band->k)
            next++;
        const double top = band->exact ? band->middle : band->high;
        const double ceiling = shrink * (top - 0.2 * band->half_width);
        if (next > 0 && next < own->count &&
            vsi_greater(own->items[next - 1].high, own->items[next].high) <
                ceiling - band->half_width)
            continue;
        if (robust->target_count == fit->target_capacity)
            return;
        robust->targets[robust->target_count++].band =
            (vsi_band){band->k, -INFINITY, NAN, ceiling, band->half_width, .weight = band->weight};
    }
}

static void gather_targets(joint_fit *fit, size_t index)
{
    const vsi_bands *own = fit->bands + index;
    for (size_t i = 0; i < own->count; i++)
        fit->search.fit.targets[i].band = own->items[i];
    fit->search.fit.target_count = own->count;
    const vsi_span nowhere = {INFINITY, -INFINITY};
    const vsi_span quoted = {own->low_k, own->high_k};
    vsi_span covered = nowhere;
    double shrink = 1.0;
    size_t sound = 0;
    for (size_t step = 1; fit->calendar && step <= MAX_LOOK_AHEAD && index + step < fit->count;
         step++) {
        const vsi_bands *later = own + step;
        shrink /= 1.0 + least_growth(fit, index + step);
        if (sound < FULL_LOOK_AHEAD)
            add_ceilings(fit, own, later, sound == 0 || own->outvoted ? nowhere : quoted, shrink);
        else if (later->low_k < covered.low || later->high_k > covered.high)
            add_ceilings(fit, own, later, covered, shrink);
        if (later->outvoted)
            continue;
        sound++;
        covered.low = vsi_lesser(later->low_k, covered.low);
        covered.high = vsi_greater(later->high_k, covered.high);
    }
}

static void flag_outliers(const vsi_bands *bands, vs_smile *smile)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    size_t piece = 0;
    for (size_t i = 0; i < bands->count; i++) {
        const vsi_band *band = bands->items + i;
        while (piece < curve.break_count && curve.breaks[piece] <= band->k)
            piece++;
        const double w = vsi_piece_value(vsi_quintic_piece(&curve, piece),
                                         band->k - vsi_piece_origin(curve.breaks, piece));
        const double allowed = band->suspect ? 0.0 : outlier_miss * band->half_width;
        smile->points[i].outlier = vsi_greater(band->low - w, w - band->high) > allowed;
    }
}

static vs_status fit_expiry(joint_fit *fit, size_t index, vsi_notes *notes)
{
    vs_smile *smile = fit->smiles[index];
    const bool follows = fit->calendar && index > 0;
    const vsi_quintic earlier = follows ? vsi_quintic_of(fit->smiles[index - 1]) : (vsi_quintic){0};
    gather_targets(fit, index);
    const bool fitted = vsi_search_run(&fit->search, fit->bands + index, follows ? &earlier : NULL,
                                       follows ? least_growth(fit, index) : widest_margin);
    if (!fitted && notes != NULL)
        VSI_TRY(vsi_notes_add(notes,
                              "No curve through the quotes at %.4g years could be proven free of "
                              "arbitrage, so that smile %s.",
                              smile->market.time,
                              follows ? "has the shape of the one before" : "is flat"));
    VSI_TRY(vsi_smile_allocate_values(smile, vsi_quintic_value_count(fit->search.break_count)));
    memcpy(smile->values, fit->search.values, smile->value_count * sizeof(double));
    flag_outliers(fit->bands + index, smile);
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
    fit->target_capacity = TARGETS_PER_POINT * most < total ? TARGETS_PER_POINT * most : total;
    fit->bands = vsi_allocate(fit->count, sizeof *fit->bands);
    fit->band_items = vsi_allocate(total, sizeof *fit->band_items);
    fit->search.fit.targets = vsi_allocate(fit->target_capacity, sizeof *fit->search.fit.targets);
    size_t *indices = vsi_allocate(most, sizeof *indices);
    double *scratch = vsi_allocate(most, sizeof *scratch);
    const bool allocated = fit->bands != NULL && fit->band_items != NULL &&
                           fit->search.fit.targets != NULL && indices != NULL && scratch != NULL;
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
    if (status == VS_OK && calendar)
        vsi_settle_disputes(count, fit->bands);
    for (size_t i = 0; status == VS_OK && i < count; i++)
        status = fit_expiry(fit, i, notes);
    vsi_free(fit->search.fit.targets);
    vsi_free(fit->band_items);
    vsi_free(fit->bands);
    vsi_free(fit);
    return status;
}
