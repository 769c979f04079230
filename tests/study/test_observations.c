#include "support/history.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static double wobbly_vol(history_option option)
{
    const double x = option.forward_over_strike - 1.0;
    return 0.5 + 0.1 * sin(option.day) + (0.3 + 0.1 * cos(option.day * option.days)) * x + x * x;
}

static vs_status read_text(const char *text, vs_table **table)
{
    char path[] = "observations-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    ck_assert(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
    const vs_status status = vs_study_read_observations(path, table);
    unlink(path);
    return status;
}

static void assert_same_study(vs_paper paper, const vs_table *first, const vs_table *second)
{
    vs_study *studies[2];
    ASSERT_OK(vs_study_create(paper, first, NULL, &studies[0]));
    ASSERT_OK(vs_study_create(paper, second, NULL, &studies[1]));
    for (size_t i = 0; i < vs_study_table_count(studies[0]); i++) {
        char *texts[2];
        for (size_t j = 0; j < 2; j++)
            ASSERT_OK(vs_table_format(vs_study_table(studies[j], i), VS_TABLE_CSV, &texts[j]));
        ck_assert(strcmp(texts[0], texts[1]) == 0);
        vs_buffer_free(texts[0]);
        vs_buffer_free(texts[1]);
    }
    vs_study_free(studies[0]);
    vs_study_free(studies[1]);
}

START_TEST(a_csv_order_and_repeats_change_no_digit)
{
    const vs_paper paper = (vs_paper)_i;
    const history_plan plan = {.day_count = 12, .vol = wobbly_vol};
    vs_table *rows = observe_history(paper, &plan), *read, *late;
    char *csv;
    ASSERT_OK(vs_table_format(rows, VS_TABLE_CSV, &csv));
    ASSERT_OK(read_text(csv, &read));
    assert_same_study(paper, rows, read);
    vs_chain *chain = history_chain(&plan, 9);
    ASSERT_OK(vs_study_observe(paper, chain, NULL, NULL, &late));
    ASSERT_OK(vs_table_append(late, read));
    assert_same_study(paper, rows, late);
    vs_chain_free(chain);
    vs_buffer_free(csv);
    vs_table_free(late);
    vs_table_free(read);
    vs_table_free(rows);
}
END_TEST

static double wild_value(uint64_t *seed, double rarity, double typical)
{
    const double wild[] = {NAN, 0.0, -1.0, 1e-310, 1e150, -1e308, INFINITY};
    if (random_uniform(seed, 0.0, 1.0) < rarity)
        return wild[(size_t)random_uniform(seed, 0.0, 6.999)];
    return typical * floor(random_uniform(seed, 1.0, 9.0));
}

START_TEST(wild_observations_give_a_study_or_a_reason)
{
    enum {
        ROWS = 40,
        COLUMNS = 11
    };
    const char *names[COLUMNS] = {"quote_time",
                                  "expiry",
                                  "days",
                                  "spot",
                                  "forward",
                                  "atm_vol",
                                  "u_at",
                                  "shape_5",
                                  "vsi",
                                  "weight",
                                  "standardised_strike"};
    const double typical[COLUMNS] = {86400, 86400, 7, 100, 100, 0.1, 0.01, 1, 30, 1, -0.5};
    uint64_t seed = 8;
    int made = 0;
    for (int trial = 0; trial < 900; trial++) {
        const double rarity = random_log_uniform(&seed, 1e-3, 1.0);
        vs_table *rows;
        ASSERT_OK(vs_table_create((size_t)random_uniform(&seed, 0, ROWS), &rows));
        for (size_t j = 0; j < COLUMNS; j++) {
            double values[ROWS];
            for (size_t i = 0; i < ROWS; i++)
                values[i] = wild_value(&seed, rarity, typical[j]);
            if (random_uniform(&seed, 0.0, 1.0) < 0.9)
                vs_table_add_numbers(rows, names[j], VS_COLUMN_NUMBER, values);
        }
        vs_study *study;
        const vs_status status = vs_study_create((vs_paper)(1 + trial % 3), rows, NULL, &study);
        ASSERT_THAT((status == VS_OK) == (vs_study_table_count(study) > 1), "%s", vs_last_error());
        made += status == VS_OK;
        vs_study_free(study);
        vs_table_free(rows);
    }
    ck_assert(made > 200 && made < 800);
}
END_TEST

START_TEST(a_bad_file_names_its_fault)
{
    const char *cases[][2] = {
        {"strike,bid,ask\n1,2,3\n", "no observations"},
        {"days,atm_vol\n1,2\n3,high\n", "line 3: atm_vol \"high\""},
        {"days,atm_vol\n1\n", "1 fields"},
        {"quote_time,atm_vol\n05/06/2019,1\n", "date such as"},
    };
    vs_table *table;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ASSERT_FAILS(read_text(cases[i][0], &table), VS_ERROR_FORMAT, cases[i][1]);
        ck_assert_ptr_null(table);
    }
    ASSERT_FAILS(vs_study_read_observations("absent.csv", &table), VS_ERROR_IO, "absent.csv");
    ASSERT_OK(read_text(",quote_time,atm_vol\n0,1970-01-02 01:00:00+01:00,\n", &table));
    ASSERT_NEAR(number_in(table, "quote_time", 0), 86400, 0);
    ck_assert(isnan(number_in(table, "atm_vol", 0)));
    vs_table_free(table);
}
END_TEST

START_TEST(a_bad_option_names_its_fault)
{
    const char *cases[][3] = {
        {"colour", "red", "no option"},
        {"decay", "1", "between 0 and 1"},
        {"widths", "2,5", "between 0 and 1"},
        {"widths", "0.1,0.10", "twice"},
        {"widths", "", "number"},
        {"periods", "2019-05-06", "NAME="},
        {"periods", "all=..", "whole history"},
        {"periods", "x=2019-05-06..2019-05-05", "before it starts"},
        {"crash", "2019-02-30", "2019-02-30"},
        {"shocks", "2019-01-01,2019-01-02,2019-01-03", "at most 2"},
    };
    vs_study_options *options =
        study_options((const char *[]){"widths", NULL, "shocks", "none", NULL});
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ASSERT_FAILS(vs_study_options_set(options, cases[i][0], cases[i][1]),
                     VS_ERROR_INVALID_INPUT, cases[i][2]);
    vs_table *rows =
        observe_history(VS_PAPER_DUQUE_LOPES,
                        &(history_plan){.day_count = 1, .vol = wobbly_vol, .options = options});
    ck_assert_str_eq(text_in(rows, "shape_10", 0), "LK");
    vs_study *study;
    ASSERT_FAILS(vs_study_create((vs_paper)4, rows, NULL, &study), VS_ERROR_INVALID_INPUT,
                 "paper 4");
    vs_paper paper;
    ASSERT_OK(vs_paper_from_name("garcia-machado", &paper));
    ck_assert_int_eq(paper, VS_PAPER_GARCIA_MACHADO);
    ASSERT_FAILS(vs_paper_from_name("tompkin", &paper), VS_ERROR_INVALID_INPUT, "duque_lopes");
    vs_table_free(rows);
    vs_study_options_free(options);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("observations", &tests);
    tcase_add_loop_test(tests, a_csv_order_and_repeats_change_no_digit, VS_PAPER_DUQUE_LOPES,
                        VS_PAPER_TOMPKINS + 1);
    tcase_add_test(tests, wild_observations_give_a_study_or_a_reason);
    tcase_add_test(tests, a_bad_file_names_its_fault);
    tcase_add_test(tests, a_bad_option_names_its_fault);
    return suite;
}
