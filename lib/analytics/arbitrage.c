#include "analytics/arbitrage.h"

#include <volsmile/arbitrage.h>

#include "analytics/scan.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"
#include "smile/distribution.h"

/* A margin this small, against the terms that it is the difference of, is rounding. */
static const double NOISE = 1e-9;

/* The steepest that total variance may grow with |k| (Lee's moment formula). */
static const double MAX_WING_SLOPE = 2.0;

enum {
    PROFIT_SAMPLES = 64
};

typedef struct checked {
    const vs_smile *smile;
    const vs_smile *earlier; /* or NULL */
    vs_table *violations;
} checked;

vs_status vsi_violations_create(vs_table **violations)
{
    static const vsi_column COLUMNS[] = {
        {"kind", VS_COLUMN_TEXT},           {"time", VS_COLUMN_NUMBER},
        {"earlier_time", VS_COLUMN_NUMBER}, {"low_strike", VS_COLUMN_NUMBER},
        {"high_strike", VS_COLUMN_NUMBER},  {"strike", VS_COLUMN_NUMBER},
        {"margin", VS_COLUMN_NUMBER},       {"profit", VS_COLUMN_NUMBER}};
    return vsi_table_create(0, VSI_LENGTH(COLUMNS), COLUMNS, violations);
}

/* `gain` is undiscounted and for a forward of 1. */
static vs_status report(const checked *subject, const char *kind, vsi_fault fault, double gain)
{
    const vsi_market *market = &subject->smile->market;
    const double cells[] = {market->time,
                            subject->earlier != NULL ? subject->earlier->market.time : NAN,
                            fault.open_low ? 0.0 : market->forward * exp(fault.low),
                            fault.open_high ? INFINITY : market->forward * exp(fault.high),
                            market->forward * exp(fault.worst),
                            fault.margin,
                            market->discount * market->forward * (gain < 0.0 ? 0.0 : gain)};
    const size_t row = vs_table_row_count(subject->violations);
    VSI_TRY(vsi_table_add_row(subject->violations));
    for (size_t i = 0; i < VSI_LENGTH(cells); i++)
        vsi_table_set_number(subject->violations, i + 1, row, cells[i]);
    return vsi_table_set_text(subject->violations, 0, row, kind);
}

static vsi_fault fault_at(double k, double margin)
{
    return (vsi_fault){.low = k, .high = k, .worst = k, .margin = margin};
}

static double price_at(const vs_smile *smile, vs_kind kind, double k)
{
    vsi_variance variance;
    return vsi_smile_variance(smile, k, &variance) ? exp(vsi_log_price(kind, k, sqrt(variance.w)))
                                                   : NAN;
}

/* Sells one option at `body`, and buys the mix of the two wings that pays at least as much. */
static double butterfly_gain(const vs_smile *smile, double low, double body, double high)
{
    const vs_kind kind = vsi_kind_out_of_the_money(body);
    const double share = expm1(body - low) / expm1(high - low);
    return price_at(smile, kind, body) - (1.0 - share) * price_at(smile, kind, low) -
           share * price_at(smile, kind, high);
}

static double sample_of(vsi_fault fault, int index)
{
    return fault.low + (fault.high - fault.low) * index / PROFIT_SAMPLES;
}

static double density_margin(double k, void *context)
{
    vsi_variance variance;
    const checked *subject = context;
    return vsi_smile_variance(subject->smile, k, &variance) ? vsi_density_factor(k, variance) : NAN;
}

static double density_gain(const checked *subject, vsi_fault fault)
{
    double best = 0.0;
    for (int i = 1; i < PROFIT_SAMPLES; i++)
        best =
            fmax(best, butterfly_gain(subject->smile, fault.low, sample_of(fault, i), fault.high));
    return best;
}

/* The cash digital call, or the asset digital put. Where these two are positive, no spread of calls
 * or of puts has a negative price. */
static double digital(const vs_smile *smile, vs_kind kind, double k)
{
    vsi_variance variance;
    if (!vsi_smile_variance(smile, k, &variance))
        return NAN;
    const double s = sqrt(variance.w), d = -(double)kind * k / s - 0.5 * s;
    return vsi_normal_cdf(d) - kind * vsi_normal_pdf(d) * variance.slope / (2.0 * s);
}

static double call_margin(double k, void *context)
{
    return digital(((const checked *)context)->smile, VS_CALL, k);
}

static double call_gain(const checked *subject, vsi_fault fault)
{
    return price_at(subject->smile, VS_CALL, fault.high) -
           price_at(subject->smile, VS_CALL, fault.low);
}

static double put_margin(double k, void *context)
{
    return digital(((const checked *)context)->smile, VS_PUT, k);
}

static double put_gain(const checked *subject, vsi_fault fault)
{
    return price_at(subject->smile, VS_PUT, fault.low) -
           exp(fault.low - fault.high) * price_at(subject->smile, VS_PUT, fault.high);
}

/* The change in total variance. One within rounding counts as none. */
static double calendar_margin(double k, void *context)
{
    const checked *subject = context;
    vsi_variance before, after;
    if (!vsi_smile_variance(subject->earlier, k, &before) ||
        !vsi_smile_variance(subject->smile, k, &after))
        return NAN;
    return fabs(after.w - before.w) > NOISE * before.w ? after.w - before.w : 0.0;
}

