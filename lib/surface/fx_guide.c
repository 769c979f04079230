/* A first guess at the smile butterflies behind market strangles. On a steep smile a strangle's
 * strike lies far beyond the smile's points, where a curve drawn through them is erratic. An SVI
 * smile whose parameters are fitted to the quotes themselves is smooth there. */
#include "surface/fx_quotes.h"

#include "analytics/delta.h"
#include "core/error.h"
#include "numeric/least_squares.h"

/* Gatheral and Jacquier's natural SVI, scaled to the deviation. The first three make an SSVI. */
enum {
    LEVEL,
    SKEW,
    BEND,
    SHIFT,
    LIFT,
    UNKNOWNS
};

enum {
    MAX_ITERATIONS = 60
};

typedef struct guide {
    const vsi_fx_tenor *tenor;
    size_t unknown_count;
    vsi_strangle strangles[VSI_MAX_FX_DELTAS];
    bool out_of_memory;
} guide;

static vs_status create_smile(const guide *problem, const double *unknowns, vs_smile **smile)
{
    const vsi_market *market = &problem->tenor->market;
    const double s = problem->tenor->atm_vol * sqrt(market->time);
    const double theta = s * s * exp(unknowns[LEVEL]), phi = exp(unknowns[BEND]) / s;
    const double rho = tanh(unknowns[SKEW]), rest = 1.0 - rho * rho;
    const bool whole = problem->unknown_count == UNKNOWNS;
    const double raw[] = {(whole ? s * s * unknowns[LIFT] : 0.0) + 0.5 * theta * rest,
                          0.5 * theta * phi, rho, (whole ? s * unknowns[SHIFT] : 0.0) - rho / phi,
                          sqrt(rest) / phi};
    return vs_smile_from_parameters(VS_METHOD_SVI, UNKNOWNS, raw, market->forward, market->time,
                                    market->discount, market->spot, smile);
}

static vs_status read_misses(const guide *problem, const vs_smile *smile, double *misses)
{
    const vsi_fx_tenor *tenor = problem->tenor;
    for (size_t i = 0; i < tenor->count; i++) {
        double atm_vol, risk_reversal, butterfly;
        VSI_TRY(vs_smile_fx_quote(smile, tenor->atm, tenor->convention, VS_BUTTERFLY_SMILE,
                                  tenor->wings[i].delta, &atm_vol, &risk_reversal, &butterfly));
        misses[0] = atm_vol - tenor->atm_vol;
        misses[2 * i + 1] = risk_reversal - tenor->wings[i].risk_reversal;
        VSI_TRY(vsi_strangle_miss(smile, &problem->strangles[i], &misses[2 * i + 2]));
    }
    return VS_OK;
}

static void residuals(const double *unknowns, void *context, double *misses)
{
    guide *problem = context;
    vs_smile *smile;
    vs_status status = create_smile(problem, unknowns, &smile);
    if (status == VS_OK)
        status = read_misses(problem, smile, misses);
    vs_smile_free(smile);
    problem->out_of_memory |= status == VS_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i <= 2 * problem->tenor->count; i++)
        misses[i] = status == VS_OK ? misses[i] / problem->tenor->atm_vol : NAN;
}

static vs_status fit_unknowns(guide *problem, size_t count, double *unknowns)
{
    problem->unknown_count = count;
    const vsi_nonlinear_problem fit = {2 * problem->tenor->count + 1, count, residuals, problem,
                                       MAX_ITERATIONS};
    double cost;
    const vs_status status = vsi_nonlinear_least_squares(&fit, unknowns, &cost);
    return problem->out_of_memory ? VSI_OUT_OF_MEMORY() : status;
}

/* The smile gives only the gap between the two kinds of butterfly, which holds even if it misses
 * the quotes. */
static vs_status convert(const vsi_fx_tenor *tenor, const vs_smile *smile, double *butterflies)
{
    for (size_t i = 0; i < tenor->count; i++) {
        double atm_vol, risk_reversal, own, strangle;
        VSI_TRY(vs_smile_fx_quote(smile, tenor->atm, tenor->convention, VS_BUTTERFLY_SMILE,
                                  tenor->wings[i].delta, &atm_vol, &risk_reversal, &own));
        VSI_TRY(vs_smile_fx_quote(smile, tenor->atm, tenor->convention,
                                  VS_BUTTERFLY_MARKET_STRANGLE, tenor->wings[i].delta, &atm_vol,
                                  &risk_reversal, &strangle));
        butterflies[i] = tenor->wings[i].butterfly + own - strangle;
    }
    return VS_OK;
}

vs_status vsi_fx_guess_butterflies(const vsi_fx_tenor *tenor, double *butterflies)
{
    if (tenor->count == 0)
        return VS_OK;
    guide problem = {.tenor = tenor};
    for (size_t i = 0; i < tenor->count; i++)
        VSI_TRY(vsi_fx_quoted_strangle(tenor, i, &problem.strangles[i]));
    double unknowns[UNKNOWNS] = {[BEND] = log(0.5)};
    VSI_TRY(fit_unknowns(&problem, SHIFT, unknowns));
    if (tenor->count > 1)
        VSI_TRY(fit_unknowns(&problem, UNKNOWNS, unknowns));
    vs_smile *smile;
    VSI_TRY(create_smile(&problem, unknowns, &smile));
    const vs_status status = convert(tenor, smile, butterflies);
    vs_smile_free(smile);
    return status;
}
