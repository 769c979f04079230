#include "support/quotes.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

static const double TIMES[] = {-0.1, 0.25, 1.0};

static vs_surface *small_surface(vs_method method)
{
    known_market market = usual_market();
    market.strike_count = 7;
    vs_chain *chain = known_chain(&market, 2, &TIMES[1]);
    add_one_quote(chain, TIMES[0], VS_CALL, 100, 1.0, 1.1);
    ASSERT_OK(vs_chain_set_quote_time(chain, 1.7e9));
    ASSERT_OK(vs_chain_set_spot(chain, market.spot));
    if (method == VS_METHOD_LINEAR)
        ASSERT_OK(vs_chain_set_exercise(chain, VS_EXERCISE_AMERICAN));
    vs_fit_options *options;
    vs_surface *surface;
    ASSERT_OK(vs_fit_options_create(VS_PRESET_DEFAULT, &options));
    ASSERT_OK(vs_fit_options_set_method(options, method));
    ASSERT_OK(vs_surface_fit(chain, options, &surface));
    vs_fit_options_free(options);
    vs_chain_free(chain);
    return surface;
}

static void assert_same_report(vs_status (*report)(const vs_surface *, vs_table **),
                               const vs_surface *one, const vs_surface *other)
{
    char *texts[2];
    for (int i = 0; i < 2; i++) {
        vs_table *table;
        ASSERT_OK(report(i == 0 ? one : other, &table));
        ASSERT_OK(vs_table_format(table, VS_TABLE_CSV, &texts[i]));
        vs_table_free(table);
    }
    ck_assert(strcmp(texts[0], texts[1]) == 0);
    vs_buffer_free(texts[0]);
    vs_buffer_free(texts[1]);
}

START_TEST(a_surface_of_each_method_comes_back_exactly)
{
    vs_surface *surface = small_surface((vs_method)_i), *loaded;
    size_t size, size_again;
    uint8_t *bytes, *again;
    ASSERT_OK(vs_surface_save(surface, &size, &bytes));
    ASSERT_OK(vs_surface_load(size, bytes, &loaded));
    ASSERT_OK(vs_surface_save(loaded, &size_again, &again));
    ck_assert(size == size_again && memcmp(bytes, again, size) == 0);
    assert_same_report(vs_surface_summary, surface, loaded);
    assert_same_report(vs_surface_quotes, surface, loaded);
    assert_same_report(vs_surface_skipped, surface, loaded);
    ck_assert_str_eq(vs_surface_underlying(loaded), "TEST");
    ck_assert(vs_surface_quote_time(loaded) == 1.7e9);
    ck_assert_uint_eq(vs_surface_note_count(loaded), vs_surface_note_count(surface));
    vs_buffer_free(bytes);
    vs_buffer_free(again);
    vs_surface_free(loaded);
    vs_surface_free(surface);
}
END_TEST

START_TEST(a_smile_between_expiries_comes_back_exactly)
{
    vs_surface *surface = small_surface(VS_METHOD_ARBITRAGE_FREE), *wrong;
    vs_smile *smile, *loaded;
    size_t size;
    uint8_t *bytes;
    ASSERT_OK(vs_surface_smile_at(surface, 0.1 + 0.5 * _i, &smile));
    ASSERT_OK(vs_smile_save(smile, &size, &bytes));
    ASSERT_OK(vs_smile_load(size, bytes, &loaded));
    for (int strike = 20; strike < 300; strike += 7) {
        double vol, loaded_vol;
        ASSERT_OK(vs_smile_vol(smile, strike, &vol));
        ASSERT_OK(vs_smile_vol(loaded, strike, &loaded_vol));
        ck_assert(vol == loaded_vol);
    }
    ASSERT_FAILS(vs_surface_load(size, bytes, &wrong), VS_ERROR_FORMAT, "load them as a smile");
    vs_buffer_free(bytes);
    vs_smile_free(loaded);
    vs_smile_free(smile);
    vs_surface_free(surface);
}
END_TEST

/* The bytes as the format's documentation lays them out, written without the library. */
START_TEST(the_layout_is_the_documented_one)
{
    static const char expected[] =
        "89 56534d494c45 0a 01000000 01000000 9200000000000000" /* envelope: 146 bytes */
        "06 00 00 00"                                           /* SVI, not certified */
        "0000000000005940 000000000000e03f 000000000000f03f"    /* 100, 0.5, 1 */
        "000000000000f87f 000000000000f87f 000000000000f87f 000000000000f87f"
        "0000000000000000 0500000000000000" /* no points, five values */
        "000000000000c03f 000000000000d03f 000000000000e0bf 0000000000000000 000000000000f03f"
        "00 00";
    const double parameters[] = {0.125, 0.25, -0.5, 0.0, 1.0};
    vs_smile *smile;
    size_t size, at = 0;
    uint8_t *bytes;
    ASSERT_OK(vs_smile_from_parameters(VS_METHOD_SVI, 5, parameters, 100, 0.5, 1.0, NAN, &smile));
    ASSERT_OK(vs_smile_save(smile, &size, &bytes));
    ck_assert_uint_eq(size, 146);
    for (const char *digit = expected; *digit != '\0'; digit += 2, at++) {
        digit += *digit == ' ';
        const char pair[] = {digit[0], digit[1], '\0'};
        ASSERT_THAT(bytes[at] == strtoul(pair, NULL, 16), "byte %zu is %02x", at, bytes[at]);
    }
    ck_assert_uint_eq(at, size - 4);
    vs_buffer_free(bytes);
    vs_smile_free(smile);
}
END_TEST

