/* Every kernel that this processor can run, against mpmath and against each other.
 *
 * This program does without Check, so that it can be cross-compiled with nothing but the pricing
 * layer. An argument names another table from make_black_references.py. */
#include "pricing/kernel/kernel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include "emulated_avx512.h"
#endif

#define TOLERANCE 4e-15
#define GREEK_TOLERANCE 1e-12

enum {
    MAX_ROWS = 200000,
    WINDOW = 150 /* over two blocks */
};

typedef struct row {
    char set[16];
    vsi_european option;
    double expected[VSI_GREEKS];
} row;

/* The columns after the inputs in a table of prices. */
enum {
    PRICE,
    PRICE_CONDITION,
    VOL,
    VOL_CONDITION,
    PRICE_COLUMNS
};

static row rows[MAX_ROWS];
static size_t row_count, failures;

static void fail(const vsi_kernel *kernel, const char *what, size_t index, double actual,
                 double expected)
{
    if (failures++ < 20)
        printf("FAILED %s, row %zu: %s is %.17g, not %.17g\n", kernel->name, index + 1, what,
               actual, expected);
}

static void read_table(const char *path, size_t columns)
{
    FILE *file = fopen(path, "r");
    char line[512];
    row_count = 0;
    while (file && row_count < MAX_ROWS && fgets(line, sizeof line, file)) {
        row *next = &rows[row_count];
        if (line[0] == '#' || sscanf(line, "%15s", next->set) != 1)
            continue;
        char *cursor = line + strlen(next->set);
        next->option.kind = (int32_t)strtol(cursor, &cursor, 10);
        for (size_t i = 0; i < VSI_INPUTS; i++)
            next->option.inputs[i] = strtod(cursor, &cursor);
        for (size_t i = 0; i < columns; i++)
            next->expected[i] = strtod(cursor, &cursor);
        row_count++;
    }
    if (!file || fclose(file) != 0 || row_count < 100) {
        printf("FAILED to read %s\n", path);
        exit(EXIT_FAILURE);
    }
}

static vsi_european quoted(const row *source)
{
    vsi_european option = source->option;
    option.inputs[VSI_QUOTE] = source->expected[PRICE];
    return option;
}

/* The relative error over max(1, condition number). */
static double check_close(const vsi_kernel *kernel, size_t index, size_t column, double actual)
{
    const double *expected = rows[index].expected + column;
    const double error = fabs(actual / expected[0] - 1.0) / fmax(1.0, expected[1]);
    if (!(error <= TOLERANCE))
        fail(kernel, column == PRICE ? "the price" : "the volatility", index, actual, expected[0]);
    return error;
}

static void check_accuracy(const vsi_kernel *kernel)
{
    const vsi_request price_alone = {VSI_VANILLA, false, 1};
    double worst_price = 0.0, worst_vol = 0.0;
    for (size_t i = 0; i < row_count; i++) {
        const vsi_european quote = quoted(&rows[i]);
        double price, vol;
        kernel->value(&rows[i].option, &price_alone, &price);
        kernel->implied_vol(&quote, &vol);
        worst_price = fmax(worst_price, check_close(kernel, i, PRICE, price));
        if (!isnan(rows[i].expected[VOL]))
            worst_vol = fmax(worst_vol, check_close(kernel, i, VOL, vol));
        if (i + 1 == row_count || strcmp(rows[i].set, rows[i + 1].set) != 0) {
            printf("%-16s %-13s price %.1e  implied vol %.1e\n", kernel->name, rows[i].set,
                   worst_price, worst_vol);
            worst_price = worst_vol = 0.0;
        }
    }
}

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Rows from all the sets, some of them spoiled, as neighbours in arrays. */
typedef struct window {
    vsi_european options[WINDOW];
    int32_t kinds[WINDOW];
    double columns[VSI_INPUTS][WINDOW];
    vsi_batch batch;
} window;

static void fill_window(window *w, size_t count, bool invert)
{
    static const double spoilers[] = {0.0, NAN, -1.0, INFINITY, 1e300, 1e-310, -0.0};
    w->batch = (vsi_batch){.count = count, .kinds = w->kinds, .kind_stride = 1};
    for (size_t i = 0; i < count; i++) {
        const size_t serial = count * WINDOW + i;
        const row *source = &rows[serial * 7919 % row_count];
        w->options[i] = invert ? quoted(source) : source->option;
        if (serial % 11 == 0)
            w->options[i].inputs[serial / 11 % VSI_INPUTS] = spoilers[serial / 11 % 7];
        w->kinds[i] = w->options[i].kind;
        for (size_t j = 0; j < VSI_INPUTS; j++) {
            w->columns[j][i] = w->options[i].inputs[j];
            w->batch.inputs[j] = w->columns[j];
            w->batch.strides[j] = 1;
        }
    }
}

