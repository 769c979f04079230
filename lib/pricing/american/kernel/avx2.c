#include "pricing/american/kernel/kernel.h"

#if defined(__x86_64__)
#define VSI_TARGET_AVX2
#include "pricing/american/kernel/body.h"

const vsi_american_calls vsi_american_avx2 = VSI_AMERICAN_CALLS;
#endif
