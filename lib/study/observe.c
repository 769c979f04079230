/* From one chain to a table of observations. */
#include <volsmile/shape.h>

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "study/study.h"
#include "surface/surface.h"

#include <string.h>

enum {
    STUDY,
    UNDERLYING,
    QUOTE_TIME,
    EXPIRY,
    DAYS,
    SPOT,
    FORWARD,
    ATM_VOL,
    SHARED_COUNT,

    KIND = SHARED_COUNT,
    FIRST_METRIC,
    FIRST_SHAPE = FIRST_METRIC + VS_METRIC_U_G + 1,

    STANDARDISED_STRIKE = SHARED_COUNT,
    VSI
};

static const vsi_column SHARED_COLUMNS[] = {
    {"study", VS_COLUMN_TEXT},         {"underlying", VS_COLUMN_TEXT},
    {"quote_time", VS_COLUMN_INSTANT}, {"expiry", VS_COLUMN_INSTANT},
    {"days", VS_COLUMN_NUMBER},        {"spot", VS_COLUMN_NUMBER},
    {"forward", VS_COLUMN_NUMBER},     {"atm_vol", VS_COLUMN_NUMBER},
};

static const double MAX_DEVIATIONS = 4.5;

typedef struct observer {
    vs_paper paper;
    const vs_chain *chain;
    const vs_study_options *options;
    vs_table *table;
} observer;

static vs_status create_table(vs_paper paper, const vs_study_options *options, vs_table **table)
{
    vsi_column columns[FIRST_SHAPE + VSI_MAX_WIDTHS];
    memcpy(columns, SHARED_COLUMNS, sizeof SHARED_COLUMNS);
    if (paper == VS_PAPER_TOMPKINS) {
        columns[STANDARDISED_STRIKE] = (vsi_column){"standardised_strike", VS_COLUMN_NUMBER};
        columns[VSI] = (vsi_column){"vsi", VS_COLUMN_NUMBER};
        return vsi_table_create(0, VSI + 1, columns, table);
    }
    columns[KIND] = (vsi_column){"kind", VS_COLUMN_TEXT};
    for (vs_metric metric = VS_METRIC_U_IN; metric <= VS_METRIC_U_G; metric++)
        columns[FIRST_METRIC + metric] = (vsi_column){vsi_metric_column(metric), VS_COLUMN_NUMBER};
    char names[VSI_MAX_WIDTHS][32];
    for (size_t i = 0; i < options->width_count; i++) {
        vsi_format(names[i], sizeof names[i], VSI_SHAPE_PREFIX "%.12g", 100.0 * options->widths[i]);
        columns[FIRST_SHAPE + i] = (vsi_column){names[i], VS_COLUMN_TEXT};
    }
    return vsi_table_create(0, FIRST_SHAPE + options->width_count, columns, table);
}

static bool is_quoted(const vs_smile *smile, double strike)
{
    return strike >= smile->min_strike && strike <= smile->max_strike;
}

/* NaN beyond the quotes, where a study would measure the rule of extrapolation. */
static double quoted_vol(const vs_smile *smile, double strike)
{
    double vol;
    return is_quoted(smile, strike) && vs_smile_vol(smile, strike, &vol) == VS_OK ? vol : NAN;
}

static vs_status add_row(const observer *out, const vs_smile *smile, double atm_vol)
{
    const size_t row = vs_table_row_count(out->table);
    VSI_TRY(vsi_table_add_row(out->table));
    vsi_table_set_number(out->table, QUOTE_TIME, row, out->chain->quote_time);
    vsi_table_set_number(out->table, EXPIRY, row, smile->market.expiry);
    vsi_table_set_number(out->table, DAYS, row, VSI_DAYS_PER_YEAR * smile->market.time);
    vsi_table_set_number(out->table, SPOT, row, out->chain->futures ? NAN : out->chain->spot);
    vsi_table_set_number(out->table, FORWARD, row, smile->market.forward);
    vsi_table_set_number(out->table, ATM_VOL, row, atm_vol);
    VSI_TRY(vsi_table_set_text(out->table, STUDY, row, vs_paper_name(out->paper)));
    return vsi_table_set_text(out->table, UNDERLYING, row, out->chain->underlying);
}

