/* The contract, the prices and the market that a row states. */
#include "io/reader/row.h"

#include "core/date.h"
#include "core/error.h"

static double number_for(const vsi_row *row, int side, vsi_meaning meaning)
{
    double value = NAN;
    if (row->source->columns[side][meaning] != VSI_NO_COLUMN)
        vsi_cell_number(vsi_row_cell(row, side, meaning), row->source->decimal, &value);
    return value;
}

static double level_for(const vsi_row *row, vsi_meaning meaning)
{
    const double value = number_for(row, 0, meaning);
    return value > 0.0 ? value : NAN;
}

static int flag_for(const vsi_row *row, vsi_meaning meaning)
{
    if (!vsi_source_has(row->source, meaning))
        return -1;
    char word[VSI_NAME_SIZE];
    vsi_cell_fold(vsi_row_cell(row, 0, meaning), word, sizeof word);
    return vsi_word_rank("0 0.0 false no n pm", word) > 0     ? 0
           : vsi_word_rank("1 1.0 true yes y am e", word) > 0 ? 1
                                                              : -1;
}

static void disagree_on_expiry(vsi_row *row, int32_t symbol_day)
{
    const int32_t gap = symbol_day - row->expiry.day;
    if (gap == -1 && row->source->expiry_is_late) {
        row->series.date = (vsi_moment){.day = symbol_day, .has_day = true};
        return;
    }
    row->saturday_symbol = vsi_weekday(symbol_day) == 5 && (gap == 1 || gap == 2);
    char symbol[VSI_DAY_SIZE], column[VSI_DAY_SIZE];
    if (!row->saturday_symbol)
        vsi_format(row->disagreement, sizeof row->disagreement,
                   "expiry %s in the symbol and %s in the column",
                   vsi_format_day(symbol_day, symbol), vsi_format_day(row->expiry.day, column));
}

static double stated_time(const vsi_row *row)
{
    if (!vsi_source_has(row->source, VSI_MEANS_TIME) &&
        !vsi_source_has(row->source, VSI_MEANS_DAYS))
        return row->options->time;
    const double years = number_for(row, 0, VSI_MEANS_TIME);
    if (!isnan(years))
        return years;
    const double tenor = vsi_cell_tenor(vsi_row_cell(row, 0, VSI_MEANS_TIME));
    const double days = number_for(row, 0, VSI_MEANS_DAYS);
    return !isnan(tenor) ? tenor : !isnan(days) ? days / VSI_DAYS_PER_YEAR : row->options->time;
}

static bool read_expiry(vsi_row *row, double time)
{
    const vsi_cell cell = vsi_row_cell(row, 0, VSI_MEANS_EXPIRY);
    const int32_t symbol_day = vsi_row_symbol(row)->day;
    if (!vsi_memo_repeats(&row->expiry_memo, cell))
        vsi_cell_moment(cell, row->source->order, &row->expiry);
    vsi_series_key *series = &row->series;
    if (symbol_day != 0 && (!row->expiry.has_day || row->expiry.month_only)) {
        series->date = (vsi_moment){.day = symbol_day, .has_day = true};
    } else {
        series->date = row->expiry.has_day ? row->expiry : row->source->expiry;
        if (symbol_day != 0 && symbol_day != row->expiry.day)
            disagree_on_expiry(row, symbol_day);
    }
    series->time = series->date.has_day ? 0.0 : time;
    series->morning = flag_for(row, VSI_MEANS_MORNING);
    if (series->date.has_day ||
        (fabs(time) < 200.0 && !vsi_source_has(row->source, VSI_MEANS_EXPIRY)))
        return true;
    const vsi_meaning meaning = cell.length > 0                                 ? VSI_MEANS_EXPIRY
                                : vsi_source_has(row->source, VSI_MEANS_SYMBOL) ? VSI_MEANS_SYMBOL
                                                                                : VSI_MEANS_TIME;
    return vsi_row_refuse_cell(row, "the expiry is missing or cannot be read",
                               vsi_row_cell(row, 0, meaning));
}

/* After a split or a merger the OCC adds a digit to the root, and the contract delivers something
 * else than 100 shares. */
