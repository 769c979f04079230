#include "pricing/american/kernel/kernel.h"

#if defined(__aarch64__)
#define VSI_TARGET_NEON
#include "pricing/american/kernel/body.h"

const vsi_american_calls vsi_american_neon = VSI_AMERICAN_CALLS;
#endif
