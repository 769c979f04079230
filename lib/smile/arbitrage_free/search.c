#include "smile/arbitrage_free/search.h"

#include "core/memory.h"

#include <math.h>
#include <string.h>

/* Curves are compared by their cost, in units of one quote that is missed by far. */
static const double cost_of_freedom = 0.4;
static const double cost_of_major_peak = 3.0;
static const double cost_of_minor_peak = 6.0;

typedef struct setting {
    double spacing, smoothing, least_density_factor;
} setting;

/* The first suits a liquid market. The others are tried in turn while they might do better. */
static const setting easing[] = {
    {0.3, 10.0, 0.01}, {0.2, 0.3, 0.005}, {0.12, 0.01, 0.001}, {0.08, 1e-4, 2e-4}};

/* For quotes so wild that none of those can be certified. */
static const setting stiffening[] = {{0.3, 1e3, 0.02}, {0.4, 1e6, 0.05}, {0.5, 1e10, 0.1}};

/* The breaks cover the quotes with room to straighten out, the earlier curve's breaks, and the bulk
 * of the density. */
static void build_basis(vsi_search *search, double spacing)
{
    const vsi_bands *bands = search->bands;
    const vsi_curve *earlier = search->fit.draft.limits.earlier;
    double deviation = bands->deviation;
    if (earlier != NULL)
        deviation = vsi_greater(sqrt(vsi_curve_at(earlier, 0.0).w), deviation);
    double low = vsi_lesser(1.3 * bands->low_k, -5.0 * deviation);
    double high = vsi_greater(1.3 * bands->high_k, 4.0 * deviation);
    if (earlier != NULL) {
        low = vsi_lesser(earlier->breaks[0], low);
        high = vsi_greater(earlier->breaks[earlier->break_count - 1], high);
    }
    vsi_basis_build(&search->fit.draft.basis, deviation, low, high, spacing);
}

static void keep(vsi_search *search, const vsi_curve *curve)
{
    search->break_count = curve->break_count;
    memcpy(search->values, curve->breaks, curve->break_count * sizeof(double));
    memcpy(search->values + curve->break_count, curve->terms,
           (curve->break_count + 1) * VSI_TERMS * sizeof(double));
}

/* The scatter enters as a log likelihood of unknown scale, so middles that are far more precise
 * than their spreads can show a feature that the spreads alone would hide. Neighbours share their
 * errors, so no number of them counts as more than 20. */
static double cost_of(vsi_score score)
{
    const double evidence = 0.25 * vsi_lesser((double)score.middles, 20.0);
    return score.loss + evidence * log(score.scatter + 0.002) + cost_of_freedom * score.freedom;
}

/* Keeps the draft if it is the cheapest so far. */
static vsi_peaks judge(vsi_search *search, vsi_score score)
{
    const vsi_curve curve = vsi_draft_curve(&search->fit.draft);
    const vsi_peaks peaks = vsi_find_peaks(&curve, search->fit.draft.basis.deviation);
    const double cost = cost_of(score) + cost_of_major_peak * (double)peaks.major +
                        cost_of_minor_peak * (double)peaks.minor;
    if (search->break_count == 0 || cost < search->cost) {
        keep(search, &curve);
        search->cost = cost;
        search->modes = peaks.major;
    }
    return peaks;
}

static bool try_outline(vsi_search *search, double rise_until, double fall_from)
{
    vsi_score score;
    search->fit.draft.limits.outlined = true;
    search->fit.draft.limits.outline = (vsi_outline){rise_until, fall_from};
    if (!vsi_robust_fit_resume(&search->fit, &score))
        return false;
    judge(search, score);
    return true;
}

/* Fits with one setting, and again with fewer peaks if the density has several. Returns whether a
 * more flexible curve might be cheaper. */
static bool try_setting(vsi_search *search, setting with)
{
    vsi_score score;
    search->fit.draft.limits.least_density_factor = with.least_density_factor;
    search->fit.draft.limits.outlined = false;
    build_basis(search, with.spacing);
    if (!vsi_robust_fit_run(&search->fit, with.smoothing, &score))
        return true;
    const double before = search->cost, with_one_peak = cost_of(score) + cost_of_major_peak;
    const vsi_peaks peaks = judge(search, score);
    bool solved = true;
    if (peaks.minor > 0 && with_one_peak < search->cost)
        solved = try_outline(search, peaks.first, peaks.last);
    if (solved && peaks.major > 1 && with_one_peak < search->cost)
        try_outline(search, peaks.highest, peaks.highest);
    if (!(search->cost < before))
        return score.loss > 3.0;
    return score.loss > 0.6 || score.scatter > 0.2 || search->modes > 1 ||
           search->bands->has_singles;
}

static bool try_settings(vsi_search *search)
{
    search->break_count = 0;
    search->cost = INFINITY;
    for (size_t i = 0; i < VSI_LENGTH(easing); i++)
        if (!try_setting(search, easing[i]))
            break;
    for (size_t i = 0; i < VSI_LENGTH(stiffening) && search->break_count == 0; i++)
        try_setting(search, stiffening[i]);
    return search->break_count > 0;
}

/* Returns false unless there are exact points, few enough, and a curve through them. */
static bool try_exact_points(vsi_search *search)
{
    const vsi_bands *bands = search->bands;
    vsi_limits *limits = &search->fit.draft.limits;
    if (bands->exact_count == 0 || bands->exact_count > VSI_MAX_EXACT)
        return false;
    for (const vsi_band *band = bands->items; band < bands->items + bands->count; band++) {
        if (band->exact && (!band->suspect || bands->exact_count == bands->count)) {
            limits->exact_k[limits->exact_count] = band->k;
            limits->exact_w[limits->exact_count++] = band->middle;
        }
    }
    const bool found = try_settings(search);
    limits->exact_count = 0;
    return found;
}

/* Lifts the earlier curve, or zero, as far towards the quotes as can be proven. Lifted by nothing,
 * the earlier curve has its own certificate; a flat curve always has one. */
static void fall_back(vsi_search *search, const vsi_curve *earlier)
{
    const double origin = 0.0, zeros[2 * VSI_TERMS] = {0.0}, deviation = search->bands->deviation;
    const vsi_curve base = earlier != NULL ? *earlier : (vsi_curve){1, &origin, zeros};
    double *terms = search->values + base.break_count, faults[VSI_MAX_FAULTS];
    const vsi_curve lifted = {base.break_count, search->values, terms};
    const double below = vsi_curve_at(&base, 0.0).w;
    double lift = vsi_greater(deviation * deviation - below, 1e-4 * below);
    for (;;) {
        keep(search, &base);
        for (size_t piece = 0; piece <= base.break_count; piece++)
            terms[piece * VSI_TERMS] += lift;
        if (lift == 0.0 || vsi_butterfly_faults(&lifted, faults) == 0)
            return;
        lift = lift > 1e-9 * below ? 0.25 * lift : 0.0;
    }
}

bool vsi_search_run(vsi_search *search, const vsi_bands *bands, const vsi_curve *earlier,
                    double growth)
{
    search->bands = bands;
    search->fit.low_k = bands->low_k;
    search->fit.high_k = bands->high_k;
    vsi_limits *limits = &search->fit.draft.limits;
    limits->earlier = earlier;
    limits->growth = growth;
    limits->exact_count = 0;
    limits->least_variance = 0.25 * bands->least_middle;
    if (earlier != NULL)
        limits->least_variance = vsi_lesser(limits->least_variance, vsi_curve_at(earlier, 0.0).w);
    if (try_exact_points(search) || try_settings(search))
        return true;
    fall_back(search, earlier);
    return false;
}
