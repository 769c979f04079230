/* The vector kernel for European options: one source (body.h), compiled for each instruction set.
 *
 * An option's result depends on its own inputs alone. Its place in an array, its neighbours and the
 * width of the vectors change no bit of it. Nothing here sets an error message. */
#ifndef VSI_PRICING_KERNEL_KERNEL_H
#define VSI_PRICING_KERNEL_KERNEL_H

#include "pricing/european.h"
#include "simd/instruction_set.h"

/* Options in arrays, none of them NULL. */
typedef struct vsi_batch {
    size_t count;
    const int32_t *kinds;
    size_t kind_stride;
    const double *inputs[VSI_INPUTS];
    size_t strides[VSI_INPUTS];
} vsi_batch;

/* With x = |ln(F/K)| and s = vol sqrt(T), the out-of-the-money price over min(F, K) is
 * N'(x/s - s/2) times the ratio, or 1 less that if `from_above`. */
typedef struct vsi_price_per_vega {
    double ratio;
    bool from_above;
} vsi_price_per_vega;

typedef struct vsi_kernel {
    const char *name;
    vs_status (*value)(const vsi_european *option, const vsi_request *request, double *greeks);
    vs_status (*implied_vol)(const vsi_european *option, double *vol);

    /* `statuses` may be NULL. */
    void (*value_array)(const vsi_batch *batch, const vsi_request *request, double *greeks,
                        int32_t *statuses);
    void (*implied_vol_array)(const vsi_batch *batch, double *vols, int32_t *statuses);

    /* For a = x/s and s, both below 1e11. */
    vsi_price_per_vega (*price_per_vega)(double a, double s);

    /* s from x < 600, the price over min(F, K), and 1 less that, both above 1e-305. NaN if the
     * iteration does not settle. */
    double (*deviation)(double x, double price, double headroom);
} vsi_kernel;

/* Each exists only on its own architecture, and runs only if the processor has its instructions. */
extern const vsi_kernel vsi_kernel_baseline, vsi_kernel_neon, vsi_kernel_avx2, vsi_kernel_avx512;

/* NULL if this processor cannot run it. Tests force an instruction set through this. */
static inline const vsi_kernel *vsi_kernel_for(vsi_instruction_set set)
{
    static const vsi_kernel *const kernels[VSI_INSTRUCTION_SET_COUNT] = {
        [VSI_BASELINE] = &vsi_kernel_baseline,
#if defined(__x86_64__)
        [VSI_AVX2] = &vsi_kernel_avx2,
        [VSI_AVX512] = &vsi_kernel_avx512,
#elif defined(__aarch64__)
        [VSI_NEON] = &vsi_kernel_neon,
#endif
    };
    return vsi_processor_has(set) ? kernels[set] : NULL;
}

/* A single option gains nothing from AVX-512, whose divisions take longer. */
static inline const vsi_kernel *vsi_scalar_kernel(void)
{
    const vsi_kernel *fused = vsi_kernel_for(vsi_processor_has(VSI_NEON) ? VSI_NEON : VSI_AVX2);
    return fused ? fused : &vsi_kernel_baseline;
}

static inline const vsi_kernel *vsi_array_kernel(void)
{
    const vsi_kernel *widest = vsi_kernel_for(VSI_AVX512);
    return widest ? widest : vsi_scalar_kernel();
}

#endif
