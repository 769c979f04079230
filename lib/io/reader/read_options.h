/* The inside of vs_read_options. It holds no pointers, so it is copied by assignment. */
#ifndef VSI_IO_READER_READ_OPTIONS_H
#define VSI_IO_READER_READ_OPTIONS_H

#include <volsmile/reader.h>

#include "io/reader/names.h"
#include "io/reader/venue.h"

enum {
    VSI_MAX_MAPPINGS = 64
};

/* With neither a name nor a position, the meaning is switched off. */
typedef struct vsi_mapping {
    vsi_meaning meaning;
    vsi_side side;
    size_t position; /* from 1 */
    char name[VSI_WORD_SIZE];
} vsi_mapping;

/* The values of a choice, in the order of its words in read_options.c. 0 leaves it to the file. */
enum {
    VSI_QUOTES_PRICES = 1,
    VSI_QUOTES_VOLS = 2,
    VSI_QUOTES_COIN = 3,
    VSI_UNIT_DECIMAL = 1,
    VSI_UNIT_PERCENT = 2,
    VSI_CHOSE_NO = 1,
    VSI_CHOSE_YES = 2
};

struct vs_read_options {
    double spot, rate, dividend_yield, time, forward, strike_scale; /* each may be NaN */
    vsi_moment date, expiry;
    char underlying[VSI_NAME_SIZE], snapshot[VSI_NAME_SIZE], encoding[VSI_NAME_SIZE];
    int exercise; /* a vs_exercise plus 1 */
    int side, futures, quotes, vol_unit, rate_unit, date_order, market;
    char decimal, delimiter;
    size_t mapping_count;
    vsi_mapping mappings[VSI_MAX_MAPPINGS];
};

void vsi_read_options_reset(vs_read_options *options);

#endif