static double calendar_gain(const checked *subject, vsi_fault fault)
{
    double best = 0.0;
    for (int i = 0; i <= PROFIT_SAMPLES + 1; i++) {
        const double k = i <= PROFIT_SAMPLES ? sample_of(fault, i) : fault.worst;
        const vs_kind kind = vsi_kind_out_of_the_money(k);
        best = fmax(best, price_at(subject->earlier, kind, k) - price_at(subject->smile, kind, k));
    }
    return best;
}

typedef struct condition {
    const char *kind;
    vsi_function margin;
    double (*gain)(const checked *subject, vsi_fault fault);
    double noise, suspicion;
} condition;

/* `open` says whether a fault runs off the left, and off the right end of the grid. */
static vs_status check_condition(checked *subject, const vsi_scan_grid *grid, condition rule,
                                 bool open[2])
{
    vsi_scan scan = {grid, rule.margin, subject, rule.noise, rule.suspicion, 0};
    open[0] = open[1] = false;
    for (vsi_fault fault; vsi_scan_next(&scan, &fault);) {
        open[0] = open[0] || fault.open_low;
        open[1] = open[1] || fault.open_high;
        VSI_TRY(report(subject, rule.kind, fault, rule.gain(subject, fault)));
    }
    return VS_OK;
}

/* A fall in the slope of w is a negative point mass. */
static vs_status check_kink(const checked *subject, double k, double scale)
{
    const double step = 1e-9 * (scale + fabs(k));
    vsi_variance left, right;
    if (!vsi_smile_variance(subject->smile, k - step, &left) ||
        !vsi_smile_variance(subject->smile, k + step, &right))
        return VS_OK;
    const double jump = right.slope - left.slope - step * (left.curvature + right.curvature);
    const double noise = 100.0 * NOISE * (fabs(left.slope) + scale) +
                         step * (fabs(left.curvature) + fabs(right.curvature));
    if (!(jump < -noise))
        return VS_OK;
    double best = 0.0;
    for (int i = 0; i < PROFIT_SAMPLES; i++) {
        const double width = scale * exp2(-0.25 * i);
        best = fmax(best, butterfly_gain(subject->smile, k - width, k, k + width));
    }
    return report(subject, "butterfly", fault_at(k, jump), best);
}

static vs_status check_kinks(const checked *subject)
{
    const double scale = vsi_scan_scale(subject->smile);
    double *joins;
    size_t count;
    vs_status status = vsi_scan_joins(subject->smile, &joins, &count);
    for (size_t i = 0; status == VS_OK && i < count; i++)
        if (i == 0 || joins[i] - joins[i - 1] > 1e-12 * scale)
            status = check_kink(subject, joins[i], scale);
    vsi_free(joins);
    return status;
}

static vs_status check_limit(const checked *subject, const char *kind, size_t side, double margin)
{
    if (!(margin < -NOISE))
        return VS_OK;
    return report(subject, kind, fault_at(side == 0 ? -INFINITY : INFINITY, margin), NAN);
}

static vs_status check_strikes(checked *subject, const vsi_scan_grid *grid)
{
    const condition conditions[] = {{"butterfly", density_margin, density_gain, NOISE, 0.5},
                                    {"call_spread", call_margin, call_gain, 1e-12, 0.1},
                                    {"put_spread", put_margin, put_gain, 1e-12, 0.1}};
    bool open[2];
    for (size_t i = 0; i < VSI_LENGTH(conditions); i++)
        VSI_TRY(check_condition(subject, grid, conditions[i], open));
    VSI_TRY(check_kinks(subject));
    double slopes[2];
    subject->smile->method->wing_slopes(subject->smile, &slopes[0], &slopes[1]);
    for (size_t side = 0; side < 2; side++)
        VSI_TRY(check_limit(subject, "wing", side, MAX_WING_SLOPE - slopes[side]));
    return VS_OK;
}

vs_status vsi_check_smile(const vs_smile *smile, vs_table *violations)
{
    checked subject = {smile, NULL, violations};
    vsi_scan_grid grid = {0};
    vs_status status = vsi_scan_grid_add(&grid, smile);
    if (status == VS_OK)
        status = check_strikes(&subject, &grid);
    vsi_free(grid.k);
    return status;
}

/* A wing that is less steep than the one before crosses it somewhere, if only beyond the grid. */
static vs_status check_times(checked *subject, const vsi_scan_grid *grid)
{
    const condition rule = {"calendar", calendar_margin, calendar_gain, 0.0, INFINITY};
    bool open[2];
    VSI_TRY(check_condition(subject, grid, rule, open));
    double before[2], after[2];
    subject->earlier->method->wing_slopes(subject->earlier, &before[0], &before[1]);
    subject->smile->method->wing_slopes(subject->smile, &after[0], &after[1]);
    for (size_t side = 0; side < 2; side++)
        if (!open[side])
            VSI_TRY(check_limit(subject, rule.kind, side, after[side] - before[side]));
    return VS_OK;
}

vs_status vsi_check_calendar(const vs_smile *earlier, const vs_smile *later, vs_table *violations)
{
    checked subject = {later, earlier, violations};
    vsi_scan_grid grid = {0};
    vs_status status = vsi_scan_grid_add(&grid, earlier);
    if (status == VS_OK)
        status = vsi_scan_grid_add(&grid, later);
    if (status == VS_OK)
        status = check_times(&subject, &grid);
    vsi_free(grid.k);
    return status;
}

vs_status vs_smile_arbitrage(const vs_smile *smile, vs_table **violations)
{
    VSI_RESET_OUTPUT(violations, NULL);
    VSI_REQUIRE_POINTER(smile);
    VSI_TRY(vsi_violations_create(violations));
    return vsi_table_deliver(vsi_check_smile(smile, *violations), violations);
}
