/* Dates and times as files spell them. */
#ifndef VSI_IO_READER_MOMENT_H
#define VSI_IO_READER_MOMENT_H

#include "io/reader/cell.h"

typedef enum vsi_date_order {
    VSI_ORDER_UNKNOWN = 0,
    VSI_ORDER_DMY = 1,
    VSI_ORDER_MDY = 2,
    VSI_ORDER_YMD = 3
} vsi_date_order;

typedef enum vsi_zone {
    VSI_ZONE_LOCAL = 0, /* none is written: the exchange's own */
    VSI_ZONE_FIXED = 1,
    VSI_ZONE_US = 2 /* such as "ET": `offset` is the winter's, and daylight saving applies */
} vsi_zone;

/* All zeros is no moment at all. */
typedef struct vsi_moment {
    double clock;   /* seconds since midnight, as written */
    int32_t day;    /* since 1970-01-01, as written; the 1st if only a month is */
    int32_t offset; /* seconds east of UTC */
    vsi_zone zone;
    bool has_day, has_clock, month_only;
    bool needs_order;   /* day and month are both numbers, before the year */
    bool dotted;        /* as 31.01.2024, which nobody writes month first */
    bool names_us_zone; /* as "CST" */
} vsi_moment;

/* Reads the moment that folded `text` starts with, and returns its length, or 0. */
size_t vsi_moment_prefix(const char *text, vsi_date_order order, vsi_moment *moment);

/* Reads a whole cell, which may also be an epoch, a spreadsheet serial or a time of day alone. */
vsi_reading vsi_cell_moment(vsi_cell cell, vsi_date_order order, vsi_moment *moment);

/* Midnight is how programs write a date without a time. */
static inline bool vsi_moment_is_timed(const vsi_moment *moment)
{
    return moment->has_clock && moment->clock != 0.0;
}

enum {
    VSI_DAY_SIZE = 24
};

/* Writes "2024-01-31" and returns `text`. */
const char *vsi_format_day(int32_t day, char text[VSI_DAY_SIZE]);

#endif
