#include "smile/arbitrage_free/search.h"

#include "core/memory.h"

#include <math.h>
#include <string.h>

/* Curves are compared by their cost, in units of one quote that is missed by far. */
static const double cost_of_freedom = 0.4;
static const double cost_of_peak_near_zero = 3.0;
static const double cost_of_ripple = 0.5;
static const double cost_of_major_peak = 3.0;
static const double cost_of_minor_peak = 6.0;

/* Times the square of the share that is missed by far: a few quotes can be wrong, but not half. */
static const double cost_of_losing_all = 60.0;

/* Real smiles ripple less than this. Two narrow humps ripple far more, however they are drawn. */
static const double usual_ripple = 4.0;

/* No credit is given for following the middles more closely than this. */
static const double least_scatter = 2e-4;

typedef struct setting {
    double spacing, smoothing, least_density_factor;
} setting;

/* The first suits a liquid market. The others are tried in turn while they might do better. */
static const setting easing[] = {{0.3, 10.0, 0.01},
                                 {0.2, 0.3, 0.005},
                                 {0.12, 0.01, 0.001},
                                 {0.1, 6e-4, 5e-4},
                                 {0.08, 2e-5, 2e-4}};

/* For quotes so wild that none of those can be certified. */
static const setting stiffening[] = {{0.3, 1e3, 0.02}, {0.4, 1e6, 0.05}, {0.5, 1e10, 0.1}};

/* The breaks cover the quotes with room to straighten out, the earlier curve's breaks, and the bulk
 * of the density. */
static void build_basis(vsi_search *search, double spacing)
{
    const vsi_bands *bands = search->bands;
    const vsi_quintic *earlier = search->fit.draft.limits.earlier;
    double deviation = bands->deviation;
    if (earlier != NULL)
        deviation = vsi_greater(sqrt(vsi_quintic_at(earlier, 0.0).w), deviation);
    double low = vsi_lesser(1.3 * bands->low_k, -5.0 * deviation);
    double high = vsi_greater(1.3 * bands->high_k, 4.0 * deviation);
    if (earlier != NULL) {
        low = vsi_lesser(earlier->breaks[0], low);
        high = vsi_greater(earlier->breaks[earlier->break_count - 1], high);
    }
    vsi_basis_build(&search->fit.draft.basis, deviation, low, high, spacing);
}

static vsi_span widen(vsi_span span, double deviation, double share)
{
    return (vsi_span){span.low - share * hypot(span.low, deviation),
                      span.high + share * hypot(span.high, deviation)};
}

/* Where the best curve so far misses runs of quotes, smoothing is eased around them alone, unless
 * that has just been tried in vain. */
static void set_smoothing(vsi_search *search, double weight)
{
    const vsi_bands *bands = search->bands;
    const vsi_span nowhere = {INFINITY, -INFINITY};
    const bool in_vain =
        search->break_count > 0 && !search->improved && search->smoothing.eased.low < INFINITY;
    search->smoothing = (vsi_smoothing){weight, weight, nowhere, nowhere};
    /* Two quotes say nothing of curvature, so their curve is all wing. */
    if (bands->trusted_count > 2)
        search->smoothing.quoted =
            widen((vsi_span){bands->low_k, bands->high_k}, bands->deviation, 0.1);
    if (search->break_count > 0 && search->score.runs.low < INFINITY && !in_vain) {
        search->smoothing.weight = vsi_lesser(search->weight, 1e3 * weight);
        search->smoothing.eased = widen(search->score.runs, bands->deviation, 0.5);
    }
}

static void keep(vsi_search *search, const vsi_quintic *curve)
{
    search->break_count = curve->break_count;
    memcpy(search->values, curve->breaks, curve->break_count * sizeof(double));
    memcpy(search->values + curve->break_count, curve->terms,
           (curve->break_count + 1) * VSI_TERMS * sizeof(double));
}

/* The loss counts for less as it grows: quotes that no curve meets do not pay for a wild one. The
 * scatter enters as a log likelihood of unknown scale, down to `floor`, so middles that are
 * far more precise than their spreads can show what the spreads would hide. Neighbours share their
 * errors, so no number of them counts as more than 20. */
static double cost_of(vsi_score score, vsi_peaks peaks, double floor)
{
    const double evidence = 0.25 * vsi_lesser((double)score.middles, 20.0);
    const double ripple = peaks.ripple <= usual_ripple
                              ? peaks.ripple
                              : usual_ripple * (1.0 + log(peaks.ripple / usual_ripple));
    return cost_of_losing_all * score.lost * score.lost + 20.0 * log1p(score.loss / 20.0) +
           evidence * log(score.scatter + floor) + cost_of_freedom * score.freedom +
           cost_of_major_peak * (double)peaks.major +
           cost_of_minor_peak * sqrt((double)peaks.minor) +
           cost_of_peak_near_zero * peaks.near_zero + cost_of_ripple * ripple;
}

/* Whether a curve would be better than the best so far. Following the middles very closely, which
 * any curve does that is free enough, is no reason to add a peak, nor with few quotes to reshape
 * the density at all. */
