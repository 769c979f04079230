#include "io/reader/input.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/cell.h"
#include "io/reader/read_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    BLOCK_SIZE = 32768,
    PEEK_SIZE = 4
};

typedef enum coding {
    AS_IT_IS,
    UTF16_LITTLE,
    UTF16_BIG,
    CODE_PAGE
} coding;

/* Bytes that one stage has produced and the next has not used yet. */
typedef struct block {
    size_t start, end;
    uint8_t bytes[BLOCK_SIZE];
} block;

struct vsi_input {
    int file; /* or -1 */
    const uint8_t *memory;
    size_t memory_left;
    bool zipped, between_members;
    uint64_t zipped_size, unzipped_size;
    z_stream zip;
    coding coding;
    iconv_t converter;
    block raw, plain;
};

typedef vs_status stage(vsi_input *input, uint8_t *bytes, size_t size, size_t *count);

static vs_status fail_system(const char *action)
{
    char cause[128] = "";
    (void)strerror_r(errno, cause, sizeof cause);
    return VSI_FAIL(VS_ERROR_IO, "cannot %s the file: %s", action, cause);
}

static vs_status read_file(int file, uint8_t *bytes, size_t size, size_t *count)
{
    ssize_t got;
    do
        got = read(file, bytes, size);
    while (got < 0 && errno == EINTR);
    *count = got > 0 ? (size_t)got : 0;
    return got < 0 ? fail_system("read") : VS_OK;
}

static vs_status read_raw(vsi_input *input, uint8_t *bytes, size_t size, size_t *count)
{
    if (input->file >= 0)
        return read_file(input->file, bytes, size, count);
    *count = size < input->memory_left ? size : input->memory_left;
    memcpy(bytes, input->memory, *count);
    input->memory += *count;
    input->memory_left -= *count;
    return VS_OK;
}

static size_t available(const block *from)
{
    return from->end - from->start;
}

/* Makes PEEK_SIZE bytes available, unless the stream ends first. */
static vs_status top_up(vsi_input *input, block *into, stage *source)
{
    for (size_t count = 1; available(into) < PEEK_SIZE && count > 0;) {
        memmove(into->bytes, into->bytes + into->start, available(into));
        into->end = available(into);
        into->start = 0;
        VSI_TRY(source(input, into->bytes + into->end, BLOCK_SIZE - into->end, &count));
        into->end += count;
    }
    return VS_OK;
}

static size_t drain(block *from, uint8_t *bytes, size_t size)
{
    const size_t count = available(from) < size ? available(from) : size;
    memcpy(bytes, from->bytes + from->start, count);
    from->start += count;
    return count;
}

static bool starts_with(const block *from, const char *prefix)
{
    return available(from) >= strlen(prefix) &&
           memcmp(from->bytes + from->start, prefix, strlen(prefix)) == 0;
}

static vs_status inflate_some(vsi_input *input, uint8_t *bytes, size_t size, size_t *count)
{
    z_stream *zip = &input->zip;
    zip->next_in = input->raw.bytes + input->raw.start;
    zip->avail_in = (uInt)available(&input->raw);
    zip->next_out = bytes;
    zip->avail_out = (uInt)size;
    const int result = inflate(zip, Z_NO_FLUSH);
    input->zipped_size += available(&input->raw) - zip->avail_in;
    input->raw.start = input->raw.end - zip->avail_in;
    *count = size - zip->avail_out;
    input->unzipped_size += *count;
    if (result == Z_MEM_ERROR)
        return VSI_OUT_OF_MEMORY();
    if (result != Z_OK && result != Z_STREAM_END)
        return VSI_FAIL(VS_ERROR_FORMAT, "the gzip data is %s; download the file again",
                        result == Z_BUF_ERROR ? "cut short" : "damaged");
    if (input->unzipped_size > VSI_MAX_GZIP_RATIO * input->zipped_size + VSI_GZIP_ALLOWANCE)
        return VSI_FAIL(
            VS_ERROR_LIMIT,
            "the gzip data expands more than the limit of %d times, which no option chain does",
            VSI_MAX_GZIP_RATIO);
    input->between_members = result == Z_STREAM_END;
    if (input->between_members)
        inflateReset(zip);
    return VS_OK;
}

static vs_status read_plain(vsi_input *input, uint8_t *bytes, size_t size, size_t *count)
{
    if (!input->zipped) {
        *count = drain(&input->raw, bytes, size);
        return *count > 0 ? VS_OK : read_raw(input, bytes, size, count);
    }
    for (*count = 0; *count == 0;) {
        VSI_TRY(top_up(input, &input->raw, read_raw));
        /* Tape archivers pad the last member with zeros. */
        if (input->between_members &&
            (available(&input->raw) == 0 || input->raw.bytes[input->raw.start] == 0))
            break;
        VSI_TRY(inflate_some(input, bytes, size, count));
    }
    return VS_OK;
}

