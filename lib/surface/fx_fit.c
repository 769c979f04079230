/* From broker quotes to smiles. A smile butterfly and a risk reversal give two points of the smile.
 * A market strangle gives only a price, so Newton's method looks for the smile butterflies with
 * which the fitted smile meets it. */
#include "surface/fx_quotes.h"

#include "analytics/delta.h"
#include "core/error.h"
#include "core/memory.h"
#include "numeric/least_squares.h"
#include "smile/arbitrage_free/joint.h"
#include "surface/surface.h"

#include <string.h>

enum {
    WINGS = VSI_MAX_FX_DELTAS,
    MAX_ITERATIONS = 30,
    MAX_HALVINGS = 8
};

#define REPRICED 1e-8   /* in volatility */
#define CONVERGED 1e-11 /* likewise */
#define BUMP 1e-5       /* of the at-the-money volatility */

typedef struct unknowns {
    double accepted[WINGS], trial[WINGS]; /* smile butterflies */
    double misses[WINGS], trial_misses[WINGS];
    double jacobian[WINGS * WINGS], step[WINGS];
} unknowns;

typedef struct calibration {
    size_t count;
    const vsi_fx_tenor *tenors;
    const vs_fit_options *options;
    unknowns *states;
    vs_smile **smiles; /* of the last trial */
} calibration;

static vs_status wing_point(const vsi_fx_tenor *tenor, size_t wing, double butterfly, vs_kind kind,
                            vsi_point *point)
{
    const double delta = tenor->wings[wing].delta, sign = kind;
    point->vol = tenor->atm_vol + butterfly + 0.5 * sign * tenor->wings[wing].risk_reversal;
    VSI_REQUIRE(point->vol > 0.0, "the quotes give the %g-delta %s a volatility of %g",
                100.0 * delta, vsi_kind_name(kind), point->vol);
    double k;
    VSI_TRY(vsi_market_delta_place(&tenor->market, tenor->convention, kind, sign * delta,
                                   point->vol, &k));
    point->strike = tenor->market.forward * exp(k);
    return VS_OK;
}

/* With wide rate gaps the at-the-money strike may lie beyond a wing's, so it is sorted in. */
static vs_status place_points(const vsi_fx_tenor *tenor, const double *butterflies,
                              vsi_point *points)
{
    const size_t wings = tenor->count;
    for (size_t i = 0; i < wings; i++) {
        VSI_TRY(wing_point(tenor, i, butterflies[i], VS_PUT, &points[wings - 1 - i]));
        VSI_TRY(wing_point(tenor, i, butterflies[i], VS_CALL, &points[wings + i]));
    }
    vsi_point centre = {.vol = tenor->atm_vol};
    VSI_TRY(vs_atm_strike(tenor->atm, tenor->convention, tenor->market.forward, tenor->market.time,
                          tenor->atm_vol, tenor->market.spot, &centre.strike));
    size_t place = 2 * wings;
    for (; place > 0 && points[place - 1].strike > centre.strike; place--)
        points[place] = points[place - 1];
    points[place] = centre;
    for (size_t i = 0; i <= 2 * wings; i++)
        VSI_REQUIRE(vsi_is_positive(points[i].strike) &&
                        (i == 0 || points[i].strike > points[i - 1].strike),
                    "the quotes put their strikes out of order at %g", points[i].strike);
    return VS_OK;
}

static vs_status start_smile(const vsi_fx_tenor *tenor, const double *butterflies,
                             const vs_fit_options *options, vs_smile **smile)
{
    vsi_point points[2 * WINGS + 1];
    VSI_TRY(place_points(tenor, butterflies, points));
    const size_t count = 2 * tenor->count + 1;
    const bool joint = options->method == VS_METHOD_ARBITRAGE_FREE;
    for (size_t i = 0; i < count; i++) {
        const double side = joint ? points[i].vol : NAN;
        points[i] = (vsi_point){points[i].strike, points[i].vol, side, side, 1.0, 0.0, false};
    }
    return joint ? vsi_smile_create(options->method, &tenor->market, count, points, smile)
                 : vsi_smile_fit_points(&tenor->market, count, points, options, smile);
}

static vs_status at_tenor(vs_status status, const vsi_fx_tenor *tenor)
{
    if (status != VS_OK && status != VS_ERROR_OUT_OF_MEMORY)
        vsi_set_error("at time %g, %s", tenor->market.time, vs_last_error());
    return status;
}

