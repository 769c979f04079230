/* The other methods on the published smiles. Prints the table of errors in docs/methods.md. */
#include "core/memory.h"
#include "support/quotes.h"
#include "support/smiles.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_ROWS = 8000,
    MAX_COLUMNS = 8
};

typedef struct quote {
    double time, forward, strike, vol;
} quote;

static quote plain_quote(const double *cells)
{
    return (quote){cells[0], cells[1], cells[2], cells[3]};
}

static quote kahale_quote(const double *cells)
{
    return (quote){cells[3], cells[0] * exp((cells[1] - cells[2]) * cells[3]), cells[4], cells[5]};
}

static quote gatheral_quote(const double *cells)
{
    return (quote){cells[2], cells[6], cells[3], 0.5 * (cells[4] + cells[5])};
}

static const struct {
    const char *name;
    quote (*read)(const double *cells);
} FILES[] = {
    {"smiles/jaeckel_case1.csv", plain_quote},
    {"smiles/lefloch_aapl_2013-10-28_4d.csv", plain_quote},
    {"smiles/lefloch_spx_1m.csv", plain_quote},
    {"smiles/lefloch_tsla_1m.csv", plain_quote},
    {"smiles/kahale_spx_1995.csv", kahale_quote},
    {"smiles/gatheral_spx_2023-02-15_ivols.csv", gatheral_quote},
};

/* A cell that is not a number is NaN. */
static bool read_row(FILE *file, double *cells)
{
    char line[512], *cell = fgets(line, sizeof line, file);
    if (cell == NULL)
        return false;
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        char *end = cell;
        const double value = strtod(cell, &end);
        cells[i] = end != cell ? value : NAN;
        cell = end + (*end == ',');
    }
    return true;
}

static FILE *open_past_header(const char *name)
{
    FILE *file = fopen(market_file(name), "r");
    double cells[MAX_COLUMNS];
    ck_assert_msg(file != NULL && read_row(file, cells), "%s cannot be read", name);
    return file;
}

/* `spread` is the sum of squares that the best flat smile leaves. */
typedef struct errors {
    double squares, largest, spread;
} errors;

static void add_expiry(vs_method method, size_t count, const quote *quotes, errors *total)
{
    static double strikes[MAX_ROWS], vols[MAX_ROWS];
    double mean = 0.0;
    for (size_t i = 0; i < count; i++) {
        strikes[i] = quotes[i].strike;
        vols[i] = quotes[i].vol;
        mean += vols[i] / (double)count;
    }
    const smile_recipe recipe = {method, VS_AXIS_LOG_MONEYNESS, VS_EXTRAPOLATION_CONTINUE,
                                 quotes->forward, quotes->time};
    vs_smile *smile = fitted_smile(recipe, count, strikes, vols);
    for (size_t i = 0; i < count; i++) {
        const double error = vol_of(smile, strikes[i]) - vols[i];
        total->squares += error * error;
        total->largest = fmax(total->largest, fabs(error));
        total->spread += (vols[i] - mean) * (vols[i] - mean);
    }
    vs_smile_free(smile);
}

START_TEST(every_method_follows_the_published_smiles)
{
    static quote quotes[MAX_ROWS];
    FILE *file = open_past_header(FILES[_i].name);
    size_t count = 0;
    for (double cells[MAX_COLUMNS]; count < MAX_ROWS && read_row(file, cells);) {
        quotes[count] = FILES[_i].read(cells);
        count += !isnan(quotes[count].vol);
    }
    fclose(file);
    printf("%s, %zu quotes, rms / largest error in points:", FILES[_i].name, count);
    for (vs_method method = VS_METHOD_LINEAR; method < VS_METHOD_INTERPOLATED; method++) {
        errors total = {0.0, 0.0, 0.0};
        for (size_t first = 0, end = 1; end <= count; end++) {
            if (end < count && quotes[end].time == quotes[first].time)
                continue;
            add_expiry(method, end - first, quotes + first, &total);
            first = end;
        }
        printf(" %s %.2f / %.2f", vs_method_name(method),
               100.0 * sqrt(total.squares / (double)count), 100.0 * total.largest);
        const bool interpolates = method == VS_METHOD_LINEAR || method == VS_METHOD_CUBIC_SPLINE ||
                                  method == VS_METHOD_QUADRATIC_SPLINE;
        ck_assert_double_lt(total.squares, (interpolates ? 1e-20 : 0.6) * total.spread);
    }
    printf("\n");
}
END_TEST

START_TEST(the_vogt_file_is_flagged)
{
    FILE *file = open_past_header("smiles/vogt_svi.csv");
    double cells[MAX_COLUMNS] = {0.0};
    ck_assert(read_row(file, cells));
    fclose(file);
    vs_smile *smile = smile_of_parameters(VS_METHOD_SVI, cells + 1, 1.0, cells[0]);
    vs_table *violations;
    ASSERT_OK(vs_smile_arbitrage(smile, &violations));
    ck_assert_str_eq(text_in(violations, "kind", 0), "butterfly");
    vs_table_free(violations);
    vs_smile_free(smile);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("methods on market data", &tests);
    tcase_add_loop_test(tests, every_method_follows_the_published_smiles, 0, VSI_LENGTH(FILES));
    tcase_add_test(tests, the_vogt_file_is_flagged);
    return suite;
}
