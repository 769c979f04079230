/* What a column can mean, and the names that each meaning goes by. */
#ifndef VSI_IO_READER_NAMES_H
#define VSI_IO_READER_NAMES_H

#include "io/reader/cell.h"

/* A column with several possible meanings gets the first that its cells fit. */
typedef enum vsi_meaning {
    /* A wide table has these once for calls and once for puts. */
    VSI_MEANS_SYMBOL,
    VSI_MEANS_KIND,
    VSI_MEANS_STRIKE,
    VSI_MEANS_BID,
    VSI_MEANS_ASK,
    VSI_MEANS_PRICE,
    VSI_MEANS_LAST,
    VSI_MEANS_VOLUME,
    VSI_MEANS_OPEN_INTEREST,
    VSI_MEANS_BID_VOL,
    VSI_MEANS_ASK_VOL,
    VSI_MEANS_VOL,
    VSI_MEANS_LAST_TRADE,
    /* These belong to the row. */
    VSI_MEANS_EXPIRY,
    VSI_MEANS_DATE,
    VSI_MEANS_CLOCK,
    VSI_MEANS_DAYS,
    VSI_MEANS_TIME,
    VSI_MEANS_SPOT,
    VSI_MEANS_SPOT_BID,
    VSI_MEANS_SPOT_ASK,
    VSI_MEANS_INDEX,
    VSI_MEANS_FUTURE,
    VSI_MEANS_FORWARD,
    VSI_MEANS_DISCOUNT,
    VSI_MEANS_RATE,
    VSI_MEANS_YIELD,
    VSI_MEANS_EXERCISE,
    VSI_MEANS_MORNING,
    VSI_MEANS_NONSTANDARD,
    VSI_MEANS_ROOT,
    VSI_MEANS_UNDERLYING,
    VSI_MEANING_COUNT,
    VSI_SIDED_MEANINGS = VSI_MEANS_EXPIRY
} vsi_meaning;

typedef enum vsi_side {
    VSI_SIDE_BOTH = 0,
    VSI_SIDE_CALL = 1,
    VSI_SIDE_PUT = 2
} vsi_side;

enum {
    VSI_RANK_USER = 1,
    VSI_SNAPSHOT_SIZE = 8
};

typedef struct vsi_heading {
    char text[VSI_WORD_SIZE];         /* as written */
    char key[VSI_WORD_SIZE];          /* letters and digits, without side or snapshot */
    char snapshot[VSI_SNAPSHOT_SIZE]; /* "1545" of "bid_1545" */
    uint8_t ranks[VSI_MEANING_COUNT]; /* 0 if the name never has that meaning; lower is surer */
    vsi_side side;
    bool percent, utc;
} vsi_heading;

void vsi_heading_read(vsi_cell cell, vsi_heading *heading);
bool vsi_heading_is_known(const vsi_heading *heading);

/* Only the letters and digits of a name, folded. */
void vsi_name_squeeze(vsi_cell cell, char key[VSI_WORD_SIZE]);

/* The name of a meaning in the columns option and in messages. */
const char *vsi_meaning_name(vsi_meaning meaning);

/* Reads such a name, with or without a side, as "call_bid". */
bool vsi_meaning_read(vsi_cell cell, vsi_meaning *meaning, vsi_side *side);

#endif
