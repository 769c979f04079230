#include "smile/decimals.h"

#include "core/error.h"

/* At this vol sqrt(T), a call at the money is worth 99% of the forward. */
static const double MAX_DEVIATION = 5.0;

/* Up to here a volatility is believed at any maturity. */
static const double BELIEVABLE_VOL = 3.0;

double vsi_lowest_vol(size_t count, const double *vols, const double *ask_vols)
{
    double lowest = NAN;
    for (size_t i = 0; i < count; i++) {
        if (vsi_is_positive(vols[i]))
            lowest = fmin(lowest, vols[i]);
        if (ask_vols != NULL && vsi_is_positive(ask_vols[i]))
            lowest = fmin(lowest, ask_vols[i]);
    }
    return lowest;
}

vs_status vsi_require_decimal_vols(double lowest, double time, double ceiling)
{
    if (lowest >= ceiling || (lowest > BELIEVABLE_VOL && lowest * sqrt(time) > MAX_DEVIATION))
        return VSI_FAIL(
            VS_ERROR_INVALID_INPUT,
            "at time %g the lowest volatility is %g, or %g%%: give decimals, not percent", time,
            lowest, 100.0 * lowest);
    return VS_OK;
}
