/* Values one option at a time with BAW, the tree or the accurate model. It keeps the last exercise
 * boundary, which speeds up the next valuation of the same option. */
#ifndef VSI_PRICING_AMERICAN_VALUER_H
#define VSI_PRICING_AMERICAN_VALUER_H

#include "pricing/american/kernel/kernel.h"
#include "pricing/american/tree.h"
#include "pricing/pricer.h"

/* Below this vol sqrt(time) the spot's path counts as certain. */
#define VSI_CERTAIN_DEVIATION 1e-10

/* Above this every price has reached its limit. */
#define VSI_MAX_DEVIATION 1e9

/* How a value was found. Its derivatives, or even the value, jump from one regime to the next. */
typedef enum vsi_regime {
    VSI_REGIME_EXERCISED,
    VSI_REGIME_EUROPEAN,
    VSI_REGIME_BAW,
    VSI_REGIME_ONE_BOUNDARY,
    VSI_REGIME_TWO_BOUNDARIES,
    VSI_REGIME_TREE /* exercised or not: its bumps are too wide for a one-sided difference */
} vsi_regime;

typedef struct vsi_valuer {
    vs_model model;
    bool american;
    size_t steps;
    double *workspace; /* the tree's, with room for a tenth more steps */
    const vsi_schemes *schemes;
    vsi_option option; /* valid by vsi_option_check */
    /* For Greeks: the scheme that all bumps share, solved to rounding. Otherwise NULL. */
    const vsi_scheme *fixed_scheme;
    bool at_ex_dates;     /* for Greeks: the tree exercises there too */
    double critical_spot; /* BAW's last */
    vsi_region region;
    vsi_regime regime; /* of the last vsi_valuer_excess */
} vsi_valuer;

vs_status vsi_valuer_open(vsi_valuer *valuer, const vs_pricer *pricer);
void vsi_valuer_close(vsi_valuer *valuer);

/* Forgets the last option, so that no result depends on its place in an array. */
void vsi_valuer_set_option(vsi_valuer *valuer, const vsi_option *option);

vsi_put vsi_option_as_put(const vsi_option *option, double vol);

/* The level of scheme that prices the option to about 5e-7 of its strike. */
size_t vsi_option_scheme_level(const vsi_option *option, const vsi_put *put);

/* True if the option has no time value for a model to find. */
bool vsi_option_is_certain(const vsi_option *option, double vol);

/* What the model adds to the European option, whose price, delta and gamma are in `european`. For
 * an option that is not certain. */
vsi_valuation vsi_valuer_excess(vsi_valuer *valuer, double vol, const double *european);

/* The value at a volatility of 0. */
double vsi_valuer_floor(const vsi_valuer *valuer);

/* Up to VSI_GROUP_SIZE options of one pricer go through the vector kernels together. A result is
 * the same in any group, and is set only where its status is VS_OK. */
void vsi_group_price(size_t count, vsi_valuer *const *valuers, const double *vols, double *prices,
                     vs_status *statuses);
void vsi_group_implied_vol(size_t count, vsi_valuer *const *valuers, const double *prices,
                           double *vols, vs_status *statuses);

/* The European options' first `greek_count` Greeks, laid out as in black.h; with a `greek_count` of
 * 0, their implied volatilities. NaN where there is none. */
void vsi_group_european(size_t count, vsi_valuer *const *valuers, const double *given,
                        size_t greek_count, double *results);

vs_status vsi_valuer_price(vsi_valuer *valuer, double vol, double *price);
vs_status vsi_valuer_implied_vol(vsi_valuer *valuer, double price, double *vol);
vs_status vsi_valuer_greeks(vsi_valuer *valuer, double vol, size_t greek_count, double *greeks);

#endif
