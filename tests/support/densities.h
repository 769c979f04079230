/* Smiles whose densities are known, all on a forward of 100 with a discount of 0.97. */
#ifndef TESTS_SUPPORT_DENSITIES_H
#define TESTS_SUPPORT_DENSITIES_H

#include "support/quotes.h"

/* A flat smile, quoted from 80 to 125. */
vs_smile *lognormal_smile(double vol, double time);

/* Seven quotes of a one-year skew, from 70 to 130, drawn by `method`. */
vs_smile *quoted_skew(vs_method method, vs_extrapolation extrapolation);

/* Four or five parameters, as the method has. The spot is 99. */
vs_smile *parametric_smile(vs_method method, const double *parameters, double time);

/* Frees the smile, which also shows that a density holds its own copy. */
vs_density *take_density(vs_smile *smile, double step);

/* A moment of the whole distribution, which must exist. */
double whole_moment(const vs_density *density, vs_variable variable, vs_moment moment);

/* Undiscounted. */
double forward_price(const vs_smile *smile, vs_kind kind, double strike);

/* Closed forms that do not use the library. */
double plain_normal_cdf(double x);
double plain_lognormal_pdf(double mean, double deviation, double price);

#endif
