#include "io/reader/reader.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"

vs_status vs_reader_create(const vs_read_options *options, vs_reader **reader)
{
    VSI_REQUIRE_POINTER(reader);
    *reader = vsi_allocate_zeroed(1, sizeof **reader);
    if (*reader == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    if (options != NULL)
        (*reader)->options = *options;
    else
        vsi_read_options_reset(&(*reader)->options);
    vsi_product_find((*reader)->options.underlying, VSI_VENUE_NONE, &(*reader)->wanted);
    return VS_OK;
}

static void release_origin(vsi_medium *origin)
{
    vsi_free(origin->name);
    vsi_free(origin->bytes);
    vs_table_free(origin->table);
}

void vs_reader_free(vs_reader *reader)
{
    if (reader == NULL)
        return;
    vsi_records_close(&reader->cursor.records);
    vsi_records_close(&reader->scout.records);
    for (size_t i = 0; i < reader->source_count; i++) {
        release_origin(&reader->sources[i].origin);
        vsi_notes_clear(&reader->sources[i].notes);
    }
    for (size_t i = reader->ready_taken; i < reader->ready_count; i++)
        vs_chain_free(reader->ready[i]);
    vsi_groups_clear(&reader->groups);
    vsi_batch_free(reader->spare);
    vsi_drops_clear(&reader->drops);
    vsi_free(reader->sources);
    vsi_free(reader->ready);
    vsi_free(reader);
}

/* Makes a source ready after the last, which `keep_source` then keeps or releases. */
static vs_status start_source(vs_reader *reader, const char *name, vsi_source **source)
{
    VSI_REQUIRE_POINTER(reader);
    VSI_REQUIRE(!reader->started, "add every source before the first call of vs_reader_next");
    vsi_source *sources = vsi_grow(reader->sources, &reader->source_capacity,
                                   reader->source_count + 1, sizeof *sources);
    if (sources == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    reader->sources = sources;
    *source = &sources[reader->source_count];
    **source = (vsi_source){.origin.name = vsi_duplicate_text(name)};
    return (*source)->origin.name != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

static vs_status keep_source(vs_reader *reader, vsi_source *source, vs_status status)
{
    if (vsi_blame_source(source, status) == VS_OK)
        reader->source_count++;
    else
        release_origin(&source->origin);
    return status;
}

vs_status vs_reader_add_file(vs_reader *reader, const char *path)
{
    VSI_REQUIRE_POINTER(path);
    vsi_source *source;
    VSI_TRY(start_source(reader, path, &source));
    return keep_source(reader, source,
                       vsi_input_probe(path, &source->origin.bytes, &source->origin.size));
}

vs_status vs_reader_add_bytes(vs_reader *reader, const char *name, size_t size,
                              const uint8_t *bytes)
{
    VSI_REQUIRE_COUNT(size);
    VSI_REQUIRE(bytes != NULL || size == 0, "bytes is NULL");
    vsi_source *source;
    VSI_TRY(start_source(reader, name != NULL ? name : "", &source));
    source->origin.bytes = vsi_duplicate(bytes, size, 1);
    source->origin.size = size;
    return keep_source(reader, source,
                       source->origin.bytes != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY);
}

vs_status vs_reader_add_table(vs_reader *reader, const vs_table *table)
{
    VSI_REQUIRE_POINTER(table);
    vsi_source *source;
    VSI_TRY(start_source(reader, "", &source));
    vs_status status = vs_table_create(0, &source->origin.table);
    if (status == VS_OK)
        status = vs_table_append(source->origin.table, table);
    return keep_source(reader, source, status);
}

vs_status vs_reader_next(vs_reader *reader, vs_chain **chain)
{
    VSI_RESET_OUTPUT(chain, NULL);
    VSI_REQUIRE_POINTER(reader);
    VSI_REQUIRE(reader->source_count > 0, "the reader has no source; add a file, bytes or a table");
    reader->started = true;
    if (reader->failure == VS_OK && reader->ready_count - reader->ready_taken < 2) {
        if (reader->ready_taken < reader->ready_count)
            reader->ready[0] = reader->ready[reader->ready_taken];
        reader->ready_count -= reader->ready_taken;
        reader->ready_taken = 0;
        reader->failure = vsi_reader_advance(reader);
        if (reader->failure != VS_OK)
            vsi_format(reader->message, sizeof reader->message, "%s", vs_last_error());
    }
    if (reader->failure != VS_OK)
        return VSI_FAIL(reader->failure, "%s", reader->message);
    if (reader->ready_taken < reader->ready_count)
        *chain = reader->ready[reader->ready_taken++];
    return VS_OK;
}

size_t vs_reader_rows_read(const vs_reader *reader)
{
    return reader != NULL ? reader->drops.rows_read : 0;
}

size_t vs_reader_rows_used(const vs_reader *reader)
{
    return reader != NULL ? reader->drops.rows_used : 0;
}

vs_status vs_reader_dropped_rows(const vs_reader *reader, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(reader);
    return vsi_drops_table(&reader->drops, reader->sources, table);
}

static vs_status refuse_second_chain(const vs_reader *reader, const vs_chain *first,
                                     const vs_chain *second)
{
    char times[2][VSI_INSTANT_SIZE];
    vsi_format_instant(first->quote_time, times[0]);
    vsi_format_instant(second->quote_time, times[1]);
    const bool by_name = strcmp(first->underlying, second->underlying) != 0;
    vsi_set_error("the file holds several chains, such as %s and %s; select one with the %s, or "
                  "read them one by one",
                  by_name ? first->underlying : times[0], by_name ? second->underlying : times[1],
                  by_name ? "underlying option (--underlying)" : "date option (--date)");
    return vsi_blame_source(reader->sources, VS_ERROR_MISSING_INPUT);
}

vs_status vs_chain_read(const char *path, const vs_read_options *options, vs_chain **chain)
{
    VSI_RESET_OUTPUT(chain, NULL);
    vs_reader *reader;
    vs_chain *first = NULL, *second = NULL;
    VSI_TRY(vs_reader_create(options, &reader));
    vs_status status = vs_reader_add_file(reader, path);
    if (status == VS_OK)
        status = vs_reader_next(reader, &first);
    if (status == VS_OK)
        status = vs_reader_next(reader, &second);
    if (first != NULL && second != NULL)
        status = refuse_second_chain(reader, first, second);
    if (status == VS_OK)
        *chain = first;
    else
        vs_chain_free(first);
    vs_chain_free(second);
    vs_reader_free(reader);
    return status;
}
