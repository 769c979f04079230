/* What the numbers are: prices or volatilities, in which units, and of calls or puts. */
#include "io/reader/survey.h"

#include "core/error.h"
#include "io/reader/symbol.h"

typedef struct span {
    double low, high; /* of the positive values; NaN if there are none */
    size_t count, above_lower, above_upper;
    bool percent, whole;
} span;

static double number_at(const vsi_survey *survey, size_t row, int side, vsi_meaning meaning,
                        bool *percent)
{
    double value;
    int32_t kind;
    const vsi_cell cell = vsi_sample_cell(survey, row, survey->source->columns[side][meaning]);
    *percent = vsi_cell_strike(cell, survey->source->decimal, &value, &kind) == VSI_READ_PERCENT ||
               *percent;
    return value;
}

/* The sizes of the sample's numbers under the meanings from `first` to `last`. */
static span measure(const vsi_survey *survey, vsi_meaning first, vsi_meaning last, double lower,
                    double upper)
{
    span found = {.low = NAN, .high = NAN, .whole = true};
    for (int i = 2 * (int)first; i <= 2 * (int)last + 1; i++) {
        const int column = survey->source->columns[i % 2][i / 2];
        for (size_t row = 0; row < survey->rows && column != VSI_NO_COLUMN; row++) {
            const double value =
                fabs(number_at(survey, row, i % 2, (vsi_meaning)(i / 2), &found.percent));
            if (!(value > 0.0))
                continue;
            found.low = fmin(found.low, value);
            found.high = fmax(found.high, value);
            found.count++;
            found.above_lower += value > lower;
            found.above_upper += value > upper;
            found.whole = found.whole && value == floor(value);
        }
        found.percent =
            found.percent || (column != VSI_NO_COLUMN && survey->headings[column].percent);
    }
    return found;
}

static span extent(const vsi_survey *survey, vsi_meaning first, vsi_meaning last)
{
    return measure(survey, first, last, 0.0, 0.0);
}

static bool rows_give_kind(const vsi_survey *survey)
{
    const vsi_source *source = survey->source;
    if (source->wide || vsi_source_has(source, VSI_MEANS_KIND) ||
        vsi_source_has(source, VSI_MEANS_SYMBOL))
        return true;
    for (size_t row = 0; row < survey->rows; row++) {
        double strike;
        int32_t kind;
        const vsi_cell cell = vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_STRIKE]);
        if (vsi_cell_strike(cell, source->decimal, &strike, &kind) == VSI_READ_OK && kind != 0)
            return true;
    }
    return false;
}

/* Far below the forward a call costs at least its intrinsic value, and a put less than at the
 * money. A value that is neither is a volatility. */
static bool asks_are_vols(const vsi_survey *survey)
{
    const vsi_source *source = survey->source;
    const vsi_meaning level =
        vsi_source_has(source, VSI_MEANS_FORWARD) ? VSI_MEANS_FORWARD : VSI_MEANS_SPOT;
    bool percent = false;
    double forward = NAN;
    for (size_t row = 0; row < survey->rows && isnan(forward); row++)
        forward = number_at(survey, row, 0, level, &percent);
    double lowest = INFINITY, nearest = INFINITY, wing = NAN, middle = NAN;
    for (size_t row = 0; row < survey->rows; row++) {
        const double strike = number_at(survey, row, 0, VSI_MEANS_STRIKE, &percent);
        const double ask = number_at(survey, row, 0, VSI_MEANS_ASK, &percent);
        if (!(ask > 0.0) || number_at(survey, row, 0, level, &percent) != forward)
            continue;
        wing = strike < lowest ? ask : wing;
        lowest = fmin(lowest, strike);
        middle = fabs(strike - forward) < nearest ? ask : middle;
        nearest = fmin(nearest, fabs(strike - forward));
    }
    return wing > middle && wing < 0.5 * (forward - lowest);
}

static void copy_columns(vsi_source *source, vsi_meaning from, vsi_meaning to)
{
    for (int side = 0; side < 2; side++)
        source->columns[side][to] = source->columns[side][from];
}

static void forget_column(vsi_source *source, vsi_meaning meaning)
{
    source->columns[0][meaning] = source->columns[1][meaning] = VSI_NO_COLUMN;
}

static bool has_any(const vsi_source *source, vsi_meaning first, vsi_meaning last)
{
    for (int meaning = (int)first; meaning <= (int)last; meaning++)
        if (vsi_source_has(source, (vsi_meaning)meaning))
            return true;
    return false;
}