static vs_status fit_trial(const calibration *all, vsi_notes *notes)
{
    for (size_t i = 0; i < all->count; i++) {
        vs_smile_free(all->smiles[i]);
        all->smiles[i] = NULL;
        VSI_TRY(at_tenor(
            start_smile(&all->tenors[i], all->states[i].trial, all->options, &all->smiles[i]),
            &all->tenors[i]));
    }
    if (all->options->method != VS_METHOD_ARBITRAGE_FREE)
        return VS_OK;
    return vsi_fit_arbitrage_free(all->count, all->smiles, true, notes);
}

/* Fits the trial, and gives the norm of its misses of the market strangles. */
static vs_status try_trial(const calibration *all, double *norm)
{
    *norm = INFINITY;
    VSI_TRY(fit_trial(all, NULL));
    double total = 0.0;
    for (size_t i = 0; i < all->count; i++) {
        const vsi_fx_tenor *tenor = &all->tenors[i];
        for (size_t j = 0; j < tenor->count; j++) {
            vsi_strangle strangle;
            VSI_TRY(vsi_strangle_at(&tenor->market, tenor->convention, tenor->wings[j].delta,
                                    tenor->atm_vol + tenor->wings[j].butterfly, &strangle));
            VSI_TRY(vsi_strangle_miss(all->smiles[i], &strangle, &all->states[i].trial_misses[j]));
            total = hypot(total, all->states[i].trial_misses[j]);
        }
    }
    *norm = total;
    return VS_OK;
}

static void set_trial(const calibration *all, double length)
{
    for (size_t i = 0; i < all->count; i++)
        for (size_t j = 0; j < WINGS; j++)
            all->states[i].trial[j] = all->states[i].accepted[j] + length * all->states[i].step[j];
}

static void accept_trial(const calibration *all)
{
    for (size_t i = 0; i < all->count; i++) {
        unknowns *state = &all->states[i];
        memcpy(state->accepted, state->trial, sizeof state->trial);
        memcpy(state->misses, state->trial_misses, sizeof state->misses);
    }
}

/* Tenors hardly feel each other, so one fit bumps the same wing of them all. */
static vs_status differentiate(const calibration *all, size_t wing)
{
    set_trial(all, 0.0);
    for (size_t i = 0; i < all->count; i++)
        all->states[i].trial[wing] += BUMP * all->tenors[i].atm_vol;
    double norm;
    VSI_TRY(try_trial(all, &norm));
    for (size_t i = 0; i < all->count; i++) {
        unknowns *state = &all->states[i];
        const size_t size = all->tenors[i].count;
        for (size_t row = 0; row < size && wing < size; row++)
            state->jacobian[row * size + wing] =
                (state->trial_misses[row] - state->misses[row]) / (BUMP * all->tenors[i].atm_vol);
    }
    return VS_OK;
}

static size_t most_wings(const calibration *all)
{
    size_t most = 0;
    for (size_t i = 0; i < all->count; i++)
        most = all->tenors[i].count > most ? all->tenors[i].count : most;
    return most;
}

static vs_status find_steps(const calibration *all)
{
    for (size_t wing = 0; wing < most_wings(all); wing++)
        VSI_TRY(differentiate(all, wing));
    for (size_t i = 0; i < all->count; i++) {
        unknowns *state = &all->states[i];
        const size_t size = all->tenors[i].count;
        if (size > 0)
            VSI_TRY(vsi_least_squares(size, size, state->jacobian, state->misses, state->step));
    }
    return VS_OK;
}

static vs_status iterate(const calibration *all)
{
    double norm;
    set_trial(all, 0.0);
    VSI_TRY(try_trial(all, &norm));
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        accept_trial(all);
        if (norm < CONVERGED)
            break;
        VSI_TRY(find_steps(all));
        const double before = norm;
        for (int halvings = 0; !(norm < before); halvings++) {
            if (halvings == MAX_HALVINGS)
                return VS_OK;
            set_trial(all, -ldexp(1.0, -halvings));
            if (try_trial(all, &norm) == VS_ERROR_OUT_OF_MEMORY)
                return VS_ERROR_OUT_OF_MEMORY;
        }
    }
    return VS_OK;
}

/* Leaves the best butterflies found as the trial. Whether they serve is judged on the final fit. */
static vs_status improve(const calibration *all)
{
    const vs_status status = iterate(all);
    for (size_t i = 0; i < all->count; i++)
        memset(all->states[i].step, 0, sizeof all->states[i].step);
    set_trial(all, 0.0);
    return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
}

static bool interpolates(vs_method method)
{
    return method == VS_METHOD_ARBITRAGE_FREE || method == VS_METHOD_LINEAR ||
           method == VS_METHOD_CUBIC_SPLINE || method == VS_METHOD_QUADRATIC_SPLINE;
}

/* A plain spline gives the start, since the strangles taken as smile butterflies can hold an
 * arbitrage on a steep smile. It is also the answer for a method too stiff to meet two strangles.
 */
