/* The tables with a row per expiry: the fitted ones and the skipped ones. */
#include <volsmile/shape.h>

#include "analytics/density.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "surface/repricing.h"
#include "surface/surface.h"

static const double WING_DELTA = 0.25;
static const double METRIC_WIDTH = 0.06; /* Duque and Lopes */
static const double SHAPE_WIDTH = 0.05;  /* the middle one of Garcia-Machado and Rybczynski */

enum {
    EXPIRY,
    ROOT,
    TIME,
    FORWARD,
    DISCOUNT,
    RATE,
    IMPLIED_YIELD,
    FORWARD_SOURCE,
    ATM_VOL,
    QUOTES,
    USED,
    INSIDE_SPREAD,
    RMS_VOL_ERROR,
    MAX_VOL_ERROR,
    RR25,
    BF25,
    U_IN,
    U_OUT,
    U_AT,
    U_G,
    SHAPE,
    MEAN,
    STD,
    SKEWNESS,
    KURTOSIS,
    LOG_SKEWNESS,
    LOG_KURTOSIS,
    NEGATIVE_MASS,
    OUTSIDE_MASS,
    VARIANCE_SWAP_VOL,
    ARBITRAGE_FREE,
    COLUMN_COUNT
};

static const vsi_column columns[COLUMN_COUNT] = {
    [EXPIRY] = {"expiry", VS_COLUMN_INSTANT},
    [ROOT] = {"root", VS_COLUMN_TEXT},
    [TIME] = {"time", VS_COLUMN_NUMBER},
    [FORWARD] = {"forward", VS_COLUMN_NUMBER},
    [DISCOUNT] = {"discount", VS_COLUMN_NUMBER},
    [RATE] = {"rate", VS_COLUMN_NUMBER},
    [IMPLIED_YIELD] = {"implied_yield", VS_COLUMN_NUMBER},
    [FORWARD_SOURCE] = {"forward_source", VS_COLUMN_TEXT},
    [ATM_VOL] = {"atm_vol", VS_COLUMN_NUMBER},
    [QUOTES] = {"quotes", VS_COLUMN_INTEGER},
    [USED] = {"used", VS_COLUMN_INTEGER},
    [INSIDE_SPREAD] = {"inside_spread", VS_COLUMN_NUMBER},
    [RMS_VOL_ERROR] = {"rms_vol_error", VS_COLUMN_NUMBER},
    [MAX_VOL_ERROR] = {"max_vol_error", VS_COLUMN_NUMBER},
    [RR25] = {"rr25", VS_COLUMN_NUMBER},
    [BF25] = {"bf25", VS_COLUMN_NUMBER},
    [U_IN] = {"u_in", VS_COLUMN_NUMBER},
    [U_OUT] = {"u_out", VS_COLUMN_NUMBER},
    [U_AT] = {"u_at", VS_COLUMN_NUMBER},
    [U_G] = {"u_g", VS_COLUMN_NUMBER},
    [SHAPE] = {"shape", VS_COLUMN_TEXT},
    [MEAN] = {"mean", VS_COLUMN_NUMBER},
    [STD] = {"std", VS_COLUMN_NUMBER},
    [SKEWNESS] = {"skewness", VS_COLUMN_NUMBER},
    [KURTOSIS] = {"kurtosis", VS_COLUMN_NUMBER},
    [LOG_SKEWNESS] = {"log_skewness", VS_COLUMN_NUMBER},
    [LOG_KURTOSIS] = {"log_kurtosis", VS_COLUMN_NUMBER},
    [NEGATIVE_MASS] = {"negative_mass", VS_COLUMN_NUMBER},
    [OUTSIDE_MASS] = {"outside_mass", VS_COLUMN_NUMBER},
    [VARIANCE_SWAP_VOL] = {"variance_swap_vol", VS_COLUMN_NUMBER},
    [ARBITRAGE_FREE] = {"arbitrage_free", VS_COLUMN_BOOLEAN},
};

