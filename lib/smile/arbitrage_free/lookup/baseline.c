#define VSI_TARGET_BASELINE
#include "smile/arbitrage_free/lookup/body.h"

void vsi_quintic_vols_baseline(const vs_smile *smile, size_t count, const double *strikes,
                               double *vols)
{
    look_up(smile, count, strikes, vols);
}
