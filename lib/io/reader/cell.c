#include "io/reader/cell.h"

#include "core/date.h"
#include "core/text.h"

size_t vsi_put_utf8(uint32_t code, char text[4])
{
    static const uint8_t leads[] = {0, 0x00, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(leads[length] | code);
    return length;
}

static uint32_t take_code(vsi_cell *cell)
{
    uint32_t code = (unsigned char)cell->text[0];
    size_t length = 1;
    if (code >= 0x80) {
        char bytes[5] = {0};
        memcpy(bytes, cell->text, cell->length < 4 ? cell->length : 4);
        length = vsi_utf8_length(bytes);
        if (length == 0) {
            length = 1;
            code = code == 0x80 ? 0x20ac : code == 0x96 || code == 0x97 ? 0x2013 : code;
        } else {
            code &= 0x7fU >> length;
            for (size_t i = 1; i < length; i++)
                code = code << 6 | ((unsigned char)bytes[i] & 0x3fU);
        }
    }
    cell->text += length;
    cell->length -= (uint32_t)length;
    return code;
}

/* Zero for a character to leave out. */
static uint32_t fold_code(uint32_t code)
{
    static const char latin[] = "aaaaaaaceeeeiiiidnoooooxouuuuytsaaaaaaaceeeeiiiidnooooo/ouuuuyty";
    if (code >= 0xff01 && code <= 0xff5e)
        code -= 0xfee0;
    if (code < 0x80)
        return code < ' ' ? ' ' : vsi_is_upper((char)code) ? code + ('a' - 'A') : code;
    if (code >= 0xc0 && code <= 0xff)
        return (uint32_t)latin[code - 0xc0];
    if (code == 0xa0 || code == 0x202f || code == 0x3000 || (code >= 0x2000 && code <= 0x200a))
        return ' ';
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2015))
        return '-';
    if (code == 0x2019)
        return '\'';
    if (code == 0xa3 || code == 0xa5 || code == 0x20ac || code == 0x20b9)
        return '$';
    if ((code >= 0x300 && code <= 0x36f) || (code >= 0x200b && code <= 0x200f) || code == 0xfeff)
        return 0;
    return code >= 0x410 && code <= 0x42f ? code + 0x20 : code; /* Cyrillic capitals */
}

static size_t write_cell(vsi_cell cell, bool fold, char *text, size_t size)
{
    if (cell.form == VSI_CELL_NUMBER)
        return vsi_format(text, size, "%.15g", vsi_cell_double(cell));
    char instant[VSI_INSTANT_SIZE];
    if (cell.form == VSI_CELL_INSTANT) {
        vsi_format_instant(vsi_cell_double(cell), instant);
        cell = vsi_cell_of(instant);
    }
    size_t length = 0;
    for (cell = vsi_cell_trim(cell); cell.length > 0;) {
        if (cell.text[0] > ' ' && cell.text[0] < 0x7f && length + 1 < size) {
            const char c = *cell.text++;
            text[length++] = (char)(fold && vsi_is_upper(c) ? c - 'A' + 'a' : c);
            cell.length--;
            continue;
        }
        uint32_t code = take_code(&cell);
        code = fold ? fold_code(code) : code;
        if (code == 0 || (code == ' ' && length == 0))
            continue;
        char bytes[4];
        const size_t count = vsi_put_utf8(code, bytes);
        if (length + count >= size)
            break;
        for (size_t i = 0; i < count; i++)
            text[length++] = bytes[i];
    }
    while (length > 0 && text[length - 1] == ' ')
        length--;
    text[length] = '\0';
    return length;
}

size_t vsi_cell_copy(vsi_cell cell, char *text, size_t size)
{
    const size_t length = write_cell(cell, false, text, size);
    vsi_make_printable(text);
    return length;
}

size_t vsi_cell_fold(vsi_cell cell, char *text, size_t size)
{
    return write_cell(cell, true, text, size);
}

size_t vsi_cell_ticker(vsi_cell cell, char *text, size_t size)
{
    size_t length = write_cell(cell, true, text, size);
    if (length > 1 && text[length - 1] == '.')
        text[--length] = '\0';
    for (size_t i = 0; i < length; i++)
        text[i] = vsi_upper(text[i]);
    vsi_make_printable(text);
    return length;
}

bool vsi_cell_is_utf8(vsi_cell cell)
{
    while (cell.length > 0 && cell.form == VSI_CELL_TEXT) {
        const uint32_t before = cell.length;
        if (take_code(&cell) >= 0x80 && cell.length + 1 == before)
            return false;
    }
    return true;
}

int vsi_word_rank(const char *list, const char *word)
{
    const size_t length = strlen(word);
    if (length == 0 || strchr(word, ' ') != NULL)
        return 0;
    for (const char *at = strstr(list, word); at != NULL; at = strstr(at + 1, word)) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            int rank = 1;
            for (; list < at; list++)
                rank += *list == ' ';
            return rank;
        }
    }
    return 0;
}

bool vsi_cell_is_missing(vsi_cell cell)
{
    char word[16];
    if (cell.form != VSI_CELL_TEXT)
        return false;
    if (vsi_cell_fold(cell, word, sizeof word) == 0)
        return true;
    return vsi_word_rank("- -- --- . ? n/a na n.a. n.a n/d nan -nan nat null none nil <na> #n/a "
                         "#na \\n missing unch #value! #div/0! #ref! #num! #name? #nv $-",
                         word) > 0;
}

uint64_t vsi_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3ULL;
    return hash;
}