/* A figure that cannot be had stays NaN. Only lack of memory fails the table. */
static vs_status if_available(vs_status status)
{
    return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
}

static vs_status measure_errors(const vs_smile *smile, double *row)
{
    double used = 0.0, squares = 0.0, worst = NAN, measured = 0.0;
    for (size_t next = 0; next < smile->point_count;) {
        double strikes[VSI_QUOTE_BATCH], quoted[VSI_QUOTE_BATCH], fitted[VSI_QUOTE_BATCH];
        size_t count = 0;
        for (; next < smile->point_count && count < VSI_QUOTE_BATCH; next++) {
            const vsi_point *point = &smile->points[next];
            strikes[count] = point->strike;
            quoted[count] = point->vol;
            count += !isnan(point->vol) && !point->outlier;
        }
        VSI_TRY(vs_smile_vol_array(smile, count, strikes, fitted, NULL));
        used += (double)count;
        for (size_t i = 0; i < count; i++) {
            const double error = fabs(fitted[i] - quoted[i]);
            measured += !isnan(error);
            squares += isnan(error) ? 0.0 : error * error;
            worst = fmax(worst, error);
        }
    }
    row[USED] = used;
    row[RMS_VOL_ERROR] = measured > 0.0 ? sqrt(squares / measured) : NAN;
    row[MAX_VOL_ERROR] = worst;
    return VS_OK;
}

static vs_status measure_smile(const vs_smile *smile, double *row)
{
    const vsi_market *market = &smile->market;
    row[EXPIRY] = market->expiry;
    row[TIME] = market->time;
    row[FORWARD] = market->forward;
    row[DISCOUNT] = market->discount;
    row[RATE] = 0.0 - log(market->discount) / market->time;
    row[IMPLIED_YIELD] = log(market->spot / (market->forward * market->discount)) / market->time;
    row[ARBITRAGE_FREE] = smile->certified;
    const vs_wing_convention wings = VS_WING_CONVENTION_MARKET;
    VSI_TRY(if_available(vs_smile_vol(smile, market->forward, &row[ATM_VOL])));
    VSI_TRY(if_available(vs_smile_risk_reversal(smile, WING_DELTA, wings, &row[RR25])));
    VSI_TRY(if_available(vs_smile_butterfly(smile, WING_DELTA, wings, &row[BF25])));
    for (vs_metric metric = VS_METRIC_U_IN; metric <= VS_METRIC_U_G; metric++)
        VSI_TRY(if_available(vs_smile_metric(smile, metric, METRIC_WIDTH, &row[U_IN + metric])));
    return measure_errors(smile, row);
}

static vs_status measure_moments(const vs_density *density, double *row)
{
    for (vs_moment moment = VS_MOMENT_MEAN; moment <= VS_MOMENT_KURTOSIS; moment++)
        VSI_TRY(if_available(vs_density_moment(density, VS_VARIABLE_PRICE, moment, 0.0, INFINITY,
                                               &row[MEAN + moment])));
    for (vs_moment moment = VS_MOMENT_SKEWNESS; moment <= VS_MOMENT_KURTOSIS; moment++)
        VSI_TRY(
            if_available(vs_density_moment(density, VS_VARIABLE_LOG_RETURN, moment, 0.0, INFINITY,
                                           &row[LOG_SKEWNESS + moment - VS_MOMENT_SKEWNESS])));
    row[NEGATIVE_MASS] = vs_density_mass(density, VS_MASS_NEGATIVE);
    row[OUTSIDE_MASS] = vs_density_mass(density, VS_MASS_BELOW_QUOTES) +
                        vs_density_mass(density, VS_MASS_ABOVE_QUOTES);
    double variance = NAN;
    VSI_TRY(if_available(vsi_density_variance_swap(density, 0.0, INFINITY, &variance)));
    row[VARIANCE_SWAP_VOL] = sqrt(variance);
    return VS_OK;
}

