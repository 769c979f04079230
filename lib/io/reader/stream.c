#include "io/reader/reader.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "io/reader/read_limits.h"

enum {
    DAYS_GROUPED = 4
};

vs_status vsi_blame_source(const vsi_source *source, vs_status status)
{
    const char *name = source->origin.name;
    const size_t length = strlen(name), shown = 120;
    if (status != VS_OK && status != VS_ERROR_OUT_OF_MEMORY && length > 0)
        vsi_set_error("%s%s: %s", length > shown ? "..." : "",
                      name + (length > shown ? length - shown : 0), vs_last_error());
    return status;
}

/* Files of one download can have their latest trades on different days. They are gathered together,
 * and parted again if a contract comes twice. */
static void choose_group_day(vsi_source *source, const vsi_source *previous)
{
    source->group_day = source->date.day;
    if (previous != NULL && previous->date_is_from_trades &&
        source->date.day >= previous->group_day - DAYS_GROUPED &&
        source->date.day <= previous->group_day + DAYS_GROUPED)
        source->group_day = previous->group_day;
}

static vs_status open_source(vs_reader *reader, vsi_cursor *cursor)
{
    vsi_source *source = &reader->sources[cursor->source];
    cursor->is_open = true;
    VSI_TRY(vsi_records_open(&cursor->records, &source->origin, reader->options.encoding));
    if (!source->surveyed) {
        VSI_TRY(vsi_source_survey(source, &reader->options, &cursor->records));
        choose_group_day(source, cursor->source > 0 ? source - 1 : NULL);
    }
    vsi_row_start(&cursor->row, source, &reader->options, &cursor->records);
    return vsi_records_restart(&cursor->records, source->delimiter, source->header_line);
}

/* After the last row the cursor's source is the count of sources. */
static vs_status next_row(vs_reader *reader, vsi_cursor *cursor)
{
    for (; cursor->source < reader->source_count; cursor->source++) {
        vs_status status = cursor->is_open ? VS_OK : open_source(reader, cursor);
        if (status == VS_OK)
            status = vsi_records_next(&cursor->records);
        if (status != VS_OK)
            return vsi_blame_source(&reader->sources[cursor->source], status);
        if (cursor->records.count > 0) {
            cursor->rows++;
            break;
        }
        vsi_records_close(&cursor->records);
        cursor->is_open = false;
    }
    return VS_OK;
}

static vs_status count_fault(const vsi_cursor *cursor, size_t *in_a_row)
{
    if (++*in_a_row <= VSI_MAX_BAD_ROWS)
        return VS_OK;
    return VSI_FAIL(
        VS_ERROR_LIMIT,
        "line %u: more than the limit of %d rows in a row cannot be read; of this one, %s",
        cursor->records.line, VSI_MAX_BAD_ROWS, cursor->row.fault);
}

static vs_status scout(vs_reader *reader)
{
    vsi_cursor *cursor = &reader->scout;
    reader->scouted = true;
    for (size_t faults = 0;;) {
        VSI_TRY(next_row(reader, cursor));
        if (cursor->source == reader->source_count)
            return VS_OK;
        if (!vsi_row_read_key(&cursor->row)) {
            VSI_TRY(vsi_blame_source(cursor->row.source, count_fault(cursor, &faults)));
            continue;
        }
        vsi_group *group;
        VSI_TRY(vsi_groups_find(&reader->groups, &cursor->row.key, &group));
        faults = 0;
        group->last_row = cursor->rows;
        const vsi_chain_key *first = &reader->groups.items[0].key;
        reader->date_selects |= group->key.day != first->day || group->key.second != first->second;
    }
}

