#include "support/history.h"

/* Calls are a Left Smirk for four days, then a Reversed Left Smirk. Puts are lowest at K/S = 0.98:
 * a Right Smirk at a width of 2%, and a Right Smile at 5% and 10%. */
static double planted_vol(history_option option)
{
    const double x = 1.0 / option.forward_over_strike - 1.0;
    if (option.kind == VS_PUT)
        return 0.5 + 2.0 * (x + 0.02) * (x + 0.02);
    return 0.5 + (option.day < 4 ? 1.0 : -1.0) * (x * x - 0.4 * x);
}

static size_t find_row(const vs_table *table, const char *period, const char *kind,
                       const char *width)
{
    size_t row = 0;
    while (strcmp(text_in(table, "period", row), period) != 0 ||
           strcmp(text_in(table, "kind", row), kind) != 0 ||
           strcmp(text_in(table, "width", row), width) != 0)
        row++;
    return row;
}

static double cell(const vs_table *table, const char *period, const char *kind, const char *width,
                   const char *shape)
{
    return number_in(table, shape, find_row(table, period, kind, width));
}

START_TEST(planted_frequencies_are_recovered)
{
    vs_table *rows = observe_history(VS_PAPER_GARCIA_MACHADO,
                                     &(history_plan){.day_count = 10, .vol = planted_vol});
    vs_study_options *options = study_options((const char *[]){
        "periods", "early=..2024-01-05, 2024-01-06..,never=2025-01-01..2025-01-01", NULL});
    vs_study *study;
    ASSERT_OK(vs_study_create(VS_PAPER_GARCIA_MACHADO, rows, options, &study));
    const vs_table *counts = study_table(study, "counts"),
                   *shares = study_table(study, "percentages");
    ASSERT_NEAR(cell(counts, "all", "all", "all", "smiles"), 10 * 4 * 2 * 3, 0);
    ASSERT_NEAR(cell(counts, "all", "call", "all", "LK"), 4 * 4 * 3, 0);
    ASSERT_NEAR(cell(counts, "all", "put", "2%", "RK"), 40, 0);
    ASSERT_NEAR(cell(counts, "all", "put", "all", "RS"), 80, 0);
    ASSERT_NEAR(cell(shares, "all", "all", "10%", "RLK"), 30, 1e-12);
    ASSERT_NEAR(cell(shares, "early", "call", "5%", "LK"), 80, 1e-12);
    ASSERT_NEAR(cell(shares, "2024-01-06..", "call", "all", "RLK"), 100, 0);
    ck_assert(isnan(cell(shares, "never", "all", "all", "LK")));
    ck_assert_ptr_nonnull(strstr(vs_study_note(study, 0), "never"));
    vs_study_free(study);
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

START_TEST(widths_and_tolerance_are_the_users)
{
    vs_study_options *options =
        study_options((const char *[]){"widths", "0.025,0.07", "tolerance", "0.012", NULL});
    vs_table *rows =
        observe_history(VS_PAPER_GARCIA_MACHADO,
                        &(history_plan){.day_count = 1, .vol = planted_vol, .options = options});
    ck_assert_str_eq(text_in(rows, "shape_2.5", 4), "FL");
    ck_assert_str_eq(text_in(rows, "shape_7", 0), "LH");
    vs_study_options_free(options);
    vs_table_free(rows);
}
END_TEST

START_TEST(puts_alone_without_a_spot_are_observed)
{
    const double strikes[] = {97, 100, 103}, vols[] = {0.25, 0.2, 0.19};
    double prices[3];
    for (size_t i = 0; i < 3; i++)
        ASSERT_OK(vs_black_scholes_price(VS_PUT, 100, strikes[i], 1, vols[i], 0, 0, &prices[i]));
    vs_chain *chain;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(vs_chain_add_prices(chain, 1, 3, (int32_t[]){VS_PUT, VS_PUT, VS_PUT}, strikes, prices,
                                  NULL));
    ASSERT_OK(vs_chain_set_forward(chain, 1, 100, 1));
    vs_table *rows;
    ASSERT_OK(vs_study_observe(VS_PAPER_GARCIA_MACHADO, chain, NULL, NULL, &rows));
    ck_assert_uint_eq(vs_table_row_count(rows), 1);
    ck_assert_str_eq(text_in(rows, "kind", 0), "put");
    ck_assert_str_eq(text_in(rows, "shape_2", 0), "LK");
    vs_table_free(rows);
    vs_chain_free(chain);
}
END_TEST

START_TEST(shapes_from_elsewhere_are_codes_or_numbers)
{
    vs_table *rows;
    vs_study *study;
    ASSERT_OK(vs_table_create(2, &rows));
    ASSERT_FAILS(vs_study_create(VS_PAPER_GARCIA_MACHADO, rows, NULL, &study),
                 VS_ERROR_MISSING_INPUT, "shape_5");
    ASSERT_OK(vs_table_add_texts(rows, "shape_1", (const char *[]){NULL, NULL}));
    ASSERT_FAILS(vs_study_create(VS_PAPER_GARCIA_MACHADO, rows, NULL, &study),
                 VS_ERROR_INSUFFICIENT_DATA, "widely");
    ASSERT_OK(vs_table_add_numbers(rows, "shape_2", VS_COLUMN_INTEGER, (double[]){10, NAN}));
    ASSERT_OK(vs_study_create(VS_PAPER_GARCIA_MACHADO, rows, NULL, &study));
    ASSERT_NEAR(cell(study_table(study, "counts"), "all", "all", "2%", "LK"), 1, 0);
    vs_study_free(study);
    ASSERT_OK(vs_table_add_texts(rows, "shape_3", (const char *[]){"LK", "grin"}));
    ASSERT_FAILS(vs_study_create(VS_PAPER_GARCIA_MACHADO, rows, NULL, &study),
                 VS_ERROR_INVALID_INPUT, "shape_3, at index 1");
    vs_table_free(rows);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("garcia_machado", &tests);
    tcase_add_test(tests, planted_frequencies_are_recovered);
    tcase_add_test(tests, widths_and_tolerance_are_the_users);
    tcase_add_test(tests, puts_alone_without_a_spot_are_observed);
    tcase_add_test(tests, shapes_from_elsewhere_are_codes_or_numbers);
    return suite;
}
