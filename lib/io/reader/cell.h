/* One cell of a file or a table, and reading it as words or as a number. */
#ifndef VSI_IO_READER_CELL_H
#define VSI_IO_READER_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef enum vsi_cell_form {
    VSI_CELL_TEXT = 0,
    VSI_CELL_NUMBER = 1,
    VSI_CELL_INSTANT = 2
} vsi_cell_form;

/* Borrowed bytes without a terminator. A table's number or instant is the bytes of its double. */
typedef struct vsi_cell {
    const char *text;
    uint32_t length;
    vsi_cell_form form;
} vsi_cell;

typedef enum vsi_reading {
    VSI_READ_MISSING = 0,
    VSI_READ_BAD = 1,
    VSI_READ_OK = 2,
    VSI_READ_PERCENT = 3 /* a number before a percent sign, not yet divided */
} vsi_reading;

enum {
    VSI_WORD_SIZE = 64
};

static inline bool vsi_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool vsi_is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static inline bool vsi_is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static inline char vsi_upper(char c)
{
    return (char)(vsi_is_lower(c) ? c - 'a' + 'A' : c);
}

static inline vsi_cell vsi_cell_of(const char *text)
{
    return (vsi_cell){.text = text, .length = (uint32_t)strlen(text)};
}

static inline double vsi_cell_double(vsi_cell cell)
{
    double value;
    memcpy(&value, cell.text, sizeof value);
    return value;
}

static inline vsi_cell vsi_cell_trim(vsi_cell cell)
{
    if (cell.form != VSI_CELL_TEXT)
        return cell;
    while (cell.length > 0 && (unsigned char)cell.text[cell.length - 1] <= ' ')
        cell.length--;
    for (; cell.length > 0 && (unsigned char)cell.text[0] <= ' '; cell.length--)
        cell.text++;
    return cell;
}

/* The last cell seen in a column, so that a repeated value is read once. All zeros is empty. */
typedef struct vsi_memo {
    char text[VSI_WORD_SIZE];
    uint32_t length_and_one;
} vsi_memo;

/* True if `cell` is the one remembered. Otherwise it is remembered now. */
static inline bool vsi_memo_repeats(vsi_memo *memo, vsi_cell cell)
{
    if (memo->length_and_one == cell.length + 1 &&
        (cell.length == 0 || memcmp(memo->text, cell.text, cell.length) == 0))
        return true;
    memo->length_and_one = cell.length <= sizeof memo->text ? cell.length + 1 : 0;
    if (memo->length_and_one > 0)
        memcpy(memo->text, cell.text, cell.length);
    return false;
}

/* The cell as trimmed UTF-8, cut to fit. A byte that is not UTF-8 is read as Windows-1252. */
size_t vsi_cell_copy(vsi_cell cell, char *text, size_t size);

/* The same in lower case, with accents, full-width forms and typographic signs made plain. */
size_t vsi_cell_fold(vsi_cell cell, char *text, size_t size);

/* The same in capitals and without a full stop at its end, as tickers are compared. */
size_t vsi_cell_ticker(vsi_cell cell, char *text, size_t size);

/* False if the cell has bytes of a legacy code page. */
bool vsi_cell_is_utf8(vsi_cell cell);

/* The place of `word` in a list of words with single spaces between them, from 1; or 0. */
int vsi_word_rank(const char *list, const char *word);

/* Empty, "-", "N/A" and the like. */
bool vsi_cell_is_missing(vsi_cell cell);

/* Reads a finite number with this decimal mark, grouped or not. Otherwise `value` is NaN. */
vsi_reading vsi_cell_number(vsi_cell cell, char mark, double *value);

/* Reads with a decimal point, or failing that with a decimal comma. */
vsi_reading vsi_cell_any_number(vsi_cell cell, double *value);

/* Writes a code point as UTF-8, and returns its length. */
size_t vsi_put_utf8(uint32_t code, char text[4]);

#define VSI_HASH_START 0xcbf29ce484222325ULL

/* FNV-1a, continued from `hash`. */
uint64_t vsi_hash(uint64_t hash, const void *bytes, size_t size);

#endif
