/* Reads any bytes as a chain file. Leading lines such as "@date=2024-01-31" set options, "@name="
 * sets the file's name, and a form feed starts another file. */
#include "fuzz/fuzz.h"

#include "chain/chain.h"

#include <math.h>
#include <string.h>

enum {
    LINE_SIZE = 128,
    MAX_FILES = 4
};

static size_t take_options(const uint8_t *data, size_t size, vs_read_options *options,
                           char name[LINE_SIZE])
{
    size_t at = 0;
    while (at < size && data[at] == '@') {
        char line[LINE_SIZE] = "";
        for (size_t length = 0; ++at < size && data[at] != '\n';)
            if (length < sizeof line - 1)
                line[length++] = (char)data[at];
        at += at < size;
        char *value = strchr(line, '=');
        if (value != NULL)
            *value++ = '\0';
        if (value != NULL && strcmp(line, "name") == 0)
            memcpy(name, value, strlen(value) + 1);
        else if (strcmp(line, "encoding") != 0 || value == NULL || strncmp(value, "utf-", 4) == 0 ||
                 strcmp(value, "cp932") == 0)
            vs_read_options_set(options, line, value);
    }
    return at;
}

static void check_chain(const vs_chain *chain)
{
    FUZZ_REQUIRE(chain->expiry_count > 0 && !(chain->spot <= 0.0) && !isinf(chain->spot));
    for (const vsi_expiry *expiry = chain->expiries; expiry < chain->expiries + chain->expiry_count;
         expiry++) {
        FUZZ_REQUIRE(isfinite(expiry->time) && expiry->quote_count > 0);
        FUZZ_REQUIRE(!(expiry->forward <= 0.0) && !(expiry->discount <= 0.0));
        for (const vsi_quote *quote = expiry->quotes; quote < expiry->quotes + expiry->quote_count;
             quote++) {
            FUZZ_REQUIRE(quote->strike > 0.0 && isfinite(quote->strike) && quote->line > 0);
            FUZZ_REQUIRE(!(quote->bid < 0.0) && !(quote->ask < 0.0) && !(quote->price < 0.0));
            FUZZ_REQUIRE(quote->kind == VS_CALL || quote->kind == VS_PUT ||
                         (quote->kind == 0 && expiry->quoted_in_vols));
        }
    }
}

static void read_all(vs_reader *reader)
{
    size_t quotes = 0;
    vs_chain *chain;
    vs_status status;
    while ((status = vs_reader_next(reader, &chain)) == VS_OK && chain != NULL) {
        check_chain(chain);
        quotes += vs_chain_quote_count(chain);
        vs_chain_free(chain);
    }
    if (status != VS_OK) {
        FUZZ_REQUIRE(status != VS_ERROR_OUT_OF_MEMORY && vs_last_error()[0] != '\0');
        return;
    }
    vs_table *dropped;
    const size_t used = vs_reader_rows_used(reader);
    FUZZ_REQUIRE(vs_reader_dropped_rows(reader, &dropped) == VS_OK);
    FUZZ_REQUIRE(vs_reader_rows_read(reader) == used + vs_table_row_count(dropped));
    FUZZ_REQUIRE(used > 0 && quotes >= used && quotes <= 2 * used);
    vs_table_free(dropped);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    vs_read_options *options;
    vs_reader *reader;
    char name[LINE_SIZE] = "";
    FUZZ_REQUIRE(vs_read_options_create(&options) == VS_OK);
    size_t at = take_options(data, size, options, name);
    FUZZ_REQUIRE(vs_reader_create(options, &reader) == VS_OK);
    const bool zipped = at < size && data[at] == 0x1f;
    for (int file = 1; at <= size; file++) {
        const uint8_t *feed =
            file < MAX_FILES && !zipped ? memchr(data + at, '\f', size - at) : NULL;
        const size_t length = feed != NULL ? (size_t)(feed - data) - at : size - at;
        FUZZ_REQUIRE(vs_reader_add_bytes(reader, name, length, data + at) == VS_OK);
        at += length + 1;
    }
    read_all(reader);
    vs_reader_free(reader);
    vs_read_options_free(options);
    return 0;
}
