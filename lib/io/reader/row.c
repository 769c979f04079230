/* Which chain a row belongs to, and what a row is if it is no quote. */
#include "io/reader/row.h"

#include "core/date.h"
#include "core/error.h"

bool vsi_row_refuse(vsi_row *row, const char *fault)
{
    row->fault = fault;
    row->detail[0] = '\0';
    return false;
}

bool vsi_row_refuse_cell(vsi_row *row, const char *fault, vsi_cell cell)
{
    char text[VSI_WORD_SIZE];
    vsi_row_refuse(row, fault);
    if (vsi_cell_copy(cell, text, sizeof text) > 0)
        vsi_format(row->detail, sizeof row->detail, "%s: \"%s\"", fault, text);
    return false;
}

static void set_underlying(vsi_row *row, const char *name)
{
    const vsi_venue chosen = (vsi_venue)row->options->market;
    vsi_product_find(name, row->source->market, &row->product);
    row->product.market = chosen != VSI_VENUE_NONE ? chosen : row->product.market;
    row->in_coin = vsi_quotes_in_coin(row->source, row->options, row->product.name);
    memset(row->key.underlying, 0, sizeof row->key.underlying);
    memcpy(row->key.underlying, row->product.name, strlen(row->product.name));
    row->date_memo.length_and_one = 0;
}

/* An adjusted root, such as AAPL1, has the spot of its stock. */
static size_t stem_length(const char *name)
{
    const size_t length = strlen(name);
    return length - (length > 1 && vsi_is_digit(name[length - 1]));
}

static void claim_spot(vsi_row *row)
{
    const char *name = row->product.name;
    if (row->spot_owner[0] == '\0')
        memcpy(row->spot_owner, name, sizeof row->spot_owner);
    const size_t length = stem_length(name);
    row->owns_spot =
        length == stem_length(row->spot_owner) && memcmp(name, row->spot_owner, length) == 0;
    row->spot_memo.length_and_one = 0;
}

