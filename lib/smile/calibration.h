/* Fitting a parametric smile by least squares in volatility, from many starting points. */
#ifndef VSI_SMILE_CALIBRATION_H
#define VSI_SMILE_CALIBRATION_H

#include "smile/smile.h"

enum {
    VSI_MAX_UNKNOWNS = 5,
    VSI_START_SAMPLES = 32 /* the most quotes that a starting point is chosen from */
};

typedef struct vsi_sample {
    double k, vol;
    double scale; /* what an error in volatility is multiplied by; at most 1 */
} vsi_sample;

typedef struct vsi_calibration {
    const vs_fit_options *options;
    const vsi_market *market;
    double atm_vol, deviation; /* as quoted; the deviation is atm_vol sqrt(T) */
    const vsi_sample *samples; /* by ascending k */
    size_t count;
} vsi_calibration;

/* The unknowns are free of bounds and of order 1. */
typedef struct vsi_model {
    size_t unknown_count;

    /* The best start of each group is tried, so that not all lie in one valley. */
    size_t group_count, group_size;

    /* Starting point `index` of a group. One that is not finite is passed over. */
    vs_status (*start)(const vsi_calibration *calibration, size_t group, size_t index,
                       double *unknowns);
    void (*parameters)(const vsi_calibration *calibration, const double *unknowns,
                       double *parameters);

    /* NaN where there is none. */
    double (*vol)(const double *parameters, const vsi_market *market, double k);
} vsi_model;

/* Sets smile->values to the best parameters found. */
vs_status vsi_calibrate(const vsi_model *model, const vs_fit_options *options, vs_smile *smile);

/* Whether all quotes are one volatility, but for rounding. A search only comes near such a smile,
 * and what is left over would grow without bound in the wings. */
bool vsi_quotes_are_flat(const vs_smile *smile);

/* An unknown as a positive number, and as one between 0 and 1. Neither reaches its bounds. */
static inline double vsi_positive_of(double unknown)
{
    return exp(fmin(fmax(unknown, -30.0), 30.0));
}

static inline double vsi_share_of(double unknown)
{
    return 1.0 / (1.0 + vsi_positive_of(-unknown));
}

static inline double vsi_unknown_of_share(double share)
{
    return log(share / (1.0 - share));
}

#endif
