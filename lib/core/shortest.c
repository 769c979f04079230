#include "core/shortest.h"

#include "core/text.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 wide;

/* digits * 10^exponent */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* Rounds to 15, 16 and then 17 digits in exact integers, and keeps the first that lies within
 * half a unit in the last place. For 1e-9 <= value < 1e13, where 128 bits hold the products. */
static decimal shorten_exactly(double value)
{
    int binary_exponent;
    const uint64_t mantissa = (uint64_t)(frexp(value, &binary_exponent) * 0x1p53);
    int places = DBL_DIG - 2 - (int)floor((binary_exponent - 1) * 0.30102999566398120);
    uint64_t five_power = 1;
    for (int i = 0; i < places; i++)
        five_power *= 5;
    for (;; places++, five_power *= 5) {
        const wide scaled = (wide)mantissa * five_power;
        const int shift = DBL_MANT_DIG - binary_exponent - places;
        const wide digits = (scaled + ((wide)1 << (shift - 1))) >> shift;
        const wide rounded = digits << shift;
        /* Below a power of two the neighbouring double is half as far away. */
        const unsigned parts_below = mantissa == UINT64_C(1) << 52 ? 4 : 2;
        const wide miss =
            rounded >= scaled ? 2 * (rounded - scaled) : parts_below * (scaled - rounded);
        if (miss < five_power)
            return (decimal){(uint64_t)digits, -places};
    }
}

/* The same for any magnitude. strtod sees no decimal point, so the locale plays no part. */
static decimal shorten_by_trial(double value)
{
    for (int places = value < DBL_MIN ? 1 : DBL_DIG - 1;; places++) {
        char text[VSI_SHORTEST_SIZE];
        vsi_format(text, sizeof text, "%.*e", places, value);
        text[1] = text[0];
        char *end;
        decimal result = {.digits = strtoull(text + 1, &end, 10)};
        result.exponent = (int)strtol(end + 1, NULL, 10) - places;
        vsi_format(text, sizeof text, "%llue%d", (unsigned long long)result.digits,
                   result.exponent);
        if (places == DBL_DECIMAL_DIG - 1 || strtod(text, NULL) == value)
            return result;
    }
}

static char *write_positional(char *out, const char *digits, int count, int point)
{
    for (int i = point > 0 ? 0 : point - 1; i < count || i < point; i++) {
        if (i == point)
            *out++ = '.';
        *out++ = (char)(i >= 0 && i < count ? digits[i] : '0');
    }
    *out = '\0';
    return out;
}

size_t vsi_format_shortest(double value, char text[VSI_SHORTEST_SIZE])
{
    char *out = text;
    if (value < 0.0)
        *out++ = '-';
    value = fabs(value);
    if (value == 0.0)
        return (size_t)(write_positional(out, "0", 1, 1) - text);
    decimal number =
        value >= 1e-9 && value < 1e13 ? shorten_exactly(value) : shorten_by_trial(value);
    for (; number.digits % 10 == 0; number.digits /= 10)
        number.exponent++;
    char buffer[20];
    char *digits = buffer + sizeof buffer;
    for (; number.digits > 0; number.digits /= 10)
        *--digits = (char)('0' + number.digits % 10);
    const int count = (int)(buffer + sizeof buffer - digits);
    const int point = count + number.exponent;
    const bool scientific = point < -4 || point > 16;
    const size_t length =
        (size_t)(write_positional(out, digits, count, scientific ? 1 : point) - text);
    if (!scientific)
        return length;
    return length + vsi_format(text + length, VSI_SHORTEST_SIZE - length, "e%d", point - 1);
}
