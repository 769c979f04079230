/* One chain, saved in many ways; and the limits on what is read. */
#include "core/memory.h"
#include "io/reader/read_limits.h"
#include "support/reading.h"

#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define HEADER "ticker,date,expiry,type,strike,bid,ask\n"
#define CALL "ABC,2024-05-20,2024-06-07,call,1200,1.5,2\n"
#define PUT "ABC,2024-05-20,2024-06-07,put,1200,3,4\n"

static const char clean[] = HEADER CALL PUT;
static const char expected[] =
    "ABC 2024-05-20T20:00:00Z | 2024-06-07T20:00:00Z c1200 1.5/2 p1200 3/4";

static const char *const forms[] = {
    clean,
    "\xef\xbb\xbf" HEADER CALL PUT,
    "A title\n\n,,\n" HEADER "\n" CALL "   \n" PUT ",,,,,,\nTotal,,,,2400,4.5,6\n```",
    "sep=;\r\nTICKER;DATE;EXPIRY;TYPE;STRIKE;BID;ASK\r\nabc;20.05.2024;07.06.2024;C;1.200,0;1,5;"
    "2\r\nABC.;20.05.2024;07.06.2024;Puts;1 200;3;4",
    "Ask\tBid\tStrike Price ($)\tPut/Call\tExpiration Date\tQuote "
    "Date\tSymbol\r2\t1.5\t1,200\t1\t6/7/24\t5/20/24\tABC\r4\t3\t1.2e3\t(1)\t6/7/24\t5/20/"
    "24\tABC\r",
    "\"ticker\" , \"date\",\"expiry\",\"type\",\"strike\",\"bid\",\"ask\",\"note\"\n\"ABC\", "
    "\"45432\" ,45450,c,\"1,200\",1.5,2,\"two\nlines, "
    "\"\"quoted\"\"\"\nABC,45432,45450,p,1200,3,4,\"stray\n",
    "Ticker|Date|\xc9"
    "ch\xe9"
    "ance|Type|Prix d'exercice|Achat|Vente\nABC|20 May 2024|7 Jun 2024|call|1200|1,5 "
    "\x80|2\nABC|20 May 2024|7 Jun 2024|put|1200|3|4\n",
};

START_TEST(a_form_gives_the_clean_result)
{
    ck_assert_str_eq(describe_text(NULL, forms[_i], NULL), expected);
}
END_TEST

static vs_reader *reader_of_bytes(const void *bytes, size_t size, const char *settings)
{
    vs_reader *reader = reader_of(NULL, NULL, settings);
    ASSERT_OK(vs_reader_add_bytes(reader, "quotes", size, bytes));
    return reader;
}

static void assert_clean(vs_reader *reader)
{
    vs_chain *chain = only_chain(reader);
    ck_assert_str_eq(describe(chain), expected);
    vs_chain_free(chain);
}

START_TEST(utf16_is_read_in_both_orders_with_or_without_a_mark)
{
    const size_t big = _i % 2, marked = _i / 2;
    uint16_t units[sizeof clean + 4] = {0xfeff};
    size_t count = marked;
    for (const char *c = clean; *c != '\0'; c++)
        units[count++] = (uint16_t)*c;
    units[count++] = 0xd83d;
    units[count++] = 0xde00;
    uint8_t bytes[sizeof units];
    for (size_t i = 0; i < count; i++) {
        bytes[2 * i + big] = (uint8_t)units[i];
        bytes[2 * i + !big] = (uint8_t)(units[i] >> 8);
    }
    vs_chain *chain = only_chain(reader_of_bytes(bytes, 2 * count, NULL));
    ck_assert_str_eq(describe(chain), expected);
    ck_assert(chain_has_note(chain, "\"\U0001f600\""));
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_code_page_can_be_named)
{
    const char text[] = "t;\xd1\xf2\xf0\xe0\xe9\xea;iv\n1;100;0,2\n";
    assert_refused(reader_of(NULL, text, NULL), VS_ERROR_MISSING_INPUT, "--encoding");
    ck_assert_str_eq(describe_text(NULL, text, "encoding=cp1251"), "  | 1y v100 =0.2");
    assert_refused(reader_of(NULL, text, "encoding=ascii"), VS_ERROR_FORMAT,
                   "not in the code page");
    vs_chain *chain = chain_of("ticker,t,strike,iv\n\xc9T,1,100,0.2\n", NULL);
    ck_assert(chain_has_note(chain, "Windows-1252"));
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_late_row_settles_an_ambiguity)
{
    char text[20000] = "date;expiry;type;strike;price\n";
    size_t length = strlen(text);
    for (int strike = 100; strike < 500; strike++)
        length += vsi_format(text + length, sizeof text - length,
                             "01/02/2024;05/06/2024;c;1.%d;7\n", strike);
    vsi_format(text + length, sizeof text - length, "01/02/2024;21/06/2024;c;2.000;7,5\n");
    const char start[] = " 2024-02-01T16:00:00Z | 2024-06-05T16:00:00Z c1100 =7 ";
    ck_assert_mem_eq(describe_text(NULL, text, NULL), start, strlen(start));
    const char stated[] = " 2024-01-02T16:00:00Z | 2024-05-06T16:00:00Z c1.1 =7 ";
    ck_assert_mem_eq(describe_text(NULL, text, "date_order=mdy decimal=. delimiter=;"), stated,
                     strlen(stated));
}
END_TEST

