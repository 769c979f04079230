/* Quotes as the fit sees them: bands of total variance that the curve should pass through. */
#ifndef VSI_SMILE_ARBITRAGE_FREE_BANDS_H
#define VSI_SMILE_ARBITRAGE_FREE_BANDS_H

#include "smile/arbitrage_free/quintic.h"

/* Fewer quotes than this say nothing about each other. */
enum {
    VSI_SEVERAL_QUOTES = 7
};

typedef struct vsi_band {
    double k;
    double low, middle, high; /* an absent side is infinite; a bound alone has no middle (NaN) */
    double half_width;        /* the unit that misses are measured in */
    float weight;             /* 1 on average */
    float dispute;            /* the calendar arbitrage that it offers, as a share of its middle */
    bool outvoted;            /* by the other side of that arbitrage */
    bool exact;               /* to be passed through */
    bool suspect;             /* out of line with its neighbours */
} vsi_band;

/* One expiry's bands, one for each point of its smile. */
typedef struct vsi_bands {
    vsi_band *items;
    size_t count, exact_count, trusted_count;
    bool has_singles, outvoted;
    double noise_scatter;               /* the mean square noise of the middles, in half-widths */
    double deviation;                   /* the root of w near the money */
    double least_middle, low_k, high_k; /* of the trusted bands */
} vsi_bands;

static inline bool vsi_band_is_trusted(const vsi_band *band)
{
    return band->middle > 0.0 && !band->suspect;
}

/* The three arrays have room for the points of the smile; the last two are scratch. */
vsi_bands vsi_bands_of(const vs_smile *smile, vsi_band *items, size_t *indices, double *scratch);

#endif
