/* Smiles to test with, and checks that hold for every method. */
#ifndef TESTS_SUPPORT_SMILES_H
#define TESTS_SUPPORT_SMILES_H

#include "support/support.h"

typedef struct smile_recipe {
    vs_method method;
    vs_axis axis;
    vs_extrapolation extrapolation;
    double forward, time; /* the discount factor is 0.99, and the spot 0.98 of the forward */
} smile_recipe;

vs_status try_fit(smile_recipe recipe, size_t count, const double *strikes, const double *vols,
                  vs_smile **smile);
vs_smile *fitted_smile(smile_recipe recipe, size_t count, const double *strikes,
                       const double *vols);

/* Discounted at 3% a year, and without a spot. */
vs_smile *smile_of_parameters(vs_method method, const double *parameters, double forward,
                              double time);

/* One volatility at every strike, with a certificate. */
vs_smile *flat_smile(double vol, double forward, double time);

/* Duque and Lopes's B-spline through their Forte quotes, with a forward of 100. */
vs_smile *forte_smile(void);

/* Takes over the smiles. */
vs_surface *surface_of(size_t count, vs_smile **smiles);

double vol_of(const vs_smile *smile, double strike);

double surface_value(const vs_surface *surface, vs_quantity quantity, double strike, double time);

/* The slope and curvature of total variance agree with differences over `step` in ln(K/F). */
void assert_derivatives(const vs_smile *smile, double k, double step, double tolerance);

#endif
