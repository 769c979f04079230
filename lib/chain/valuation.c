#include "chain/valuation.h"

#include <volsmile/pricer.h>

#include "core/error.h"

bool vsi_slice_has_market(const vsi_slice *slice)
{
    return vsi_slice_is_live(slice) && slice->origin != VSI_ORIGIN_NONE &&
           vsi_is_positive(slice->market.discount);
}

double vsi_slice_rate(const vsi_slice *slice)
{
    return -log(slice->market.discount) / slice->market.time;
}

double vsi_slice_spot(const vsi_slice *slice)
{
    const vsi_market *market = &slice->market;
    return slice->futures ? market->forward
                          : market->forward * market->discount * exp(slice->yield * market->time);
}

/* Values `vols`, or with no `result_count` inverts prices, under early exercise. The market goes in
 * with the options, so that a bad one gives them NaN and does not fail the call. */
static vs_status value_american(const vsi_slice *slice, size_t count, const int32_t *kinds,
                                const double *strikes, const double *given, size_t result_count,
                                double *results, int32_t *statuses)
{
    const double spot = vsi_slice_spot(slice), rate = vsi_slice_rate(slice);
    const double *time = &slice->market.time, *yield = slice->futures ? NULL : &slice->yield;
    const size_t inverting[] = {1, 1, 0, 1, 0, 0, 0}, pricing[] = {1, 0, 1, 0, 1, 0, 0};
    vs_pricer *pricer;
    VSI_TRY(vs_pricer_create(VS_MODEL_AMERICAN, 1.0, 0.0, 0.0, &pricer));
    vs_status status = vs_pricer_set_futures(pricer, slice->futures);
    if (status == VS_OK && result_count == 0)
        status = vs_pricer_implied_vol_array(pricer, count, kinds, given, &spot, strikes, time,
                                             &rate, yield, inverting, results, statuses);
    else if (status == VS_OK)
        status = vs_pricer_greeks_array(pricer, count, kinds, &spot, strikes, time, given, &rate,
                                        yield, pricing, result_count, results, statuses);
    vs_pricer_free(pricer);
    return status;
}

vs_status vsi_slice_invert(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *prices, double *vols,
                           int32_t *statuses)
{
    if (slice->american)
        return value_american(slice, count, kinds, strikes, prices, 0, vols, statuses);
    const vsi_market *market = &slice->market;
    const double rate = vsi_slice_rate(slice);
    const size_t strides[] = {1, 1, 0, 1, 0, 0};
    return vs_black76_implied_vol_array(count, kinds, prices, &market->forward, strikes,
                                        &market->time, &rate, strides, vols, statuses);
}

vs_status vsi_slice_price(const vsi_slice *slice, size_t count, const int32_t *kinds,
                          const double *strikes, const double *vols, double *prices)
{
    if (slice->american)
        return value_american(slice, count, kinds, strikes, vols, 1, prices, NULL);
    const vsi_market *market = &slice->market;
    const double rate = vsi_slice_rate(slice);
    const size_t strides[] = {1, 0, 1, 0, 1, 0};
    return vs_black76_price_array(count, kinds, &market->forward, strikes, &market->time, vols,
                                  &rate, strides, prices, NULL);
}

vs_status vsi_slice_greeks(const vsi_slice *slice, size_t count, const int32_t *kinds,
                           const double *strikes, const double *vols, double *greeks)
{
    if (slice->american)
        return value_american(slice, count, kinds, strikes, vols, VSI_SLICE_GREEKS, greeks, NULL);
    const vsi_market *market = &slice->market;
    const double rate = vsi_slice_rate(slice);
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
