/* The eight-lane kernel with its five intrinsics written in plain C, so that a processor without
 * AVX-512 still runs everything else that the AVX-512 path is made of. */
#ifndef TESTS_PRICING_EMULATED_AVX512_H
#define TESTS_PRICING_EMULATED_AVX512_H

#include <math.h>

typedef double eight __attribute__((vector_size(64)));
typedef long long eight_integers __attribute__((vector_size(64)));

#define EMULATION static inline __attribute__((always_inline))

EMULATION eight emulated_fma(eight a, eight b, eight c)
{
    for (int i = 0; i < 8; i++)
        c[i] = fma(a[i], b[i], c[i]);
    return c;
}

EMULATION eight emulated_sqrt(eight a)
{
    for (int i = 0; i < 8; i++)
        a[i] = sqrt(a[i]);
    return a;
}

/* The first if it is strictly further in `direction`, else the second, as on the processor. */
EMULATION eight emulated_extreme(double direction, eight a, eight b)
{
    for (int i = 0; i < 8; i++)
        b[i] = direction * a[i] > direction * b[i] ? a[i] : b[i];
    return b;
}

EMULATION unsigned emulated_signs(eight_integers a)
{
    unsigned signs = 0;
    for (int i = 0; i < 8; i++)
        signs |= (unsigned)(a[i] < 0) << i;
    return signs;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): these are the intrinsics' own names */
#define __m512i eight_integers
#define _mm512_fmadd_pd emulated_fma
#define _mm512_sqrt_pd emulated_sqrt
#define _mm512_min_pd(a, b) emulated_extreme(-1.0, a, b)
#define _mm512_max_pd(a, b) emulated_extreme(1.0, a, b)
#define _mm512_movepi64_mask emulated_signs
/* NOLINTEND(bugprone-reserved-identifier) */

#define VSI_TARGET_AVX512
#define VSI_EMULATED_INTRINSICS
#include "pricing/kernel/body.h"

static const vsi_kernel emulated_avx512 = VSI_KERNEL("emulated avx512");

#endif