static vs_status solve_strangles(const calibration *all)
{
    vs_fit_options spline = vsi_fit_options_preset(VS_PRESET_DEFAULT);
    spline.method = VS_METHOD_CUBIC_SPLINE;
    spline.axis = VS_AXIS_LOG_MONEYNESS;
    spline.extrapolation = VS_EXTRAPOLATION_CONTINUE;
    for (size_t i = 0; i < all->count; i++)
        VSI_TRY(
            improve(&(calibration){1, &all->tenors[i], &spline, &all->states[i], &all->smiles[i]}));
    return interpolates(all->options->method) || most_wings(all) == 1 ? improve(all) : VS_OK;
}

typedef struct worst_miss {
    double size, time;
    char quote[48];
} worst_miss;

static void compare(worst_miss *worst, const vsi_fx_tenor *tenor, double miss, double delta,
                    const char *name)
{
    if (fabs(miss) <= worst->size)
        return;
    worst->size = fabs(miss);
    worst->time = tenor->market.time;
    if (delta > 0.0)
        vsi_format(worst->quote, sizeof worst->quote, "%g-delta %s", 100.0 * delta, name);
    else
        vsi_format(worst->quote, sizeof worst->quote, "%s", name);
}

static vs_status read_back(const vs_fx_quotes *quotes, const vsi_fx_tenor *tenor,
                           const vs_smile *smile, worst_miss *worst)
{
    double strike, vol, risk_reversal, butterfly;
    VSI_TRY(vs_smile_atm_strike(smile, tenor->atm, tenor->convention, &strike));
    VSI_TRY(vs_smile_vol(smile, strike, &vol));
    compare(worst, tenor, vol - tenor->atm_vol, 0.0, "at-the-money volatility");
    for (size_t i = 0; i < tenor->count; i++) {
        const vsi_fx_wing *wing = &tenor->wings[i];
        VSI_TRY(vs_smile_fx_quote(smile, tenor->atm, tenor->convention,
                                  quotes->butterfly_convention, wing->delta, &vol, &risk_reversal,
                                  &butterfly));
        compare(worst, tenor, risk_reversal - wing->risk_reversal, wing->delta, "risk reversal");
        compare(worst, tenor, butterfly - wing->butterfly, wing->delta, "butterfly");
    }
    return VS_OK;
}

static vs_status check_repricing(const vs_fx_quotes *quotes, vs_method method, vs_surface *surface)
{
    worst_miss worst = {0};
    for (size_t i = 0; i < quotes->count; i++)
        VSI_TRY(at_tenor(read_back(quotes, &quotes->tenors[i], surface->smiles[i], &worst),
                         &quotes->tenors[i]));
    if (worst.size <= REPRICED)
        return VS_OK;
    if (!interpolates(method))
        return vsi_notes_add(&surface->notes, "The %s smile misses the %s at time %g by %.2g.",
                             vs_method_name(method), worst.quote, worst.time, worst.size);
    return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "the %s smile misses the %s at time %g by %.2g%s",
                    vs_method_name(method), worst.quote, worst.time, worst.size,
                    method == VS_METHOD_ARBITRAGE_FREE
                        ? "; the quotes may hold an arbitrage, which cubic_spline would follow"
                        : "");
}

static vs_status calibrate(const vs_fx_quotes *quotes, const calibration *all, vs_surface *surface)
{
    for (size_t i = 0; i < all->count; i++)
        for (size_t j = 0; j < all->tenors[i].count; j++)
            all->states[i].accepted[j] = all->tenors[i].wings[j].butterfly;
    set_trial(all, 0.0);
    if (quotes->butterfly_convention == VS_BUTTERFLY_MARKET_STRANGLE)
        VSI_TRY(solve_strangles(all));
    VSI_TRY(fit_trial(all, &surface->notes));
    return check_repricing(quotes, all->options->method, surface);
}

vs_status vs_fx_quotes_fit(const vs_fx_quotes *quotes, const vs_fit_options *options,
                           vs_surface **surface)
{
    VSI_RESET_OUTPUT(surface, NULL);
    VSI_REQUIRE_POINTER(quotes);
    if (quotes->count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "there are no FX quotes to fit");
    VSI_TRY(vsi_surface_create(quotes->count, surface));
    (*surface)->smile_count = quotes->count;
    const calibration all = {quotes->count, quotes->tenors, vsi_fit_options_or_default(options),
                             vsi_allocate_zeroed(quotes->count, sizeof(unknowns)),
                             (*surface)->smiles};
    const vs_status status =
        all.states != NULL ? calibrate(quotes, &all, *surface) : VS_ERROR_OUT_OF_MEMORY;
    vsi_free(all.states);
    return vsi_surface_deliver(status, surface);
}
