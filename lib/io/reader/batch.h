/* The rows of one key, gathered until the last has been read. They become one chain, or several if
 * contracts are quoted again later in the day. */
#ifndef VSI_IO_READER_BATCH_H
#define VSI_IO_READER_BATCH_H

#include "io/reader/drops.h"
#include "io/reader/row.h"

typedef struct vsi_series {
    vsi_series_key key;
    double instant; /* NaN if it is given by its time alone */
    double discount, rate, yield;
    double early; /* years by which it expires before the close, which a count of days leaves out */
    bool in_vols, in_coin;
    bool time_rules;      /* the stated time to expiry outranks the file's own dates */
    const char *left_out; /* why, or NULL */
    bool is_unselected;
} vsi_series;

/* Something that befell several rows, and the first of them. */
typedef struct vsi_tally {
    size_t count;
    uint32_t line;
    char first[VSI_REASON_SIZE];
} vsi_tally;

typedef struct vsi_batch {
    vsi_product product;
    bool several_instants, futures, snapshots, has_spreads, saturday_symbols, is_redated;
    vsi_entry *entries;
    size_t count, capacity;
    vsi_series *series;
    size_t series_count, series_capacity, last_series;
    const vsi_source *last_source;
    vsi_tally disagreements, half_rows;
    vsi_notes notes;
} vsi_batch;

/* Finds or adds the row's series. */
vs_status vsi_batch_find_series(vsi_batch *batch, const vsi_row *row, const vsi_series **series);

/* Adds the row's quotes to the series last found. */
vs_status vsi_batch_add(vsi_batch *batch, const vsi_row *row, uint32_t source);

/* Orders the entries by time if need be, and gives the number of them in each chain, which you
 * free. */
vs_status vsi_batch_split(vsi_batch *batch, size_t **sizes, size_t *chain_count);

/* Empties the batch but keeps its memory. */
void vsi_batch_reset(vsi_batch *batch);
void vsi_batch_free(vsi_batch *batch);

/* One chain's worth of a batch. */
typedef struct vsi_portion {
    const vsi_batch *batch;
    const vsi_entry *entries;
    size_t count;
    bool is_one_of_many; /* in its day */
    bool takes_date_option;
} vsi_portion;

/* Rows that prove to hold only an old trade go to `drops`. If all do, `chain` is NULL. */
vs_status vsi_portion_build(const vsi_portion *portion, const vs_read_options *options,
                            vsi_drops *drops, vs_chain **chain);

/* Sets aside the forwards and discounts that put-call parity knows better. */
vs_status vsi_chain_review_stated(vs_chain *chain);

/* `all` and `puts` count the quotes that state each vs_exercise. */
vs_status vsi_chain_settle_exercise(vs_chain *chain, const vs_read_options *options,
                                    const vsi_product *product, const size_t all[2],
                                    const size_t puts[2]);

/* Turns premiums in coin into the strike's currency, by the stated forward unless parity
 * knows better. */
vs_status vsi_expiry_convert_coin(vsi_expiry *expiry, bool forward_is_users, double spot,
                                  vsi_notes *notes);

#endif
