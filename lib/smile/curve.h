/* What the papers' methods share: each draws volatility against the smile's axis, over a range,
 * and a named rule says what happens beyond it.
 *
 * values: the method's parameters, if any; then atm_vol (the scale of the standardised axis) and
 * the low and high end of the range; then `columns` columns of one length, of which the first two
 * are the quotes' places, strictly ascending, and their volatilities. */
#ifndef VSI_SMILE_CURVE_H
#define VSI_SMILE_CURVE_H

#include "smile/axis.h"

/* Places after the parameters. */
enum {
    VSI_CURVE_ATM_VOL,
    VSI_CURVE_LOW,
    VSI_CURVE_HIGH,
    VSI_CURVE_HEADER
};

/* A view of a smile's values. */
typedef struct vsi_nodes {
    double *header;
    size_t count;
    double *x, *y, *extra; /* `extra` is the third column */
} vsi_nodes;

typedef struct vsi_curve {
    size_t min_quotes;
    size_t columns; /* 0, 2 or 3 */

    /* Optional: fills in the parameters or the third column, and may narrow the range. */
    vs_status (*solve)(vs_smile *smile);

    /* Beyond the range it goes on as one polynomial, of degree 3 at most. */
    vsi_jet (*at)(const vs_smile *smile, double x);

    /* Optional: the ascending places where pieces meet, if they are not the quotes' own. */
    const double *(*knots)(const vs_smile *smile, size_t *count);
} vsi_curve;

static inline vsi_nodes vsi_curve_nodes(const vs_smile *smile)
{
    const size_t columns = smile->method->curve->columns, skip = smile->method->parameter_count;
    const size_t count = columns > 0 ? (smile->value_count - skip - VSI_CURVE_HEADER) / columns : 0;
    double *header = smile->values + skip, *x = header + VSI_CURVE_HEADER;
    return (vsi_nodes){header, count, x, x + count, x + 2 * count};
}

static inline vsi_axis vsi_curve_axis(const vs_smile *smile)
{
    return (vsi_axis){smile->axis, &smile->market,
                      smile->values[smile->method->parameter_count + VSI_CURVE_ATM_VOL]};
}

/* The place of a quote on the smile's axis. */
double vsi_curve_place_of(const vs_smile *smile, const vsi_point *point);

/* The k of a place within the range. */
double vsi_curve_log_moneyness(const vs_smile *smile, double x);

vs_status vsi_curve_fit(vs_smile *smile, const vs_fit_options *options);
vs_status vsi_curve_validate(const vs_smile *smile);
bool vsi_curve_variance(const vs_smile *smile, double k, vsi_variance *variance);
size_t vsi_curve_joins(const vs_smile *smile, size_t capacity, double *joins);
void vsi_curve_wing_slopes(const vs_smile *smile, double *left, double *right);

/* The members of a method's table that are the same for every curve. */
#define VSI_CURVE_HOOKS                                                                            \
    .fit = vsi_curve_fit, .validate = vsi_curve_validate, .variance = vsi_curve_variance,          \
    .joins = vsi_curve_joins, .wing_slopes = vsi_curve_wing_slopes

#endif