static vs_status settle_vol_unit(vsi_survey *survey)
{
    /* Most volatilities are under 150%, and few smiles lie under 4%. */
    const span vols = measure(survey, VSI_MEANS_BID, VSI_MEANS_PRICE, 1.5, 4.0);
    vsi_source *source = survey->source;
    const int unit = survey->options->vol_unit;
    const bool percent =
        unit != 0 ? unit == VSI_UNIT_PERCENT
                  : vols.percent || (2 * vols.above_upper > vols.count && vols.low > 1.0);
    source->vol_scale = percent ? 100.0 : 1.0;
    if (unit != 0 || vols.percent)
        return VS_OK;
    if (!percent && 2 * vols.above_lower > vols.count && vols.low > 1.0)
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "volatilities from %g to %g may be decimals or percent; say which with the "
                        "vol_unit option (--vol-unit decimal or percent)",
                        vols.low, vols.high);
    const bool clearly_percent = percent || 2 * vols.above_upper > vols.count;
    source->vol_scale = clearly_percent ? 100.0 : 1.0;
    return clearly_percent ? vsi_notes_add(&source->notes,
                                           "Volatilities from %g to %g were read as percent; the "
                                           "vol_unit option (--vol-unit) changes that.",
                                           vols.low, vols.high)
                           : VS_OK;
}

/* From here on the columns of bid, ask and price hold the quotes, whatever they are quoted in. */
static vs_status settle_quotes(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const int wanted = survey->options->quotes;
    const bool has_prices = has_any(source, VSI_MEANS_BID, VSI_MEANS_LAST),
               has_vols = has_any(source, VSI_MEANS_BID_VOL, VSI_MEANS_VOL);
    const bool has_kind = rows_give_kind(survey) || source->kind != 0;
    if (!has_prices && (!has_vols || (wanted != 0 && wanted != VSI_QUOTES_VOLS)))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "no column holds prices; name them with the columns option, as in "
                        "--columns bid=NAME,ask=NAME");
    if (has_vols && (wanted == VSI_QUOTES_VOLS || !has_prices || (wanted == 0 && !has_kind))) {
        copy_columns(source, VSI_MEANS_BID_VOL, VSI_MEANS_BID);
        copy_columns(source, VSI_MEANS_ASK_VOL, VSI_MEANS_ASK);
        copy_columns(source, VSI_MEANS_VOL, VSI_MEANS_PRICE);
        source->in_vols = true;
        if (has_prices && wanted == 0)
            VSI_TRY(
                vsi_notes_add(&source->notes,
                              "Nothing tells calls from puts, so the file's volatilities were read "
                              "and not its prices; the kind option (--kind) reads the prices."));
    } else if (wanted == 0 && !has_kind && asks_are_vols(survey)) {
        source->in_vols = true;
        VSI_TRY(vsi_notes_add(&source->notes, "Bids and asks were read as volatilities, since they "
                                              "cannot be the prices of calls or of puts."));
    }
    source->in_vols = source->in_vols || wanted == VSI_QUOTES_VOLS;
    if (source->in_vols) {
        forget_column(source, VSI_MEANS_LAST);
        return settle_vol_unit(survey);
    }
    return has_kind ? VS_OK
                    : VSI_FAIL(VS_ERROR_MISSING_INPUT,
                               "nothing says whether the quotes are calls or puts; say which with "
                               "the kind option (--kind call or put), or name the column that does "
                               "(--columns kind=NAME), or give --quotes vols for volatilities");
}

/* Judged without the rows in dollars. Where there are only those, the file is Deribit's, and any
 * later rows of another name are in coin. */
static bool premiums_are_coin(const vsi_survey *survey)
{
    const vsi_source *source = survey->source;
    double price = NAN, strike = NAN;
    bool percent = false, has_dollars = false;
    for (size_t row = 0; row < survey->rows; row++) {
        vsi_symbol symbol;
        const bool named = vsi_cell_symbol(
            vsi_sample_cell(survey, row, vsi_source_symbol_column(source)), &symbol);
        if (vsi_is_linear(named ? symbol.root : source->underlying)) {
            has_dollars = has_dollars || named;
            continue;
        }
        strike = fmax(strike, named ? symbol.strike : NAN);
        for (int side = 0; side < 2; side++) {
            strike = fmax(strike, number_at(survey, row, side, VSI_MEANS_STRIKE, &percent));
            for (int meaning = VSI_MEANS_BID; meaning <= VSI_MEANS_LAST; meaning++) {
                const double value = number_at(survey, row, side, (vsi_meaning)meaning, &percent);
                price = value > 0.0 ? fmax(price, value) : price;
            }
        }
    }
    return isnan(price) ? has_dollars : price < fmin(30.0, 0.01 * strike);
}

