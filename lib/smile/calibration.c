#include "smile/calibration.h"

#include "core/error.h"
#include "core/memory.h"
#include "numeric/least_squares.h"

/* Starts descend on a thinned set of quotes. The best that is also defined at all the others goes
 * on with them. */
enum {
    FINALISTS = 5,
    TRIAL_STEPS = 30,
    FINAL_STEPS = 400
};

typedef struct candidate {
    double unknowns[VSI_MAX_UNKNOWNS];
    double cost;
} candidate;

typedef struct objective {
    const vsi_model *model;
    vsi_calibration calibration;
} objective;

/* Half the spread, or what a price tick leaves open; 0 if neither is known. */
static double noise_of(const vsi_point *point)
{
    return fmax(0.5 * (point->ask_vol - point->bid_vol), point->resolution);
}

static double typical_noise(const vs_smile *smile)
{
    double log_sum = 0.0, count = 0.0;
    for (size_t i = 0; i < smile->point_count; i++) {
        const double noise = noise_of(&smile->points[i]);
        if (!isnan(smile->points[i].vol) && vsi_is_positive(noise)) {
            log_sum += log(noise);
            count += 1.0;
        }
    }
    return count > 0.0 ? exp(log_sum / count) : 1.0;
}

/* The typical noise is added to each quote's own, so that one tight quote cannot rule the fit. */
static void collect_samples(const vs_smile *smile, vsi_sample *samples)
{
    const double typical = typical_noise(smile);
    double largest = 0.0;
    size_t count = 0;
    for (size_t i = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        if (isnan(point->vol))
            continue;
        const double noise = noise_of(point) > 0.0 ? noise_of(point) / typical : 1.0;
        const double scale = sqrt(point->weight) / hypot(noise, 1.0);
        samples[count++] = (vsi_sample){vsi_log_moneyness(point->strike, smile->market.forward),
                                        point->vol, scale};
        largest = fmax(largest, scale);
    }
    for (size_t i = 0; i < count; i++)
        samples[i].scale /= largest;
}

static void residuals(const double *unknowns, void *context, double *errors)
{
    const objective *goal = context;
    const vsi_calibration *calibration = &goal->calibration;
    double parameters[VSI_MAX_UNKNOWNS];
    goal->model->parameters(calibration, unknowns, parameters);
    for (size_t i = 0; i < calibration->count; i++) {
        const vsi_sample *sample = &calibration->samples[i];
        const double vol = goal->model->vol(parameters, calibration->market, sample->k);
        errors[i] = sample->scale * (vol - sample->vol) / calibration->atm_vol;
    }
}

/* A start that is not allowed gets an infinite cost. */
static vs_status descend(objective *goal, int steps, candidate *point)
{
    const vsi_nonlinear_problem problem = {goal->calibration.count, goal->model->unknown_count,
                                           residuals, goal, steps};
    const vs_status status = vsi_nonlinear_least_squares(&problem, point->unknowns, &point->cost);
    if (status != VS_OK)
        point->cost = INFINITY;
    return status == VS_ERROR_OUT_OF_MEMORY ? status : VS_OK;
}

static double cost_of(objective *goal, const double *unknowns)
{
    double errors[VSI_START_SAMPLES] = {0.0}, cost = 0.0;
    for (size_t j = 0; j < goal->model->unknown_count; j++)
        if (!isfinite(unknowns[j]))
            return INFINITY;
    residuals(unknowns, goal, errors);
    for (size_t i = 0; i < goal->calibration.count; i++)
        cost += errors[i] * errors[i];
    return cost;
}

/* Keeps `finalists` in order of cost. */
static void rank(candidate *finalists, candidate entry)
{
    for (size_t i = 0; i < FINALISTS; i++) {
        if (entry.cost < finalists[i].cost) {
            const candidate displaced = finalists[i];
            finalists[i] = entry;
            entry = displaced;
        }
    }
}

static vs_status hold_trials(objective goal, candidate *trials)
{
    vsi_sample thinned[VSI_START_SAMPLES];
    const size_t count = goal.calibration.count;
    if (count > VSI_START_SAMPLES) {
        for (size_t i = 0; i < VSI_START_SAMPLES; i++)
            thinned[i] = goal.calibration.samples[i * (count - 1) / (VSI_START_SAMPLES - 1)];
        goal.calibration.samples = thinned;
        goal.calibration.count = VSI_START_SAMPLES;
    }
    for (size_t i = 0; i < FINALISTS; i++)
        trials[i] = (candidate){.cost = INFINITY};
    for (size_t group = 0; group < goal.model->group_count; group++) {
        candidate best = {.cost = INFINITY};
        for (size_t index = 0; index < goal.model->group_size; index++) {
            candidate entry = {.cost = INFINITY};
            VSI_TRY(goal.model->start(&goal.calibration, group, index, entry.unknowns));
            entry.cost = cost_of(&goal, entry.unknowns);
            best = entry.cost < best.cost ? entry : best;
        }
        if (best.cost < INFINITY)
            VSI_TRY(descend(&goal, TRIAL_STEPS, &best));
        rank(trials, best);
    }
    return VS_OK;
}

static vs_status search(objective *goal, vs_smile *smile)
{
    candidate trials[FINALISTS];
    VSI_TRY(hold_trials(*goal, trials));
    for (size_t i = 0; i < FINALISTS && trials[i].cost < INFINITY; i++) {
        VSI_TRY(descend(goal, FINAL_STEPS, &trials[i]));
        goal->model->parameters(&goal->calibration, trials[i].unknowns, smile->values);
        if (trials[i].cost < INFINITY && smile->method->validate(smile) == VS_OK)
            return VS_OK;
    }
    return VSI_FAIL(VS_ERROR_NOT_CONVERGED, "no %s smile has a volatility at all of these strikes",
                    smile->method->name);
}

vs_status vsi_calibrate(const vsi_model *model, const vs_fit_options *options, vs_smile *smile)
{
    VSI_TRY(vsi_smile_require_quotes(smile, 3));
    VSI_TRY(vsi_smile_allocate_values(smile, smile->method->parameter_count));
    const size_t count = vsi_smile_quoted_count(smile);
    vsi_sample *samples = vsi_allocate(count, sizeof *samples);
    if (samples == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    collect_samples(smile, samples);
    const double atm_vol = vsi_smile_quoted_atm_vol(smile);
    objective goal = {
        model,
        {options, &smile->market, atm_vol, atm_vol * sqrt(smile->market.time), samples, count}};
    const vs_status status = search(&goal, smile);
    vsi_free(samples);
    return status;
}

bool vsi_quotes_are_flat(const vs_smile *smile)
{
    const double atm_vol = vsi_smile_quoted_atm_vol(smile);
    for (size_t i = 0; i < smile->point_count; i++)
        if (fabs(smile->points[i].vol - atm_vol) > 1e-10 * atm_vol)
            return false;
    return true;
}
