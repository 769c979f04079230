#include "pricing/kernel/kernel.h"

#if defined(__x86_64__)
#define VSI_TARGET_AVX512
#include "pricing/kernel/body.h"

const vsi_kernel vsi_kernel_avx512 = VSI_KERNEL("avx512");
#endif
