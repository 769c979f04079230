/* The inside of a reader. reader.c holds its sources, and stream.c reads them.
 *
 * A chain can be handed out only when no later row belongs to it. So as soon as a second chain
 * appears, a scout reads just the keys of all rows and records where each chain ends. */
#ifndef VSI_IO_READER_READER_H
#define VSI_IO_READER_READER_H

#include "io/reader/groups.h"

/* A place in the sources. */
typedef struct vsi_cursor {
    size_t source;
    bool is_open;
    uint64_t rows;
    vsi_records records;
    vsi_row row;
} vsi_cursor;

struct vs_reader {
    vs_read_options options;
    vsi_product wanted; /* the underlying option, as a row would name it */
    vsi_source *sources;
    size_t source_count, source_capacity;

    vsi_cursor cursor, scout;
    bool started, scouted;
    bool date_selects; /* the sources hold several days or snapshots */
    vsi_groups groups;
    size_t groups_flushed;
    vsi_batch *spare;
    size_t faults_in_a_row;
    vsi_drops drops;

    /* Chains that are ready. The last one made waits for the next, or for the end, so that it can
     * tell of the rows dropped after it. */
    vs_chain **ready;
    size_t ready_count, ready_capacity, ready_taken, chains_made;

    vs_status failure;
    char message[1024];
};

/* Reads on until a chain is ready or the sources end. */
vs_status vsi_reader_advance(vs_reader *reader);

/* Puts the source's name before the last error. */
vs_status vsi_blame_source(const vsi_source *source, vs_status status);

#endif
