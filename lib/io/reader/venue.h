/* Exchanges' clocks and calendars, and what is known of the products that trade on them. */
#ifndef VSI_IO_READER_VENUE_H
#define VSI_IO_READER_VENUE_H

#include "chain/chain.h"
#include "io/reader/moment.h"

typedef enum vsi_venue {
    VSI_VENUE_NONE = 0, /* UTC, every day, closing at 16:00 */
    VSI_VENUE_US,
    VSI_VENUE_EUROPE,
    VSI_VENUE_UK,
    VSI_VENUE_INDIA,
    VSI_VENUE_BRAZIL,
    VSI_VENUE_JAPAN,
    VSI_VENUE_CRYPTO
} vsi_venue;

/* In the order of vsi_venue, from VSI_VENUE_US. */
#define VSI_VENUE_NAMES "us europe uk india brazil japan crypto"

/* The instant at `clock` seconds after the market's midnight. */
double vsi_venue_instant(vsi_venue market, int32_t day, double clock);
int32_t vsi_venue_day(vsi_venue market, double instant);

/* `day`, or else the last trading day before it. */
int32_t vsi_venue_trading_day(vsi_venue market, int32_t day);
double vsi_venue_close(vsi_venue market, int32_t day);

/* `instant` during a session, and otherwise the last close before it. */
double vsi_venue_last_open(vsi_venue market, double instant);

/* The instant that a moment with a day names; the close if it has no time. */
double vsi_venue_resolve(vsi_venue market, const vsi_moment *moment);

/* The third Friday of the month that holds `day`, or the trading day before it. */
int32_t vsi_venue_monthly_expiry(vsi_venue market, int32_t day);

typedef struct vsi_product {
    char name[VSI_NAME_SIZE];
    char root[VSI_NAME_SIZE]; /* as written, in capitals and without a contract month */
    vsi_venue market;
    bool market_is_known; /* and not merely the likeliest */
    bool is_known;
    bool futures;
    vs_exercise exercise;
} vsi_product;

/* What a root or an underlying's name stands for: "^spx" and "SPXW" are SPX, and "CLZ25" is CL.
 * `hint` is the market that the file points to. */
void vsi_product_find(const char *name, vsi_venue hint, vsi_product *product);

/* The underlying that a lower-case word of a file's name or title surely stands for, or NULL. */
const char *vsi_product_named_by(const char *word);

/* Turns an index's name into the root of its afternoon series, if it has one: SPX into SPXW. */
void vsi_product_make_weekly(char name[VSI_NAME_SIZE]);

/* The time of day at which `root` expires on `day`, in seconds; NaN for the close. */
double vsi_product_expiry_clock(const vsi_product *product, const char *root, int32_t day);

#endif