/* A title that names no plain ticker is about the first row under it. */
static void take_title_spot(vsi_row *row, double spot, const char *owner)
{
    vsi_product product;
    vsi_product_find(owner, row->source->market, &product);
    const size_t letters = strspn(product.name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const bool is_ticker = product.is_known || (letters <= 4 && product.name[letters] == '\0');
    vsi_format(row->spot_owner, sizeof row->spot_owner, "%s", is_ticker ? product.name : "");
    row->title_spot = spot;
    row->owns_spot = true;
    row->name_memo.length_and_one = row->spot_memo.length_and_one = 0;
}

static void set_date(vsi_row *row)
{
    const vsi_venue market = row->product.market;
    vsi_moment date = row->date;
    if (!date.has_day) {
        row->stamp = NAN;
        row->key.day = VSI_NO_DAY;
        return;
    }
    if (!vsi_moment_is_timed(&date) && row->source->snapshot_clock > 0.0)
        date = (vsi_moment){.day = date.day,
                            .clock = row->source->snapshot_clock,
                            .has_day = true,
                            .has_clock = true};
    if (row->source->utc && date.zone == VSI_ZONE_LOCAL)
        date.zone = VSI_ZONE_FIXED;
    row->timed = vsi_moment_is_timed(&date);
    row->stamp = vsi_venue_resolve(market, &date);
    row->key.day = row->source->date_is_from_trades ? row->source->group_day
                                                    : vsi_venue_day(market, row->stamp);
    row->key.second =
        row->source->snapshots ? (int32_t)(row->stamp - row->key.day * VSI_SECONDS_PER_DAY) : 0;
}

void vsi_row_start(vsi_row *row, const vsi_source *source, const vs_read_options *options,
                   const vsi_records *records)
{
    *row = (vsi_row){
        .source = source, .options = options, .records = records, .section_kind = source->kind};
    row->date = source->date.has_day ? source->date : options->date;
    take_title_spot(row, source->spot, source->spot_owner);
    set_underlying(row, source->underlying);
    set_date(row);
}

void vsi_row_read_symbols(vsi_row *row)
{
    for (int side = 0; side <= (int)row->source->wide && !row->symbols_read; side++)
        vsi_symbol_update(vsi_row_cell(row, side, VSI_MEANS_SYMBOL), &row->symbol_memos[side],
                          &row->symbols[side]);
    row->symbols_read = true;
}

static void read_underlying(vsi_row *row)
{
    const vsi_source *source = row->source;
    const bool has_symbol = vsi_source_has(source, VSI_MEANS_SYMBOL);
    vsi_cell cell = vsi_row_cell(row, 0,
                                 vsi_source_has(source, VSI_MEANS_UNDERLYING) ? VSI_MEANS_UNDERLYING
                                                                              : VSI_MEANS_ROOT);
    if (has_symbol && (cell.length == 0 || source->market == VSI_VENUE_CRYPTO)) {
        vsi_row_read_symbols(row);
        cell = vsi_cell_of(vsi_row_symbol(row)->root);
    }
    if (vsi_memo_repeats(&row->name_memo, cell) || vsi_cell_trim(cell).length == 0)
        return;
    char name[VSI_NAME_SIZE];
    vsi_cell_ticker(cell, name, sizeof name);
    row->has_legacy_name = row->has_legacy_name || !vsi_cell_is_utf8(cell);
    set_underlying(row, name);
    if (!isnan(row->title_spot))
        claim_spot(row);
    set_date(row);
}

static bool read_date(vsi_row *row)
{
    if (!vsi_source_has(row->source, VSI_MEANS_DATE))
        return true;
    const vsi_cell date = vsi_row_cell(row, 0, VSI_MEANS_DATE),
                   clock = vsi_row_cell(row, 0, VSI_MEANS_CLOCK);
    const bool same_date = vsi_memo_repeats(&row->date_memo, date);
    if (!vsi_memo_repeats(&row->clock_memo, clock) || !same_date) {
        vsi_moment time;
        vsi_cell_moment(date, row->source->order, &row->date);
        if (row->date.has_day && !vsi_moment_is_timed(&row->date) &&
            vsi_cell_moment(clock, row->source->order, &time) == VSI_READ_OK) {
            time.day = row->date.day;
            time.has_day = true;
            row->date = time;
        }
        set_date(row);
    }
    return (row->date.has_day && !row->date.month_only) ||
           vsi_row_refuse_cell(row, "the quote date is missing or is no date", date);
}

/* A cell too many or too few may have moved every other into the wrong column. */
static bool has_its_cells(vsi_row *row)
{
    const vsi_records *records = row->records;
    size_t count = records->count;
    while (count > row->source->width && vsi_cell_trim(records->cells[count - 1]).length == 0)
        count--;
    if (count >= row->source->least_width && count <= row->source->width)
        return true;
    vsi_row_refuse(row, "it has more or fewer cells than the other rows");
    vsi_format(row->detail, sizeof row->detail, "it has %zu cells where the other rows have %zu",
               count, row->source->width);
    return false;
}

/* Sums in every column would pass for a quote. */
static bool is_total(const vsi_row *row)
{
    const vsi_cell first = row->records->cells[0];
    char word[VSI_WORD_SIZE];
    if (first.length < 5 || vsi_upper(first.text[0]) != 'T' || vsi_upper(first.text[1]) != 'O' ||
        row->source->columns[0][VSI_MEANS_UNDERLYING] == 0)
        return false;
    vsi_name_squeeze(first, word);
    return vsi_word_rank("total totals", word) > 0;
}

bool vsi_row_read_key(vsi_row *row)
{
    row->fault = NULL;
    row->symbols_read = false;
    if (!has_its_cells(row))
        return false;
    if (is_total(row))
        return vsi_row_refuse(row, "it holds totals");
    if (row->source->names_underlying)
        read_underlying(row);
    return read_date(row);
}

bool vsi_row_take_section(vsi_row *row)
{
    const int32_t kind = vsi_section_kind(row->records->cells, row->records->count);
    row->section_kind = kind != 0 ? kind : row->section_kind;
    return kind != 0;
}

/* Downloads that were joined have their titles among the rows. */
static void read_later_title(vsi_row *row)
{
    const vsi_source *source = row->source;
    vsi_titles titles = {0};
    vsi_moment date;
    vsi_titles_read(&titles, row->records->cells, row->records->count);
    vsi_cell_moment(vsi_cell_of(titles.date), source->order, &date);
    row->other_title |= source->date_is_from_title && date.has_day && date.day != source->date.day;
    if (titles.spot[0] != '\0' && source->names_underlying)
        take_title_spot(row, vsi_titles_spot(&titles, source->decimal), titles.underlying);
}

vs_status vsi_row_explain(vsi_row *row)
{
    const vsi_source *source = row->source;
    const vsi_records *records = row->records;
    char strike[VSI_WORD_SIZE];
    vsi_cell_copy(vsi_row_cell(row, 0, VSI_MEANS_STRIKE), strike, sizeof strike);
    if (strike[0] != '\0' && strcmp(strike, source->strike_heading) == 0) {
        vsi_row_refuse(row, "it repeats the header");
        return !row->other_title ? VS_OK
                                 : VSI_FAIL(VS_ERROR_FORMAT,
                                            "line %u starts a download of another day; give the "
                                            "downloads as separate files",
                                            records->line);
    }
    if (records->count < source->least_width &&
        (source->date_is_from_title || !isnan(source->spot)))
        read_later_title(row);
    if (records->count == 1)
        vsi_row_refuse_cell(row, "it is a line of text", records->cells[0]);
    return VS_OK;
}
