#include "io/reader/venue.h"

#include "core/date.h"

#include <math.h>

enum {
    MONDAY = 0,
    THURSDAY = 3,
    FRIDAY = 4,
    SATURDAY = 5,
    SUNDAY = 6,
    HOUR = 3600
};

/* Minutes: the winter offset from UTC, and the session on the local clock. */
static const struct {
    int offset, open, close;
} hours[] = {
    [VSI_VENUE_NONE] = {0, 0, 16 * 60},
    [VSI_VENUE_US] = {-300, 9 * 60 + 30, 16 * 60},
    [VSI_VENUE_EUROPE] = {60, 8 * 60, 17 * 60 + 30},
    [VSI_VENUE_UK] = {0, 8 * 60, 16 * 60 + 30},
    [VSI_VENUE_INDIA] = {330, 9 * 60 + 15, 15 * 60 + 30},
    [VSI_VENUE_BRAZIL] = {-180, 10 * 60, 17 * 60},
    [VSI_VENUE_JAPAN] = {540, 8 * 60 + 45, 15 * 60 + 15},
    [VSI_VENUE_CRYPTO] = {0, 0, 8 * 60},
};

static bool never_closes(vsi_venue market)
{
    return market == VSI_VENUE_NONE || market == VSI_VENUE_CRYPTO;
}

/* The first `weekday` on or after a date. */
static int64_t weekday_from(int year, int month, int day, int weekday)
{
    const int64_t start = vsi_date_to_days((vsi_date){year, month, day});
    return start + (weekday - vsi_weekday(start) + 7) % 7;
}

/* Clocks change early on a Sunday, so the day decides. The rules hold from 1976 in the US, and from
 * 1981 in Europe. */
static bool is_summer(vsi_venue market, int32_t day)
{
    const int year = vsi_date_from_days(day).year;
    if (market == VSI_VENUE_US && year >= 2007)
        return day >= weekday_from(year, 3, 8, SUNDAY) && day < weekday_from(year, 11, 1, SUNDAY);
    if (market == VSI_VENUE_US)
        return day >= weekday_from(year, 4, year >= 1987 ? 1 : 24, SUNDAY) &&
               day < weekday_from(year, 10, 25, SUNDAY);
    const bool ends_early = market == VSI_VENUE_EUROPE && year < 1996;
    return (market == VSI_VENUE_EUROPE || market == VSI_VENUE_UK) &&
           day >= weekday_from(year, 3, 25, SUNDAY) &&
           day < (ends_early ? weekday_from(year, 9, 24, SUNDAY)
                             : weekday_from(year, 10, 25, SUNDAY));
}

static double offset_on(vsi_venue market, int32_t day)
{
    return 60.0 * hours[market].offset + (is_summer(market, day) ? HOUR : 0);
}

double vsi_venue_instant(vsi_venue market, int32_t day, double clock)
{
    return day * VSI_SECONDS_PER_DAY + clock - offset_on(market, day);
}

int32_t vsi_venue_day(vsi_venue market, double instant)
{
    const double winter = instant + 60.0 * hours[market].offset;
    const int32_t day = (int32_t)floor(winter / VSI_SECONDS_PER_DAY);
    const bool last_hour = winter + HOUR >= (day + 1) * VSI_SECONDS_PER_DAY;
    return day + (last_hour && is_summer(market, day));
}

/* The Sunday after the Paschal full moon, from the Gregorian epact. */
static int64_t easter(int year)
{
    const int golden = year % 19 + 1, century = year / 100 + 1;
    const int skipped_leap_days = 3 * century / 4 - 12, moon_drift = (8 * century + 5) / 25 - 5;
    int epact = (11 * golden + 20 + moon_drift - skipped_leap_days + 300) % 30;
    epact += epact == 24 || (epact == 25 && golden > 11);
    const int full_moon = 44 - epact < 21 ? 74 - epact : 44 - epact; /* as a day of March */
    return weekday_from(year, 3, full_moon + 1, SUNDAY);
}

/* A holiday on a Saturday is kept on the Friday, and one on a Sunday on the Monday. */
static int64_t observed(int year, int month, int day)
{
    const int64_t date = vsi_date_to_days((vsi_date){year, month, day});
    return date - (vsi_weekday(date) == SATURDAY) + (vsi_weekday(date) == SUNDAY);
}

static bool is_us_holiday(int year, int32_t day)
{
    return day == observed(year, 1, 1) ||
           (year >= 1998 && day == weekday_from(year, 1, 15, MONDAY)) ||
           day == weekday_from(year, 2, 15, MONDAY) || day == weekday_from(year, 5, 25, MONDAY) ||
           (year >= 2022 && day == observed(year, 6, 19)) || day == observed(year, 7, 4) ||
           day == weekday_from(year, 9, 1, MONDAY) || day == weekday_from(year, 11, 22, THURSDAY) ||
           day == observed(year, 12, 25);
}

static bool is_trading_day(vsi_venue market, int32_t day)
{
    if (never_closes(market))
        return true;
    if (vsi_weekday(day) >= SATURDAY)
        return false;
    if (market == VSI_VENUE_INDIA || market == VSI_VENUE_JAPAN)
        return true;
    const vsi_date date = vsi_date_from_days(day);
    const int64_t from_easter = day - easter(date.year);
    if (from_easter == -2)
        return false;
    if (market == VSI_VENUE_US)
        return !is_us_holiday(date.year, day);
    const int month_day = 100 * date.month + date.day;
    return month_day != 101 && month_day != 1225 &&
           (market == VSI_VENUE_BRAZIL || (month_day != 1226 && from_easter != 1));
}

int32_t vsi_venue_trading_day(vsi_venue market, int32_t day)
{
    while (!is_trading_day(market, day))
        day--;
    return day;
}

double vsi_venue_close(vsi_venue market, int32_t day)
{
    const vsi_date date = vsi_date_from_days(day);
    const int month_day = 100 * date.month + date.day;
    const bool half_day =
        market == VSI_VENUE_US &&
        (month_day == 703 || month_day == 1224 || day == weekday_from(date.year, 11, 23, FRIDAY));
    return vsi_venue_instant(market, day, half_day ? 13.0 * HOUR : 60.0 * hours[market].close);
}

double vsi_venue_last_open(vsi_venue market, double instant)
{
    if (never_closes(market))
        return instant;
    int32_t day = vsi_venue_day(market, instant);
    day -= instant < vsi_venue_instant(market, day, 60.0 * hours[market].open);
    return fmin(instant, vsi_venue_close(market, vsi_venue_trading_day(market, day)));
}

double vsi_venue_resolve(vsi_venue market, const vsi_moment *moment)
{
    if (!vsi_moment_is_timed(moment) && !(market == VSI_VENUE_CRYPTO && moment->has_clock))
        return vsi_venue_close(market, moment->day);
    if (moment->zone == VSI_ZONE_LOCAL)
        return vsi_venue_instant(market, moment->day, moment->clock);
    const bool summer = moment->zone == VSI_ZONE_US && is_summer(VSI_VENUE_US, moment->day);
    return moment->day * VSI_SECONDS_PER_DAY + moment->clock - moment->offset - (summer ? HOUR : 0);
}

int32_t vsi_venue_monthly_expiry(vsi_venue market, int32_t day)
{
    const vsi_date date = vsi_date_from_days(day);
    return vsi_venue_trading_day(market, (int32_t)weekday_from(date.year, date.month, 15, FRIDAY));
}
