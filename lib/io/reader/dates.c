/* The expiry and the quote date of a source whose rows do not give them. */
#include "io/reader/survey.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"

enum {
    LONG_WEEKEND = 4
};

static bool symbols_give_expiry(const vsi_source *source)
{
    return vsi_source_has(source, VSI_MEANS_SYMBOL) && source->market != VSI_VENUE_BRAZIL;
}

static bool rows_give_time(const vsi_source *source)
{
    return vsi_source_has(source, VSI_MEANS_TIME) || vsi_source_has(source, VSI_MEANS_DAYS);
}

static vs_status settle_expiry(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (vsi_source_has(source, VSI_MEANS_EXPIRY) || symbols_give_expiry(source) ||
        rows_give_time(source))
        return VS_OK;
    source->expiry = survey->options->expiry;
    if (source->expiry.has_day || !isnan(survey->options->time))
        return VS_OK;
    const bool in_title = vsi_cell_moment(vsi_cell_of(survey->titles.expiry), source->order,
                                          &source->expiry) == VSI_READ_OK;
    if (!in_title)
        source->expiry = survey->name.expiry;
    /* Beside quotes that are dated already, a later date in the name can only be the expiry. */
    if (!source->expiry.has_day && survey->latest_trade.has_day &&
        survey->name.date.day > survey->latest_trade.day + LONG_WEEKEND)
        source->expiry = survey->name.date;
    if (!source->expiry.has_day) {
        const bool dated = vsi_source_has(source, VSI_MEANS_DATE) ||
                           survey->options->date.has_day || survey->latest_trade.has_day ||
                           survey->titles.date[0] != '\0' || survey->name.date.has_day;
        return VSI_FAIL(VS_ERROR_MISSING_INPUT,
                        "the file gives no expiry; supply it with the expiry option (--expiry "
                        "YYYY-MM-DD)%s, or the years to it with the time option (--time)",
                        dated ? "" : " and the quote date with the date option (--date)");
    }
    char day[VSI_DAY_SIZE];
    return vsi_notes_add(&source->notes, "The expiry, %s, was taken from the file's %s.",
                         vsi_format_day(source->expiry.day, day), in_title ? "title" : "name");
}

/* The nearest expiry in the sample, and the day that its time to expiry points back to. */
static void read_first_expiry(const vsi_survey *survey, vsi_moment *first, vsi_moment *implied)
{
    const vsi_source *source = survey->source;
    *first = source->expiry;
    *implied = (vsi_moment){0};
    for (size_t row = 0; row < survey->rows; row++) {
        const vsi_moment expiry =
            vsi_expiry_in_cells(source, survey->sample + row * survey->stride, survey->stride);
        if (!expiry.has_day || (first->has_day && expiry.day >= first->day))
            continue;
        *first = expiry;
        double days, years;
        vsi_cell_number(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_DAYS]),
                        source->decimal, &days);
        vsi_cell_number(vsi_sample_cell(survey, row, source->columns[0][VSI_MEANS_TIME]),
                        source->decimal, &years);
        days = round(isnan(days) ? years * VSI_DAYS_PER_YEAR : days);
        if (days >= 0.0 && days < 20000.0 && !expiry.month_only)
            *implied = (vsi_moment){.day = expiry.day - (int32_t)days, .has_day = true};
    }
}

static bool precedes(const vsi_moment *date, const vsi_moment *expiry)
{
    return date->has_day &&
           (!expiry->has_day || date->day < expiry->day + (expiry->month_only ? 21 : 0));
}

/* A trade is better evidence than a time to expiry, which may be rounded or count trading days. */
static bool trade_outranks(const vsi_survey *survey, const vsi_moment *implied)
{
    const vsi_moment *trade = &survey->latest_trade;
    if (!trade->has_day)
        return false;
    /* Volatilities keep their times, but a trade on the day that they count from tells the hour. */
    if (survey->source->in_vols)
        return trade->day == implied->day && !vsi_source_has(survey->source, VSI_MEANS_TIME);
    return !survey->times_agree || implied->day <= trade->day + LONG_WEEKEND;
}

/* Returns the words for where the date was found, or NULL. */
static const char *derive_date(vsi_survey *survey, const vsi_moment *title, bool *is_needed)
{
    vsi_source *source = survey->source;
    vsi_moment first_expiry, implied;
    read_first_expiry(survey, &first_expiry, &implied);
    *is_needed = !rows_give_time(source) && isnan(survey->options->time);
    const bool is_useful = *is_needed || first_expiry.has_day;
    const bool name_fits = is_useful && precedes(&survey->name.date, &first_expiry);
    const bool distrusts_times = survey->times_disagree && !source->in_vols;
    const bool times_fit =
        implied.has_day && !trade_outranks(survey, &implied) && !(distrusts_times && name_fits);
    /* Times that count from a closed day leave out the days since the quotes. */
    const bool counts_from_closed_day =
        times_fit && !source->in_vols && !distrusts_times &&
        vsi_venue_trading_day(source->market, implied.day) != implied.day;
    const bool name_dates_trades = survey->has_undated_trades && survey->latest_trade.has_day &&
                                   name_fits && survey->name.date.day > survey->latest_trade.day;
    const struct {
        const vsi_moment *date;
        bool fits, outranks_times;
        const char *place;
    } candidates[] = {
        {&implied, times_fit, counts_from_closed_day, "its times to expiry"},
        {&survey->name.date, name_dates_trades, true, "its name"},
        {&survey->latest_trade, survey->latest_trade.has_day, true, "its latest trade"},
        {&survey->name.date, name_fits, distrusts_times, "its name"},
        {title, *is_needed && precedes(title, &first_expiry), false, "the date of its export"},
    };
    for (size_t i = 0; i < VSI_LENGTH(candidates); i++) {
        if (candidates[i].fits) {
            source->date = *candidates[i].date;
            source->date_is_from_trades = candidates[i].date == &survey->latest_trade;
            source->is_dated = candidates[i].outranks_times;
            survey->times_disagree |=
                source->date_is_from_trades && implied.has_day && implied.day != source->date.day;
            return candidates[i].place;
        }
    }
    return NULL;
}

