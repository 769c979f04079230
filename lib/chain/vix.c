/* The index of the Cboe VIX white paper, from the variances of two expiries. */
#include <volsmile/vix.h>

#include "chain/chain.h"
#include "core/date.h"
#include "core/error.h"
#include "core/table.h"

enum {
    FRIDAY = 4
};

/* Cboe takes expiries of 23 to 37 days for 30. The half day covers the hour of the quotes. */
#define FRIDAY_WINDOW (7.5 / VSI_DAYS_PER_YEAR)

typedef struct term_list {
    size_t count; /* also stands for no row */
    const double *expiries, *times, *variances;
    const vs_table *table;
} term_list;

/* Counted from 1970-01-01; NaN without a date. */
static double day_of(const term_list *terms, size_t row)
{
    return floor(terms->expiries[row] / VSI_SECONDS_PER_DAY);
}

static bool is_friday_near(const term_list *terms, size_t row, double horizon)
{
    const double day = day_of(terms, row);
    return fabs(day) < 1e7 && vsi_weekday((int64_t)day) == FRIDAY &&
           fabs(terms->times[row] - horizon) < FRIDAY_WINDOW;
}

/* The last usable row before the horizon and the first from it on. Of the two series of a third
 * Friday, Cboe takes the morning's. */
static void bracket(const term_list *terms, double horizon, bool fridays, size_t *near,
                    size_t *next)
{
    *near = *next = terms->count;
    for (size_t row = 0; row < terms->count && *next == terms->count; row++) {
        if (isnan(terms->variances[row]))
            continue;
        if (fridays && (!is_friday_near(terms, row, horizon) ||
                        (*near < row && day_of(terms, *near) == day_of(terms, row))))
            continue;
        *(terms->times[row] < horizon * (1.0 - VSI_SAME_TIME) ? near : next) = row;
    }
}

static vs_status explain_shortage(const term_list *terms, double horizon)
{
    size_t usable = 0, reason;
    VSI_TRY(vs_table_find_column(terms->table, "reason", &reason));
    for (size_t i = 0; i < terms->count; i++) {
        if (isnan(terms->variances[i]) && terms->times[i] >= horizon)
            return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                            "no two expiries serve for horizon %g; at time %g, %s", horizon,
                            terms->times[i], vs_table_text(terms->table, reason, i));
        usable += !isnan(terms->variances[i]);
    }
    if (usable < 2)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "the index needs two usable expiries, and the chain has %zu", usable);
    return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "horizon %g, in years, is after the last expiry",
                    horizon);
}

/* Total variance runs straight in time. */
static vs_status interpolate(const term_list *terms, double horizon, double *index)
{
    const double *times = terms->times, *variances = terms->variances;
    size_t near, next;
    bracket(terms, horizon, true, &near, &next);
    if (near == terms->count || next == terms->count)
        bracket(terms, horizon, false, &near, &next);
    if (next < terms->count && times[next] <= horizon * (1.0 + VSI_SAME_TIME)) {
        *index = 100.0 * sqrt(variances[next]);
        return VS_OK;
    }
    if (near == terms->count && next < terms->count)
        bracket(terms, times[next] * (1.0 + 2.0 * VSI_SAME_TIME), false, &near, &next);
    if (near == terms->count || next == terms->count)
        return explain_shortage(terms, horizon);
    const double weight = (times[next] - horizon) / (times[next] - times[near]);
    const double total =
        weight * times[near] * variances[near] + (1.0 - weight) * times[next] * variances[next];
    /* Much further back the line would say more about its slope than about the quotes. */
    if (horizon < 0.5 * times[near] || !vsi_is_positive(total / horizon))
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE,
                        "horizon %g is too far before the first usable expiry, at %g", horizon,
                        times[near]);
    *index = 100.0 * sqrt(total / horizon);
    return VS_OK;
}

static vs_status read_index(const vs_table *table, double horizon, double *index)
{
    term_list terms = {.count = vs_table_row_count(table), .table = table};
    VSI_TRY(vsi_table_find_numbers(table, "expiry", &terms.expiries));
    VSI_TRY(vsi_table_find_numbers(table, "time", &terms.times));
    VSI_TRY(vsi_table_find_numbers(table, "variance", &terms.variances));
    return interpolate(&terms, horizon, index);
}

vs_status vs_chain_vix(const vs_chain *chain, double horizon, double *index)
{
    VSI_RESET_OUTPUT(index, NAN);
    VSI_REQUIRE_POSITIVE(horizon);
    vs_table *terms;
    VSI_TRY(vs_chain_vix_terms(chain, &terms));
    const vs_status status = read_index(terms, horizon, index);
    vs_table_free(terms);
    return status;
}
