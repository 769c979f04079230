#include "pricing/kernel/kernel.h"

#if defined(__x86_64__)
#define VSI_TARGET_AVX2
#include "pricing/kernel/body.h"

const vsi_kernel vsi_kernel_avx2 = VSI_KERNEL("avx2");
#endif
