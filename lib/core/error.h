/* Recording why a call failed, and the argument checks that every public function starts with. */
#ifndef VSI_CORE_ERROR_H
#define VSI_CORE_ERROR_H

#include <volsmile/core.h>

#include "core/text.h"

#include <math.h>

/* Sets this thread's message. The arguments may include vs_last_error() itself. */
void vsi_set_error(const char *format, ...) VSI_PRINTF(1, 2);

/* Sets the message and yields `status`. A macro, so that analysers see which status comes back. */
#define VSI_FAIL(status, ...) (vsi_set_error(__VA_ARGS__), (status))

#define VSI_OUT_OF_MEMORY() VSI_FAIL(VS_ERROR_OUT_OF_MEMORY, "out of memory")

/* Each of these returns from the calling function on failure, so use them while nothing is held. */
#define VSI_TRY(call)                                                                              \
    do {                                                                                           \
        const vs_status vsi_tried = (call);                                                        \
        if (vsi_tried != VS_OK)                                                                    \
            return vsi_tried;                                                                      \
    } while (0)

#define VSI_REQUIRE(condition, ...)                                                                \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return VSI_FAIL(VS_ERROR_INVALID_INPUT, __VA_ARGS__);                                  \
    } while (0)

#define VSI_REQUIRE_POINTER(name) VSI_REQUIRE((name) != NULL, "%s is NULL", #name)

#define VSI_REQUIRE_FINITE(name)                                                                   \
    VSI_REQUIRE(isfinite(name), "%s must be finite, not %g", #name, (name))

#define VSI_REQUIRE_POSITIVE(name)                                                                 \
    VSI_REQUIRE(vsi_is_positive(name), "%s must be positive and finite, not %g", #name, (name))

#define VSI_REQUIRE_ENUM(name, last)                                                               \
    VSI_REQUIRE((uint32_t)(name) <= (uint32_t)(last), "%s %d is not known", #name, (int)(name))

#define VSI_REQUIRE_KIND(kind)                                                                     \
    VSI_REQUIRE((kind) == VS_CALL || (kind) == VS_PUT,                                             \
                "kind must be 1 (call) or -1 (put), not %d", (int)(kind))

/* No real array is this long: such a count is a negative number or garbage. */
#define VSI_MAX_COUNT (SIZE_MAX / 2 > 0xffffffffffULL ? (size_t)0xffffffffffULL : SIZE_MAX / 16)

#define VSI_REQUIRE_COUNT(name)                                                                    \
    VSI_REQUIRE((name) <= VSI_MAX_COUNT, "%s %zu is too large", #name, (size_t)(name))

/* Checks an out-parameter and gives it its failure value: NULL or NaN. */
#define VSI_RESET_OUTPUT(name, value)                                                              \
    do {                                                                                           \
        VSI_REQUIRE_POINTER(name);                                                                 \
        *(name) = (value);                                                                         \
    } while (0)

static inline bool vsi_is_positive(double value)
{
    return value > 0.0 && value < INFINITY;
}

#endif