/* An array from `kernel` against single calls of `model`. No request means implied volatility. */
static void check_same_bits(const vsi_kernel *kernel, const vsi_kernel *model, size_t count,
                            const vsi_request *request)
{
    static window w;
    static double results[VSI_GREEKS * WINDOW];
    int32_t statuses[WINDOW];
    fill_window(&w, count, !request);
    if (request)
        kernel->value_array(&w.batch, request, results, statuses);
    else
        kernel->implied_vol_array(&w.batch, results, statuses);
    for (size_t i = 0; i < count; i++) {
        double alone[VSI_GREEKS];
        const vs_status status = request ? model->value(&w.options[i], request, alone)
                                         : model->implied_vol(&w.options[i], alone);
        if (statuses[i] != (int32_t)status)
            fail(kernel, "a status in an array", i, statuses[i], status);
        for (size_t g = 0; g < (request ? request->greek_count : 1); g++) {
            if (bits_of(results[g * count + i]) != bits_of(alone[g]))
                fail(kernel, "a result in an array", i, results[g * count + i], alone[g]);
        }
    }
}

static void check_arrays(const vsi_kernel *kernel, const vsi_kernel *model)
{
    for (size_t count = 1; count <= WINDOW; count++) {
        const vsi_request price_alone = {VSI_VANILLA, false, 1};
        const vsi_request varied = {(vsi_payoff)(count % 3), count % 5 == 0, 8 - count % 7};
        check_same_bits(kernel, model, count, NULL);
        check_same_bits(kernel, model, count, &price_alone);
        check_same_bits(kernel, model, count, &varied);
    }
}

/* The scalar formulas for limits hold everywhere, so they are held to the same table. */
static void check_greeks(const vsi_kernel *kernel)
{
    for (size_t i = 0; i < row_count; i++) {
        const vsi_request request = {(vsi_payoff)(rows[i].set[0] - '0'), false, VSI_GREEKS};
        double fast[VSI_GREEKS], careful[VSI_GREEKS];
        kernel->value(&rows[i].option, &request, fast);
        vsi_european_value(&rows[i].option, &request, careful);
        for (size_t g = 0; g < VSI_GREEKS; g++) {
            const double expected = rows[i].expected[g];
            if (!(fabs(fast[g] - expected) <= GREEK_TOLERANCE * fabs(expected)))
                fail(kernel, "a Greek", i, fast[g], expected);
            if (!(fabs(careful[g] - expected) <= GREEK_TOLERANCE * fabs(expected)))
                fail(kernel, "a Greek by the scalar formulas", i, careful[g], expected);
        }
    }
}

/* For comparing one architecture with another. */
static void print_digest(const vsi_kernel *kernel)
{
    const vsi_request request = {VSI_VANILLA, false, VSI_GREEKS};
    uint64_t digest = 0;
    for (size_t i = 0; i < row_count; i++) {
        const vsi_european quote = quoted(&rows[i]);
        double results[VSI_GREEKS + 1] = {0.0};
        kernel->value(&rows[i].option, &request, results);
        if (!isnan(rows[i].expected[VOL]))
            kernel->implied_vol(&quote, &results[VSI_GREEKS]);
        for (size_t g = 0; g <= VSI_GREEKS; g++)
            digest = ((digest ^ (digest >> 32)) + bits_of(results[g])) * 0x9e3779b97f4a7c15ULL;
    }
    printf("digest with fused multiply-add: %016llx\n", (unsigned long long)digest);
}

int main(int argc, char **argv)
{
    const vsi_kernel *kernels[VSI_INSTRUCTION_SET_COUNT + 1] = {&vsi_kernel_baseline};
    size_t count = 1;
    for (vsi_instruction_set set = VSI_BASELINE + 1; set < VSI_INSTRUCTION_SET_COUNT; set++) {
        if (vsi_kernel_for(set))
            kernels[count++] = vsi_kernel_for(set);
    }
#if defined(__x86_64__)
    kernels[count++] = &emulated_avx512;
#endif
    read_table(argc > 1 ? argv[1] : TESTS_DIR "/pricing/black_prices.txt", PRICE_COLUMNS);
    for (size_t k = 0; k < count; k++) {
        check_accuracy(kernels[k]);
        check_arrays(kernels[k], kernels[k == 0 ? 0 : 1]);
    }
    if (count > 1)
        print_digest(kernels[1]);
    read_table(TESTS_DIR "/pricing/black_greeks.txt", VSI_GREEKS);
    for (size_t k = 0; k < count; k++)
        check_greeks(kernels[k]);
    printf("%zu failures\n", failures);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