static bool is_better(const vsi_search *search, vsi_score score, vsi_peaks peaks)
{
    if (search->break_count == 0)
        return true;
    const bool adds_peak = peaks.major + peaks.minor > search->peaks.major + search->peaks.minor;
    const bool reshapes_few =
        score.middles < VSI_SEVERAL_QUOTES && fabs(peaks.ripple - search->peaks.ripple) > 0.3;
    double floor = least_scatter + (adds_peak ? search->bands->noise_scatter : 0.0);
    if (reshapes_few)
        floor = 10.0;
    return cost_of(score, peaks, floor) < cost_of(search->score, search->peaks, floor);
}

/* Keeps the draft if it is the best so far. */
static vsi_peaks judge(vsi_search *search, vsi_score score)
{
    const vsi_quintic curve = vsi_draft_curve(&search->fit.draft);
    const vsi_peaks peaks = vsi_find_peaks(&curve, search->fit.draft.basis.deviation);
    if (is_better(search, score, peaks)) {
        keep(search, &curve);
        search->weight = search->smoothing.weight;
        search->score = score;
        search->peaks = peaks;
        search->improved = true;
    }
    return peaks;
}

/* Goes on from the draft under a stricter outline, and updates `peaks`. */
static bool try_outline(vsi_search *search, vsi_outline outline, vsi_peaks *peaks)
{
    vsi_score score;
    search->fit.draft.limits.outlined = true;
    search->fit.draft.limits.outline = outline;
    if (!vsi_robust_fit_resume(&search->fit, &score))
        return false;
    *peaks = judge(search, score);
    return true;
}

/* Removes the minor peaks, then all but the highest, then one near zero, while that could pay. */
static void try_fewer_peaks(vsi_search *search, vsi_score score, vsi_peaks peaks)
{
    const vsi_quintic *earlier = search->fit.draft.limits.earlier;
    const bool inherited =
        earlier != NULL && vsi_quintic_left_slope(earlier) > VSI_STEEPEST_FALLING_WING + 1e-3;
    const vsi_peaks ideal = {.major = 1, .near_zero = inherited};
    const vsi_outline major_only = {peaks.first, peaks.last, false};
    if (peaks.minor > 0 && is_better(search, score, ideal) &&
        !try_outline(search, major_only, &peaks))
        return;
    const vsi_outline highest_only = {peaks.highest, peaks.highest, false};
    if (peaks.major > 1 && is_better(search, score, ideal) &&
        !try_outline(search, highest_only, &peaks))
        return;
    if (peaks.near_zero && !inherited && is_better(search, score, ideal))
        try_outline(search, (vsi_outline){peaks.first, peaks.last, true}, &peaks);
}

/* The loss per 300 bands at most, as it grows with their number even if none is missed. */
static double loss_of_300(vsi_score score)
{
    return score.loss / vsi_greater((double)score.middles / 300.0, 1.0);
}

/* Whether the quotes ask for a freer curve than this. */
static bool falls_short(const vsi_search *search, vsi_score score)
{
    return loss_of_300(score) > 0.6 || score.scatter > 0.2 || search->peaks.major > 1 ||
           (search->bands->has_singles && score.scatter > 0.1 * least_scatter);
}

/* Whether the middles are so free of noise that what is left of them is the curve's own error. */
static bool leaves_signal(vsi_score score)
{
    return score.scatter > least_scatter && score.quiet >= 0.75;
}

/* Fits with one setting, and again with fewer peaks if the density has several. Returns whether a
 * freer curve might be better still. */
static bool try_setting(vsi_search *search, setting with)
{
    vsi_score score;
    const bool polishing = search->break_count > 0 && !falls_short(search, search->score);
    search->fit.draft.limits.least_density_factor = with.least_density_factor;
    search->fit.draft.limits.outlined = false;
    build_basis(search, with.spacing);
    set_smoothing(search, with.smoothing);
    if (!vsi_robust_fit_run(&search->fit, &search->smoothing, &score))
        return !polishing;
    search->improved = false;
    /* Removing peaks is slow, so a polish has to be a great gain to earn it. */
    const bool worth_outlining = !polishing || search->score.scatter > 5.0 * score.scatter + 0.02;
    const vsi_peaks peaks = judge(search, score);
    if (worth_outlining)
        try_fewer_peaks(search, score, peaks);
    if (!search->improved)
        return loss_of_300(score) > 3.0 || score.scatter > 0.4;
    return falls_short(search, score) || leaves_signal(score);
}

static bool try_settings(vsi_search *search)
{
    search->break_count = 0;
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
static void fall_back(vsi_search *search, const vsi_quintic *earlier)
{
    const double origin = 0.0, zeros[2 * VSI_TERMS] = {0.0}, deviation = search->bands->deviation;
    const vsi_quintic base = earlier != NULL ? *earlier : (vsi_quintic){1, &origin, zeros};
    double *terms = search->values + base.break_count, faults[VSI_MAX_FAULTS];
    const vsi_quintic lifted = {base.break_count, search->values, terms};
    const double below = vsi_quintic_at(&base, 0.0).w;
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

bool vsi_search_run(vsi_search *search, const vsi_bands *bands, const vsi_quintic *earlier,
                    double growth)
{
    search->bands = bands;
    vsi_limits *limits = &search->fit.draft.limits;
    limits->earlier = earlier;
    limits->growth = growth;
    limits->exact_count = 0;
    limits->least_variance = 0.25 * bands->least_middle;
    if (earlier != NULL)
        limits->least_variance = vsi_lesser(limits->least_variance, vsi_quintic_at(earlier, 0.0).w);
    if (try_exact_points(search) || try_settings(search))
        return true;
    fall_back(search, earlier);
    return false;
}
