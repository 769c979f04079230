#include "chain/valuation.h"

#include <volsmile/black.h>

#include <math.h>

static double rate_of(const vsi_market *market)
{
    return -log(market->discount) / market->time;
}

vs_status vsi_slice_invert(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *prices, double *vols,
                           int32_t *statuses)
{
    const vsi_market *market = &slice->market;
    const double rate = rate_of(market);
    const size_t strides[] = {1, 1, 0, 1, 0, 0};
    return vs_black76_implied_vol_array(count, kinds, prices, &market->forward, strikes,
                                        &market->time, &rate, strides, vols, statuses);
}

vs_status vsi_slice_price(const vsi_slice *slice, size_t count, const int32_t *kinds,
                          const double *strikes, const double *vols, double *prices)
{
    const vsi_market *market = &slice->market;
    const double rate = rate_of(market);
    const size_t strides[] = {1, 0, 1, 0, 1, 0};
    return vs_black76_price_array(count, kinds, &market->forward, strikes, &market->time, vols,
                                  &rate, strides, prices, NULL);
}

vs_status vsi_slice_greeks(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *vols, double *greeks)
{
    const vsi_market *market = &slice->market;
    const double rate = rate_of(market);
    const size_t strides[] = {1, 0, 1, 0, 1, 0, 0};
    if (slice->futures)
        return vs_black76_greeks_array(count, kinds, &market->forward, strikes, &market->time, vols,
                                       &rate, strides, VSI_SLICE_GREEKS, greeks, NULL);
    /* A printed spot may be stale, which a short expiry would turn into a huge yield. Unless the
     * forward came from it, the spot net of dividends stands in. */
    const double prepaid = market->forward * market->discount;
    const double spot = slice->origin == VSI_ORIGIN_SPOT ? market->spot : prepaid;
    const double yield = log(spot / prepaid) / market->time;
    return vs_black_scholes_greeks_array(count, kinds, &spot, strikes, &market->time, vols, &rate,
                                         &yield, strides, VSI_SLICE_GREEKS, greeks, NULL);
}
