#include "io/reader/symbol.h"

#include "core/date.h"

#include <math.h>

static int32_t kind_of_letter(char letter)
{
    return vsi_upper(letter) == 'C' ? VS_CALL : vsi_upper(letter) == 'P' ? VS_PUT : 0;
}

/* -1 unless all are digits. */
static int read_digits(const char *text, size_t count)
{
    int value = 0;
    for (size_t i = 0; i < count; i++) {
        if (!vsi_is_digit(text[i]))
            return -1;
        value = 10 * value + (text[i] - '0');
    }
    return value;
}

static bool set_root(vsi_symbol *symbol, const char *text, size_t length)
{
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '_'))
        length--;
    if (length == 0 || length > 12)
        return false;
    for (size_t i = 0; i < length; i++) {
        const char c = vsi_upper(text[i]);
        if (!vsi_is_upper(c) && !vsi_is_digit(c) && c != '_' && c != '.' && c != '/')
            return false;
        symbol->root[i] = c;
    }
    return true;
}

static bool set_day(vsi_symbol *symbol, int year, int month, int day)
{
    const vsi_date date = {.year = year + (year < 80 ? 2000 : 1900), .month = month, .day = day};
    if (year < 0 || !vsi_date_is_valid(date))
        return false;
    symbol->day = (int32_t)vsi_date_to_days(date);
    return true;
}

static bool set_packed_day(vsi_symbol *symbol, const char *text)
{
    const int packed = read_digits(text, 6);
    return packed > 0 && set_day(symbol, packed / 10000, packed / 100 % 100, packed % 100);
}

static bool set_strike(vsi_symbol *symbol, const char *text, size_t length)
{
    const vsi_cell cell = {.text = text, .length = (uint32_t)length};
    return vsi_cell_any_number(cell, &symbol->strike) == VSI_READ_OK;
}

/* The standard gives the strike eight digits, in thousandths. Vendors and brokers shorten it each
 * in their own way, so any other strike is left to the strike column. */
static bool read_occ(const char *text, size_t length, vsi_symbol *symbol)
{
    size_t at = length;
    while (at > 0 && (vsi_is_digit(text[at - 1]) || text[at - 1] == '.'))
        at--;
    if (at < 8 || at == length)
        return false;
    const int thousandths = length - at == 8 ? read_digits(text + at, 8) : -1;
    symbol->strike = thousandths >= 0 ? thousandths / 1000.0 : NAN;
    symbol->kind = kind_of_letter(text[at - 1]);
    symbol->market = VSI_VENUE_US;
    const size_t prefix = text[1] == ':' ? 2 : text[0] == '.' || text[0] == '-' ? 1 : 0;
    return symbol->kind != 0 && at - 7 > prefix && set_packed_day(symbol, text + at - 7) &&
           set_root(symbol, text + prefix, at - 7 - prefix);
}

/* Months are A to L for calls and M to X for puts. */
static bool set_month_letter(vsi_symbol *symbol, char letter, int *month)
{
    *month = (letter - 'a') % 12 + 1;
    symbol->kind = letter <= 'l' ? VS_CALL : VS_PUT;
    return letter >= 'a' && letter <= 'x';
}

/* In the brackets: root, year, day, month letter, strike, and an exchange after a dash. */
static bool read_old_cboe(const char *text, vsi_symbol *symbol)
{
    const char *code = strchr(text, '(');
    if (code == NULL)
        return false;
    code++;
    const size_t end = strcspn(code, "-)");
    size_t at = end;
    while (at > 0 && (vsi_is_digit(code[at - 1]) || code[at - 1] == '.'))
        at--;
    int month;
    symbol->market = VSI_VENUE_US;
    return at >= 6 && set_month_letter(symbol, code[at - 1], &month) &&
           set_day(symbol, read_digits(code + at - 5, 2), month, read_digits(code + at - 3, 2)) &&
           set_strike(symbol, code + at, end - at) && set_root(symbol, code, at - 5);
}

/* Cuts the text in place, and returns the number of parts. */
static size_t split(char *text, char separator, size_t most, char **parts)
{
    size_t count = 0;
    for (char *at = text; at != NULL && count < most; count++) {
        parts[count] = at;
        at = strchr(at, separator);
        if (at != NULL)
            *at++ = '\0';
    }
    return count;
}