static double metric_of(const vs_smile *smile, vs_metric metric, double width)
{
    const double forward = smile->market.forward;
    const bool quoted = is_quoted(smile, forward) &&
                        (metric == VS_METRIC_U_OUT || is_quoted(smile, forward / (1.0 + width))) &&
                        (metric == VS_METRIC_U_IN || is_quoted(smile, forward / (1.0 - width)));
    double value;
    return quoted && vs_smile_metric(smile, metric, width, &value) == VS_OK ? value : NAN;
}

static vs_status set_shape(const observer *out, const vs_smile *smile, size_t index, size_t row)
{
    const bool has_spot = !out->chain->futures && !isnan(out->chain->spot);
    const double centre = has_spot ? out->chain->spot : smile->market.forward;
    const double width = out->options->widths[index];
    const double left = quoted_vol(smile, centre * (1.0 - width));
    const double atm = quoted_vol(smile, centre);
    const double right = quoted_vol(smile, centre * (1.0 + width));
    if (isnan(left + atm + right))
        return VS_OK;
    vs_shape *shape;
    VSI_TRY(vs_shape_from_vols(left, atm, right, out->options->tolerance, out->options->level_share,
                               &shape));
    const char *code = vs_shape_class_abbreviation(vs_shape_class_of(shape));
    vs_shape_free(shape);
    return vsi_table_set_text(out->table, FIRST_SHAPE + index, row, code);
}

static vs_status observe_smile(const observer *out, const vs_smile *smile, const char *kind)
{
    const size_t row = vs_table_row_count(out->table);
    VSI_TRY(add_row(out, smile, quoted_vol(smile, smile->market.forward)));
    for (vs_metric metric = VS_METRIC_U_IN; metric <= VS_METRIC_U_G; metric++)
        vsi_table_set_number(out->table, FIRST_METRIC + (size_t)metric, row,
                             metric_of(smile, metric, out->options->metric_width));
    for (size_t i = 0; i < out->options->width_count; i++)
        VSI_TRY(set_shape(out, smile, i, row));
    return vsi_table_set_text(out->table, KIND, row, kind);
}

/* Tompkins, equation 2. His linear smile passes through the quotes, so these are the quoted
 * volatilities; under another method they are the fitted ones. */
static vs_status observe_strikes(const observer *out, const vs_smile *smile)
{
    const double atm_vol = quoted_vol(smile, smile->market.forward);
    if (vsi_tompkins_maturity(VSI_DAYS_PER_YEAR * smile->market.time) == 0)
        return VS_OK;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        const double standardised =
            log(point->strike / smile->market.forward) / (atm_vol * sqrt(smile->market.time));
        if (!(fabs(standardised) <= MAX_DEVIATIONS) || isnan(point->vol) || point->outlier)
            continue;
        const double vol = quoted_vol(smile, point->strike);
        if (isnan(vol))
            continue;
        const size_t row = vs_table_row_count(out->table);
        VSI_TRY(add_row(out, smile, atm_vol));
        vsi_table_set_number(out->table, STANDARDISED_STRIKE, row, standardised);
        vsi_table_set_number(out->table, VSI, row, 100.0 * vol / atm_vol);
    }
    return VS_OK;
}

/* Volatilities that stand for calls and puts alike have no kind. */
static bool has_kinds(const vs_chain *chain)
{
    for (size_t i = 0; i < chain->expiry_count; i++)
        for (size_t j = 0; j < chain->expiries[i].quote_count; j++)
            if (chain->expiries[i].quotes[j].kind != 0)
                return true;
    return false;
}

