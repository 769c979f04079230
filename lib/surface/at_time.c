/* The forward, the discount factor and the smile of a surface at any time. */
#include "surface/at_time.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

/* Carries this far apart, per year, tell of a stale spot or of a cash dividend. */
static const double MAX_CARRY_GAP = 0.10;

/* A dividend recurs at most this often. One is believed up to this share of the spot, unless the
 * first expiry is so near that it would make a higher yield than this. */
static const double DIVIDEND_PERIOD = 0.25, LARGEST_DIVIDEND = 0.03, HIGHEST_YIELD = 0.5;

/* What stands for a time of 0, as a share of the first expiry's. */
static const double NEGLIGIBLE_TIME = 1e-60;

/* The first smile that does not expire before `time`; the count if all do. A binary search without
 * branches, as times come in any order. */
static size_t find_later(const vs_surface *surface, double time)
{
    const double earliest = time * (1.0 - VSI_SAME_TIME);
    size_t low = 0;
    for (size_t count = surface->smile_count; count > 1; count -= count / 2)
        low = surface->smiles[low + count / 2]->market.time < earliest ? low + count / 2 : low;
    return low + (surface->smiles[low]->market.time < earliest);
}

/* The growth rate of the forward outside the expiries. Futures of their own have none. */
static double outer_carry(const vs_surface *surface, bool before_first)
{
    const vsi_market *first = &surface->smiles[0]->market;
    const vsi_market *last = &surface->smiles[surface->smile_count - 1]->market;
    if (!surface->calendar)
        return 0.0;
    const double from_spot = log(first->forward / first->spot) / first->time;
    if (surface->smile_count == 1)
        return isnan(from_spot) ? 0.0 : from_spot;
    const double span = last->time - first->time;
    const double average = log(last->forward / first->forward) / span;
    if (fabs(from_spot - average) <= MAX_CARRY_GAP)
        return before_first ? from_spot : average;
    const double rate = -log(last->discount) / last->time, yield = rate - average;
    const double dividend = fmin(LARGEST_DIVIDEND / first->time, HIGHEST_YIELD);
    if (before_first && from_spot <= rate + MAX_CARRY_GAP &&
        from_spot >= rate - MAX_CARRY_GAP - dividend)
        return from_spot;
    if (yield <= MAX_CARRY_GAP || span >= DIVIDEND_PERIOD)
        return average;
    return rate - fmax(yield * span / DIVIDEND_PERIOD, MAX_CARRY_GAP);
}

static double geometric_mix(double from, double to, double share)
{
    return from * exp(share * log(to / from));
}

static vsi_market market_at(const vs_surface *surface, size_t later, double time)
{
    const vs_smile *from = surface->smiles[later > 0 ? later - 1 : 0];
    vsi_market market = from->market;
    const double step = time - market.time;
    if (later > 0 && later < surface->smile_count) {
        const vs_smile *to = surface->smiles[later];
        const double share = vsi_elapsed_share(from, to, time);
        market.forward = geometric_mix(market.forward, to->market.forward, share);
        market.discount = geometric_mix(market.discount, to->market.discount, share);
    } else {
        market.forward *= exp(outer_carry(surface, later == 0) * step);
        market.discount *= exp(log(market.discount) / market.time * step);
    }
    market.time = time;
    market.expiry += step * VSI_SECONDS_PER_YEAR;
    return market;
}

/* Found on first use, so that a fit does not pay for it. Threads that race find the same verdict,
 * and nothing else is published with it, so no order is needed. */
static bool is_proven_linear(const vs_surface *surface, size_t later)
{
    enum {
        UNKNOWN,
        PROVEN,
        UNPROVEN
    };
    if (later == 0 || later == surface->smile_count)
        return false;
    int verdict = atomic_load_explicit(&surface->verdicts[later], memory_order_relaxed);
    if (verdict == UNKNOWN) {
        verdict = vsi_linear_variance_is_proven(surface->smiles[later - 1], surface->smiles[later])
                      ? PROVEN
                      : UNPROVEN;
        atomic_store_explicit(&surface->verdicts[later], verdict, memory_order_relaxed);
    }
    return verdict == PROVEN;
}

static vs_status require_time(double time)
{
    VSI_REQUIRE(time >= 0.0 && time < INFINITY, "time must be finite and at least 0, not %g", time);
    return VS_OK;
}

static vs_status interpolate(const vs_surface *surface, size_t later, double time,
                             vsi_interpolated *period)
{
    const vsi_market market =
        market_at(surface, later, fmax(time, NEGLIGIBLE_TIME * surface->smiles[0]->market.time));
    if (vsi_market_validate(&market) != VS_OK)
        return VSI_FAIL(VS_ERROR_OUT_OF_RANGE, "time %g is too far from the surface's expiries: %s",
                        time, vs_last_error());
    vsi_interpolate(later > 0 ? surface->smiles[later - 1] : NULL,
                    later < surface->smile_count ? surface->smiles[later] : NULL,
                    is_proven_linear(surface, later), &market, period);
    return VS_OK;
}

