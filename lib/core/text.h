/* Writing text without regard to the locale. */
#ifndef VSI_CORE_TEXT_H
#define VSI_CORE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define VSI_PRINTF(format_index, first_argument)                                                   \
    __attribute__((format(printf, format_index, first_argument)))

/* snprintf with a decimal point in any locale. Returns the length written, after any cut. */
size_t vsi_format(char *buffer, size_t size, const char *format, ...) VSI_PRINTF(3, 4);
size_t vsi_format_list(char *buffer, size_t size, const char *format, va_list arguments)
    VSI_PRINTF(3, 0);

/* The length of the valid UTF-8 character at the start of NUL-terminated `text`, or 0. */
size_t vsi_utf8_length(const char *text);

/* Replaces control characters and broken UTF-8 by '?', so that users' text stays text. */
void vsi_make_printable(char *text);

#endif
