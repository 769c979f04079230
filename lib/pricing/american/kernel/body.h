/* The kernel's source. A file that includes this names its target first: see simd/vector.h. */
#ifndef VSI_PRICING_AMERICAN_KERNEL_BODY_H
#define VSI_PRICING_AMERICAN_KERNEL_BODY_H

#include "pricing/american/kernel/baw.h"
#include "pricing/american/kernel/newton.h"
#include "pricing/american/kernel/panel.h"

#define VSI_AMERICAN_CALLS                                                                         \
    {                                                                                              \
        approximate, estimate_upper, newton_step, integrate_panel                                  \
    }

#endif
