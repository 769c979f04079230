/* How a smile or a surface is fitted. The defaults suit any chain. */
#ifndef VOLSMILE_FIT_OPTIONS_H
#define VOLSMILE_FIT_OPTIONS_H

#include <volsmile/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_fit_options vs_fit_options;

typedef enum vs_method {
    VS_METHOD_NONE = -1,            /* what a NULL handle has */
    VS_METHOD_ARBITRAGE_FREE = 0,   /* the default: a certified spline inside the spreads */
    VS_METHOD_LINEAR = 1,           /* straight between neighbouring strikes */
    VS_METHOD_QUADRATIC = 2,        /* least squares (Shimko) */
    VS_METHOD_BSPLINE = 3,          /* the smoothing cubic B-spline of Duque and Lopes */
    VS_METHOD_CUBIC_SPLINE = 4,     /* natural, through the quotes */
    VS_METHOD_QUADRATIC_SPLINE = 5, /* through the quotes, with a linear first piece (Pihlaja) */
    VS_METHOD_SVI = 6,
    VS_METHOD_SABR = 7,
    VS_METHOD_LOGNORMAL_MIXTURE = 8, /* two lognormals */
    VS_METHOD_INTERPOLATED = 9       /* what a surface gives off its expiries; cannot be fitted */
} vs_method;

/* Moneyness, for strike K, spot S, forward F and time T. */
typedef enum vs_axis {
    VS_AXIS_STRIKE_OVER_FORWARD = 0,         /* K/F, the default */
    VS_AXIS_LOG_MONEYNESS = 1,               /* ln(K/F) */
    VS_AXIS_FORWARD_OVER_STRIKE = 2,         /* F/K (Duque and Lopes) */
    VS_AXIS_STRIKE_OVER_SPOT = 3,            /* K/S */
    VS_AXIS_SPOT_OVER_STRIKE = 4,            /* S/K */
    VS_AXIS_DISCOUNTED_STRIKE_OVER_SPOT = 5, /* K e^(-rT) / S */
    VS_AXIS_STANDARDISED = 6,                /* ln(K/F) / (atm_vol sqrt(T)) (Tompkins) */
    VS_AXIS_STRIKE = 7,                      /* K */
    VS_AXIS_DELTA = 8                        /* the forward delta of a call */
} vs_axis;

/* What the linear, quadratic and spline methods do beyond their quotes. The other methods are
 * defined at every strike. */
typedef enum vs_extrapolation {
    VS_EXTRAPOLATION_FLAT = 0,     /* the default: hold the last volatility (Shimko) */
    VS_EXTRAPOLATION_CONTINUE = 1, /* continue the last piece while it is positive (Pihlaja) */
    VS_EXTRAPOLATION_NONE = 2      /* report VS_ERROR_OUT_OF_RANGE */
} vs_extrapolation;

/* Which of a chain's quotes are fitted. */
typedef enum vs_side {
    VS_SIDE_OUT_OF_THE_MONEY = 0, /* the default; a strike with none usable takes its other quote */
    VS_SIDE_CALLS = 1,
    VS_SIDE_PUTS = 2
} vs_side;

/* Screening that can be switched on. Empty, crossed and out-of-bounds quotes are always dropped,
 * since they give no volatility. */
typedef enum vs_filter {
    VS_FILTER_NO_ACTIVITY = 0,   /* no volume and no open interest */
    VS_FILTER_PARITY = 1,        /* put-call parity broken by more than the spread */
    VS_FILTER_MINIMUM_TICK = 2,  /* a price at the chain's smallest step */
    VS_FILTER_BUTTERFLY = 3,     /* dearer than its two neighbours allow */
    VS_FILTER_IN_THE_MONEY = 4,  /* also where the strike has no other quote */
    VS_FILTER_FEW_STRIKES = 5,   /* an expiry with fewer than five strikes */
    VS_FILTER_EARLY_EXERCISE = 6 /* an American call that it could pay to exercise early */
} vs_filter;

/* A paper's own screening, method, axis and extrapolation. */
typedef enum vs_preset {
    VS_PRESET_DEFAULT = 0,
    VS_PRESET_DUQUE_LOPES = 1,
    VS_PRESET_GARCIA_MACHADO = 2,
    VS_PRESET_TOMPKINS = 3,
    VS_PRESET_PIHLAJA = 4
} vs_preset;

/* Where the forwards of a chain come from, for expiries that do not state one. */
typedef enum vs_forward_source {
    VS_FORWARD_AUTOMATIC = 0, /* spot and rates if given and the quotes agree, or else parity */
    VS_FORWARD_PARITY = 1,    /* put-call parity; an expiry without pairs is skipped */
    VS_FORWARD_SPOT = 2       /* the chain's spot, rate and dividend yield */
} vs_forward_source;

/* The name that the command line and Python use, such as "cubic_spline"; "" if there is none. */
VS_API const char *vs_method_name(vs_method method);
VS_API vs_status vs_method_from_name(const char *name, vs_method *method);

VS_API vs_status vs_fit_options_create(vs_preset preset, vs_fit_options **options);
VS_API void vs_fit_options_free(vs_fit_options *options);

VS_API vs_status vs_fit_options_set_method(vs_fit_options *options, vs_method method);
VS_API vs_status vs_fit_options_set_axis(vs_fit_options *options, vs_axis axis);
VS_API vs_status vs_fit_options_set_extrapolation(vs_fit_options *options,
                                                  vs_extrapolation extrapolation);

/* The exponent that a SABR fit holds fixed, from 0 to 1. The default is 1. */
VS_API vs_status vs_fit_options_set_sabr_beta(vs_fit_options *options, double beta);

/* The rest matter only when a chain is fitted. */
VS_API vs_status vs_fit_options_set_side(vs_fit_options *options, vs_side side);
VS_API vs_status vs_fit_options_set_filter(vs_fit_options *options, vs_filter filter,
                                           int32_t enabled);
VS_API vs_status vs_fit_options_set_forward_source(vs_fit_options *options,
                                                   vs_forward_source source);

#ifdef __cplusplus
}
#endif

#endif
