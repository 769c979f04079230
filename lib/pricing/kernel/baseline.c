#define VSI_TARGET_BASELINE
#include "pricing/kernel/body.h"

const vsi_kernel vsi_kernel_baseline = VSI_KERNEL("baseline");
