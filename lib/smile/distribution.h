/* Between implied variance and the distribution that it describes. Everything is a logarithm, so
 * that it holds far beyond where prices underflow. Prices are undiscounted, for a forward of 1. */
#ifndef VSI_SMILE_DISTRIBUTION_H
#define VSI_SMILE_DISTRIBUTION_H

#include "pricing/normal.h"
#include "smile/smile.h"

/* At one k, of the option that is out of the money there. */
typedef struct vsi_log_reading {
    double price;
    double tail;    /* the probability that it ends in the money */
    double density; /* of ln(S/F) */
} vsi_log_reading;

static inline vs_kind vsi_kind_out_of_the_money(double k)
{
    return k >= 0.0 ? VS_CALL : VS_PUT;
}

static inline double vsi_log_normal_pdf(double x)
{
    return -0.5 * x * x - VSI_LOG_SQRT_TWO_PI;
}

/* ln(e^a + e^b). */
double vsi_log_add(double a, double b);

/* Black's price at the deviation s = vol sqrt(T), in or out of the money. */
double vsi_log_price(vs_kind kind, double k, double s);

/* ln(N(d) - N'(d) tilt): a digital option, with what the smile's slope takes off it. */
double vsi_log_digital(double d, double tilt);

/* False where no volatility gives the price. */
bool vsi_variance_from_reading(double k, vsi_log_reading reading, vsi_variance *variance);

#endif
