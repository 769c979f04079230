/* Which vector instructions this processor has. */
#ifndef VSI_SIMD_INSTRUCTION_SET_H
#define VSI_SIMD_INSTRUCTION_SET_H

#include <stdbool.h>

/* Narrowest first. All but the baseline fuse multiplication and addition. */
typedef enum vsi_instruction_set {
    VSI_BASELINE,
    VSI_NEON,
    VSI_AVX2,
    VSI_AVX512,
    VSI_INSTRUCTION_SET_COUNT
} vsi_instruction_set;

/* The compiler's run-time library has also checked that the system saves the wide registers. */
static inline bool vsi_processor_has(vsi_instruction_set set)
{
#if defined(__x86_64__)
    if (set == VSI_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (set == VSI_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#elif defined(__aarch64__)
    if (set == VSI_NEON)
        return true;
#endif
    return set == VSI_BASELINE;
}

#endif
