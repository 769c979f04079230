#include "core/error.h"

#include <string.h>

enum {
    MESSAGE_SIZE = 768
};

static _Thread_local char last_error[MESSAGE_SIZE];

void vsi_set_error(const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsi_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    vsi_make_printable(message);
    memcpy(last_error, message, strlen(message) + 1);
}

const char *vs_last_error(void)
{
    return last_error;
}

const char *vs_status_name(vs_status status)
{
    static const char *const names[] = {
        [VS_OK] = "ok",
        [VS_ERROR_INVALID_INPUT] = "invalid_input",
        [VS_ERROR_OUT_OF_MEMORY] = "out_of_memory",
        [VS_ERROR_BELOW_INTRINSIC] = "below_intrinsic",
        [VS_ERROR_ABOVE_UPPER_BOUND] = "above_upper_bound",
        [VS_ERROR_EXERCISE_BOUNDARY] = "exercise_boundary",
        [VS_ERROR_OUT_OF_RANGE] = "out_of_range",
        [VS_ERROR_UNDEFINED] = "undefined",
        [VS_ERROR_INSUFFICIENT_DATA] = "insufficient_data",
        [VS_ERROR_NOT_CONVERGED] = "not_converged",
        [VS_ERROR_UNSUPPORTED] = "unsupported",
        [VS_ERROR_IO] = "io",
        [VS_ERROR_FORMAT] = "format",
        [VS_ERROR_MISSING_INPUT] = "missing_input",
        [VS_ERROR_LIMIT] = "limit",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown";
}

const char *vs_version(void)
{
    return VSI_VERSION;
}
