/* The table of each method. methods.c lists them. */
#ifndef VSI_SMILE_METHODS_H
#define VSI_SMILE_METHODS_H

#include "smile/smile.h"

extern const vsi_smile_method vsi_arbitrage_free_method;
extern const vsi_smile_method vsi_linear_method;
extern const vsi_smile_method vsi_quadratic_method;
extern const vsi_smile_method vsi_bspline_method;
extern const vsi_smile_method vsi_cubic_spline_method;
extern const vsi_smile_method vsi_quadratic_spline_method;
extern const vsi_smile_method vsi_svi_method;
extern const vsi_smile_method vsi_sabr_method;
extern const vsi_smile_method vsi_lognormal_mixture_method;
extern const vsi_smile_method vsi_interpolated_method;

#endif