static bool read_dashed(char *text, vsi_symbol *symbol)
{
    char *parts[6];
    const size_t count = split(text, '-', 6, parts);
    const size_t date = count > 4 && vsi_word_rank("usd usdt usdc", parts[1]) > 0 ? 2 : 1;
    if (count < date + 3 || strlen(parts[date + 2]) != 1)
        return false;
    char *point = strchr(parts[date + 1], 'd'); /* as in "0d625" */
    if (point != NULL)
        *point = '.';
    vsi_moment moment;
    if (strlen(parts[date]) != 6 || !set_packed_day(symbol, parts[date])) {
        if (vsi_moment_prefix(parts[date], VSI_ORDER_DMY, &moment) == 0 || moment.month_only ||
            !moment.has_day)
            return false;
        symbol->day = moment.day;
    }
    symbol->kind = kind_of_letter(parts[date + 2][0]);
    symbol->market = VSI_VENUE_CRYPTO;
    return symbol->kind != 0 && set_strike(symbol, parts[date + 1], strlen(parts[date + 1])) &&
           set_root(symbol, parts[0], strlen(parts[0]));
}

/* Bloomberg's "spxw us 06/24/22 c3900 index", of which the country or the sector must be there
 * to vouch for the month coming first. */
static bool read_spaced(char *text, vsi_symbol *symbol)
{
    char *words[5];
    const size_t count = split(text, ' ', 5, words);
    const size_t date = count > 3 && strcmp(words[1], "us") == 0 ? 2 : 1;
    vsi_moment moment;
    const bool is_vouched = date == 2 || (count > 3 && vsi_word_rank("index equity", words[3]) > 0);
    if (!is_vouched || strchr(words[date], '/') == NULL ||
        vsi_moment_prefix(words[date], VSI_ORDER_MDY, &moment) == 0 || moment.month_only ||
        !moment.has_day)
        return false;
    symbol->day = moment.day;
    symbol->kind = kind_of_letter(words[date + 1][0]);
    symbol->market = date == 2 ? VSI_VENUE_US : VSI_VENUE_NONE;
    return symbol->kind != 0 &&
           set_strike(symbol, words[date + 1] + 1, strlen(words[date + 1] + 1)) &&
           set_root(symbol, words[0], strlen(words[0]));
}

/* Four letters, a month letter and a series number, which need not be the strike. */
static bool read_b3(const char *text, vsi_symbol *symbol)
{
    int month;
    if (strspn(text, "abcdefghijklmnopqrstuvwxyz") != 5)
        return false;
    const size_t digits = strspn(text + 5, "0123456789");
    const char *rest = text + 5 + digits;
    symbol->market = VSI_VENUE_BRAZIL;
    return digits >= 2 && digits <= 4 &&
           vsi_word_rank("nifty kospi stoxx",
                         (char[6]){text[0], text[1], text[2], text[3], text[4]}) == 0 &&
           (*rest == '\0' || vsi_word_rank("e w1 w2 w3 w4 w5", rest) > 0) &&
           set_month_letter(symbol, text[4], &month) && set_root(symbol, text, 4);
}

bool vsi_cell_symbol(vsi_cell cell, vsi_symbol *symbol)
{
    static const vsi_symbol blank = {.strike = NAN};
    *symbol = blank;
    cell = vsi_cell_trim(cell);
    if (cell.form != VSI_CELL_TEXT || cell.length < 7)
        return false;
    if (read_occ(cell.text, cell.length, symbol))
        return true;
    char text[VSI_WORD_SIZE];
    const size_t length = vsi_cell_fold(cell, text, sizeof text);
    *symbol = blank;
    if (length < cell.length && read_occ(text, length, symbol))
        return true;
    *symbol = blank;
    if (text[length - (length > 0)] == ')' ? read_old_cboe(text, symbol)
        : strchr(text, '-') != NULL        ? read_dashed(text, symbol)
        : strchr(text, '/') != NULL        ? read_spaced(text, symbol)
                                           : length <= 11 && read_b3(text, symbol))
        return true;
    *symbol = blank;
    return false;
}

