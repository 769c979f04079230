/* Two ways to make new smiles from ones that are free of arbitrage, and stay so.
 *
 * Each gives the variance at k, and its derivative in the amount unless `growth` is NULL. */
#ifndef VSI_SMILE_BLEND_H
#define VSI_SMILE_BLEND_H

#include "smile/smile.h"

/* From `first` at a share of 0 to `second` at 1. Where the second's prices are at least the
 * first's at every k, prices rise with the share. */
bool vsi_blend_quantiles(const vs_smile *first, const vs_smile *second, double share, double k,
                         vsi_variance *variance, double *growth);

/* Prices rise with `extra`, which is above 0 and adds to vol sqrt(T) exactly on a flat smile. */
bool vsi_widen(const vs_smile *smile, double extra, double k, vsi_variance *variance,
               double *growth);

#endif
