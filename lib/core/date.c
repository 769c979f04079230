#include "core/date.h"

#include <math.h>

/* Years are counted from March, which puts the leap day last and makes the months regular. */
enum {
    DAYS_PER_ERA = 146097, /* 400 years */
    EPOCH_FROM_MARCH_OF_YEAR_0 = 719468
};

static int64_t floor_divide(int64_t value, int64_t divisor)
{
    return value / divisor - (value % divisor < 0);
}

static int64_t days_before_year(int64_t year)
{
    return 365 * year + floor_divide(year, 4) - floor_divide(year, 100) + floor_divide(year, 400);
}

bool vsi_date_is_valid(vsi_date date)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (date.year < 1 || date.year > 9999 || date.month < 1 || date.month > 12 || date.day < 1)
        return false;
    const bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    return date.day <= lengths[date.month - 1] + (leap && date.month == 2);
}

int64_t vsi_date_to_days(vsi_date date)
{
    const int64_t month = date.month > 2 ? date.month - 3 : date.month + 9;
    return days_before_year(date.year - (date.month <= 2)) + (153 * month + 2) / 5 + date.day - 1 -
           EPOCH_FROM_MARCH_OF_YEAR_0;
}

vsi_date vsi_date_from_days(int64_t days)
{
    const int64_t count = days + EPOCH_FROM_MARCH_OF_YEAR_0;
    int64_t year = floor_divide(400 * count, DAYS_PER_ERA) + 1;
    while (days_before_year(year) > count)
        year--;
    const int day = (int)(count - days_before_year(year));
    const int month = (5 * day + 2) / 153;
    return (vsi_date){.year = (int)year + (month >= 10),
                      .month = month < 10 ? month + 3 : month - 9,
                      .day = day - (153 * month + 2) / 5 + 1};
}

int vsi_weekday(int64_t days)
{
    return (int)((days % 7 + 10) % 7);
}

static char *put_digits(char *text, int value, int width, char after)
{
    for (int i = width; i-- > 0; value /= 10)
        text[i] = (char)('0' + value % 10);
    text[width] = after;
    return text + width + 1;
}

void vsi_format_instant(double instant, char text[VSI_INSTANT_SIZE])
{
    const double first = -62135596800.0, last = 253402300799.0;
    const double rounded = round(instant);
    text[0] = '\0';
    if (!(rounded >= first && rounded <= last))
        return;
    const int64_t days = floor_divide((int64_t)rounded, 86400);
    const int seconds = (int)((int64_t)rounded - days * 86400);
    const vsi_date date = vsi_date_from_days(days);
    text = put_digits(text, date.year, 4, '-');
    text = put_digits(text, date.month, 2, '-');
    text = put_digits(text, date.day, 2, 'T');
    text = put_digits(text, seconds / 3600, 2, ':');
    text = put_digits(text, seconds / 60 % 60, 2, ':');
    text = put_digits(text, seconds % 60, 2, 'Z');
    *text = '\0';
}
