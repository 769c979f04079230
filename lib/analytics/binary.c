/* Binary options on a smile: the limit of a narrow spread, and so a tail of the density. */
#include "analytics/density.h"
#include "analytics/slope.h"

#include "core/error.h"

vs_status vs_smile_binary_price(const vs_smile *smile, vs_binary binary, vs_kind kind,
                                double strike, double *price)
{
    VSI_RESET_OUTPUT(price, NAN);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_ENUM(binary, VS_BINARY_ASSET_OR_NOTHING);
    VSI_REQUIRE_KIND(kind);
    VSI_REQUIRE_POSITIVE(strike);
    vsi_variance variance;
    VSI_TRY(vsi_smile_centred_variance(smile, strike, &variance));
    const vsi_tails tails =
        vsi_tails_of(vsi_log_moneyness(strike, smile->market.forward), variance);
    const vsi_weight paid = kind == VS_CALL ? tails.above : tails.below;
    *price = smile->market.discount *
             (binary == VS_BINARY_CASH_OR_NOTHING ? paid.mass : smile->market.forward * paid.share);
    return VS_OK;
}
