/* Tompkins: the quadratic per maturity (equation 2), the model (4) and its test out of sample (5).
 */
#include "study/study.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"

enum {
    TERMS = 22,
    FACTORS = 7
};

/* The order of the betas of equation 4. */
static const char *const TERM_NAMES[TERMS] = {
    "strike",         "strike*time",     "strike*time^2",   "strike*crash",     "strike*shock1",
    "strike*shock2",  "strike*atm_vol",  "strike^2",        "strike^2*time",    "strike^2*time^2",
    "strike^2*crash", "strike^2*shock1", "strike^2*shock2", "strike^2*atm_vol", "strike^3",
    "crash",          "shock1",          "shock2",          "atm_vol",          "time",
    "time^2",         "time^3",
};

/* An intercept is tested against the index's value at the money. */
static const vs_regression_options ALL_TERMS = {.entry_p = 1.0, .null_intercept = 100.0};

/* The observations from `first` on, as one of the regressions sees them. */
typedef struct sample {
    const vsi_history *history;
    const double *vsi, *events;
    size_t first;
    const size_t *members;         /* of one maturity */
    const vs_regression *forecast; /* for the test out of sample */
} sample;

static void model_terms(const double events[VSI_EVENTS], const vsi_observation *point,
                        double terms[TERMS])
{
    const double strike = point->standardised_strike, time = point->days / VSI_DAYS_PER_YEAR;
    double factors[FACTORS] = {1.0, time, time * time, 0.0, 0.0, 0.0, point->atm_vol};
    for (size_t i = 0; i < VSI_EVENTS; i++)
        factors[3 + i] = terms[15 + i] = point->quote_time >= events[i];
    for (size_t i = 0; i < FACTORS; i++) {
        terms[i] = strike * factors[i];
        terms[FACTORS + i] = strike * strike * factors[i];
    }
    terms[14] = strike * strike * strike;
    terms[18] = point->atm_vol;
    terms[19] = time;
    terms[20] = time * time;
    terms[21] = time * time * time;
}

static double predict(const vs_regression *model, const double events[VSI_EVENTS],
                      const vsi_observation *point)
{
    double terms[TERMS];
    model_terms(events, point, terms);
    return vsi_regression_predict(model, terms);
}

static double read_response(const sample *data, const vsi_observation *item, double *response)
{
    *response = data->vsi[item->row];
    return vsi_history_weight(data->history, item->row);
}

static double read_quadratic(const void *context, size_t index, double *values)
{
    const sample *data = context;
    const vsi_observation *item = &data->history->items[data->members[index]];
    values[0] = item->standardised_strike;
    values[1] = values[0] * values[0];
    return read_response(data, item, &values[2]);
}

static double read_model(const void *context, size_t index, double *values)
{
    const sample *data = context;
    const vsi_observation *item = &data->history->items[data->first + index];
    model_terms(data->events, item, values);
    return read_response(data, item, &values[TERMS]);
}

static double read_forecast(const void *context, size_t index, double *values)
{
    const sample *data = context;
    const vsi_observation *item = &data->history->items[data->first + index];
    values[0] = predict(data->forecast, data->events, item);
    return read_response(data, item, &values[1]);
}

/* A label, the observations, each term's coefficient and t-ratio, and R squared. */
static vs_status add_fit_row(vs_table *table, double label, const vs_regression *fit)
{
    const size_t row = vs_table_row_count(table);
    VSI_TRY(vsi_table_add_row(table));
    size_t column = 0;
    vsi_table_set_number(table, column++, row, label);
    vsi_table_set_number(table, column++, row,
                         vs_regression_value(fit, VS_REGRESSION_OBSERVATIONS));
    for (size_t term = 0; term < vs_regression_term_count(fit); term++) {
        vsi_table_set_number(table, column++, row,
                             vs_regression_term_value(fit, term, VS_TERM_COEFFICIENT));
        vsi_table_set_number(table, column++, row, vs_regression_term_value(fit, term, VS_TERM_T));
    }
    vsi_table_set_number(table, column, row, vs_regression_value(fit, VS_REGRESSION_R_SQUARED));
    return VS_OK;
}

