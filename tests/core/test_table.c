#include "core/shortest.h"
#include "core/table.h"
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>

static vs_table *sample(void)
{
    vs_table *table;
    ASSERT_OK(vs_table_create(2, &table));
    ASSERT_OK(vs_table_add_texts(table, "kind", (const char *[]){"caf\xc3\xa9", NULL}));
    ASSERT_OK(vs_table_add_numbers(table, "vol", VS_COLUMN_NUMBER, (double[]){0.1, 1.0 / 3.0}));
    ASSERT_OK(vs_table_add_numbers(table, "n", VS_COLUMN_INTEGER, (double[]){NAN, -20}));
    ASSERT_OK(vs_table_add_numbers(table, "used", VS_COLUMN_BOOLEAN, (double[]){1, 0}));
    ASSERT_OK(vs_table_add_numbers(table, "at", VS_COLUMN_INSTANT, (double[]){0, NAN}));
    return table;
}

static void assert_written(const vs_table *table, vs_table_style style, const char *expected)
{
    char *text;
    ASSERT_OK(vs_table_format(table, style, &text));
    ck_assert_str_eq(text, expected);
    vs_buffer_free(text);
}

START_TEST(each_style_writes_each_type)
{
    vs_table *table = sample();
    assert_written(table, VS_TABLE_CSV,
                   "kind,vol,n,used,at\ncaf\xc3\xa9,0.1,,true,1970-01-01T00:00:00Z\n"
                   ",0.3333333333333333,-20,false,\n");
    assert_written(table, VS_TABLE_JSON,
                   "[\n{\"kind\": \"caf\xc3\xa9\", \"vol\": 0.1, \"n\": null, \"used\": true, "
                   "\"at\": \"1970-01-01T00:00:00Z\"},\n{\"kind\": null, "
                   "\"vol\": 0.3333333333333333, \"n\": -20, \"used\": false, \"at\": null}\n]");
    assert_written(table, VS_TABLE_TEXT,
                   "kind      vol    n   used                    at\n"
                   "caf\xc3\xa9  0.10000    -   true  1970-01-01T00:00:00Z\n"
                   "      0.33333  -20  false                     -\n");
    vs_table_free(table);
}
END_TEST

START_TEST(extreme_numbers_stay_readable)
{
    vs_table *table;
    ASSERT_OK(vs_table_create(3, &table));
    assert_written(table, VS_TABLE_JSON, "[]");
    assert_written(table, VS_TABLE_TEXT, "");
    ASSERT_OK(
        vs_table_add_numbers(table, "k", VS_COLUMN_NUMBER, (double[]){2.5, 1e300, -INFINITY}));
    assert_written(table, VS_TABLE_JSON, "[\n{\"k\": 2.5},\n{\"k\": 1e300},\n{\"k\": null}\n]");
    ASSERT_OK(vs_table_add_numbers(table, "p", VS_COLUMN_NUMBER, (double[]){1e-30, 0.5, -0.0}));
    assert_written(table, VS_TABLE_TEXT,
                   "        k         p\n      2.5  1.00e-30\n1.00e+300  0.500000\n"
                   "     -inf  0.000000\n");
    vs_table_free(table);
}
END_TEST

START_TEST(text_stays_text)
{
    const char *cells[] = {"=1+1", " @x", "a,\"b\"\n", "\033[2J\xc2\x9b\xff"};
    vs_table *table;
    ASSERT_OK(vs_table_create(4, &table));
    ASSERT_OK(vs_table_add_texts(table, "-name", cells));
    assert_written(table, VS_TABLE_CSV, "'-name\n'=1+1\n' @x\n\"a,\"\"b\"\"\n\"\n?[2J??\n");
    assert_written(table, VS_TABLE_TEXT, "-name\n=1+1\n @x\na,\"b\"?\n?[2J??\n");
    vs_table_free(table);
    char *json;
    ASSERT_OK(vs_json_quote("\"\\\n\033\xc2\x9b\xff\xc3\xa9", &json));
    ck_assert_str_eq(json, "\"\\\"\\\\\\u000a\\u001b\\u009b\\ufffd\xc3\xa9\"");
    vs_buffer_free(json);
    ASSERT_FAILS(vs_json_quote(NULL, &json), VS_ERROR_INVALID_INPUT, "text");
}
END_TEST

START_TEST(numbers_are_short)
{
    /* The digits are those of Python's repr. */
    const char *cases[] = {"0",        "-0.1",  "2500",     "0.30000000000000004",
                           "0.00001",  "1e-6",  "1e22",     "1.7976931348623157e308",
                           "123456.5", "1e-10", "1.5e-323", "9007199254740992"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[VSI_SHORTEST_SIZE];
        ck_assert_uint_eq(vsi_format_shortest(strtod(cases[i], NULL), text), strlen(cases[i]));
        ck_assert_str_eq(text, cases[i]);
    }
}
END_TEST

