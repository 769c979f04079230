/* The inside of a sheet of FX quotes. */
#ifndef VSI_SURFACE_FX_QUOTES_H
#define VSI_SURFACE_FX_QUOTES_H

#include <volsmile/fx.h>

#include "analytics/delta.h"
#include "smile/smile.h"

enum {
    VSI_MAX_FX_DELTAS = 8
};

typedef struct vsi_fx_wing {
    double delta, risk_reversal, butterfly;
} vsi_fx_wing;

typedef struct vsi_fx_tenor {
    vsi_market market;
    vs_atm_convention atm;
    vs_delta_convention convention;
    double atm_vol;
    size_t count;
    vsi_fx_wing wings[VSI_MAX_FX_DELTAS]; /* from the money outwards */
} vsi_fx_tenor;

struct vs_fx_quotes {
    double spot;
    vs_butterfly_convention butterfly_convention;
    vsi_fx_tenor *tenors; /* by strictly ascending time */
    size_t count, capacity;
};

static inline bool vsi_method_interpolates(vs_method method)
{
    return method == VS_METHOD_ARBITRAGE_FREE || method == VS_METHOD_LINEAR ||
           method == VS_METHOD_CUBIC_SPLINE || method == VS_METHOD_QUADRATIC_SPLINE;
}

static inline vs_status vsi_fx_quoted_strangle(const vsi_fx_tenor *tenor, size_t wing,
                                               vsi_strangle *strangle)
{
    return vsi_strangle_at(&tenor->market, tenor->convention, tenor->wings[wing].delta,
                           tenor->atm_vol + tenor->wings[wing].butterfly, strangle);
}

/* Smile butterflies near those that meet the tenor's market strangles, one for each wing. */
vs_status vsi_fx_guess_butterflies(const vsi_fx_tenor *tenor, double *butterflies);

/* The most, in volatility, by which a smile misses a quote of its tenor with market strangles. */
vs_status vsi_fx_strangle_sheet_miss(size_t count, const vsi_fx_tenor *tenors,
                                     vs_smile *const *smiles, double *miss);

/* A missed quote fails a method that interpolates. For the others it is a note on the surface,
 * unless the miss is wild. */
vs_status vsi_fx_check_repricing(const vs_fx_quotes *quotes, vs_method method, vs_surface *surface);

/* Puts the tenor's time before the message of a failure. */
vs_status vsi_fx_blame_tenor(vs_status status, const vsi_fx_tenor *tenor);

#endif
