/* The American put without units: its strike and its time to expiry are 1.
 *
 * Every call is such a put, with spot and strike swapped and rate and yield swapped (McDonald and
 * Schroder). Spots and exercise boundaries are logarithms. */
#ifndef VSI_PRICING_AMERICAN_PUT_H
#define VSI_PRICING_AMERICAN_PUT_H

#include <stdbool.h>

typedef struct vsi_put {
    double rate, yield; /* each times the time to expiry */
    double deviation;   /* vol sqrt(time) */
} vsi_put;

/* What early exercise adds to the European put, as a function p of the log spot. */
typedef struct vsi_premium {
    double value;
    double slope;     /* p' */
    double convexity; /* p'' - p' */
    bool exercised;   /* the spot lies in the exercise region, and the rest is not set */
} vsi_premium;

/* The drift of the log spot. */
static inline double vsi_put_drift(const vsi_put *put)
{
    return put->rate - put->yield - 0.5 * put->deviation * put->deviation;
}

/* With yield < rate < 0 the put is exercised between two boundaries (Battauz, De Donno and
 * Sbuelz). This and all below are for a put that may be exercised early. */
static inline bool vsi_put_has_two_boundaries(const vsi_put *put)
{
    return put->rate < 0.0;
}

/* The negative x for which spot^x solves the pricing equation with `decay` in place of the
 * discount rate; the lower if there are two. NaN or 0 if there is none. */
double vsi_put_exponent(const vsi_put *put, double decay);

/* The upper boundary just before expiry. */
double vsi_put_expiry_boundary(const vsi_put *put);

/* Estimates how far the upper boundary lies below `start`, its place at expiry, at the square root
 * of the time to expiry; mostly within 0.2 deviations. It tends to `limit`, which may be infinite.
 */
double vsi_put_estimate_depth(const vsi_put *put, double start, double limit, double root_time);

/* How far below `start` the perpetual put's upper boundary lies; infinite if it has none. */
double vsi_put_perpetual_depth(const vsi_put *put, double start);

/* Barone-Adesi and Whaley (1987), for one boundary. The premium goes as spot^exponent. `boundary`
 * receives the critical spot, and is the start of the search unless it is NaN. */
vsi_premium vsi_baw_premium(const vsi_put *put, double exponent, double log_spot, double *boundary);

#endif
