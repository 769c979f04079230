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

#endif
