/* Barone-Adesi and Whaley's quadratic approximation.
 *
 * Exercise at the spot B gains N - B D over the European put, where N = 1 - e^-r N(-d2) and
 * D = 1 - e^-q N(-d1). The premium is that gain times (S/B)^exponent, and the paper's critical spot
 * is the B that maximises it: the root of c B D - N, with c = 1 - 1/exponent. */
#include "pricing/american/put.h"

#include "pricing/normal.h"

#include <math.h>

enum {
    MAX_STEPS = 200
};

/* A step this small, in units of the premium's own scale, leaves an error of its cube. */
#define LAST_STEP 2e-3

typedef struct equation {
    const vsi_put *put;
    double rate_loss, yield_loss; /* 1 - e^-r and 1 - e^-q */
    double inverse_deviation, inverse_exponent;
} equation;

typedef struct trial {
    double gain;
    double residual, slope, curvature; /* c B D - N, and its derivatives in ln B */
} trial;

static trial try_boundary(const equation *at, double boundary)
{
    const vsi_put *put = at->put;
    const double d2 = (boundary + vsi_put_drift(put)) * at->inverse_deviation;
    const double d1 = d2 + put->deviation, spot = exp(boundary);
    const double cash = at->rate_loss + (1.0 - at->rate_loss) * vsi_normal_cdf(d2);
    const double asset = spot * (at->yield_loss + (1.0 - at->yield_loss) * vsi_normal_cdf(d1));
    const double density = (1.0 - at->rate_loss) * vsi_normal_pdf(d2) * at->inverse_deviation;
    const double excess = -at->inverse_exponent, scaled = (1.0 + excess) * asset;
    return (trial){
        .gain = cash - asset,
        .residual = scaled - cash,
        .slope = scaled + excess * density,
        .curvature = scaled + density * (1.0 + excess - excess * d2 * at->inverse_deviation),
    };
}

/* The premium at the critical spot, `step` from the trial's, from the Taylor series about that. */
static double best_gain(const trial *near, double exponent, double step)
{
    const double rise =
        step * (near->residual + step * (0.5 * near->slope + step * near->curvature / 6.0));
    const double bend = step * step * (0.5 * near->residual + step * near->slope / 3.0);
    return near->gain + exponent * (rise - exponent * bend);
}

vsi_premium vsi_baw_premium(const vsi_put *put, double exponent, double log_spot, double *boundary)
{
    const equation at = {put, -expm1(-put->rate), -expm1(-put->yield), 1.0 / put->deviation,
                         1.0 / exponent};
    const double scale = fmin(fmin(put->deviation, -at.inverse_exponent), 1.0);
    double low = -INFINITY, high = 0.0, reach = scale, place = *boundary, step = 0.0;
    if (!(place < 0.0)) {
        const double start = vsi_put_expiry_boundary(put);
        place =
            start - vsi_put_estimate_depth(put, start, vsi_put_perpetual_depth(put, start), 1.0);
    }
    trial near;
    for (int i = 1;; i++) {
        near = try_boundary(&at, place);
        *(near.residual > 0.0 ? &high : &low) = place;
        /* Halley's step, unless it differs too much from Newton's. */
        const double newton = -near.residual / near.slope;
        const double factor = 1.0 + 0.5 * newton * near.curvature / near.slope;
        step = newton / (factor > 0.25 ? factor : 0.25);
        if (near.slope > 0.0 && fabs(step) < LAST_STEP * scale)
            break;
        if (i == MAX_STEPS || high - low < LAST_STEP * LAST_STEP * scale) {
            step = 0.0;
            break;
        }
        place += step;
        if (!(place > low && place < high) || fabs(step) > reach || i % 8 == 0) {
            place = low > -INFINITY ? 0.5 * (low + high) : high - reach;
            reach *= 2.0;
        }
    }
    *boundary = place + step;
    if (log_spot <= *boundary)
        return (vsi_premium){.exercised = true};
    const double value = best_gain(&near, exponent, step) * exp(exponent * (log_spot - place));
    return (vsi_premium){value, exponent * value, exponent * (exponent - 1.0) * value, false};
}
