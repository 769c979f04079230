/* European prices off a smile of any method. */
#include "smile/smile.h"

#include <volsmile/black.h>

#include "core/error.h"

enum {
    BLOCK = 256
};

vs_status vs_smile_price(const vs_smile *smile, vs_kind kind, double strike, double *price)
{
    VSI_RESET_OUTPUT(price, NAN);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_KIND(kind);
    double vol = 0.0; /* a strike of 0 has its price at any volatility */
    if (strike != 0.0)
        VSI_TRY(vs_smile_vol(smile, strike, &vol));
    const vsi_market *market = &smile->market;
    VSI_TRY(vs_black76_price(kind, market->forward, strike, market->time, vol, 0.0, price));
    *price *= market->discount;
    return VS_OK;
}

static void price_block(const vs_smile *smile, size_t count, const int32_t *kinds,
                        const double *strikes, double *prices, int32_t *statuses)
{
    static const size_t strides[] = {1, 0, 1, 0, 1, 0};
    const vsi_market *market = &smile->market;
    const double rate = 0.0;
    double vols[BLOCK];
    int32_t vol_statuses[BLOCK];
    vs_smile_vol_array(smile, count, strikes, vols, vol_statuses);
    for (size_t i = 0; i < count; i++) {
        if (strikes[i] == 0.0) {
            vols[i] = 0.0;
            vol_statuses[i] = VS_OK;
        }
    }
    vs_black76_price_array(count, kinds, &market->forward, strikes, &market->time, vols, &rate,
                           strides, prices, statuses);
    for (size_t i = 0; i < count; i++) {
        prices[i] *= market->discount;
        if (statuses != NULL && vol_statuses[i] != VS_OK)
            statuses[i] = vol_statuses[i];
    }
}

vs_status vs_smile_price_array(const vs_smile *smile, size_t count, const int32_t *kinds,
                               const double *strikes, double *prices, int32_t *statuses)
{
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VS_OK;
    VSI_REQUIRE_POINTER(kinds);
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(prices);
    for (size_t i = 0; i < count; i += BLOCK)
        price_block(smile, count - i < BLOCK ? count - i : BLOCK, kinds + i, strikes + i,
                    prices + i, statuses != NULL ? statuses + i : NULL);
    return VS_OK;
}
