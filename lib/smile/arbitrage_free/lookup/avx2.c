#include "smile/arbitrage_free/lookup/lookup.h"

#if defined(__x86_64__)
#define VSI_TARGET_AVX2
#include "smile/arbitrage_free/lookup/body.h"

void vsi_quintic_vols_avx2(const vs_smile *smile, size_t count, const double *strikes, double *vols)
{
    look_up(smile, count, strikes, vols);
}
#endif
