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

#define CONVERGED 1e-11 /* in volatility */
#define NEEDS_PINS 1e-9

/* Shares of the at-the-money volatility. The coarse bump sees past the small jumps of a fit that
 * presses against its no-arbitrage bounds. */
#define FINE_BUMP 1e-5
#define COARSE_BUMP 2e-2

typedef struct unknowns {
    double accepted[WINGS], trial[WINGS], best[WINGS]; /* smile butterflies */
    double misses[WINGS], trial_misses[WINGS];
    double jacobian[WINGS * WINGS], step[WINGS];
    vsi_point pins[2 * WINGS]; /* further points, at the strikes of market strangles */
    size_t pin_count;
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

static void insert_point(size_t count, vsi_point *points, vsi_point point)
{
    for (; count > 0 && points[count - 1].strike > point.strike; count--)
        points[count] = points[count - 1];
    points[count] = point;
}

/* With wide rate gaps the at-the-money strike may lie beyond a wing's, so it is sorted in. */
static vs_status place_points(const vsi_fx_tenor *tenor, const unknowns *state, vsi_point *points)
{
    const size_t wings = tenor->count;
    for (size_t i = 0; i < wings; i++) {
        VSI_TRY(wing_point(tenor, i, state->trial[i], VS_PUT, &points[wings - 1 - i]));
        VSI_TRY(wing_point(tenor, i, state->trial[i], VS_CALL, &points[wings + i]));
    }
    vsi_point centre = {.vol = tenor->atm_vol};
    VSI_TRY(vs_atm_strike(tenor->atm, tenor->convention, tenor->market.forward, tenor->market.time,
                          tenor->atm_vol, tenor->market.spot, &centre.strike));
    insert_point(2 * wings, points, centre);
    for (size_t i = 0; i < state->pin_count; i++)
        insert_point(2 * wings + 1 + i, points, state->pins[i]);
    for (size_t i = 0; i <= 2 * wings + state->pin_count; i++)
        VSI_REQUIRE(vsi_is_positive(points[i].strike) &&
                        (i == 0 || points[i].strike > points[i - 1].strike),
                    "the quotes put their strikes out of order at %g", points[i].strike);
    return VS_OK;
}

static vs_status start_smile(const vsi_fx_tenor *tenor, const unknowns *state,
                             const vs_fit_options *options, vs_smile **smile)
{
    vsi_point points[4 * WINGS + 1];
    VSI_TRY(place_points(tenor, state, points));
    const size_t count = 2 * tenor->count + 1 + state->pin_count;
    const bool joint = options->method == VS_METHOD_ARBITRAGE_FREE;
    for (size_t i = 0; i < count; i++) {
        const double side = joint ? points[i].vol : NAN;
        points[i] = (vsi_point){points[i].strike, points[i].vol, side, side, 1.0, 0.0, false};
    }
    return joint ? vsi_smile_create(options->method, &tenor->market, count, points, smile)
                 : vsi_smile_fit_points(&tenor->market, count, points, options, smile);
}

static vs_status fit_trial(const calibration *all, vsi_notes *notes)
{
    for (size_t i = 0; i < all->count; i++) {
        vs_smile_free(all->smiles[i]);
        all->smiles[i] = NULL;
        VSI_TRY(vsi_fx_blame_tenor(
            start_smile(&all->tenors[i], &all->states[i], all->options, &all->smiles[i]),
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
            VSI_TRY(vsi_fx_quoted_strangle(tenor, j, &strangle));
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
static vs_status differentiate(const calibration *all, size_t wing, double bump)
{
    set_trial(all, 0.0);
    for (size_t i = 0; i < all->count; i++)
        all->states[i].trial[wing] += bump * all->tenors[i].atm_vol;
    double norm;
    VSI_TRY(try_trial(all, &norm));
    for (size_t i = 0; i < all->count; i++) {
        unknowns *state = &all->states[i];
        const size_t size = all->tenors[i].count;
        for (size_t row = 0; row < size && wing < size; row++)
            state->jacobian[row * size + wing] =
                (state->trial_misses[row] - state->misses[row]) / (bump * all->tenors[i].atm_vol);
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

static vs_status find_steps(const calibration *all, double bump)
{
    for (size_t wing = 0; wing < most_wings(all); wing++)
        VSI_TRY(differentiate(all, wing, bump));
    for (size_t i = 0; i < all->count; i++) {
        unknowns *state = &all->states[i];
        const size_t size = all->tenors[i].count;
        if (size > 0)
            VSI_TRY(vsi_least_squares(size, size, state->jacobian, state->misses, state->step));
    }
    return VS_OK;
}

static vs_status iterate(const calibration *all, double bump)
{
    double norm;
    set_trial(all, 0.0);
    VSI_TRY(try_trial(all, &norm));
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        accept_trial(all);
        if (norm < CONVERGED)
            break;
        VSI_TRY(find_steps(all, bump));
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
static vs_status improve(const calibration *all, double bump)
{
    const vs_status status = iterate(all, bump);
    for (size_t i = 0; i < all->count; i++)
        memset(all->states[i].step, 0, sizeof all->states[i].step);
    set_trial(all, 0.0);
    return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
}

static vs_status add_pins(const vsi_fx_tenor *tenor, size_t wing, const vs_smile *smile,
                          unknowns *state)
{
    vsi_strangle strangle;
    double put, call;
    VSI_TRY(vsi_fx_quoted_strangle(tenor, wing, &strangle));
    VSI_TRY(vsi_strangle_leg_vols(smile, &strangle, &put, &call));
    const double forward = tenor->market.forward;
    state->pins[state->pin_count++] =
        (vsi_point){.strike = forward * exp(strangle.put), .vol = put};
    state->pins[state->pin_count++] =
        (vsi_point){.strike = forward * exp(strangle.call), .vol = call};
    return VS_OK;
}

/* What Newton's method leaves is closed by passing the smile through the strangles' own strikes as
 * well. That holds for every tenor, since each may move with its neighbours. */
static vs_status pin_strangles(const calibration *all)
{
    double norm;
    VSI_TRY(try_trial(all, &norm));
    for (size_t i = 0; i < all->count && norm > NEEDS_PINS; i++)
        for (size_t j = 0; j < all->tenors[i].count; j++)
            VSI_TRY(add_pins(&all->tenors[i], j, all->smiles[i], &all->states[i]));
    return VS_OK;
}

static void start_from_quotes(const calibration *all)
{
    for (size_t i = 0; i < all->count; i++)
        for (size_t j = 0; j < all->tenors[i].count; j++)
            all->states[i].accepted[j] = all->tenors[i].wings[j].butterfly;
    set_trial(all, 0.0);
}

static vs_status start_from_svi(const calibration *all)
{
    start_from_quotes(all);
    for (size_t i = 0; i < all->count; i++)
        if (vsi_fx_guess_butterflies(&all->tenors[i], all->states[i].accepted) ==
            VS_ERROR_OUT_OF_MEMORY)
            return VS_ERROR_OUT_OF_MEMORY;
    set_trial(all, 0.0);
    return VS_OK;
}

/* For quotes of a shape that SVI does not have. */
static vs_status start_from_spline(const calibration *all)
{
    start_from_quotes(all);
    vs_fit_options spline = vsi_fit_options_preset(VS_PRESET_DEFAULT);
    spline.method = VS_METHOD_CUBIC_SPLINE;
    spline.axis = VS_AXIS_LOG_MONEYNESS;
    spline.extrapolation = VS_EXTRAPOLATION_CONTINUE;
    for (size_t i = 0; i < all->count; i++) {
        const calibration one = {1, &all->tenors[i], &spline, &all->states[i], &all->smiles[i]};
        VSI_TRY(improve(&one, FINE_BUMP));
    }
    return VS_OK;
}

/* Keeps the trial if it reads back best so far. Meeting the strangles is not enough, since a fit
 * may do that by leaving its points. */
static vs_status judge_trial(const calibration *all, double *least_miss)
{
    double miss = INFINITY;
    vs_status status = fit_trial(all, NULL);
    if (status == VS_OK)
        status = vsi_fx_strangle_sheet_miss(all->count, all->tenors, all->smiles, &miss);
    if (status != VS_OK || !(miss < *least_miss))
        return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
    *least_miss = miss;
    for (unknowns *state = all->states; state < all->states + all->count; state++)
        memcpy(state->best, state->trial, sizeof state->best);
    return VS_OK;
}

/* A method too stiff to meet the quotes takes the start as it is. */
static vs_status solve_from_start(const calibration *all, double *least_miss)
{
    const vs_method method = all->options->method;
    if (!vsi_method_interpolates(method)) {
        VSI_TRY(judge_trial(all, least_miss));
        if (most_wings(all) > (method == VS_METHOD_SVI ? 2 : 1))
            return VS_OK;
    }
    VSI_TRY(improve(all, FINE_BUMP));
    VSI_TRY(improve(all, COARSE_BUMP));
    return judge_trial(all, least_miss);
}

static vs_status solve_strangles(const calibration *all)
{
    double least_miss = INFINITY;
    VSI_TRY(start_from_svi(all));
    VSI_TRY(solve_from_start(all, &least_miss));
    if (least_miss > NEEDS_PINS) {
        VSI_TRY(start_from_spline(all));
        VSI_TRY(solve_from_start(all, &least_miss));
    }
    for (size_t i = 0; i < all->count && least_miss < INFINITY; i++)
        memcpy(all->states[i].trial, all->states[i].best, sizeof all->states[i].trial);
    const bool pins = all->options->method == VS_METHOD_ARBITRAGE_FREE && least_miss > NEEDS_PINS;
    return pins ? pin_strangles(all) : VS_OK;
}

static vs_status calibrate(const vs_fx_quotes *quotes, const calibration *all, vs_surface *surface)
{
    start_from_quotes(all);
    if (quotes->butterfly_convention == VS_BUTTERFLY_MARKET_STRANGLE)
        VSI_TRY(solve_strangles(all));
    VSI_TRY(fit_trial(all, &surface->notes));
    return vsi_fx_check_repricing(quotes, all->options->method, surface);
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