static uint32_t unit_at(const vsi_input *input, size_t offset)
{
    const uint8_t *pair = input->plain.bytes + input->plain.start + offset;
    const bool big = input->coding == UTF16_BIG;
    return (uint32_t)pair[!big] << 8 | pair[big];
}

static vs_status read_utf16(vsi_input *input, char *text, size_t size, size_t *count)
{
    block *plain = &input->plain;
    while (*count + 4 <= size) {
        if (available(plain) < PEEK_SIZE)
            VSI_TRY(top_up(input, plain, read_plain));
        if (available(plain) < 2)
            break;
        uint32_t code = unit_at(input, 0);
        if (code >> 10 == 0x36 && available(plain) >= 4 && unit_at(input, 2) >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(input, 2) & 0x3ff));
            plain->start += 2;
        } else if (code >> 11 == 0x1b) {
            code = 0xfffd;
        }
        plain->start += 2;
        *count += vsi_put_utf8(code, text + *count);
    }
    return VS_OK;
}

static vs_status read_code_page(vsi_input *input, char *text, size_t size, size_t *count)
{
    block *plain = &input->plain;
    while (*count == 0) {
        VSI_TRY(top_up(input, plain, read_plain));
        size_t left = available(plain), room = size;
        if (left == 0)
            break;
        char *from = (char *)plain->bytes + plain->start, *to = text;
        iconv(input->converter, &from, &left, &to, &room);
        if (left == available(plain))
            return VSI_FAIL(
                VS_ERROR_FORMAT,
                "the file is not in the code page that the encoding option (--encoding) names");
        plain->start = plain->end - left;
        *count = size - room;
    }
    return VS_OK;
}

vs_status vsi_input_read(vsi_input *input, char *text, size_t size, size_t *count)
{
    *count = 0;
    if (input->coding == CODE_PAGE)
        return read_code_page(input, text, size, count);
    if (input->coding != AS_IT_IS)
        return read_utf16(input, text, size, count);
    *count = drain(&input->plain, (uint8_t *)text, size);
    return *count > 0 ? VS_OK : read_plain(input, (uint8_t *)text, size, count);
}

static coding coding_named(const char *encoding)
{
    if (encoding[0] == '\0' || vsi_word_rank("utf-8 utf8 utf-8-sig", encoding) > 0)
        return AS_IT_IS;
    if (vsi_word_rank("utf-16le utf-16-le utf-16 utf16", encoding) > 0)
        return UTF16_LITTLE;
    return vsi_word_rank("utf-16be utf-16-be", encoding) > 0 ? UTF16_BIG : CODE_PAGE;
}

static vs_status open_converter(const char *encoding, iconv_t *converter)
{
    *converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)*converter != -1)
        return VS_OK;
    return errno == ENOMEM
               ? VSI_OUT_OF_MEMORY()
               : VSI_FAIL(VS_ERROR_INVALID_INPUT,
                          "encoding \"%s\" is not known to this system's iconv", encoding);
}

vs_status vsi_input_check_encoding(const char *encoding)
{
    iconv_t converter;
    if (coding_named(encoding) != CODE_PAGE)
        return VS_OK;
    VSI_TRY(open_converter(encoding, &converter));
    iconv_close(converter);
    return VS_OK;
}