/* OptionMetrics gives strikes in thousandths, and then no premium is more than about a thousandth
 * of the largest strike. On crypto exchanges, premiums in coin are as small. */
static vs_status settle_scales(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const vs_read_options *options = survey->options;
    const bool crypto = source->market == VSI_VENUE_CRYPTO;
    const bool suspect =
        vsi_source_has(source, VSI_MEANS_STRIKE) &&
        strcmp(vsi_survey_heading(survey, VSI_MEANS_STRIKE)->key, "strikeprice") == 0;
    source->strike_scale = isnan(options->strike_scale) ? 1.0 : options->strike_scale;
    source->in_coin = options->quotes == VSI_QUOTES_COIN;
    if (source->in_vols || (!crypto && !suspect))
        return VS_OK;
    if (crypto) {
        source->in_coin |= options->quotes == 0 && premiums_are_coin(survey);
        return VS_OK;
    }
    const span prices = extent(survey, VSI_MEANS_BID, VSI_MEANS_LAST);
    const span strikes = extent(survey, VSI_MEANS_STRIKE, VSI_MEANS_STRIKE);
    const bool vendor = vsi_source_has(source, VSI_MEANS_EXPIRY) &&
                        strcmp(vsi_survey_heading(survey, VSI_MEANS_EXPIRY)->key, "exdate") == 0;
    const double spot = extent(survey, VSI_MEANS_SPOT, VSI_MEANS_SPOT).high;
    const bool scaled =
        isnan(spot) ? vendor && prices.high < 0.002 * strikes.high : strikes.low > 20.0 * spot;
    if (!isnan(options->strike_scale) || !strikes.whole || !scaled)
        return VS_OK;
    source->strike_scale = 1000.0;
    return vsi_notes_add(&source->notes, "Strikes were divided by 1000, as OptionMetrics' are; the "
                                         "strike_scale option (--strike-scale) changes that.");
}

static vs_status settle_rates(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (!isnan(survey->options->rate))
        forget_column(source, VSI_MEANS_RATE);
    if (!isnan(survey->options->dividend_yield))
        forget_column(source, VSI_MEANS_YIELD);
    const span rates = extent(survey, VSI_MEANS_RATE, VSI_MEANS_YIELD);
    const int unit = survey->options->rate_unit;
    const bool percent = unit != 0 ? unit == VSI_UNIT_PERCENT : rates.percent || rates.high >= 1.0;
    source->rate_scale = percent ? 100.0 : 1.0;
    if (unit != 0 || rates.percent || !(rates.high > 0.25))
        return VS_OK;
    if (percent)
        return vsi_notes_add(&source->notes,
                             "Rates of up to %g were read as percent; the rate_unit option "
                             "(--rate-unit) changes that.",
                             rates.high);
    return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                    "a rate of %g may be a decimal or percent; say which with the rate_unit option "
                    "(--rate-unit decimal or percent)",
                    rates.high);
}

static void settle_levels(const vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const bool in_coin = vsi_quotes_in_coin(source, survey->options, source->underlying);
    const bool crypto = source->market == VSI_VENUE_CRYPTO;
    source->futures = vsi_source_has(source, VSI_MEANS_FUTURE) && !crypto;
    if (vsi_source_has(source, VSI_MEANS_FUTURE))
        copy_columns(source, VSI_MEANS_FUTURE, VSI_MEANS_FORWARD);
    /* Deribit's "underlying" is each expiry's future, and its "index" the spot. */
    if (crypto && vsi_source_has(source, VSI_MEANS_SYMBOL) &&
        vsi_source_has(source, VSI_MEANS_SPOT) &&
        (in_coin || vsi_source_has(source, VSI_MEANS_INDEX))) {
        if (!vsi_source_has(source, VSI_MEANS_FORWARD))
            copy_columns(source, VSI_MEANS_SPOT, VSI_MEANS_FORWARD);
        forget_column(source, VSI_MEANS_SPOT);
    }
    if (!vsi_source_has(source, VSI_MEANS_SPOT))
        copy_columns(source, VSI_MEANS_INDEX, VSI_MEANS_SPOT);
    if (in_coin)
        forget_column(source, VSI_MEANS_RATE);
}

vs_status vsi_survey_units(vsi_survey *survey)
{
    survey->source->vol_scale = 1.0;
    VSI_TRY(settle_quotes(survey));
    VSI_TRY(settle_scales(survey));
    settle_levels(survey);
    return settle_rates(survey);
}