void vsi_symbol_update(vsi_cell cell, vsi_memo *stem, vsi_symbol *symbol)
{
    const uint32_t tail = sizeof "C00800000" - 1;
    cell = vsi_cell_trim(cell);
    const bool may_be_occ = cell.length > tail;
    const int thousandths = may_be_occ ? read_digits(cell.text + cell.length - 8, 8) : -1;
    const int32_t kind = thousandths >= 0 ? kind_of_letter(cell.text[cell.length - tail]) : 0;
    const vsi_cell start = {.text = cell.text, .length = kind != 0 ? cell.length - tail : 0};
    if (vsi_memo_repeats(stem, start) && kind != 0 && symbol->market == VSI_VENUE_US) {
        symbol->kind = kind;
        symbol->strike = thousandths / 1000.0;
    } else {
        vsi_cell_symbol(cell, symbol);
    }
}

static void fold_keyword(vsi_cell cell, char word[VSI_NAME_SIZE])
{
    const size_t length = vsi_cell_fold(cell, word, VSI_NAME_SIZE);
    if (length > 1 && word[length - 1] == '.')
        word[length - 1] = '\0';
    char *space = strchr(word, ' ');
    if (space != NULL && vsi_word_rank("option options style", space + 1) > 0)
        *space = '\0';
}

static bool spells(vsi_cell cell, const char *capitals)
{
    size_t length = 0;
    while (length < cell.length && capitals[length] != '\0' &&
           vsi_upper(cell.text[length]) == capitals[length])
        length++;
    return length == cell.length && capitals[length] == '\0';
}

int32_t vsi_cell_kind(vsi_cell cell)
{
    cell = vsi_cell_trim(cell);

    if (cell.length == 1 && cell.text[0] != '1')
        return kind_of_letter(cell.text[0]);
    if (spells(cell, "CALL"))
        return VS_CALL;
    if (spells(cell, "PUT"))
        return VS_PUT;
    double sign;
    if (vsi_cell_any_number(cell, &sign) == VSI_READ_OK)
        return sign == 1.0 ? VS_CALL : sign == -1.0 ? VS_PUT : 0;
    char word[VSI_NAME_SIZE];
    fold_keyword(cell, word);
    if (vsi_word_rank("call c calls ce ca compra achat kauf колл 认购 看涨 コール 콜", word) > 0)
        return VS_CALL;
    return vsi_word_rank("put p puts pe pa venda venta vente verkauf пут 认沽 看跌 プット 풋",
                         word) > 0
               ? VS_PUT
               : 0;
}

int vsi_cell_exercise(vsi_cell cell)
{
    char word[VSI_NAME_SIZE];
    fold_keyword(cell, word);
    if (vsi_word_rank("e eu eur euro european europeia europeu europea", word) > 0)
        return VS_EXERCISE_EUROPEAN;
    return vsi_word_rank("a am amer american americana americano", word) > 0 ? VS_EXERCISE_AMERICAN
                                                                             : -1;
}

vsi_reading vsi_cell_strike(vsi_cell cell, char mark, double *strike, int32_t *kind)
{
    cell = vsi_cell_trim(cell);
    *kind = 0;
    if (cell.form == VSI_CELL_TEXT && cell.length > 1 &&
        !vsi_is_upper(vsi_upper(cell.text[cell.length - 2])))
        *kind = kind_of_letter(cell.text[cell.length - 1]);
    cell.length -= *kind != 0;
    const vsi_reading reading = vsi_cell_number(cell, mark, strike);
    /* To a spreadsheet "19.50C" is text, which keeps its mark when the numbers change theirs. */
    return reading == VSI_READ_BAD && *kind != 0 ? vsi_cell_any_number(cell, strike) : reading;
}

double vsi_cell_tenor(vsi_cell cell)
{
    cell = vsi_cell_trim(cell);
    if (cell.form != VSI_CELL_TEXT || cell.length < 2)
        return NAN;
    const char unit = vsi_upper(cell.text[--cell.length]);
    double count;
    vsi_cell_any_number(cell, &count);
    return unit == 'D'   ? count / VSI_DAYS_PER_YEAR
           : unit == 'W' ? 7.0 * count / VSI_DAYS_PER_YEAR
           : unit == 'M' ? count / 12.0
           : unit == 'Y' ? count
                         : NAN;
}