static vs_status refuse_other_formats(const block *start)
{
    static const struct {
        const char *magic, *advice;
    } formats[] = {
        {"PK\x03\x04", "an Excel workbook or a zip archive; save the sheet as CSV, or unzip it"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
        {"PAR1", "a Parquet file; load it as a data frame, or save it as CSV"},
        {"ARROW1", "an Arrow file; load it as a data frame, or save it as CSV"},
        {"%PDF", "a PDF document; copy its table into a CSV file"},
        {"BZh", "bzip2 data; unpack it first"},
        {"\xfd\x37zXZ", "xz data; unpack it first"},
        {"\x28\xb5\x2f\xfd", "zstd data; unpack it first"},
        {"\x1f\x8b", "gzip data inside gzip data; unpack it first"},
    };
    for (size_t i = 0; i < VSI_LENGTH(formats); i++)
        if (starts_with(start, formats[i].magic))
            return VSI_FAIL(VS_ERROR_FORMAT, "this is %s", formats[i].advice);
    return VS_OK;
}

/* A byte-order mark outranks the option. Without either, zeros between letters show UTF-16. */
static vs_status choose_coding(vsi_input *input, const char *encoding)
{
    block *start = &input->plain;
    const coding named = coding_named(encoding);
    if (starts_with(start, "\xef\xbb\xbf")) {
        start->start += 3;
    } else if (starts_with(start, "\xff\xfe") || starts_with(start, "\xfe\xff")) {
        input->coding = start->bytes[0] == 0xff ? UTF16_LITTLE : UTF16_BIG;
        start->start += 2;
    } else if (named != AS_IT_IS) {
        if (named == CODE_PAGE)
            VSI_TRY(open_converter(encoding, &input->converter));
        input->coding = named;
    } else if (available(start) >= 4 && (start->bytes[0] == 0) != (start->bytes[1] == 0) &&
               (start->bytes[0] == 0) == (start->bytes[2] == 0) &&
               (start->bytes[1] == 0) == (start->bytes[3] == 0)) {
        input->coding = start->bytes[0] == 0 ? UTF16_BIG : UTF16_LITTLE;
    }
    return VS_OK;
}

static void *zip_allocate(void *unused, uInt count, uInt size)
{
    (void)unused;
    return vsi_allocate(count, size);
}

static void zip_free(void *unused, void *memory)
{
    (void)unused;
    vsi_free(memory);
}

static vs_status start_stages(vsi_input *input, const char *encoding)
{
    VSI_TRY(top_up(input, &input->raw, read_raw));
    if (starts_with(&input->raw, "\x1f\x8b")) {
        input->zip = (z_stream){.zalloc = zip_allocate, .zfree = zip_free};
        if (inflateInit2(&input->zip, 16 + MAX_WBITS) != Z_OK)
            return VSI_OUT_OF_MEMORY();
        input->zipped = true;
    }
    VSI_TRY(top_up(input, &input->plain, read_plain));
    VSI_TRY(refuse_other_formats(&input->plain));
    return choose_coding(input, encoding);
}

vs_status vsi_input_open(const char *path, const uint8_t *bytes, size_t size, const char *encoding,
                         vsi_input **input)
{
    *input = NULL;
    vsi_input *opened = vsi_allocate(1, sizeof *opened);
    if (opened == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    memset(opened, 0, offsetof(vsi_input, raw.bytes));
    opened->plain.start = opened->plain.end = 0;
    opened->memory = bytes;
    opened->memory_left = size;
    opened->file = bytes == NULL ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const vs_status status =
        bytes == NULL && opened->file < 0 ? fail_system("open") : start_stages(opened, encoding);
    if (status == VS_OK)
        *input = opened;
    else
        vsi_input_close(opened);
    return status;
}

void vsi_input_close(vsi_input *input)
{
    if (input == NULL)
        return;
    if (input->file >= 0)
        close(input->file);
    if (input->zipped)
        inflateEnd(&input->zip);
    if (input->coding == CODE_PAGE)
        iconv_close(input->converter);
    vsi_free(input);
}

static vs_status read_to_end(int file, uint8_t **bytes, size_t *size)
{
    size_t capacity = 0;
    for (size_t count = 1; count > 0; *size += count) {
        if (*size > VSI_MAX_PIPE_SIZE)
            return VSI_FAIL(VS_ERROR_LIMIT,
                            "a pipe is held in memory, up to a limit of %d MiB; save it to a file",
                            VSI_MAX_PIPE_SIZE >> 20);
        uint8_t *grown = vsi_grow(*bytes, &capacity, *size + BLOCK_SIZE, 1);
        if (grown == NULL)
            return VS_ERROR_OUT_OF_MEMORY;
        *bytes = grown;
        VSI_TRY(read_file(file, grown + *size, BLOCK_SIZE, &count));
    }
    return VS_OK;
}

vs_status vsi_input_probe(const char *path, uint8_t **bytes, size_t *size)
{
    *bytes = NULL;
    *size = 0;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return fail_system("open");
    struct stat facts;
    vs_status status = fstat(file, &facts) == 0 ? VS_OK : fail_system("read");
    if (status == VS_OK && S_ISDIR(facts.st_mode))
        status = VSI_FAIL(VS_ERROR_IO, "this is a directory; name the files in it");
    else if (status == VS_OK && !S_ISREG(facts.st_mode) &&
             (!S_ISCHR(facts.st_mode) || isatty(file)))
        status = read_to_end(file, bytes, size);
    close(file);
    if (status != VS_OK) {
        vsi_free(*bytes);
        *bytes = NULL;
    }
    return status;
}