static bool read_root(vsi_row *row)
{
    const vsi_cell cell = vsi_row_cell(row, 0, VSI_MEANS_ROOT);
    if (!vsi_memo_repeats(&row->root_memo, cell)) {
        vsi_cell_ticker(cell, row->root, sizeof row->root);
        row->has_legacy_name = row->has_legacy_name || !vsi_cell_is_utf8(cell);
    }
    const char *root = row->root[0] != '\0'             ? row->root
                       : vsi_row_symbol(row)->kind != 0 ? vsi_row_symbol(row)->root
                                                        : row->product.root;
    memcpy(row->series.root, root, sizeof row->series.root);
    if (root[0] == 'B' && row->product.is_known && vsi_word_rank("BSZ BVZ", root) > 0)
        return vsi_row_refuse_cell(row, "its root is that of binary options", vsi_cell_of(root));
    const char *end = root;
    while (vsi_is_upper(*end))
        end++;
    const bool adjusted = end > root && vsi_is_digit(end[0]) && end[1] == '\0' &&
                          root != row->product.root && row->product.market == VSI_VENUE_US &&
                          !row->product.futures;
    if (adjusted && strcmp(root, row->options->underlying) != 0)
        return vsi_row_refuse_cell(
            row, "an adjusted contract, which only the underlying option (--underlying) selects",
            vsi_cell_of(root));
    return flag_for(row, VSI_MEANS_NONSTANDARD) != 1 ||
           vsi_row_refuse(row, "the contract has a non-standard settlement");
}

static bool read_contract(vsi_row *row, int side, vsi_quote *quote)
{
    const vsi_source *source = row->source;
    const vsi_symbol *symbol = &row->symbols[side];
    const vsi_cell strike = vsi_row_cell(row, side, VSI_MEANS_STRIKE),
                   kind = vsi_row_cell(row, side, VSI_MEANS_KIND);
    int32_t suffix;
    const vsi_reading reading = vsi_cell_strike(strike, source->decimal, &quote->strike, &suffix);
    if (source->strike_scale != 1.0)
        quote->strike /= source->strike_scale;
    if (reading != VSI_READ_OK)
        quote->strike = reading == VSI_READ_PERCENT ? NAN
                        : isnan(symbol->strike)     ? vsi_row_symbol(row)->strike
                                                    : symbol->strike;
    if (!vsi_is_positive(quote->strike))
        return vsi_row_refuse_cell(row, "the strike is missing or is no positive number",
                                   vsi_source_has(source, VSI_MEANS_STRIKE)
                                       ? strike
                                       : vsi_row_cell(row, side, VSI_MEANS_SYMBOL));
    if (fabs(symbol->strike - quote->strike) > 1e-3)
        vsi_format(row->disagreement, sizeof row->disagreement,
                   "strike %g in the symbol and %g in the column", symbol->strike, quote->strike);

    quote->kind = source->wide      ? (side == 0 ? VS_CALL : VS_PUT)
                  : kind.length > 0 ? vsi_cell_kind(kind)
                                    : 0;
    if (quote->kind != 0 && symbol->kind != 0 && symbol->kind != quote->kind)
        vsi_format(row->disagreement, sizeof row->disagreement,
                   "a %s by the symbol and a %s by the column", vsi_kind_name(symbol->kind),
                   vsi_kind_name(quote->kind));
    if (quote->kind == 0)
        quote->kind = symbol->kind != 0 ? symbol->kind : suffix;
    if (quote->kind == 0 && !vsi_source_has(source, VSI_MEANS_KIND))
        quote->kind = row->section_kind;
    return quote->kind != 0 || source->in_vols ||
           vsi_row_refuse_cell(row, "it is neither a call nor a put", kind);
}

static inline bool read_price(vsi_row *row, int side, vsi_meaning meaning, double *value)
{
    static const char *const faults[] = {"the bid is no number of 0 or more",
                                         "the ask is no number of 0 or more",
                                         "the price is no number of 0 or more"};
    *value = NAN;
    if (row->source->columns[side][meaning] == VSI_NO_COLUMN)
        return true;
    const vsi_cell cell = vsi_row_cell(row, side, meaning);
    const vsi_reading reading = vsi_cell_number(cell, row->source->decimal, value);
    if (row->source->in_vols)
        *value /= reading == VSI_READ_PERCENT ? 100.0 : row->source->vol_scale;
    if (reading != VSI_READ_BAD && !(*value < 0.0) &&
        (reading != VSI_READ_PERCENT || row->source->in_vols))
        return true;
    *value = NAN;
    return vsi_row_refuse_cell(row, faults[meaning <= VSI_MEANS_ASK ? meaning - VSI_MEANS_BID : 2],
                               cell);
}

