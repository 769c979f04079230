/* Finding the ranges of k = ln(strike / forward) on which a function of smiles is negative. */
#ifndef VSI_ANALYTICS_SCAN_H
#define VSI_ANALYTICS_SCAN_H

#include "numeric/roots.h"
#include "smile/smile.h"

/* Ascending places. All zeros is the empty grid. */
typedef struct vsi_scan_grid {
    double *k;
    size_t count, capacity;
} vsi_scan_grid;

/* vol sqrt(T) at the money, or failing that anywhere: the width of a smile's features. */
double vsi_scan_scale(const vs_smile *smile);

/* The smile's joins in a new array, to release with vsi_free. */
vs_status vsi_scan_joins(const vs_smile *smile, double **joins, size_t *count);

/* Adds places that suit `smile`: close at the money, wide in the tails, and several between any
 * two joins. Release `grid->k` with vsi_free, also after a failure. */
vs_status vsi_scan_grid_add(vsi_scan_grid *grid, const vs_smile *smile);

typedef struct vsi_fault {
    double low, high;         /* the ends, which are those of the grid if it runs off them */
    bool open_low, open_high; /* whether it does */
    double worst, margin;     /* the least value and its place */
} vsi_fault;

typedef struct vsi_scan {
    const vsi_scan_grid *grid;
    vsi_function margin; /* NaN where there is nothing to check */
    void *context;
    double noise;     /* a value has to be below minus this to count */
    double suspicion; /* a trough on the grid below this is searched for its bottom */
    size_t next;      /* 0 to begin with */
} vsi_scan;

/* The next fault from the left; false if there is none. */
bool vsi_scan_next(vsi_scan *scan, vsi_fault *fault);

#endif