static vs_status fit_quadratic(sample data, int maturity, size_t *members, vs_study *study,
                               vs_table *table)
{
    size_t count = 0;
    for (size_t i = 0; i < data.history->count; i++)
        if (vsi_tompkins_maturity(data.history->items[i].days) == maturity)
            members[count++] = i;
    if (count == 0)
        return VS_OK;
    data.members = members;
    char name[32];
    vsi_format(name, sizeof name, "quadratic %d", maturity);
    const vs_regression *fit;
    VSI_TRY(vsi_study_regress(study, name, &(vsi_linear_data){count, 2, read_quadratic, &data},
                              (const char *const[]){"strike", "strike^2"}, &ALL_TERMS, &fit));
    return fit != NULL ? add_fit_row(table, maturity, fit) : VS_OK;
}

static vs_status fit_quadratics(sample data, vs_study *study)
{
    static const vsi_column columns[] = {
        {"days", VS_COLUMN_INTEGER},     {"observations", VS_COLUMN_INTEGER},
        {"intercept", VS_COLUMN_NUMBER}, {"intercept_t", VS_COLUMN_NUMBER},
        {"slope", VS_COLUMN_NUMBER},     {"slope_t", VS_COLUMN_NUMBER},
        {"curvature", VS_COLUMN_NUMBER}, {"curvature_t", VS_COLUMN_NUMBER},
        {"r_squared", VS_COLUMN_NUMBER},
    };
    vs_table *table;
    VSI_TRY(vsi_study_add_table(study, "quadratics", VSI_LENGTH(columns), columns, &table));
    size_t *members = vsi_allocate(data.history->count, sizeof *members);
    vs_status status = members != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
    for (int maturity = 5; maturity <= 90 && status == VS_OK; maturity += 5)
        status = fit_quadratic(data, maturity, members, study, table);
    vsi_free(members);
    return status;
}

static vs_status list_events(const vs_study_options *options, vs_study *study)
{
    static const vsi_column columns[] = {
        {"event", VS_COLUMN_TEXT}, {"start", VS_COLUMN_INSTANT}, {"source", VS_COLUMN_TEXT}};
    vs_table *table;
    VSI_TRY(vsi_study_add_table(study, "events", VSI_LENGTH(columns), columns, &table));
    for (size_t i = 0; i < VSI_EVENTS; i++) {
        if (isnan(study->events[i]))
            continue;
        const size_t row = vs_table_row_count(table);
        VSI_TRY(vsi_table_add_row(table));
        VSI_TRY(vsi_table_set_text(table, 0, row, TERM_NAMES[15 + i]));
        vsi_table_set_number(table, 1, row, study->events[i]);
        VSI_TRY(
            vsi_table_set_text(table, 2, row, i > 0 && options->find_shocks ? "found" : "given"));
    }
    return VS_OK;
}

static vs_status fit_model(sample data, const vs_regression_options *selection, vs_study *study)
{
    const vsi_linear_data rows = {data.history->count, TERMS, read_model, &data};
    VSI_TRY(vsi_study_regress(study, "model", &rows, TERM_NAMES, selection, &study->model));
    if (study->model == NULL)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA,
                        "%zu observations from 2.5 to 92.5 days are too few for the model",
                        rows.rows);
    vs_table *table;
    VSI_TRY(vs_regression_terms(study->model, &table));
    study->tables[study->table_count++] = (vsi_named_table){"model", table};
    VSI_TRY(vs_regression_summary(study->model, &table));
    study->tables[study->table_count++] = (vsi_named_table){"fit", table};
    return VS_OK;
}

/* Where the later half of the dates begins; 0 if there is no such half, or a row is undated. */
static size_t second_half(const vsi_history *history)
{
    const vsi_observation *items = history->items;
    if (isnan(items[history->count - 1].quote_time))
        return 0;
    size_t dates = 1;
    for (size_t i = 1; i < history->count; i++)
        dates += items[i].quote_time != items[i - 1].quote_time;
    size_t first = 0;
    for (size_t passed = 0; passed < dates / 2; first++)
        passed += items[first + 1].quote_time != items[first].quote_time;
    return first;
}