static int32_t day_of_last_trade(const vsi_row *row, int side, const vsi_quote *quote)
{
    const vsi_source *source = row->source;
    vsi_moment traded;
    if (source->columns[side][VSI_MEANS_LAST_TRADE] == VSI_NO_COLUMN)
        return source->columns[side][VSI_MEANS_VOLUME] != VSI_NO_COLUMN && !(quote->volume > 0.0F)
                   ? VSI_NOT_TRADED
                   : VSI_FRESH;
    vsi_cell_moment(vsi_row_cell(row, side, VSI_MEANS_LAST_TRADE), source->order, &traded);
    if (!traded.has_day)
        return VSI_FRESH;
    return traded.zone == VSI_ZONE_LOCAL
               ? traded.day
               : vsi_venue_day(row->product.market,
                               vsi_venue_resolve(row->product.market, &traded));
}

static float count_for(const vsi_row *row, int side, vsi_meaning meaning)
{
    const double value = number_for(row, side, meaning);
    return value >= 0.0 && value < 1e30 ? (float)value : NAN;
}

static bool read_side(vsi_row *row, int side, vsi_entry *entry)
{
    vsi_quote *quote = &entry->quote;
    const int16_t *columns = row->source->columns[side];
    const bool has_spread =
        columns[VSI_MEANS_BID] != VSI_NO_COLUMN || columns[VSI_MEANS_ASK] != VSI_NO_COLUMN;
    const vsi_meaning price =
        columns[VSI_MEANS_PRICE] != VSI_NO_COLUMN ? VSI_MEANS_PRICE : VSI_MEANS_LAST;
    if ((!has_spread && columns[price] == VSI_NO_COLUMN) || !read_contract(row, side, quote) ||
        !read_price(row, side, VSI_MEANS_BID, &quote->bid) ||
        !read_price(row, side, VSI_MEANS_ASK, &quote->ask))
        return false;
    const char *fault = row->fault;
    if (!read_price(row, side, price, &quote->price)) {
        if (!has_spread)
            return false;
        vsi_row_refuse(row, fault); /* the bid and the ask can do without it */
    }
    quote->price = quote->price > 0.0 ? quote->price : NAN;
    quote->volume = count_for(row, side, VSI_MEANS_VOLUME);
    quote->open_interest = count_for(row, side, VSI_MEANS_OPEN_INTEREST);
    quote->line = row->records->line;
    entry->traded = price == VSI_MEANS_LAST && !isnan(quote->price)
                        ? day_of_last_trade(row, side, quote)
                        : VSI_FRESH;
    entry->lone_price = !has_spread && !row->source->wide;
    return true;
}

static void read_market(vsi_row *row)
{
    const vsi_source *source = row->source;
    if (!vsi_memo_repeats(&row->spot_memo, vsi_row_cell(row, 0, VSI_MEANS_SPOT)))
        row->spot = vsi_source_has(source, VSI_MEANS_SPOT) ? level_for(row, VSI_MEANS_SPOT)
                    : row->owns_spot                       ? row->title_spot
                                                           : NAN;
    if (!vsi_source_has(source, VSI_MEANS_SPOT) && vsi_source_has(source, VSI_MEANS_SPOT_BID))
        row->spot = 0.5 * (level_for(row, VSI_MEANS_SPOT_BID) + level_for(row, VSI_MEANS_SPOT_ASK));
    if (!vsi_memo_repeats(&row->exercise_memo, vsi_row_cell(row, 0, VSI_MEANS_EXERCISE)))
        row->exercise = vsi_cell_exercise(vsi_row_cell(row, 0, VSI_MEANS_EXERCISE));
    row->discount = level_for(row, VSI_MEANS_DISCOUNT);
    row->rate = number_for(row, 0, VSI_MEANS_RATE);
    row->yield = number_for(row, 0, VSI_MEANS_YIELD);
}

bool vsi_row_read_quotes(vsi_row *row)
{
    const double time = stated_time(row);
    row->entry_count = 0;
    row->disagreement[0] = '\0';
    row->saturday_symbol = false;
    vsi_row_read_symbols(row);
    if (!read_expiry(row, time) || !read_root(row))
        return false;
    read_market(row);
    const double forward = level_for(row, VSI_MEANS_FORWARD);
    for (int side = 0; side <= (int)row->source->wide; side++) {
        vsi_entry *entry = &row->entries[row->entry_count];
        entry->stamp = row->stamp;
        entry->timed = row->timed;
        entry->spot = row->spot;
        entry->forward = forward;
        entry->time = time;
        entry->exercise = (int8_t)row->exercise;
        row->entry_count += read_side(row, side, entry);
    }
    return row->entry_count > 0 || (row->fault == NULL && vsi_row_refuse(row, "it holds no quote"));
}
