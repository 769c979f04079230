/* The banded quadratic programme against an independent solver. */
#include "support/support.h"

#include "numeric/banded_program.h"

#include <gsl/gsl_linalg.h>

enum {
    SIZE = 14,
    RULES = 25
};

static vsi_banded_program program;
static vsi_banded_system objective;

static void random_row(uint64_t *seed, double *row)
{
    for (size_t j = 0; j < VSI_BAND; j++)
        row[j] = random_normal(seed);
}

static void add_random_terms(uint64_t *seed, vsi_banded_system *system)
{
    system->size = SIZE;
    for (size_t i = 0; i < 60; i++) {
        double row[VSI_BAND];
        random_row(seed, row);
        vsi_banded_add(system, i % (SIZE - VSI_BAND + 1), row, 1.0, 10.0 * random_normal(seed));
    }
}

static double entry(const vsi_banded_system *system, size_t i, size_t j)
{
    const size_t low = i < j ? i : j, apart = i + j - 2 * low;
    return apart < VSI_BAND ? system->matrix[low][apart] : 0.0;
}

static void invert_with_gsl(double *inverse)
{
    for (size_t i = 0; i < (size_t)SIZE * SIZE; i++)
        inverse[i] = entry(&objective, i / SIZE, i % SIZE);
    gsl_matrix_view view = gsl_matrix_view_array(inverse, SIZE, SIZE);
    gsl_linalg_cholesky_decomp1(&view.matrix);
    gsl_linalg_cholesky_invert(&view.matrix);
}

static double shortfall(const vsi_inequality *rule, const double *x)
{
    double sum = rule->bound;
    for (size_t j = 0; j < VSI_BAND; j++)
        sum -= rule->row[j] * x[rule->first + j];
    return sum;
}

/* Hildreth's method: ascent on one multiplier at a time. */
static void solve_slowly(const vsi_inequality *rules, double *x)
{
    double inverse[SIZE * SIZE], steps[RULES][SIZE] = {{0.0}}, multipliers[RULES] = {0.0};
    invert_with_gsl(inverse);
    for (size_t i = 0; i < SIZE; i++) {
        x[i] = 0.0;
        for (size_t j = 0; j < SIZE; j++)
            x[i] += inverse[i * SIZE + j] * objective.right_side[j];
        for (size_t r = 0; r < RULES; r++)
            for (size_t j = 0; j < VSI_BAND; j++)
                steps[r][i] += inverse[i * SIZE + rules[r].first + j] * rules[r].row[j];
    }
    for (size_t turn = 0; turn < 200000; turn++) {
        const size_t r = turn % RULES;
        const double gain = rules[r].bound - shortfall(rules + r, steps[r]);
        const double change = fmax(shortfall(rules + r, x) / gain, -multipliers[r]);
        multipliers[r] += change;
        for (size_t i = 0; i < SIZE; i++)
            x[i] += change * steps[r][i];
    }
}

START_TEST(finds_the_constrained_minimum)
{
    for (uint64_t trial = 1; trial <= 10; trial++) {
        uint64_t seed = trial;
        objective = (vsi_banded_system){0};
        add_random_terms(&seed, &objective);
        vsi_inequality rules[RULES];
        for (size_t r = 0; r < RULES; r++) {
            rules[r] = (vsi_inequality){r % (SIZE - VSI_BAND + 1), .bound = -0.3, .label = r};
            random_row(&seed, rules[r].row);
        }
        ck_assert(vsi_banded_program_start(&program, &objective));
        for (size_t turn = 0; turn < 20 * (size_t)RULES; turn++)
            if (shortfall(rules + turn % RULES, program.x) > 1e-12)
                ck_assert(vsi_banded_program_impose(&program, rules + turn % RULES));
        double expected[SIZE];
        solve_slowly(rules, expected);
        for (size_t i = 0; i < SIZE; i++)
            ASSERT_NEAR(program.x[i], expected[i], 1e-7);
        ck_assert_uint_gt(program.active_count, 3);
        for (size_t i = 0; i < program.active_count; i++)
            ASSERT_NEAR(shortfall(rules + program.labels[i], program.x), 0.0, 1e-12);
    }
}
END_TEST

START_TEST(the_share_is_the_trace)
{
    uint64_t seed = 1;
    objective = (vsi_banded_system){0};
    add_random_terms(&seed, &objective);
    const vsi_banded_system part = objective;
    add_random_terms(&seed, &objective);
    double inverse[SIZE * SIZE], trace = 0.0;
    invert_with_gsl(inverse);
    for (size_t i = 0; i < (size_t)SIZE * SIZE; i++)
        trace += inverse[i] * entry(&part, i / SIZE, i % SIZE);
    ck_assert(vsi_banded_program_start(&program, &objective));
    ASSERT_NEAR(vsi_banded_program_share(&program, &part), trace, 1e-12);
}
END_TEST

START_TEST(refuses_what_has_no_minimum)
{
    uint64_t seed = 1;
    objective = (vsi_banded_system){.size = SIZE};
    ck_assert(!vsi_banded_program_start(&program, &objective));
    add_random_terms(&seed, &objective);
    ck_assert(vsi_banded_program_start(&program, &objective));
    ck_assert(vsi_banded_program_impose(&program, &(vsi_inequality){0, {1.0}, 100.0, 0}));
    ck_assert(!vsi_banded_program_impose(&program, &(vsi_inequality){0, {-1.0}, -99.0, 1}));
    ck_assert(!vsi_banded_program_impose(&program, &(vsi_inequality){0, {NAN}, 0.0, 2}));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("banded programme", &tests);
    tcase_add_test(tests, finds_the_constrained_minimum);
    tcase_add_test(tests, the_share_is_the_trace);
    tcase_add_test(tests, refuses_what_has_no_minimum);
    return suite;
}
