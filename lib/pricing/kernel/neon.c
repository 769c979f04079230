#include "pricing/kernel/kernel.h"

#if defined(__aarch64__)
#define VSI_TARGET_NEON
#include "pricing/kernel/body.h"

const vsi_kernel vsi_kernel_neon = VSI_KERNEL("neon");
#endif
