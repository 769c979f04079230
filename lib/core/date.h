/* The Gregorian calendar in UTC, without the C library and its time zone. */
#ifndef VSI_CORE_DATE_H
#define VSI_CORE_DATE_H

#include <stdbool.h>
#include <stdint.h>

#define VSI_SECONDS_PER_DAY 86400.0
#define VSI_DAYS_PER_YEAR 365.0
#define VSI_SECONDS_PER_YEAR (VSI_DAYS_PER_YEAR * VSI_SECONDS_PER_DAY)

typedef struct vsi_date {
    int year, month, day;
} vsi_date;

/* True for a real day of the years 1 to 9999. */
bool vsi_date_is_valid(vsi_date date);

/* Days since 1970-01-01, and back. */
int64_t vsi_date_to_days(vsi_date date);
vsi_date vsi_date_from_days(int64_t days);

/* 0 for Monday to 6 for Sunday. */
int vsi_weekday(int64_t days);

enum {
    VSI_INSTANT_SIZE = 24
};

/* "2022-06-10T20:00:00Z", to the nearest second; "" for NaN or outside the years 1 to 9999. */
void vsi_format_instant(double instant, char text[VSI_INSTANT_SIZE]);

#endif
