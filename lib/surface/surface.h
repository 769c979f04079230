/* The inside of a surface. */
#ifndef VSI_SURFACE_SURFACE_H
#define VSI_SURFACE_SURFACE_H

#include <volsmile/surface.h>

#include "chain/slice.h"

#include <stdatomic.h>

struct vs_surface {
    char underlying[VSI_NAME_SIZE];
    double quote_time; /* or NaN */
    vs_exercise exercise;
    vsi_exercise_source exercise_source;
    bool calendar;     /* one underlying for all expiries, so total variance must not fall */
    vs_smile **smiles; /* owned; at least one, by strictly ascending time */
    size_t smile_count;
    /* Owned; one for each smile, 0 at first: what at_time.c has found out about the period that
     * ends there. The only thing that a query writes. */
    atomic_int *verdicts;
    vsi_slices slices; /* the live ones match `smiles` in order; empty if not made from a chain */
    vsi_notes notes;
};

/* A surface with room for `capacity` smiles and none yet. */
vs_status vsi_surface_create(size_t capacity, vs_surface **surface);

/* For a surface that was loaded, and so did not come from vsi_surface_create. */
vs_status vsi_surface_allocate_verdicts(vs_surface *surface, size_t capacity);

/* Returns `status`; on failure, after releasing the surface being built and setting it to NULL. */
vs_status vsi_surface_deliver(vs_status status, vs_surface **surface);

#endif
