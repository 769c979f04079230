#include <volsmile/historical.h>

#include "core/error.h"

static vs_status check_prices(size_t count, size_t needed, const double *prices,
                              double periods_per_year)
{
    VSI_REQUIRE_POSITIVE(periods_per_year);
    if (count < needed)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "%zu prices are too few: %zu are needed", count,
                        needed);
    VSI_REQUIRE_POINTER(prices);
    for (size_t i = 0; i < count; i++)
        VSI_REQUIRE(vsi_is_positive(prices[i]),
                    "the price at index %zu must be positive and finite, not %g", i, prices[i]);
    return VS_OK;
}

static double log_return(double before, double after)
{
    const double ratio = after / before;
    return isnormal(ratio) ? log(ratio) : log(after) - log(before);
}

/* Pihlaja, equations 16 and 17. */
vs_status vs_historical_vol(size_t count, const double *prices, double periods_per_year,
                            double *vol)
{
    VSI_RESET_OUTPUT(vol, NAN);
    VSI_REQUIRE_COUNT(count);
    VSI_TRY(check_prices(count, 3, prices, periods_per_year));
    const double mean = log_return(prices[0], prices[count - 1]) / (double)(count - 1);
    double squares = 0.0;
    for (size_t i = 1; i < count; i++) {
        const double deviation = log_return(prices[i - 1], prices[i]) - mean;
        squares += deviation * deviation;
    }
    *vol = sqrt(squares / (double)(count - 2)) * sqrt(periods_per_year);
    return VS_OK;
}

vs_status vs_ewma_vols(size_t count, const double *prices, double periods_per_year, double decay,
                       double initial_vol, double *vols)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(vols != NULL || count == 0, "vols is NULL");
    for (size_t i = 0; i < count; i++)
        vols[i] = NAN;
    VSI_REQUIRE(decay > 0.0 && decay < 1.0, "decay must lie between 0 and 1, not %g", decay);
    VSI_REQUIRE(!(initial_vol < 0.0) && !isinf(initial_vol),
                "initial_vol must be finite and not negative, not %g", initial_vol);
    VSI_TRY(check_prices(count, 2, prices, periods_per_year));
    vols[0] = initial_vol;
    for (size_t i = 1; i < count; i++) {
        const double move = fabs(log_return(prices[i - 1], prices[i])) * sqrt(periods_per_year);
        vols[i] =
            isnan(vols[i - 1]) ? move : hypot(sqrt(decay) * vols[i - 1], sqrt(1.0 - decay) * move);
    }
    return VS_OK;
}
