/* Status codes, error text and the conventions that every header follows.
 *
 * Units. Volatilities and rates are decimals, rates are continuously compounded, and time is in
 * years of 365 days. An instant is seconds since 1970-01-01 UTC in a double. NaN means "not known".
 *
 * Errors. A call that can fail returns a vs_status and delivers through out-parameters, which come
 * last. On failure a handle comes back NULL and a number NaN. An accessor that returns its value
 * directly cannot fail: for a NULL handle or a bad index it gives NaN, 0, "", NULL, or the _NONE
 * of its enum, which no call accepts as a setting.
 *
 * Arrays. A count comes before the arrays it measures. A call that works element by element gives
 * NaN for a bad element, goes on with the others, and writes one vs_status each to `statuses`
 * (which may be NULL). It returns VS_OK unless the call as a whole is wrong.
 *
 * Ownership. A handle delivered through an out-parameter is yours: release it with its _free
 * function, which accepts NULL. A returned `const` pointer is borrowed from the handle it came
 * from. The library copies what it keeps of your arguments. NULL options mean the defaults.
 *
 * Threads. Any number of threads may pass one handle as a `const` argument at the same time. */
#ifndef VOLSMILE_CORE_H
#define VOLSMILE_CORE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define VS_API __attribute__((visibility("default")))
#else
#define VS_API
#endif

/* The outcome of a call. Later versions may add values: treat any other than VS_OK as a failure. */
typedef enum vs_status {
    VS_OK = 0,
    VS_ERROR_INVALID_INPUT = 1,     /* NULL, NaN, or a value outside its domain */
    VS_ERROR_OUT_OF_MEMORY = 2,     /* an allocation failed; nothing has leaked */
    VS_ERROR_BELOW_INTRINSIC = 3,   /* a price below what any volatility gives */
    VS_ERROR_ABOVE_UPPER_BOUND = 4, /* a price above what any volatility gives */
    VS_ERROR_EXERCISE_BOUNDARY = 5, /* an American price that many volatilities give */
    VS_ERROR_OUT_OF_RANGE = 6,      /* beyond a curve that does not extrapolate */
    VS_ERROR_UNDEFINED = 7,         /* the figure does not exist, such as an infinite moment */
    VS_ERROR_INSUFFICIENT_DATA = 8, /* too few usable quotes or observations */
    VS_ERROR_NOT_CONVERGED = 9,     /* an iteration did not reach its answer */
    VS_ERROR_UNSUPPORTED = 10,      /* valid arguments that do not go together */
    VS_ERROR_IO = 11,               /* a file could not be opened or read */
    VS_ERROR_FORMAT = 12,           /* bytes that are not what they should be */
    VS_ERROR_MISSING_INPUT = 13,    /* the data omits or leaves ambiguous what the message names */
    VS_ERROR_LIMIT = 14             /* past a documented size limit, or a buffer too small */
} vs_status;

/* Call or put. Arrays of kinds are int32_t. */
typedef enum vs_kind {
    VS_PUT = -1,
    VS_CALL = 1
} vs_kind;

/* When an option may be exercised. */
typedef enum vs_exercise {
    VS_EXERCISE_NONE = -1, /* what a NULL handle has */
    VS_EXERCISE_EUROPEAN = 0,
    VS_EXERCISE_AMERICAN = 1
} vs_exercise;

/* The version of the library that is running, such as "1.0.0". Static storage. */
VS_API const char *vs_version(void);

/* A short fixed name, such as "below_intrinsic"; "unknown" for any other value. Static storage. */
VS_API const char *vs_status_name(vs_status status);

/* Why this thread's last failed call failed, in UTF-8. Read it straight after the failure: the
 * thread's next call into the library may overwrite it. Never NULL. */
VS_API const char *vs_last_error(void);

/* Releases text or bytes that a call delivered as yours. Accepts NULL. */
VS_API void vs_buffer_free(void *buffer);

#ifdef __cplusplus
}
#endif

#endif