static void assert_round_trip(double value)
{
    char text[VSI_SHORTEST_SIZE];
    vsi_format_shortest(value, text);
    ASSERT_THAT(strtod(text, NULL) == value, "%s is not %.17g", text, value);
}

START_TEST(numbers_read_back_exactly)
{
    uint64_t seed = 1;
    for (int power = -1074; power < 1024; power++) {
        assert_round_trip(ldexp(1.0, power));
        assert_round_trip(nextafter(ldexp(1.0, power), 0.0));
        assert_round_trip(ldexp(random_uniform(&seed, -2.0, -1.0), power));
    }
    for (int i = 0; i < 50000; i++) {
        const double value = random_log_uniform(&seed, 1e-10, 1e14);
        assert_round_trip(value);
        char typed[32], text[VSI_SHORTEST_SIZE];
        snprintf(typed, sizeof typed, "%.15g", value);
        vsi_format_shortest(strtod(typed, NULL), text);
        ASSERT_THAT(value < 1e-4 || strcmp(text, typed) == 0, "%s came out as %s", typed, text);
    }
}
END_TEST

START_TEST(repeated_words_are_stored_once)
{
    vs_table *table;
    ASSERT_OK(vsi_table_create(0, 1, &(vsi_column){"word", VS_COLUMN_TEXT}, &table));
    for (size_t row = 0; row < 1000; row++) {
        ASSERT_THAT(vsi_table_add_row(table) == VS_OK, "no row");
        ASSERT_THAT(vsi_table_set_text(table, 0, row, row % 2 ? "put" : "call") == VS_OK,
                    "no text");
    }
    ck_assert_str_eq(vs_table_text(table, 0, 999), "put");
    ck_assert_ptr_eq(vs_table_text(table, 0, 998), vs_table_text(table, 0, 0));
    vs_table_free(table);
}
END_TEST

START_TEST(append_matches_columns_by_name)
{
    vs_table *table = sample(), *all, *forward, *backward;
    ASSERT_OK(vs_table_select(table, 2, (const char *[]){"kind", "n"}, &forward));
    ASSERT_OK(vs_table_select(table, 2, (const char *[]){"n", "kind"}, &backward));
    ASSERT_OK(vs_table_create(0, &all));
    ASSERT_OK(vs_table_append(all, forward));
    ASSERT_OK(vs_table_append(all, backward));
    assert_written(all, VS_TABLE_CSV, "kind,n\ncaf\xc3\xa9,\n,-20\ncaf\xc3\xa9,\n,-20\n");
    ASSERT_OK(vs_table_append(all, all));
    ASSERT_FAILS(vs_table_append(all, table), VS_ERROR_INVALID_INPUT, "columns");
    ck_assert_uint_eq(vs_table_row_count(all), 8);
    ck_assert_str_eq(vs_table_text(all, 0, 6), "caf\xc3\xa9");
    vs_table_free(all);
    vs_table_free(forward);
    vs_table_free(backward);
    vs_table_free(table);
}
END_TEST

START_TEST(bad_arguments_leave_the_table_alone)
{
    vs_table *table = sample(), *other;
    const double values[] = {0.5, 1.0};
    ASSERT_FAILS(vs_table_add_numbers(table, "vol", VS_COLUMN_NUMBER, values),
                 VS_ERROR_INVALID_INPUT, "already");
    ASSERT_FAILS(vs_table_add_numbers(table, "x", VS_COLUMN_INTEGER, values),
                 VS_ERROR_INVALID_INPUT, "0.5");
    ASSERT_FAILS(vs_table_add_numbers(table, "x", VS_COLUMN_TEXT, values), VS_ERROR_INVALID_INPUT,
                 "text");
    ASSERT_FAILS(vs_table_select(table, 1, (const char *[]){"x"}, &other), VS_ERROR_MISSING_INPUT,
                 "\"x\"");
    ck_assert_ptr_null(other);
    ASSERT_FAILS(vs_table_create(SIZE_MAX, &other), VS_ERROR_INVALID_INPUT, "too large");
    ck_assert_uint_eq(vs_table_column_count(table), 5);
    ck_assert_ptr_null(vs_table_numbers(table, 0));
    ck_assert_ptr_null(vs_table_numbers(NULL, 0));
    ck_assert_str_eq(vs_table_text(table, 0, 2), "");
    ck_assert_str_eq(vs_table_column_name(table, 5), "");
    vs_table_free(table);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("table", &tests);
    tcase_add_test(tests, each_style_writes_each_type);
    tcase_add_test(tests, extreme_numbers_stay_readable);
    tcase_add_test(tests, text_stays_text);
    tcase_add_test(tests, numbers_are_short);
    tcase_add_test(tests, numbers_read_back_exactly);
    tcase_add_test(tests, repeated_words_are_stored_once);
    tcase_add_test(tests, append_matches_columns_by_name);
    tcase_add_test(tests, bad_arguments_leave_the_table_alone);
    return suite;
}