static vsi_drop commonest_drop(const vsi_slice *slice, size_t *count)
{
    size_t counts[VSI_DROP_COUNT];
    vsi_slice_count_drops(slice, counts);
    /* These are no fault of the quote. */
    counts[VSI_DROP_NONE] = counts[VSI_DROP_IN_THE_MONEY] = counts[VSI_DROP_OTHER_SIDE] =
        counts[VSI_DROP_EXPIRY_SKIPPED] = 0;
    vsi_drop commonest = VSI_DROP_NONE;
    for (vsi_drop drop = VSI_DROP_NONE; drop < VSI_DROP_COUNT; drop++)
        commonest = counts[drop] > counts[commonest] ? drop : commonest;
    *count = counts[commonest];
    return commonest;
}

/* Only Tompkins can find nothing in a fitted surface. His largest expiry tells most. */
static vs_status explain_no_strikes(const vsi_slices *slices)
{
    const vsi_slice *telling = NULL;
    for (const vsi_slice *slice = slices->items; slice < slices->items + slices->count; slice++)
        if (vsi_tompkins_maturity(VSI_DAYS_PER_YEAR * slice->market.time) != 0 &&
            (telling == NULL || slice->count > telling->count))
            telling = slice;
    if (telling == NULL)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "no expiry is from 2.5 to 92.5 days away");
    char when[VSI_INSTANT_SIZE], dropped[96] = "";
    size_t count;
    const vsi_drop drop = commonest_drop(telling, &count);
    if (count > 0)
        vsi_format(dropped, sizeof dropped, "; of its %zu quotes, %zu were dropped as %s",
                   telling->count, count, vsi_drop_name(drop));
    return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                    "no expiry from 2.5 to 92.5 days away can be used; at %s, %s%s",
                    vsi_slice_name(telling, when),
                    vsi_slice_is_live(telling)
                        ? "the usable strikes do not reach the forward, or none is near it"
                        : telling->skipped,
                    dropped);
}

static vs_status observe_side(const observer *out, vs_fit_options fit, vs_side side)
{
    fit.side = side;
    const char *kind = side == VS_SIDE_OUT_OF_THE_MONEY || !has_kinds(out->chain)
                           ? ""
                           : vsi_kind_name(side == VS_SIDE_CALLS ? VS_CALL : VS_PUT);
    vs_surface *surface;
    vs_status status = vs_surface_fit(out->chain, &fit, &surface);
    for (size_t i = 0; status == VS_OK && i < surface->smile_count; i++)
        status = out->paper == VS_PAPER_TOMPKINS ? observe_strikes(out, surface->smiles[i])
                                                 : observe_smile(out, surface->smiles[i], kind);
    if (status == VS_OK && vs_table_row_count(out->table) == 0)
        status = explain_no_strikes(&surface->slices);
    vs_surface_free(surface);
    return status;
}

static vs_status observe(const observer *out, vs_fit_options fit)
{
    if (fit.axis == VS_AXIS_STRIKE_OVER_SPOT && isnan(out->chain->spot))
        fit.axis = VS_AXIS_STRIKE_OVER_FORWARD;
    if (out->paper != VS_PAPER_GARCIA_MACHADO || !has_kinds(out->chain))
        return observe_side(out, fit, fit.side);
    /* A chain of calls alone, or of puts alone, still counts. */
    const vs_status calls = observe_side(out, fit, VS_SIDE_CALLS);
    if (calls != VS_OK && calls != VS_ERROR_INSUFFICIENT_DATA)
        return calls;
    const vs_status puts = observe_side(out, fit, VS_SIDE_PUTS);
    return puts == VS_ERROR_INSUFFICIENT_DATA ? calls : puts;
}

vs_status vs_study_observe(vs_paper paper, const vs_chain *chain, const vs_fit_options *fit_options,
                           const vs_study_options *options, vs_table **observations)
{
    VSI_RESET_OUTPUT(observations, NULL);
    VSI_TRY(vsi_check_paper(paper));
    VSI_REQUIRE_POINTER(chain);
    options = vsi_study_options_or_default(options);
    VSI_TRY(create_table(paper, options, observations));
    const observer out = {paper, chain, options, *observations};
    const vs_fit_options fit =
        fit_options != NULL ? *fit_options : vsi_fit_options_preset((vs_preset)paper);
    return vsi_table_deliver(observe(&out, fit), observations);
}
