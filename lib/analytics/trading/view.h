/* The inside of a view, and the payoff of one leg. */
#ifndef VSI_ANALYTICS_TRADING_VIEW_H
#define VSI_ANALYTICS_TRADING_VIEW_H

#include <volsmile/trading.h>

#include "analytics/density.h"

typedef struct vsi_view_point {
    double price, density;
} vsi_view_point;

typedef struct vsi_view_part {
    double weight, mean, deviation;
} vsi_view_part;

/* One of the two lists is NULL. */
struct vs_view {
    size_t count;
    vsi_view_point *points; /* by strictly ascending price, with a mass of 1 */
    vsi_view_part *parts;   /* with weights that add up to 1 */
};

double vsi_view_pdf(const vs_view *view, double price);

/* The probability of ending above the strike (a call) or at or below it (a put), and the expected
 * price on that event. */
vsi_weight vsi_view_tail(const vs_view *view, vs_kind kind, double strike);

/* Prices that hold all of the view but about the probability `tail` at each end. */
void vsi_view_span(const vs_view *view, double tail, double *lowest, double *highest);

vs_status vsi_check_legs(size_t count, const int32_t *instruments, const double *strikes);

double vsi_leg_payoff(int32_t instrument, double strike, double price);

#endif
