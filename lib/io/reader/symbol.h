/* Contract symbols, and the words for call and put. */
#ifndef VSI_IO_READER_SYMBOL_H
#define VSI_IO_READER_SYMBOL_H

#include "io/reader/venue.h"

typedef struct vsi_symbol {
    char root[VSI_NAME_SIZE];
    double strike; /* or NaN */
    int32_t day;   /* of expiry, or 0 */
    int32_t kind;
    vsi_venue market;
} vsi_symbol;

/* OCC ("SPXW220610C00800000"), Cboe before 2012 ("11 Jan 1075.00 (SPXW1128A1075-E)"), Deribit
 * ("BTC-5JUN20-6750-P", also with the date as 200605) or B3 ("BOVAU500"). */
bool vsi_cell_symbol(vsi_cell cell, vsi_symbol *symbol);

/* The same down a column, where the root and the expiry are mostly those of the row before. */
void vsi_symbol_update(vsi_cell cell, vsi_memo *stem, vsi_symbol *symbol);

/* VS_CALL, VS_PUT, or 0 if the cell says neither. */
int32_t vsi_cell_kind(vsi_cell cell);

/* A vs_exercise, or -1. */
int vsi_cell_exercise(vsi_cell cell);

/* A strike that may end in C or P, as "19.50C". `kind` is 0 if it does not. */
vsi_reading vsi_cell_strike(vsi_cell cell, char mark, double *strike, int32_t *kind);

/* Years from a tenor such as "3M", or NaN. */
double vsi_cell_tenor(vsi_cell cell);

#endif