static vs_status measure_density(const vs_smile *smile, double *row)
{
    vs_density *density;
    vs_status status = vs_density_create(smile, 0.0, &density);
    if (status == VS_OK)
        status = measure_moments(density, row);
    vs_density_free(density);
    return if_available(status);
}

static vs_status write_shape(const vs_smile *smile, size_t row, vs_table *table)
{
    vs_shape *shape;
    VSI_TRY(if_available(
        vs_shape_from_smile(smile, VS_AXIS_STRIKE_OVER_FORWARD, SHAPE_WIDTH, 0.0, 0.0, &shape)));
    const vs_shape_class shape_class = vs_shape_class_of(shape);
    vs_shape_free(shape);
    return vsi_table_set_text(table, SHAPE, row, vs_shape_class_abbreviation(shape_class));
}

/* `slice` is NULL for a surface that was not made from a chain. */
static vs_status write_row(const vs_smile *smile, const vsi_slice *slice, size_t index,
                           vs_table *table)
{
    double row[COLUMN_COUNT];
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        row[column] = NAN;
    VSI_TRY(measure_smile(smile, row));
    VSI_TRY(measure_density(smile, row));
    if (slice != NULL) {
        size_t quotes, inside;
        VSI_TRY(vsi_count_inside(slice, smile, &quotes, &inside));
        if (slice->futures || slice->american)
            row[IMPLIED_YIELD] = slice->futures ? NAN : slice->yield;
        row[QUOTES] = (double)quotes;
        row[INSIDE_SPREAD] = quotes > 0 ? (double)inside / (double)quotes : NAN;
        VSI_TRY(vsi_table_set_text(table, ROOT, index, slice->root));
        VSI_TRY(vsi_table_set_text(table, FORWARD_SOURCE, index, vsi_origin_name(slice->origin)));
    }
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        if (columns[column].type != VS_COLUMN_TEXT)
            vsi_table_set_number(table, column, index, row[column]);
    return write_shape(smile, index, table);
}

static vs_status write_summary(const vs_surface *surface, vs_table *table)
{
    const vsi_slices *slices = &surface->slices;
    for (size_t i = 0, next = 0; i < surface->smile_count; i++, next++) {
        while (next < slices->count && !vsi_slice_is_live(&slices->items[next]))
            next++;
        VSI_TRY(write_row(surface->smiles[i], next < slices->count ? &slices->items[next] : NULL, i,
                          table));
    }
    return VS_OK;
}

vs_status vs_surface_summary(const vs_surface *surface, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(surface);
    VSI_TRY(vsi_table_create(surface->smile_count, COLUMN_COUNT, columns, table));
    return vsi_table_deliver(write_summary(surface, *table), table);
}

static vs_status write_skipped(const vsi_slices *slices, vs_table *table)
{
    for (size_t i = 0; i < slices->count; i++) {
        const vsi_slice *slice = &slices->items[i];
        if (vsi_slice_is_live(slice))
            continue;
        const size_t row = vs_table_row_count(table);
        VSI_TRY(vsi_table_add_row(table));
        vsi_table_set_number(table, EXPIRY, row, slice->market.expiry);
        vsi_table_set_number(table, TIME, row, slice->market.time);
        VSI_TRY(vsi_table_set_text(table, ROOT, row, slice->root));
        VSI_TRY(vsi_table_set_text(table, TIME + 1, row, slice->skipped));
    }
    return VS_OK;
}

vs_status vs_surface_skipped(const vs_surface *surface, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(surface);
    const vsi_column skipped[] = {
        columns[EXPIRY], columns[ROOT], columns[TIME], {"reason", VS_COLUMN_TEXT}};
    VSI_TRY(vsi_table_create(0, VSI_LENGTH(skipped), skipped, table));
    return vsi_table_deliver(write_skipped(&surface->slices, *table), table);
}
