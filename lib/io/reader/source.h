/* One file or table, and all that is settled about it before its rows are read.
 *
 * survey.c takes the steps in order: header.c finds the header and titles.c reads around it;
 * layout.c gives the columns their meanings; scan.c settles dates and the decimal mark, reading on
 * as far as it must; units.c settles what the numbers are, and times.c what the stated times are;
 * dates.c finds the expiry and the quote date. */
#ifndef VSI_IO_READER_SOURCE_H
#define VSI_IO_READER_SOURCE_H

#include "io/reader/read_options.h"
#include "io/reader/records.h"

#define VSI_NO_COLUMN (-1)

typedef struct vsi_source {
    vsi_medium origin;
    bool surveyed;

    char delimiter, decimal;
    vsi_date_order order;
    uint32_t header_line; /* 0 if there is no header */
    size_t width;         /* cells in a full row */
    size_t least_width;   /* the same without those that are mostly empty, at its end */
    char strike_heading[VSI_WORD_SIZE];

    /* Each side's cell for a meaning. A table with one quote a row has the first side only. */
    int16_t columns[2][VSI_MEANING_COUNT];
    bool wide;
    int32_t kind; /* of a row that does not say; 0 if none */

    bool in_vols, in_coin, utc, futures;
    bool snapshots; /* the same contracts are quoted several times a day, time after time */
    double strike_scale, vol_scale, rate_scale;

    /* What holds for the rows that do not say. */
    vsi_venue market;
    char underlying[VSI_NAME_SIZE];
    bool names_underlying; /* in its rows, and not only in its title or its name */
    double spot;
    char spot_owner[VSI_NAME_SIZE]; /* the underlying that its title names, or "" */
    vsi_moment date, expiry;
    bool date_is_from_title, date_is_from_trades;
    bool is_dated;         /* by a column, a title or its trades, whatever the date option says */
    bool is_redated;       /* it has no date column, and the date option is not its own day */
    bool expiry_is_late;   /* its expiry column is the day after its symbols' */
    int32_t group_day;     /* sources with the same one may hold parts of one chain */
    double snapshot_clock; /* the time of day of a date without one; 0 for the close */

    vsi_notes notes;
} vsi_source;

static inline bool vsi_source_has(const vsi_source *source, vsi_meaning meaning)
{
    return source->columns[0][meaning] != VSI_NO_COLUMN ||
           source->columns[1][meaning] != VSI_NO_COLUMN;
}

/* A wide table may have symbols for its puts alone. */
static inline int vsi_source_symbol_column(const vsi_source *source)
{
    return source->columns[source->columns[0][VSI_MEANS_SYMBOL] == VSI_NO_COLUMN][VSI_MEANS_SYMBOL];
}

/* A crypto underlying such as "SOL_USDC" has its premiums in dollars. */
static inline bool vsi_is_linear(const char *underlying)
{
    return strchr(underlying, '_') != NULL;
}

static inline bool vsi_quotes_in_coin(const vsi_source *source, const vs_read_options *options,
                                      const char *underlying)
{
    return source->in_coin && (options->quotes == VSI_QUOTES_COIN || !vsi_is_linear(underlying));
}

/* Empty if there is no such column, or if the row ends before it. */
static inline vsi_cell vsi_cell_at(const vsi_cell *cells, size_t count, int column)
{
    return (size_t)column < count ? cells[column] : (vsi_cell){.text = ""};
}

/* Fills in the source from its open `records`, and leaves them anywhere. */
vs_status vsi_source_survey(vsi_source *source, const vs_read_options *options,
                            vsi_records *records);

/* What title and footer lines say. */
typedef struct vsi_titles {
    char underlying[VSI_NAME_SIZE];
    char spot[VSI_NAME_SIZE];
    char date[VSI_WORD_SIZE], expiry[VSI_WORD_SIZE]; /* folded, and starting with the date */
    int32_t kind;
    bool names_us_zone, has_unread_clock;
    bool dates_export; /* `date` is labelled as that of an export, which may be long after */
} vsi_titles;

void vsi_titles_read(vsi_titles *titles, const vsi_cell *cells, size_t count);

/* NaN if the titles give none. */
double vsi_titles_spot(const vsi_titles *titles, char decimal);

/* The kind of a row that holds only "Calls" or "Puts"; otherwise 0. */
int32_t vsi_section_kind(const vsi_cell *cells, size_t count);

#endif