static size_t gzip(const char *text, size_t size, uint8_t *zipped, size_t room)
{
    z_stream zip = {.next_in = (Bytef *)text,
                    .avail_in = (uInt)size,
                    .next_out = zipped,
                    .avail_out = (uInt)room};
    ck_assert_int_eq(deflateInit2(&zip, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    ck_assert_int_eq(deflate(&zip, Z_FINISH), Z_STREAM_END);
    deflateEnd(&zip);
    return room - zip.avail_out;
}

START_TEST(gzip_is_read_to_its_last_member_and_checked)
{
    uint8_t zipped[512];
    size_t size = gzip(HEADER CALL, strlen(HEADER CALL), zipped, 256);
    size += gzip(PUT, strlen(PUT), zipped + size, 256);
    assert_clean(reader_of_bytes(zipped, size, NULL));
    assert_refused(reader_of_bytes(zipped, size - 3, NULL), VS_ERROR_FORMAT,
                   "quotes: the gzip data is cut short");
    zipped[size - 6] ^= 1;
    assert_refused(reader_of_bytes(zipped, size, NULL), VS_ERROR_FORMAT, "damaged");
}
END_TEST

/* `start`, and then `count` times `unit`. */
static char *repeated(const char *start, const char *unit, size_t count)
{
    const size_t head = strlen(start), step = strlen(unit);
    char *text = calloc(head + count * step + 1, 1);
    memcpy(text, start, head + 1);
    for (size_t i = 0; i < count; i++)
        memcpy(text + head + i * step, unit, step + 1);
    return text;
}

START_TEST(a_gzip_bomb_is_refused)
{
    enum {
        MEMBER = 2048,
        MEMBERS = 1000
    };
    char *blanks =
        repeated(clean, "                                                               \n", 8192);
    uint8_t *zipped = calloc(MEMBERS, MEMBER);
    const size_t size = gzip(blanks, strlen(blanks), zipped, MEMBER);
    for (size_t i = 1; i < MEMBERS; i++)
        memcpy(zipped + i * size, zipped, size);
    assert_refused(reader_of_bytes(zipped, MEMBERS * size, NULL), VS_ERROR_LIMIT, "expands");
    free(blanks);
    free(zipped);
}
END_TEST

static const struct {
    const char *start, *unit;
    size_t count;
    const char *words;
} excesses[] = {
    {clean, "x", VSI_MAX_LINE_SIZE + 1, "line 4 is longer"},
    {clean, "x", (size_t)4 * VSI_MAX_LINE_SIZE, "line 4 is longer"},
    {clean, "1,", VSI_MAX_COLUMNS, "columns"},
    {clean, "\"\",", VSI_MAX_COLUMNS, "columns"},
    {clean, "x\n", VSI_MAX_BAD_ROWS + 1, "rows in a row"},
    {"t,strike,call,put\n", "1,1,1,1\n", VSI_MAX_CHAIN_QUOTES / 2 + 1, "quotes"},
};

START_TEST(past_a_limit_a_file_is_refused)
{
    char *text = repeated(excesses[_i].start, excesses[_i].unit, excesses[_i].count);
    assert_refused(reader_of(NULL, text, NULL), VS_ERROR_LIMIT, excesses[_i].words);
    free(text);
}
END_TEST

START_TEST(too_many_expiries_are_refused)
{
    char text[20000] = "days,strike,vol\n";
    for (size_t day = 1, length = strlen(text); day <= VSI_MAX_CHAIN_EXPIRIES + 1; day++)
        length += vsi_format(text + length, sizeof text - length, "%zu,1,0.2\n", day);
    assert_refused(reader_of(NULL, text, NULL), VS_ERROR_LIMIT, "expiries");
}
END_TEST

/* Shifting the text moves every byte of a row across the edge of the reader's buffer. */
START_TEST(rows_are_whole_across_buffers)
{
    const char row[] = "\"a\r\n\"\"b\",1,\"1,000\",0.25\r\n";
    const size_t count = 6000;
    char start[64];
    vsi_format(start, sizeof start, "%*snote,t,strike,vol\r\n", _i, "");
    char *text = repeated(start, row, count);
    vs_chain *chain = chain_of(text, NULL);
    ck_assert_uint_eq(vs_chain_quote_count(chain), count);
    for (size_t i = 0; i < count; i++) {
        const vsi_quote *quote = &chain->expiries[0].quotes[i];
        ASSERT_THAT(quote->strike == 1000.0 && quote->price == 0.25 && quote->line == 2 + 2 * i,
                    "row %zu", i);
    }
    vs_chain_free(chain);
    free(text);
}
END_TEST

START_TEST(files_and_pipes_are_read)
{
    int ends[2];
    char path[32];
    ck_assert(pipe(ends) == 0 && write(ends[1], clean, strlen(clean)) > 0 && close(ends[1]) == 0);
    vsi_format(path, sizeof path, "/dev/fd/%d", ends[0]);
    vs_reader *reader = reader_of(NULL, NULL, NULL);
    ASSERT_FAILS(vs_reader_add_file(reader, TESTS_DIR "/none.csv"), VS_ERROR_IO,
                 "none.csv: cannot open");
    ASSERT_FAILS(vs_reader_add_file(reader, TESTS_DIR), VS_ERROR_IO, "directory");
    ASSERT_OK(vs_reader_add_file(reader, path));
    assert_clean(reader);
    close(ends[0]);
    vs_chain *chain;
    ASSERT_FAILS(vs_chain_read("/dev/zero", NULL, &chain), VS_ERROR_FORMAT, "not a text file");
    ASSERT_FAILS(vs_chain_read(TESTS_DIR "/fuzz/corpus/chain_reader/option_metrics", NULL, &chain),
                 VS_ERROR_MISSING_INPUT, "several chains");
    ASSERT_OK(vs_chain_read(TESTS_DIR "/fuzz/corpus/chain_reader/gzip", NULL, &chain));
    ck_assert(chain->futures && chain->spot == 12.6);
    vs_chain_free(chain);
}
END_TEST

START_TEST(a_table_is_read_like_a_file)
{
    vs_table *table;
    ASSERT_OK(vs_table_create(3, &table));
    ASSERT_OK(vs_table_add_texts(table, "Ticker", (const char *[]){"ABC", "ABC", "ABC"}));
    ASSERT_OK(vs_table_add_numbers(table, "date", VS_COLUMN_INTEGER,
                                   (double[]){20240520, 20240520, 20240520}));
    ASSERT_OK(vs_table_add_numbers(table, "expiry", VS_COLUMN_INSTANT,
                                   (double[]){1717718400, 1717718400, 1717718400}));
    ASSERT_OK(vs_table_add_numbers(table, "cp", VS_COLUMN_INTEGER, (double[]){1, -1, 1}));
    ASSERT_OK(
        vs_table_add_numbers(table, "strike", VS_COLUMN_NUMBER, (double[]){1200, 1200, INFINITY}));
    ASSERT_OK(vs_table_add_numbers(table, "bid", VS_COLUMN_NUMBER, (double[]){1.5, 3, NAN}));
    ASSERT_OK(vs_table_add_texts(table, "ask", (const char *[]){"2", "4", NULL}));
    vs_reader *reader = reader_of(NULL, NULL, NULL);
    ASSERT_OK(vs_reader_add_table(reader, table));
    vs_table_free(table);
    assert_clean(reader);
}
END_TEST

START_TEST(a_bad_option_is_refused_by_name)
{
    const char *const cases[][3] = {
        {"colour", "red", "not an option"},    {"spot", "-1", "positive"},
        {"rate", "high", "a number"},          {"date", "01/02/2024", "2024-01-31"},
        {"vol-unit", "bp", "decimal percent"}, {"delimiter", "ab", "one character"},
        {"decimal", ";", "decimal"},           {"encoding", "klingon", "iconv"},
        {"columns", "colour=1", "no meaning"}, {"columns", "strike=0", "from 1"},
    };
    vs_read_options *options = options_from(NULL);
    for (size_t i = 0; i < VSI_LENGTH(cases); i++) {
        ASSERT_FAILS(vs_read_options_set(options, cases[i][0], cases[i][1]), VS_ERROR_INVALID_INPUT,
                     cases[i][2]);
        ASSERT_STATUS(vs_read_options_set(options, cases[i][0], NULL),
                      i == 0 ? VS_ERROR_INVALID_INPUT : VS_OK);
    }
    vs_read_options_free(options);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("forms", &tests);
    tcase_add_loop_test(tests, a_form_gives_the_clean_result, 0, VSI_LENGTH(forms));
    tcase_add_loop_test(tests, utf16_is_read_in_both_orders_with_or_without_a_mark, 0, 4);
    tcase_add_test(tests, a_code_page_can_be_named);
    tcase_add_test(tests, a_late_row_settles_an_ambiguity);
    tcase_add_test(tests, gzip_is_read_to_its_last_member_and_checked);
    tcase_add_test(tests, a_gzip_bomb_is_refused);
    tcase_add_loop_test(tests, past_a_limit_a_file_is_refused, 0, VSI_LENGTH(excesses));
    tcase_add_test(tests, too_many_expiries_are_refused);
    tcase_add_loop_test(tests, rows_are_whole_across_buffers, 0, 26);
    tcase_add_test(tests, files_and_pipes_are_read);
    tcase_add_test(tests, a_table_is_read_like_a_file);
    tcase_add_test(tests, a_bad_option_is_refused_by_name);
    return suite;
}
