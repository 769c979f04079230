/* The account of a reader's rows. */
#ifndef VSI_IO_READER_DROPS_H
#define VSI_IO_READER_DROPS_H

#include "io/reader/source.h"

/* Consecutive lines that were dropped for one reason. */
typedef struct vsi_drop_run {
    const char *reason;
    uint32_t source, line, count;
} vsi_drop_run;

/* All zeros is the empty account. */
typedef struct vsi_drops {
    size_t rows_read, rows_used, rows_dropped;
    vsi_drop_run *runs;
    size_t run_count, run_capacity;
    vsi_notes details; /* the reasons that quote a cell */

    /* Faults that no chain's note has told of yet. */
    size_t untold;
    vsi_drop_run first_untold;
} vsi_drops;

/* `reason` is in static storage. `detail` replaces it unless it is empty or there are too many. A
 * row that the options did not select is no fault, and has a NULL `detail`. */
vs_status vsi_drops_add(vsi_drops *drops, uint32_t source, uint32_t line, const char *reason,
                        const char *detail);

/* Adds a note on the faults since the last one, if there are any. */
vs_status vsi_drops_tell(vsi_drops *drops, vsi_notes *notes);

vs_status vsi_drops_table(const vsi_drops *drops, const vsi_source *sources, vs_table **table);
void vsi_drops_clear(vsi_drops *drops);

#endif
