#include "abi/samples.h"
#include "support/quotes.h"

#include <stdio.h>
#include <stdlib.h>

/* Threads make handles too, and Check's own bookkeeping is not for them. */
#define MUST(call)                                                                                 \
    do {                                                                                           \
        if ((call) != VS_OK) {                                                                     \
            fprintf(stderr, "%s: %s\n", #call, vs_last_error());                                   \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

static const char *const SHARED_TYPES[] = {
    "vs_chain",       "vs_surface",      "vs_smile",         "vs_density",
    "vs_shape",       "vs_table",        "vs_pricer",        "vs_reader",
    "vs_view",        "vs_fx_quotes",    "vs_regression",    "vs_study",
    "vs_fit_options", "vs_read_options", "vs_study_options", "vs_regression_options"};

enum {
    TYPE_COUNT = sizeof SHARED_TYPES / sizeof *SHARED_TYPES
};

static struct {
    void *handles[TYPE_COUNT];
    vs_table *observations;
    vs_pricer *european;
    uint8_t *saved_smile, *saved_surface;
    size_t smile_size, surface_size;
} shared;

static bool is(const char *type, const char *name)
{
    return strcmp(type, name) == 0;
}

static vs_chain *create_chain(void)
{
    vs_chain *chain;
    known_market market = usual_market();
    market.strike_count = 11;
    MUST(vs_chain_create("TEST", &chain));
    for (int expiry = 0; expiry < 3; expiry++)
        add_known_expiry(chain, &market, 0.05 + 0.1 * expiry);
    MUST(vs_chain_set_spot(chain, market.spot));
    MUST(vs_chain_set_quote_time(chain, 1.6e9));
    return chain;
}

static vs_table *create_table(void)
{
    static const char *const kinds[] = {"call", "put", "call", "put", "call", "put"};
    static const double strikes[] = {95, 95, 100, 100, 105, 105}, prices[] = {9, 4, 6, 6, 4, 9};
    static const double times[] = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
    vs_table *table;
    MUST(vs_table_create(SAMPLE_LENGTH, &table));
    MUST(vs_table_add_numbers(table, "strike", VS_COLUMN_NUMBER, strikes));
    MUST(vs_table_add_texts(table, "kind", kinds));
    MUST(vs_table_add_numbers(table, "price", VS_COLUMN_NUMBER, prices));
    MUST(vs_table_add_numbers(table, "time", VS_COLUMN_NUMBER, times));
    return table;
}

static vs_reader *create_reader(const char *function)
{
    vs_reader *reader;
    MUST(vs_reader_create(NULL, &reader));
    if (strstr(function, "_add_") == NULL)
        MUST(vs_reader_add_file(reader, SAMPLE_FILE));
    return reader;
}

static vs_fx_quotes *create_fx_quotes(void)
{
    const double delta = 0.25, risk_reversal = -0.01, butterfly = 0.003;
    vs_fx_quotes *quotes;
    MUST(vs_fx_quotes_create(100.0, VS_BUTTERFLY_MARKET_STRANGLE, &quotes));
    MUST(vs_fx_quotes_add(quotes, 100.5, 0.25, 0.99, VS_ATM_DELTA_NEUTRAL, VS_DELTA_SPOT, 0.25, 1,
                          &delta, &risk_reversal, &butterfly));
    return quotes;
}

#define CREATE(name, call)                                                                         \
    if (is(type, #name)) {                                                                         \
        struct name *made;                                                                         \
        MUST(call);                                                                                \
        return made;                                                                               \
    }

void *create_handle(const char *type, const char *function)
{
    const double *x = sample_numbers("", "x"), *y = sample_numbers("", "y");
    const bool futures = strstr(function, "set_futures") != NULL;
    CREATE(vs_surface, vs_surface_fit(shared_handle("vs_chain", ""), NULL, &made))
    CREATE(vs_smile, vs_surface_smile_at(shared_handle("vs_surface", ""), 0.2, &made))
    CREATE(vs_density, vs_density_create(shared_handle("vs_smile", ""), 0.0, &made))
    CREATE(vs_shape, vs_shape_from_vols(0.3, 0.2, 0.25, 0.0, 0.0, &made))
    CREATE(vs_pricer, vs_pricer_create(VS_MODEL_BINOMIAL, 100.0, 0.03, futures ? 0.0 : 0.01, &made))
    CREATE(vs_view, vs_view_from_points(SAMPLE_LENGTH, sample_numbers("", "prices"), x, &made))
    CREATE(vs_regression, vs_regression_fit(SAMPLE_LENGTH, 1, y, x, NULL, NULL, NULL, &made))
    CREATE(vs_study, vs_study_create(VS_PAPER_TOMPKINS, shared.observations, NULL, &made))
    CREATE(vs_fit_options, vs_fit_options_create(VS_PRESET_DEFAULT, &made))
    CREATE(vs_read_options, vs_read_options_create(&made))
    CREATE(vs_study_options, vs_study_options_create(&made))
    CREATE(vs_regression_options, vs_regression_options_create(&made))
    if (is(type, "vs_chain"))
        return create_chain();
    if (is(type, "vs_table"))
        return create_table();
    if (is(type, "vs_reader"))
        return create_reader(function);
    if (is(type, "vs_fx_quotes"))
        return create_fx_quotes();
    fprintf(stderr, "there is no sample of %s\n", type);
    abort();
}

const void *shared_handle(const char *type, const char *function)
{
    if (is(type, "vs_table") && is(function, "vs_study_create"))
        return shared.observations;
    if (is(type, "vs_pricer") && strstr(function, "binary") != NULL)
        return shared.european;
    for (size_t i = 0; i < TYPE_COUNT; i++)
        if (is(type, SHARED_TYPES[i]))
            return shared.handles[i];
    return NULL;
}

void free_handle(const char *type, void *handle)
{
    char name[64];
    snprintf(name, sizeof name, "%s_free", type);
    const api_function *function = API;
    while (!is(function->name, name))
        function++;
    function->call(&(api_value){.pointer = handle});
}

const uint8_t *sample_bytes(const char *function, size_t *size)
{
    static const char text[] = "date;expiry;strike;call bid;call ask;put bid;put ask\n"
                               "2024-03-08;2024-09-20;95;8,9;9,1;3,9;4,1\n"
                               "2024-03-08;2024-09-20;100;5,9;6,1;5,9;6,1\n"
                               "2024-03-08;2024-09-20;none;5,9;6,1;5,9;6,1\n"
                               "2024-03-08;2024-09-20;105;3,9;4,1;8,9;9,1\n";
    const bool smile = is(function, "vs_smile_load"), surface = is(function, "vs_surface_load");
    *size = smile ? shared.smile_size : surface ? shared.surface_size : sizeof text - 1;
    return smile ? shared.saved_smile : surface ? shared.saved_surface : (const uint8_t *)text;
}

void open_samples(void)
{
    for (size_t i = 0; i < TYPE_COUNT; i++) {
        if (is(SHARED_TYPES[i], "vs_study"))
            MUST(vs_study_observe(VS_PAPER_TOMPKINS, shared_handle("vs_chain", ""), NULL, NULL,
                                  &shared.observations));
        shared.handles[i] = create_handle(SHARED_TYPES[i], "");
        if (is(SHARED_TYPES[i], "vs_pricer"))
            MUST(vs_pricer_set_steps(shared.handles[i], 20));
    }
    MUST(vs_pricer_create(VS_MODEL_BLACK_SCHOLES, 100.0, 0.03, 0.01, &shared.european));
    MUST(vs_smile_save(shared_handle("vs_smile", ""), &shared.smile_size, &shared.saved_smile));
    MUST(vs_surface_save(shared_handle("vs_surface", ""), &shared.surface_size,
                         &shared.saved_surface));
}

void close_samples(void)
{
    for (size_t i = 0; i < TYPE_COUNT; i++)
        free_handle(SHARED_TYPES[i], shared.handles[i]);
    vs_table_free(shared.observations);
    vs_pricer_free(shared.european);
    vs_buffer_free(shared.saved_smile);
    vs_buffer_free(shared.saved_surface);
}
