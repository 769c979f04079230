#include "core/text.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

size_t vsi_format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    /* The switch is for this thread and this call only; the host's locale is never touched. */
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t previous = uselocale(plain);
    const int length = vsnprintf(buffer, size, format, arguments);
    if (plain != (locale_t)0) {
        uselocale(previous);
        freelocale(plain);
    }
    if (length < 0 || size == 0)
        return 0;
    return (size_t)length < size ? (size_t)length : size - 1;
}

size_t vsi_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = vsi_format_list(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

size_t vsi_utf8_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    const unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    /* RFC 3629: the second byte's range rules out overlong forms and surrogates. */
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (bytes[1] < low || bytes[1] > high)
        return 0;
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

void vsi_make_printable(char *text)
{
    while (*text != '\0') {
        const unsigned char lead = (unsigned char)text[0];
        const size_t length = vsi_utf8_length(text);
        const bool control =
            lead < 0x20 || lead == 0x7f || (lead == 0xc2 && (unsigned char)text[1] < 0xa0);
        if (length == 0 || control)
            *text++ = '?';
        else
            text += length;
    }
}