static vs_status test_out_of_sample(sample data, const vs_regression_options *selection,
                                    vs_study *study)
{
    static const vsi_column columns[] = {
        {"start", VS_COLUMN_INSTANT},    {"observations", VS_COLUMN_INTEGER},
        {"alpha", VS_COLUMN_NUMBER},     {"alpha_t", VS_COLUMN_NUMBER},
        {"beta", VS_COLUMN_NUMBER},      {"beta_t", VS_COLUMN_NUMBER},
        {"r_squared", VS_COLUMN_NUMBER},
    };
    vs_table *table;
    VSI_TRY(vsi_study_add_table(study, "out_of_sample", VSI_LENGTH(columns), columns, &table));
    const size_t split = second_half(data.history);
    if (split == 0)
        return vsi_notes_add(&study->notes, "The test out of sample needs dated observations from "
                                            "at least two days.");
    const vsi_linear_data early = {split, TERMS, read_model, &data};
    VSI_TRY(vsi_study_regress(study, "first_half", &early, TERM_NAMES, selection, &data.forecast));
    if (data.forecast == NULL)
        return VS_OK;
    data.first = split;
    const vsi_linear_data late = {data.history->count - split, 1, read_forecast, &data};
    const vs_regression *test;
    VSI_TRY(vsi_study_regress(study, "out_of_sample", &late, (const char *const[]){"predicted_vsi"},
                              NULL, &test));
    return test != NULL ? add_fit_row(table, data.history->items[split].quote_time, test) : VS_OK;
}

static vs_status set_events(const vsi_history *history, const vs_study_options *options,
                            vs_study *study)
{
    study->events[0] = options->crash;
    for (size_t i = 0; i < VSI_SHOCKS; i++)
        study->events[1 + i] = options->shocks[i];
    const bool given = !isnan(options->crash) || !isnan(options->shocks[0]);
    if (given && isnan(history->items[history->count - 1].quote_time))
        return VSI_FAIL(VS_ERROR_MISSING_INPUT, "events need a quote_time for every observation");
    if (!options->find_shocks)
        return VS_OK;
    return vsi_find_shocks(history, options->decay, &study->notes, study->events + 1);
}

static double mean_atm_vol(const vsi_history *history)
{
    double sum = 0.0, count = 0.0;
    for (size_t i = 0; i < history->count; i++) {
        if (!isnan(history->items[i].atm_vol)) {
            sum += history->items[i].atm_vol;
            count++;
        }
    }
    return sum / count;
}

vs_status vsi_tompkins(vsi_history *history, const vs_study_options *options, vs_study *study)
{
    static const char *const needed[] = {"days", "atm_vol", "standardised_strike", "vsi"};
    sample data = {.history = history, .events = study->events};
    for (size_t i = 0; i < VSI_LENGTH(needed); i++)
        VSI_TRY(vsi_table_find_numbers(history->table, needed[i], &data.vsi));
    VSI_TRY(set_events(history, options, study));
    VSI_TRY(vsi_tompkins_sample(history));
    study->mean_atm_vol = mean_atm_vol(history);
    const vs_regression_options selection = {options->stepwise, ALL_TERMS.null_intercept};
    VSI_TRY(fit_quadratics(data, study));
    VSI_TRY(list_events(options, study));
    VSI_TRY(fit_model(data, &selection, study));
    return test_out_of_sample(data, &selection, study);
}

vs_status vs_study_predict(const vs_study *study, double time, double atm_vol, double quote_time,
                           size_t count, const double *standardised_strikes, double *vsi)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(vsi != NULL || count == 0, "vsi is NULL");
    for (size_t i = 0; i < count; i++)
        vsi[i] = NAN;
    VSI_REQUIRE_POINTER(study);
    VSI_REQUIRE(standardised_strikes != NULL || count == 0, "standardised_strikes is NULL");
    if (study->model == NULL)
        return VSI_FAIL(VS_ERROR_UNSUPPORTED, "only a Tompkins study predicts smiles");
    VSI_REQUIRE_POSITIVE(time);
    atm_vol = isnan(atm_vol) ? study->mean_atm_vol : atm_vol;
    VSI_REQUIRE_POSITIVE(atm_vol);
    vsi_observation point = {.quote_time = isnan(quote_time) ? INFINITY : quote_time,
                             .days = time * VSI_DAYS_PER_YEAR,
                             .atm_vol = atm_vol};
    for (size_t i = 0; i < count; i++) {
        point.standardised_strike = standardised_strikes[i];
        vsi[i] = predict(study->model, study->events, &point);
    }
    return VS_OK;
}
