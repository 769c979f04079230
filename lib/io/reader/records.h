/* Delimited text or a table, row by row, as cells. */
#ifndef VSI_IO_READER_RECORDS_H
#define VSI_IO_READER_RECORDS_H

#include <volsmile/table.h>

#include "io/reader/cell.h"
#include "io/reader/input.h"

/* Where rows come from: a table if there is one, else bytes if there are any, else a file. */
typedef struct vsi_medium {
    char *name; /* the path of a file */
    uint8_t *bytes;
    size_t size;
    vs_table *table;
} vsi_medium;

typedef struct vsi_records {
    /* The current row, valid until the next call. A `count` of 0 is the end. */
    vsi_cell *cells;
    size_t count;
    uint32_t line;

    char delimiter; /* a space stands for any run of blanks */
    const vsi_medium *origin;
    const char *encoding;
    vsi_input *input;
    char *text;
    size_t capacity, position, end;
    uint64_t lines_done;
    bool at_end, holds_start;
} vsi_records;

/* `origin` and `encoding` are borrowed. Close the records even after a failure. */
vs_status vsi_records_open(vsi_records *records, const vsi_medium *origin, const char *encoding);
void vsi_records_close(vsi_records *records);

/* Moves to the next row that is not blank. */
vs_status vsi_records_next(vsi_records *records);

/* Goes back, so that the next row is the first after `line`. */
vs_status vsi_records_restart(vsi_records *records, char delimiter, uint32_t line);

#endif