static vs_status queue_chain(vs_reader *reader, const vsi_portion *portion)
{
    vs_chain **ready = vsi_grow(reader->ready, &reader->ready_capacity, reader->ready_count + 1,
                                sizeof(vs_chain *));
    if (ready == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    reader->ready = ready;
    VSI_TRY(
        vsi_portion_build(portion, &reader->options, &reader->drops, &ready[reader->ready_count]));
    if (ready[reader->ready_count] == NULL)
        return VS_OK;
    reader->chains_made++;
    return vsi_drops_tell(&reader->drops, &ready[reader->ready_count++]->notes);
}

/* Of a day's several chains, a date option with a time selects the first that ends no earlier. */
static bool is_selected_portion(const vs_reader *reader, const vsi_portion *portion)
{
    const vsi_batch *batch = portion->batch;
    if (!vsi_moment_is_timed(&reader->options.date))
        return true;
    const double wanted = vsi_venue_resolve(batch->product.market, &reader->options.date);
    const vsi_entry *end = portion->entries + portion->count;
    return (portion->entries == batch->entries || portion->entries[-1].stamp < wanted) &&
           (end == batch->entries + batch->count || end[-1].stamp >= wanted);
}

static vs_status drop_portion(vs_reader *reader, const vsi_portion *portion)
{
    for (const vsi_entry *entry = portion->entries; entry < portion->entries + portion->count;
         entry++) {
        if (entry > portion->entries && entry[-1].quote.line == entry->quote.line &&
            entry[-1].source == entry->source)
            continue;
        reader->drops.rows_used--;
        VSI_TRY(vsi_drops_add(&reader->drops, entry->source, entry->quote.line,
                              "its date was not selected", NULL));
    }
    return VS_OK;
}

static vs_status finish_group(vs_reader *reader, vsi_group *group)
{
    vsi_batch *batch = group->batch;
    if (batch == NULL)
        return VS_OK;
    size_t *sizes = NULL, count = 0;
    vs_status status = batch->count > 0 ? vsi_batch_split(batch, &sizes, &count) : VS_OK;
    vsi_portion portion = {.batch = batch,
                           .entries = batch->entries,
                           .is_one_of_many = count > 1 || batch->snapshots,
                           .takes_date_option = !reader->date_selects};
    for (size_t i = 0; i < count && status == VS_OK; portion.entries += sizes[i++]) {
        portion.count = sizes[i];
        status = is_selected_portion(reader, &portion) ? queue_chain(reader, &portion)
                                                       : drop_portion(reader, &portion);
    }
    vsi_blame_source(batch->last_source, status);
    vsi_free(sizes);
    vsi_batch_free(reader->spare);
    vsi_batch_reset(batch);
    reader->spare = batch;
    group->batch = NULL;
    return status;
}

static vs_status drop_row(vs_reader *reader, const char *reason, const char *detail)
{
    const vsi_cursor *cursor = &reader->cursor;
    return vsi_drops_add(&reader->drops, (uint32_t)cursor->source, cursor->records.line, reason,
                         detail);
}

static vs_status drop_faulty_row(vs_reader *reader)
{
    vsi_row *row = &reader->cursor.row;
    if (vsi_row_take_section(row)) {
        reader->drops.rows_read--;
        return VS_OK;
    }
    VSI_TRY(count_fault(&reader->cursor, &reader->faults_in_a_row));
    VSI_TRY(vsi_row_explain(row));
    return drop_row(reader, row->fault, row->detail);
}

static bool date_is_selected(const vs_reader *reader, const vsi_row *row)
{
    const vsi_moment *wanted = &reader->options.date;
    if (!wanted->has_day || !reader->date_selects)
        return true;
    if (!vsi_moment_is_timed(wanted))
        return row->key.day == wanted->day;
    const double instant = vsi_venue_resolve(row->product.market, wanted);
    return row->source->snapshots ? row->stamp == instant
                                  : row->key.day == vsi_venue_day(row->product.market, instant);
}

static bool underlying_is_selected(const vs_reader *reader, const vsi_row *row, const char *root)
{
    const char *wanted = reader->wanted.root;
    return wanted[0] == '\0' || strcmp(wanted, row->product.name) == 0 ||
           strcmp(wanted, row->product.root) == 0 || strcmp(wanted, root) == 0;
}

/* The kind option selects among the quotes of a row. */
static bool keep_selected_kind(const vs_reader *reader, vsi_row *row)
{
    const int32_t unwanted = reader->options.side == VSI_SIDE_CALL ? VS_PUT : VS_CALL;
    for (size_t i = row->entry_count; reader->options.side != VSI_SIDE_BOTH && i-- > 0;)
        if (row->entries[i].quote.kind == unwanted)
            row->entries[i] = row->entries[--row->entry_count];
    return row->entry_count > 0;
}

static vs_status gather_row(vs_reader *reader, vsi_group *group)
{
    vsi_row *row = &reader->cursor.row;
    if (!date_is_selected(reader, row))
        return drop_row(reader, "its date was not selected", NULL);
    const bool is_read = vsi_row_read_quotes(row);
    if (!underlying_is_selected(reader, row, row->series.root))
        return drop_row(reader, "its underlying was not selected", NULL);
    if (!is_read)
        return drop_faulty_row(reader);
    reader->faults_in_a_row = 0;
    if (!keep_selected_kind(reader, row))
        return drop_row(reader, "its kind was not selected", NULL);
    if (group->batch == NULL) {
        group->batch =
            reader->spare != NULL ? reader->spare : vsi_allocate_zeroed(1, sizeof *group->batch);
        reader->spare = NULL;
    }
    if (group->batch == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    const vsi_series *series;
    VSI_TRY(vsi_batch_find_series(group->batch, row, &series));
    if (series->left_out != NULL)
        return drop_row(reader, series->left_out, series->is_unselected ? NULL : "");
    reader->drops.rows_used++;
    return vsi_batch_add(group->batch, row, (uint32_t)reader->cursor.source);
}

static vs_status take_row(vs_reader *reader)
{
    vsi_row *row = &reader->cursor.row;
    reader->drops.rows_read++;
    if (!vsi_row_read_key(row))
        return vsi_blame_source(row->source, drop_faulty_row(reader));
    vsi_group *group;
    VSI_TRY(vsi_groups_find(&reader->groups, &row->key, &group));
    /* Whether the date option selects or overrides depends on all the rows too. */
    const bool may_select =
        reader->options.date.has_day && vsi_source_has(row->source, VSI_MEANS_DATE);
    if (!reader->scouted && (reader->groups.count > 1 || may_select)) {
        VSI_TRY(scout(reader));
        for (size_t i = 0; i < reader->groups.count; i++)
            if (reader->groups.items[i].last_row < reader->cursor.rows)
                VSI_TRY(finish_group(reader, &reader->groups.items[i]));
        VSI_TRY(vsi_groups_find(&reader->groups, &row->key, &group));
    }
    VSI_TRY(vsi_blame_source(row->source, gather_row(reader, group)));
    return group->last_row == reader->cursor.rows ? finish_group(reader, group) : VS_OK;
}

static size_t list_keys(const vs_reader *reader, char *text, size_t size)
{
    size_t length = 0;
    for (size_t i = 0; i < reader->groups.count && i < 6; i++) {
        const vsi_chain_key *key = &reader->groups.items[i].key;
        char day[VSI_DAY_SIZE];
        length +=
            vsi_format(text + length, size - length, "%s%s%s%s", i > 0 ? ", " : "",
                       key->underlying[0] != '\0' ? key->underlying : "a chain",
                       key->day != VSI_NO_DAY ? " on " : "",
                       key->day != VSI_NO_DAY ? vsi_format_day(key->day, day) : " without dates");
    }
    return length + vsi_format(text + length, size - length, "%s",
                               reader->groups.count > 6 ? " and more" : "");
}

static vs_status explain_no_chain(const vs_reader *reader)
{
    const vsi_drops *drops = &reader->drops;
    if (drops->untold > 0 && 2 * drops->untold > drops->rows_dropped) {
        const vsi_drop_run *first = &drops->first_untold;
        return vsi_blame_source(&reader->sources[first->source],
                                VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                                         "none of the %zu rows gives a quote. Line %u: %s",
                                         drops->rows_read, first->line, first->reason));
    }
    char keys[400] = "nothing";
    list_keys(reader, keys, sizeof keys);
    const vs_read_options *options = &reader->options;
    char day[VSI_DAY_SIZE], wanted[200];
    size_t length = vsi_format(wanted, sizeof wanted, "%s%s",
                               options->underlying[0] != '\0' ? " of " : "", options->underlying);
    if (options->date.has_day)
        length += vsi_format(wanted + length, sizeof wanted - length, " on %s",
                             vsi_format_day(options->date.day, day));
    if (options->expiry.has_day)
        vsi_format(wanted + length, sizeof wanted - length, " with the expiry %s",
                   vsi_format_day(options->expiry.day, day));
    const char *kind = options->side == VSI_SIDE_BOTH   ? "quote"
                       : options->side == VSI_SIDE_CALL ? "call"
                                                        : "put";
    return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "there is no %s%s; the rows hold %s", kind, wanted,
                    keys);
}

vs_status vsi_reader_advance(vs_reader *reader)
{
    while (reader->ready_count < 2 && reader->cursor.source < reader->source_count) {
        VSI_TRY(next_row(reader, &reader->cursor));
        if (reader->cursor.source < reader->source_count)
            VSI_TRY(take_row(reader));
    }
    if (reader->cursor.source < reader->source_count)
        return VS_OK;
    for (; reader->groups_flushed < reader->groups.count; reader->groups_flushed++)
        VSI_TRY(finish_group(reader, &reader->groups.items[reader->groups_flushed]));
    if (reader->chains_made == 0)
        return explain_no_chain(reader);
    return reader->ready_count > 0
               ? vsi_drops_tell(&reader->drops, &reader->ready[reader->ready_count - 1]->notes)
               : VS_OK;
}