/* Holds the date option against the day that a file without a date column points to. */
static void compare_given_date(const vsi_survey *survey, const vsi_moment *title)
{
    vsi_source *source = survey->source;
    const vsi_moment *given = &survey->options->date;
    const bool in_title = title->has_day && !survey->titles.dates_export;
    vsi_moment first_expiry, implied;
    read_first_expiry(survey, &first_expiry, &implied);
    const vsi_moment *own = in_title ? title : implied.has_day ? &implied : &survey->name.date;
    const bool has_trades = vsi_source_has(source, VSI_MEANS_LAST_TRADE);
    source->is_dated =
        in_title || (source->in_vols ? has_trades && !vsi_source_has(source, VSI_MEANS_TIME)
                                     : has_trades || survey->times_disagree);
    source->is_redated = vsi_moment_is_timed(given) || !own->has_day || own->day != given->day;
}

static bool is_timed_on(vsi_venue market, const vsi_moment *moment, int32_t day)
{
    return moment->has_day && vsi_moment_is_timed(moment) &&
           vsi_venue_day(market, vsi_venue_resolve(market, moment)) == day;
}

/* A date option that only repeats the file's day leaves it its time of day. */
static void keep_own_clock(const vsi_survey *survey)
{
    vsi_source *source = survey->source;
    const vsi_moment *given = &survey->options->date;
    if (vsi_moment_is_timed(given))
        return;
    if (is_timed_on(source->market, &survey->latest_trade, given->day))
        source->date = survey->latest_trade;
    for (int order = VSI_ORDER_DMY; order <= VSI_ORDER_MDY && !survey->titles.dates_export;
         order++) {
        vsi_moment title;
        vsi_cell_moment(vsi_cell_of(survey->titles.date),
                        source->order != VSI_ORDER_UNKNOWN ? source->order : (vsi_date_order)order,
                        &title);
        if (is_timed_on(source->market, &title, given->day))
            source->date = title;
    }
}

static vs_status settle_date(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (vsi_source_has(source, VSI_MEANS_DATE)) {
        source->utc = vsi_survey_heading(survey, VSI_MEANS_DATE)->utc;
        source->is_dated = true;
        return VS_OK;
    }
    const vsi_moment *trade = &survey->latest_trade;
    vsi_moment title;
    vsi_cell_moment(vsi_cell_of(survey->titles.date), source->order, &title);
    if (survey->options->date.has_day) {
        compare_given_date(survey, &title);
        keep_own_clock(survey);
        return VS_OK;
    }
    /* A title dated long after the last trade tells only when the file was saved. */
    const bool follows_trades =
        title.day >= trade->day - 1 &&
        (title.day <= trade->day + LONG_WEEKEND || survey->has_undated_trades);
    source->date_is_from_title =
        title.has_day && !survey->titles.dates_export && (!trade->has_day || follows_trades);
    if (source->date_is_from_title) {
        source->date = title;
        source->is_dated = true;
        return !survey->titles.has_unread_clock
                   ? VS_OK
                   : vsi_notes_add(&source->notes,
                                   "The time of day in the title could not be read, so the close "
                                   "was taken; the date option (--date) can give a time.");
    }
    bool is_needed;
    const char *place = derive_date(survey, &title, &is_needed);
    if (place == NULL)
        return !is_needed
                   ? VS_OK
                   : VSI_FAIL(VS_ERROR_MISSING_INPUT, "the file gives no quote date; supply it "
                                                      "with the date option (--date YYYY-MM-DD)");
    char day[VSI_DAY_SIZE];
    vsi_format_day(vsi_venue_day(source->market, vsi_venue_resolve(source->market, &source->date)),
                   day);
    const bool may_be_later = source->date_is_from_trades && survey->has_undated_trades &&
                              survey->name.date.day != trade->day;
    return vsi_notes_add(&source->notes,
                         "The file gives no quote date, so %s was taken from %s%s; the date option "
                         "(--date) overrides it.",
                         day, place,
                         may_be_later ? ", though those with only a time of day may be later" : "");
}

static vs_status note_stated_times(vsi_survey *survey)
{
    vsi_source *source = survey->source;
    if (source->in_vols || !rows_give_time(source) || !survey->times_disagree)
        return VS_OK;
    return vsi_notes_add(&source->notes, "The file's times to expiry disagree with its dates, %s.",
                         source->is_dated
                             ? "and were not used"
                             : "but nothing else dates the quotes, so they were used; with the "
                               "date option (--date), times are counted from the dates");
}

vs_status vsi_survey_dates(vsi_survey *survey)
{
    VSI_TRY(settle_expiry(survey));
    VSI_TRY(settle_date(survey));
    return note_stated_times(survey);
}
