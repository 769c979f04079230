/* The method's `vols`, on the widest vectors that help. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_LOOKUP_LOOKUP_H
#define VSI_SMILE_ARBITRAGE_FREE_LOOKUP_LOOKUP_H

#include "simd/instruction_set.h"
#include "smile/arbitrage_free/quintic.h"

void vsi_quintic_vols_baseline(const vs_smile *smile, size_t count, const double *strikes,
                               double *vols);

/* Exists only on x86-64. */
void vsi_quintic_vols_avx2(const vs_smile *smile, size_t count, const double *strikes,
                           double *vols);

static inline void vsi_quintic_vols(const vs_smile *smile, size_t count, const double *strikes,
                                    double *vols)
{
#if defined(__x86_64__)
    if (vsi_processor_has(VSI_AVX2)) {
        vsi_quintic_vols_avx2(smile, count, strikes, vols);
        return;
    }
#endif
    vsi_quintic_vols_baseline(smile, count, strikes, vols);
}

#endif