static void seal(uint8_t *bytes, size_t size)
{
    const uLong checksum = crc32(0, bytes, (uInt)(size - 4));
    for (size_t i = 0; i < 4; i++)
        bytes[size - 4 + i] = (uint8_t)(checksum >> 8 * i);
}

START_TEST(every_truncation_and_every_changed_byte_is_refused)
{
    vs_surface *surface = small_surface(VS_METHOD_ARBITRAGE_FREE), *loaded;
    size_t size;
    uint8_t *bytes;
    ASSERT_OK(vs_surface_save(surface, &size, &bytes));
    for (size_t i = 0; i < size; i++) {
        ASSERT_THAT(vs_surface_load(i, bytes, &loaded) == VS_ERROR_FORMAT && loaded == NULL &&
                        strstr(vs_last_error(), "truncated") != NULL,
                    "%zu bytes: %s", i, vs_last_error());
        bytes[i] ^= 0x10;
        ASSERT_THAT(vs_surface_load(size, bytes, &loaded) == VS_ERROR_FORMAT, "byte %zu", i);
        bytes[i] ^= 0x10;
    }
    bytes[8] = 2;
    seal(bytes, size);
    ASSERT_FAILS(vs_surface_load(size, bytes, &loaded), VS_ERROR_FORMAT, "version 2");
    vs_buffer_free(bytes);
    vs_surface_free(surface);
}
END_TEST

START_TEST(damage_under_a_good_checksum_is_refused_or_harmless)
{
    vs_surface *surface = small_surface((vs_method)_i);
    size_t size, refused = 0;
    uint8_t *bytes;
    ASSERT_OK(vs_surface_save(surface, &size, &bytes));
    vs_surface_free(surface);
    for (size_t i = 0; i + 4 < size; i++) {
        bytes[i] ^= 0xff;
        seal(bytes, size);
        const vs_status status = vs_surface_load(size, bytes, &surface);
        double vol;
        if (status == VS_OK && vs_surface_vol(surface, 101.0, 0.25, &vol) == VS_OK)
            ASSERT_THAT(vol > 0.0 && isfinite(vol), "byte %zu gives the volatility %g", i, vol);
        ASSERT_THAT(status == VS_OK || status == VS_ERROR_FORMAT, "byte %zu", i);
        refused += status != VS_OK;
        vs_surface_free(surface);
        bytes[i] ^= 0xff;
    }
    ck_assert_uint_gt(refused, 100);
    vs_buffer_free(bytes);
}
END_TEST

static size_t read_sample(const char *name, uint8_t *bytes, size_t capacity)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/io/saved/%s", TESTS_DIR, name);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "%s is missing", path);
    const size_t size = fread(bytes, 1, capacity, file);
    fclose(file);
    return size;
}

/* These files were saved by releases, and are never written again. Each line of expected.txt has a
 * file, a strike, a time (0 for a smile), and the volatility that the release gave. */
START_TEST(what_was_released_still_loads)
{
    static char lines[1 << 14];
    static uint8_t bytes[1 << 16];
    read_sample("expected.txt", (uint8_t *)lines, sizeof lines - 1);
    size_t checked = 0;
    for (char *name = lines, *rest; (rest = strchr(name, ' ')) != NULL;
         name = rest + 1, checked++) {
        *rest++ = '\0';
        const double strike = strtod(rest, &rest), time = strtod(rest, &rest);
        const double expected = strtod(rest, &rest);
        const size_t size = read_sample(name, bytes, sizeof bytes);
        vs_smile *smile = NULL;
        vs_surface *surface = NULL;
        vs_table *quotes = NULL;
        double vol = NAN;
        if (time > 0.0) {
            ASSERT_OK(vs_surface_load(size, bytes, &surface));
            ASSERT_OK(vs_surface_vol(surface, strike, time, &vol));
            ASSERT_OK(vs_surface_quotes(surface, &quotes));
            ck_assert_uint_eq(vs_table_row_count(quotes), 38);
            ck_assert_str_eq(text_in(quotes, "dropped", 36), "expiry_skipped");
        } else {
            ASSERT_OK(vs_smile_load(size, bytes, &smile));
            ASSERT_OK(vs_smile_vol(smile, strike, &vol));
        }
        ASSERT_NEAR(vol, expected, 1e-10);
        vs_table_free(quotes);
        vs_surface_free(surface);
        vs_smile_free(smile);
    }
    ck_assert_uint_ge(checked, 42);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("saved", &tests);
    tcase_add_loop_test(tests, a_surface_of_each_method_comes_back_exactly, 0,
                        VS_METHOD_INTERPOLATED);
    tcase_add_loop_test(tests, a_smile_between_expiries_comes_back_exactly, 0, 3);
    tcase_add_test(tests, the_layout_is_the_documented_one);
    tcase_add_test(tests, every_truncation_and_every_changed_byte_is_refused);
    tcase_add_loop_test(tests, damage_under_a_good_checksum_is_refused_or_harmless, 0,
                        VS_METHOD_INTERPOLATED);
    tcase_add_test(tests, what_was_released_still_loads);
    return suite;
}
