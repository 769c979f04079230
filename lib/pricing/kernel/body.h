/* The kernel's source. A file that includes this names its target first: see simd/vector.h. */
#ifndef VSI_PRICING_KERNEL_BODY_H
#define VSI_PRICING_KERNEL_BODY_H

#include "pricing/kernel/inversion.h"
#include "pricing/kernel/valuation.h"

#define VSI_KERNEL(name)                                                                           \
    {                                                                                              \
        name, value_one, implied_vol_one, value_array, implied_vol_array, price_per_vega_one,      \
            deviation_one                                                                          \
    }

#endif
