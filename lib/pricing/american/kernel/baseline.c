#include "pricing/american/kernel/kernel.h"

#define VSI_TARGET_BASELINE
#include "pricing/american/kernel/body.h"

const vsi_american_calls vsi_american_baseline = VSI_AMERICAN_CALLS;