static bool is_expiry(const vs_surface *surface, size_t later, double time)
{
    return later < surface->smile_count &&
           surface->smiles[later]->market.time <= time * (1.0 + VSI_SAME_TIME);
}

vs_status vsi_surface_period(const vs_surface *surface, double time, vsi_interpolated *period)
{
    VSI_TRY(require_time(time));
    const size_t later = find_later(surface, time);
    if (is_expiry(surface, later, time))
        time = surface->smiles[later]->market.time;
    return interpolate(surface, later, time, period);
}

vs_status vsi_surface_view(const vs_surface *surface, double time, vsi_interpolated *storage,
                           const vs_smile **smile)
{
    VSI_TRY(require_time(time));
    const size_t later = find_later(surface, time);
    if (is_expiry(surface, later, time)) {
        *smile = surface->smiles[later];
        return VS_OK;
    }
    *smile = &storage->smile;
    return interpolate(surface, later, time, storage);
}

/* The first stage only finds the periods, so that the processor overlaps the searches. */
size_t vsi_surface_linear_curves(const vs_surface *surface, size_t count, const double *times,
                                 size_t *places, vsi_linear_variance *curves, double *discounts)
{
    for (size_t i = 0; i < count; i++)
        places[i] = find_later(surface, times[i]);
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t later = places[i];
        if (is_expiry(surface, later, times[i]) || !is_proven_linear(surface, later))
            continue;
        const vs_smile *from = surface->smiles[later - 1], *to = surface->smiles[later];
        const double share = vsi_elapsed_share(from, to, times[i]);
        const double forward = geometric_mix(from->market.forward, to->market.forward, share);
        if (discounts != NULL)
            discounts[found] = geometric_mix(from->market.discount, to->market.discount, share);
        curves[found] = (vsi_linear_variance){{from, to}, share, forward, times[i]};
        places[found++] = i;
    }
    return found;
}

vs_status vs_surface_smile_at(const vs_surface *surface, double time, vs_smile **smile)
{
    VSI_RESET_OUTPUT(smile, NULL);
    VSI_REQUIRE_POINTER(surface);
    VSI_REQUIRE_POSITIVE(time);
    vsi_interpolated storage;
    const vs_smile *view;
    VSI_TRY(vsi_surface_view(surface, time, &storage, &view));
    if (view == &storage.smile)
        VSI_TRY(view->method->validate(view));
    return vsi_smile_copy(view, smile);
}

vs_status vs_surface_term_structure(const vs_surface *surface, size_t count, const double *times,
                                    vs_table **table)
{
    static const vsi_column COLUMNS[] = {{"time", VS_COLUMN_NUMBER},
                                         {"forward", VS_COLUMN_NUMBER},
                                         {"discount", VS_COLUMN_NUMBER},
                                         {"atm_vol", VS_COLUMN_NUMBER}};
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(surface);
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(times != NULL || count == 0, "times is NULL");
    VSI_TRY(vsi_table_create(count, VSI_LENGTH(COLUMNS), COLUMNS, table));
    for (size_t row = 0; row < count; row++) {
        vsi_interpolated storage;
        const vs_smile *smile;
        const vs_status status = vsi_surface_view(surface, times[row], &storage, &smile);
        if (status != VS_OK)
            return vsi_table_deliver(status, table);
        double cells[] = {times[row], smile->market.forward, smile->market.discount, NAN};
        vs_smile_vol_array(smile, 1, &smile->market.forward, &cells[3], NULL);
        for (size_t column = 0; column < VSI_LENGTH(cells); column++)
            vsi_table_set_number(*table, column, row, cells[column]);
    }
    return VS_OK;
}

static vs_status atm_variance(const vs_surface *surface, double time, double *variance)
{
    *variance = 0.0;
    if (time == 0.0)
        return VS_OK;
    vsi_interpolated storage;
    const vs_smile *smile;
    double vol;
    VSI_TRY(vsi_surface_view(surface, time, &storage, &smile));
    VSI_TRY(vs_smile_vol(smile, smile->market.forward, &vol));
    *variance = vol * vol * time;
    return VS_OK;
}

vs_status vs_surface_forward_vol(const vs_surface *surface, double start, double end, double *vol)
{
    VSI_RESET_OUTPUT(vol, NAN);
    VSI_REQUIRE_POINTER(surface);
    VSI_REQUIRE(start >= 0.0 && end > start && end < INFINITY,
                "start must be at least 0 and end after it, not %g and %g", start, end);
    double from, to;
    VSI_TRY(atm_variance(surface, start, &from));
    VSI_TRY(atm_variance(surface, end, &to));
    if (to < from * (1.0 - 1e-12))
        return VSI_FAIL(VS_ERROR_UNDEFINED, "total variance falls from %g at time %g to %g at %g",
                        from, start, to, end);
    *vol = sqrt(fmax(to - from, 0.0) / (end - start));
    return VS_OK;
}
