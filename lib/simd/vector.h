/* Vectors of doubles, on the vector extension of GCC and Clang: operators work lane by lane, and a
 * comparison gives a mask. This is all the code that differs between instruction sets.
 *
 * Define one of VSI_TARGET_AVX512, _AVX2, _NEON or _BASELINE before including it. Every operation
 * is correctly rounded, so targets differ only in whether vec_fma rounds once or twice. */
#ifndef VSI_SIMD_VECTOR_H
#define VSI_SIMD_VECTOR_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(VSI_TARGET_AVX512)
#define LANES 8
#elif defined(VSI_TARGET_AVX2)
#define LANES 4
#else
#define LANES 2
#endif

/* A test runs the AVX-512 source on other processors by supplying the intrinsics itself. */
#if defined(__x86_64__) && !defined(VSI_EMULATED_INTRINSICS)
#include <immintrin.h>
#elif defined(VSI_TARGET_NEON)
#include <arm_neon.h>
#endif

/* Without optimisation, inlining would give every temporary its own room on the stack. */
#if defined(__OPTIMIZE__)
#define VEC_INLINE static inline __attribute__((always_inline))
#else
#define VEC_INLINE static inline
#endif

/* For a loop whose length is known once inlined. Clang unrolls those only if it is not asked to. */
#if defined(__clang__)
#define VEC_UNROLL
#else
#define VEC_UNROLL _Pragma("GCC unroll 32")
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));

/* The bits of a vec. As a mask, each lane is all ones or all zeros. */
typedef uint64_t vec_bits __attribute__((vector_size(8 * LANES)));

#define VEC_WHERE(comparison) ((vec_bits)(comparison))

VEC_INLINE vec vec_all(double value)
{
    return value - (vec){0.0};
}

VEC_INLINE vec vec_select(vec_bits mask, vec chosen, vec other)
{
#if defined(VSI_TARGET_AVX2)
    return _mm256_blendv_pd(other, chosen, (vec)mask);
#else
    return (vec)((mask & (vec_bits)chosen) | (~mask & (vec_bits)other));
#endif
}

/* vec_min and vec_max give their second argument if either is NaN. Bit i of vec_lanes_set is lane
 * i of the mask. */
#if defined(VSI_TARGET_AVX512)
#define vec_fma(a, b, c) _mm512_fmadd_pd(a, b, c)
#define vec_sqrt(a) _mm512_sqrt_pd(a)
#define vec_min(a, b) _mm512_min_pd(a, b)
#define vec_max(a, b) _mm512_max_pd(a, b)
#define vec_lanes_set(mask) ((unsigned)_mm512_movepi64_mask((__m512i)(mask)))
#elif defined(VSI_TARGET_AVX2)
#define vec_fma(a, b, c) _mm256_fmadd_pd(a, b, c)
#define vec_sqrt(a) _mm256_sqrt_pd(a)
#define vec_min(a, b) _mm256_min_pd(a, b)
#define vec_max(a, b) _mm256_max_pd(a, b)
#define vec_lanes_set(mask) ((unsigned)_mm256_movemask_pd((vec)(mask)))
#elif defined(__x86_64__)
#define vec_fma(a, b, c) ((a) * (b) + (c))
#define vec_sqrt(a) _mm_sqrt_pd(a)
#define vec_min(a, b) _mm_min_pd(a, b)
#define vec_max(a, b) _mm_max_pd(a, b)
#define vec_lanes_set(mask) ((unsigned)_mm_movemask_pd((vec)(mask)))
#else
#if defined(VSI_TARGET_NEON)
#define vec_fma(a, b, c) vfmaq_f64(c, a, b)
#else
#define vec_fma(a, b, c) ((a) * (b) + (c))
#endif

VEC_INLINE vec vec_sqrt(vec a)
{
    return (vec){sqrt(a[0]), sqrt(a[1])};
}

VEC_INLINE vec vec_min(vec a, vec b)
{
    return vec_select(VEC_WHERE(a < b), a, b);
}

VEC_INLINE vec vec_max(vec a, vec b)
{
    return vec_select(VEC_WHERE(a > b), a, b);
}

VEC_INLINE unsigned vec_lanes_set(vec_bits mask)
{
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}
#endif

#define ALL_LANES ((1U << LANES) - 1)

VEC_INLINE vec vec_abs(vec a)
{
    return (vec)((vec_bits)a & (UINT64_MAX >> 1));
}

/* `a` where the mask is set, and 0 elsewhere. */
VEC_INLINE vec vec_keep(vec_bits mask, vec a)
{
    return (vec)(mask & (vec_bits)a);
}

VEC_INLINE vec vec_negate_where(vec_bits mask, vec a)
{
    return (vec)((vec_bits)a ^ (mask & ~(UINT64_MAX >> 1)));
}

VEC_INLINE vec vec_load(const double *values)
{
    vec loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

VEC_INLINE vec vec_load_int32(const int32_t *values)
{
#if defined(VSI_TARGET_AVX2)
    /* GCC would convert the two halves apart. */
    return _mm256_cvtepi32_pd(_mm_loadu_si128((const __m128i *)values));
#else
    int32_t loaded __attribute__((vector_size(4 * LANES)));
    memcpy(&loaded, values, sizeof loaded);
    return __builtin_convertvector(loaded, vec);
#endif
}

VEC_INLINE void vec_store(double *values, vec a)
{
    memcpy(values, &a, sizeof a);
}

#endif
