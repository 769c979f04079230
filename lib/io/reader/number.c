/* Numbers as people and programs write them, in any locale. */
#include "io/reader/cell.h"

#include <math.h>

enum {
    EXACT_POWERS = 22, /* of ten, in a double */
    EXACT_DIGITS = 15,
    MAX_DIGITS = 18
};

static const double powers_of_ten[EXACT_POWERS + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* digits x 10^exponent. The remainder of the division restores what a double drops of `digits`. */
static double scale(int64_t digits, int exponent)
{
    if (digits == 0)
        return 0.0;
    if (exponent > 0 || exponent < -EXACT_POWERS)
        return (double)((long double)digits * powl(10.0L, exponent));
    const double high = (double)digits, power = powers_of_ten[-exponent];
    const double quotient = high / power, low = (double)(digits - (int64_t)high);
    return low == 0.0 ? quotient : quotient + (fma(-quotient, power, high) + low) / power;
}

/* Digits with at most one mark, which is nearly every cell of a real file. */
static inline bool read_plain(vsi_cell cell, char mark, double *value)
{
    if (cell.length > MAX_DIGITS + 1)
        return false;
    uint64_t digits = 0;
    uint32_t at = 0, decimals = 0;
    for (; at < cell.length && vsi_is_digit(cell.text[at]); at++)
        digits = 10 * digits + (uint64_t)(cell.text[at] - '0');
    if (at == 0 || at > MAX_DIGITS)
        return false;
    if (at < cell.length && cell.text[at] == mark)
        for (at++; at < cell.length && vsi_is_digit(cell.text[at]); at++, decimals++)
            digits = 10 * digits + (uint64_t)(cell.text[at] - '0');
    if (at < cell.length)
        return false;
    *value = at <= EXACT_DIGITS ? (double)(int64_t)digits / powers_of_ten[decimals]
                                : scale((int64_t)digits, -(int)decimals);
    return true;
}

typedef struct decimal {
    int64_t digits;
    int exponent, significant;
} decimal;

static size_t take_digits(const char **text, decimal *number, bool fraction)
{
    size_t count = 0;
    for (; vsi_is_digit(**text); ++*text, count++) {
        if (number->significant < MAX_DIGITS) {
            number->digits = 10 * number->digits + (**text - '0');
            number->significant += number->digits > 0;
            number->exponent -= fraction;
        } else {
            number->exponent += !fraction;
        }
    }
    return count;
}

/* The groups after the first: threes, or in India twos before a last three. */
static bool take_groups(const char **text, char mark, decimal *number)
{
    const char separator = **text;
    const bool groups =
        separator == (mark == '.' ? ',' : '.') || separator == ' ' || separator == '\'';
    size_t count = 3;
    while (groups && **text == separator && vsi_is_digit((*text)[1])) {
        ++*text;
        count = take_digits(text, number, false);
        if (count != 2 && count != 3)
            return false;
    }
    return count == 3;
}

static void take_exponent(const char **text, decimal *number)
{
    if (**text != 'e')
        return;
    const char sign = (*text)[1];
    const char *at = *text + 1 + (sign == '-' || sign == '+');
    int exponent = 0;
    for (; vsi_is_digit(*at); *text = ++at)
        exponent = exponent < 400 ? 10 * exponent + (*at - '0') : exponent;
    number->exponent += sign == '-' ? -exponent : exponent;
}

static bool take_unsigned(const char **text, char mark, double *value)
{
    decimal number = {0};
    const bool leading_zero = **text == '0';
    size_t count = take_digits(text, &number, false);
    if (count >= 1 && count <= 3 && !leading_zero && !take_groups(text, mark, &number))
        return false;
    if (**text == mark) {
        ++*text;
        count += take_digits(text, &number, true);
    }
    take_exponent(text, &number);
    *value = scale(number.digits, number.exponent);
    return count > 0 && isfinite(*value);
}

static bool take_text(const char **text, const char *word)
{
    const size_t length = strlen(word);
    if (strncmp(*text, word, length) != 0)
        return false;
    for (*text += length; **text == ' ';)
        ++*text;
    return true;
}

/* Folding has turned every currency sign into '$'. */
static void skip_currency(const char **text)
{
    static const char *const names[] = {"$",   "us$", "r$",  "usd", "eur",
                                        "gbp", "inr", "jpy", "chf", "brl"};
    for (size_t i = 0; i < sizeof names / sizeof *names && !vsi_is_digit(**text); i++)
        if (take_text(text, names[i]))
            return;
}

static vsi_reading read_dressed(const char *text, char mark, double *value)
{
    const bool bracketed = take_text(&text, "(");
    bool negative = take_text(&text, "-");
    if (!negative)
        take_text(&text, "+");
    skip_currency(&text);
    negative = negative || take_text(&text, "-");
    if (!take_unsigned(&text, mark, value))
        return VSI_READ_BAD;
    bool percent = false;
    take_text(&text, "");
    if (*text != '\0') {
        percent = take_text(&text, "%");
        skip_currency(&text);
        take_text(&text, "s"); /* marks a settlement price */
        negative = negative || take_text(&text, "-");
    }
    if (bracketed != take_text(&text, ")") || *text != '\0')
        return VSI_READ_BAD;
    if (negative || bracketed)
        *value = 0.0 - *value;
    return percent ? VSI_READ_PERCENT : VSI_READ_OK;
}

static vsi_reading read_unusual(vsi_cell cell, char mark, double *value)
{
    char text[VSI_WORD_SIZE];
    const bool whole = vsi_cell_fold(cell, text, sizeof text) < sizeof text - 4;
    const vsi_reading reading = whole ? read_dressed(text, mark, value) : VSI_READ_BAD;
    if (reading != VSI_READ_BAD)
        return reading;
    *value = NAN;
    return vsi_cell_is_missing(cell) ? VSI_READ_MISSING : VSI_READ_BAD;
}

/* Not inlined, so that the common case needs no stack frame. */
__attribute__((noinline)) static vsi_reading read_other(vsi_cell cell, char mark, double *value)
{
    *value = NAN;
    if (cell.form != VSI_CELL_TEXT) {
        if (cell.form == VSI_CELL_INSTANT || !isfinite(vsi_cell_double(cell)))
            return VSI_READ_BAD;
        *value = vsi_cell_double(cell);
        return VSI_READ_OK;
    }
    cell = vsi_cell_trim(cell);
    if (cell.length == 0)
        return VSI_READ_MISSING;
    return read_plain(cell, mark, value) ? VSI_READ_OK : read_unusual(cell, mark, value);
}

vsi_reading vsi_cell_number(vsi_cell cell, char mark, double *value)
{
    if (cell.form == VSI_CELL_TEXT && read_plain(cell, mark, value))
        return VSI_READ_OK;
    return read_other(cell, mark, value);
}

vsi_reading vsi_cell_any_number(vsi_cell cell, double *value)
{
    const vsi_reading reading = vsi_cell_number(cell, '.', value);
    return reading == VSI_READ_BAD ? vsi_cell_number(cell, ',', value) : reading;
}
