/* The inside of a smile, and the table that each method fills in.
 *
 * Throughout, k is ln(strike / forward) and w is total variance, vol^2 time. */
#ifndef VSI_SMILE_SMILE_H
#define VSI_SMILE_SMILE_H

#include <volsmile/smile.h>

#include "smile/fit_options.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

typedef struct vsi_market {
    double forward, time, discount;
    double spot;   /* or NaN */
    double expiry; /* an instant, or NaN */
} vsi_market;

/* One strike to fit. With a spread, `vol` is its middle; with a single figure, `bid_vol` and
 * `ask_vol` are NaN; for an upper bound only `ask_vol` is set. */
typedef struct vsi_point {
    double strike;
    double vol, bid_vol, ask_vol;
    double weight;     /* positive; 1 unless the user gave one */
    double resolution; /* of a single figure: the vol that half a price tick is worth, or 0 */
    bool outlier;      /* set by a robust fit that left the point out */
} vsi_point;

/* w and its first two derivatives in k. */
typedef struct vsi_variance {
    double w, slope, curvature;
} vsi_variance;

typedef struct vsi_smile_method {
    vs_method id;
    const char *name;

    /* Sets smile->values from smile->points. NULL for a method that cannot be fitted. */
    vs_status (*fit)(vs_smile *smile, const vs_fit_options *options);

    /* Whether the state, which may come from a user or from saved bytes, is safe to evaluate. */
    vs_status (*validate)(const vs_smile *smile);

    /* False where the curve is not defined or w is not positive. */
    bool (*variance)(const vs_smile *smile, double k, vsi_variance *variance);

    /* Optional, for speed: volatilities at strikes, with NaN for a bad element. Only for a method
     * whose w at each k does not depend on the market: interpolation reads it with another. */
    void (*vols)(const vs_smile *smile, size_t count, const double *strikes, double *vols);

    /* Optional: the k, ascending, where the curve joins its pieces. Writes up to `capacity` of them
     * and returns how many there are. */
    size_t (*joins)(const vs_smile *smile, size_t capacity, double *joins);

    /* The limit of w / |k| in the left and right wing: 0 for a flat wing, infinity if it grows
     * faster than any line, NaN where the curve ends. */
    void (*wing_slopes)(const vs_smile *smile, double *left, double *right);

    /* The leading values that users may read back. */
    size_t parameter_count;
    const char *const *parameter_names;

    /* For a method that draws volatility against an axis (curve.h); NULL for the others. */
    const struct vsi_curve *curve;
} vsi_smile_method;

/* The most levels of parts below a smile. Each multiplies the cost of a reading. */
enum {
    VSI_MAX_SMILE_DEPTH = 3
};

/* All of a method's state is in `values` and `parts`, so copying and saving know no method. */
struct vs_smile {
    const vsi_smile_method *method;
    vsi_market market;
    vs_axis axis;
    vs_extrapolation extrapolation;
    double min_strike, max_strike;
    bool certified;    /* proven free of butterfly arbitrage at every strike */
    vsi_point *points; /* by strictly ascending strike */
    size_t point_count;
    double *values;
    size_t value_count;
    vs_smile *parts[2]; /* owned; the smiles that an interpolated one is made of */
};

/* NULL for an unknown method. */
const vsi_smile_method *vsi_smile_method_of(vs_method id);

vs_status vsi_market_validate(const vsi_market *market);

/* A smile with a copy of the points and its strike range set, but no values yet. The points are
 * valid and by strictly ascending strike. Upper bounds do not count towards the range. */
vs_status vsi_smile_create(vs_method method, const vsi_market *market, size_t count,
                           const vsi_point *points, vs_smile **smile);

/* vsi_smile_create, then the fit that `options` (not NULL) asks for. */
vs_status vsi_smile_fit_points(const vsi_market *market, size_t count, const vsi_point *points,
                               const vs_fit_options *options, vs_smile **smile);

/* Replaces smile->values by `count` zeros. */
vs_status vsi_smile_allocate_values(vs_smile *smile, size_t count);

vs_status vsi_smile_copy(const vs_smile *smile, vs_smile **copy);

/* Whether a smile put together from saved bytes is safe to use: its market, enums and points, and
 * then its method's own check. Its parts must have passed already. */
vs_status vsi_smile_validate(const vs_smile *smile);

/* How many points have a volatility, and are not upper bounds only. */
size_t vsi_smile_quoted_count(const vs_smile *smile);

/* VS_ERROR_INSUFFICIENT_DATA with fewer than `needed` such points. */
vs_status vsi_smile_require_quotes(const vs_smile *smile, size_t needed);

/* The volatility at the forward, straight between the quotes on either side (Tompkins), or that of
 * the nearest quote. NaN without quotes. */
double vsi_smile_quoted_atm_vol(const vs_smile *smile);

/* What a method without `vols` gets. */
void vsi_vols_from_variance(const vs_smile *smile, size_t count, const double *strikes,
                            double *vols);

/* Sets the message that says why the smile has no value at `strike`, and gives the status. */
vs_status vsi_smile_explain_gap(const vs_smile *smile, double strike);

/* ln(strike / forward), also where the ratio is beyond a double. */
static inline double vsi_log_moneyness(double strike, double forward)
{
    const double ratio = strike / forward;
    return ratio >= DBL_MIN && ratio <= DBL_MAX ? log(ratio) : log(strike) - log(forward);
}

static inline bool vsi_smile_variance(const vs_smile *smile, double k, vsi_variance *variance)
{
    return smile->method->variance(smile, k, variance);
}

/* Whether a method may deliver this. */
static inline bool vsi_variance_is_usable(vsi_variance v)
{
    return v.w > 0.0 && isfinite(v.w) && isfinite(v.slope) && isfinite(v.curvature);
}

/* Durrleman's g (Gatheral and Jacquier 2014, equation 2.1): the density has its sign. For w > 0. */
static inline double vsi_density_factor(double k, vsi_variance v)
{
    const double skew = 1.0 - k * v.slope / (2.0 * v.w);
    return skew * skew - 0.25 * v.slope * v.slope * (1.0 / v.w + 0.25) + 0.5 * v.curvature;
}

#endif
