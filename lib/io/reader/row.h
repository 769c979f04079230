/* Reading one row of a surveyed source: first the chain it belongs to, then its quotes. */
#ifndef VSI_IO_READER_ROW_H
#define VSI_IO_READER_ROW_H

#include "io/reader/source.h"
#include "io/reader/symbol.h"

#define VSI_NO_DAY INT32_MIN
#define VSI_NOT_TRADED (INT32_MIN + 1) /* there is no volume, so the last trade is an old one */
#define VSI_FRESH INT32_MAX

enum {
    VSI_REASON_SIZE = 192
};

/* Rows with equal keys are gathered together. It is compared and hashed as bytes. */
typedef struct vsi_chain_key {
    char underlying[VSI_NAME_SIZE];
    int32_t day;
    int32_t second; /* of the day, where the source is a run of snapshots; otherwise 0 */
} vsi_chain_key;

/* An expiry as a row states it. */
typedef struct vsi_series_key {
    vsi_moment date;
    double time; /* years, where there is no date */
    char root[VSI_NAME_SIZE];
    int morning; /* 1 or 0 if the row says, else -1 */
} vsi_series_key;

typedef struct vsi_entry {
    vsi_quote quote;
    double stamp; /* the instant that its row states, or NaN */
    double spot, forward, time;
    int32_t traded; /* the day of its price */
    uint32_t source;
    uint16_t series;
    int8_t exercise; /* or -1 */
    bool lone_price; /* the row holds nothing else */
    bool timed;      /* the stamp has a time of day */
} vsi_entry;

typedef struct vsi_row {
    const vsi_source *source;
    const vs_read_options *options;
    const vsi_records *records;

    /* From vsi_row_read_key. */
    vsi_chain_key key;
    vsi_product product;
    double stamp;
    bool timed, in_coin;

    /* From vsi_row_read_quotes. */
    vsi_series_key series;
    vsi_entry entries[2];
    size_t entry_count;
    double discount, rate, yield;       /* the last two in the file's unit */
    bool saturday_symbol;               /* its symbol has the Saturday after its column's expiry */
    char disagreement[VSI_REASON_SIZE]; /* between its symbol and its columns, or "" */

    /* Why the row, or one half of it, gives no quote: in general, and with the cell at fault. */
    const char *fault;
    char detail[VSI_REASON_SIZE];

    /* Carried from row to row. */
    int32_t section_kind;
    vsi_symbol symbols[2];
    vsi_memo symbol_memos[2];
    bool symbols_read, other_title, has_legacy_name;
    vsi_memo name_memo, date_memo, clock_memo, expiry_memo, root_memo, spot_memo, exercise_memo;
    vsi_moment date, expiry;
    char root[VSI_NAME_SIZE];
    double spot;
    double title_spot;              /* of the latest title */
    char spot_owner[VSI_NAME_SIZE]; /* its underlying; "" until the next row tells */
    bool owns_spot;
    int exercise;
} vsi_row;

static inline vsi_cell vsi_row_cell(const vsi_row *row, int side, vsi_meaning meaning)
{
    return vsi_cell_at(row->records->cells, row->records->count,
                       row->source->columns[side][meaning]);
}

static inline const vsi_symbol *vsi_row_symbol(const vsi_row *row)
{
    return &row->symbols[row->symbols[0].kind == 0];
}

void vsi_row_start(vsi_row *row, const vsi_source *source, const vs_read_options *options,
                   const vsi_records *records);

/* Both read the current row of the records, and return false with `fault` set if they cannot. */
bool vsi_row_read_key(vsi_row *row);
bool vsi_row_read_quotes(vsi_row *row);

/* For a row at fault: true if it is a heading such as "Puts", which then applies to the next. */
bool vsi_row_take_section(vsi_row *row);

/* For a row at fault: renames the fault if the row is a header or a line of text. Fails if a
 * second download, of another day, starts here. */
vs_status vsi_row_explain(vsi_row *row);

/* For row.c and row_quotes.c. Both ways to refuse set `fault` and return false. */
void vsi_row_read_symbols(vsi_row *row);
bool vsi_row_refuse(vsi_row *row, const char *fault);
bool vsi_row_refuse_cell(vsi_row *row, const char *fault, vsi_cell cell);

#endif
