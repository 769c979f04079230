#include "io/reader/moment.h"

#include "core/date.h"
#include "core/memory.h"

#include <math.h>

enum {
    LETTERS_SIZE = 12,
    HOUR = 3600,
    SERIAL_OF_1970 = 25569 /* in spreadsheets */
};

/* One of a date's three parts. */
typedef struct part {
    int value;
    int digits; /* 0 for a month's name */
} part;

static size_t peek_letters(const char *text, char word[LETTERS_SIZE])
{
    size_t length = 0;
    for (; length < LETTERS_SIZE - 1 && vsi_is_lower(text[length]); length++)
        word[length] = text[length];
    word[length] = '\0';
    return length;
}

static int take_integer(const char **text, int max_digits, int *value)
{
    int digits = 0;
    for (*value = 0; digits < max_digits && vsi_is_digit(**text); digits++)
        *value = 10 * *value + (*(*text)++ - '0');
    return digits;
}

static const char *skip(const char *text, const char *characters)
{
    for (const char *c = characters; *c != '\0';) {
        const bool matches = *c == *text;
        text += matches;
        c = matches ? characters : c + 1;
    }
    return text;
}

/* Downloads are dated in the browser's language: English, German, French, Spanish, Portuguese,
 * Italian or Dutch. */
static int month_number(const char *word)
{
    static const char *const names[] = {
        "jan january januar janvier janv enero ene janeiro gennaio gen januari",
        "feb february februar fevrier fevr febrero fevereiro fev febbraio februari",
        "mar march marz mrz mars marzo marco maart mrt",
        "apr april avril avr abril abr aprile",
        "may mai mayo maio maggio mag mei",
        "jun june juni juin junio junho giugno giu",
        "jul july juli juillet juil julio julho luglio lug",
        "aug august aout agosto ago augustus",
        "sep september sept septembre septiembre setembro set settembre",
        "oct october oktober okt octobre octubre outubro out ottobre ott",
        "nov november novembre noviembre novembro",
        "dec december dezember dez decembre diciembre dic dezembro dicembre",
    };
    for (size_t i = 0; i < VSI_LENGTH(names) && word[0] != '\0'; i++)
        if (names[i][0] == word[0] && strlen(word) == 3 && memcmp(names[i], word, 3) == 0)
            return (int)i + 1;
    for (size_t i = 0; i < VSI_LENGTH(names) && word[0] != '\0'; i++)
        if (vsi_word_rank(names[i], word) > 0)
            return (int)i + 1;
    return 0;
}

static const char *skip_weekday(const char *text)
{
    static const char names[] = "mon tue wed thu fri sat sun tues thur thurs monday tuesday "
                                "wednesday thursday friday saturday sunday";
    char word[LETTERS_SIZE];
    const size_t length = peek_letters(text, word);
    return length > 0 && vsi_word_rank(names, word) > 0 ? skip(text + length, " ,.") : text;
}

/* What stands between the parts of a date, as in "11 de junio de 2022" or "2022年6月11日". */
static const char *skip_separators(const char *text)
{
    while ((unsigned char)*text >= 0x80)
        text++;
    text = skip(text, " ,./-_'");
    return text[0] == 'd' && text[1] == 'e' && text[2] == ' ' ? text + 3 : text;
}

static bool take_part(const char **text, part *taken)
{
    char word[LETTERS_SIZE];
    taken->digits = take_integer(text, 9, &taken->value);
    const size_t length = peek_letters(*text, word);
    if (taken->digits > 0) {
        *text += length == 2 && vsi_word_rank("st nd rd th", word) > 0 ? 2 : 0;
        return true;
    }
    taken->value = month_number(word);
    *text += length;
    return taken->value > 0;
}

static bool set_day(vsi_moment *moment, part year, int month, int day)
{
    const int century = year.digits != 2 ? 0 : year.value < 70 ? 2000 : 1900;
    const vsi_date date = {.year = century + year.value, .month = month, .day = day};
    if ((year.digits != 2 && year.digits != 4) || date.year < 1900 || date.year > 2200 ||
        !vsi_date_is_valid(date))
        return false;
    moment->day = (int32_t)vsi_date_to_days(date);
    moment->has_day = true;
    return true;
}

static bool set_three_parts(vsi_moment *moment, const part p[3], vsi_date_order order)
{
    if (p[1].digits > 2 || p[2].digits == 0)
        return false;
    if (p[0].digits == 4 || (order == VSI_ORDER_YMD && p[0].digits == 2 && p[2].digits <= 2))
        return p[2].digits <= 2 && set_day(moment, p[0], p[1].value, p[2].value);
    if (p[0].digits > 2 || (p[0].digits == 0 && p[1].digits == 0))
        return false;
    moment->needs_order = p[0].digits > 0 && p[1].digits > 0;
    if (moment->needs_order && order != VSI_ORDER_DMY && order != VSI_ORDER_MDY) {
        /* Without an order, only a date that can be read in one way is read. */
        if (p[0].value <= 12 && p[1].value <= 12 && p[0].value != p[1].value)
            return false;
        order = p[0].value > 12 ? VSI_ORDER_DMY : VSI_ORDER_MDY;
    }
    const bool month_first = moment->needs_order ? order == VSI_ORDER_MDY : p[0].digits == 0;
    return set_day(moment, p[2], p[!month_first].value, p[month_first].value);
}

static bool set_packed(vsi_moment *moment, part packed, vsi_date_order order)
{
    const int value = packed.value;
    if (packed.digits == 8 || (packed.digits == 6 && order == VSI_ORDER_YMD))
        return set_day(moment, (part){value / 10000, packed.digits - 4}, value / 100 % 100,
                       value % 100);
    moment->month_only = true;
    return packed.digits == 6 && set_day(moment, (part){value / 100, 4}, value % 100, 1);
}

static bool take_date(const char **text, vsi_date_order order, vsi_moment *moment)
{

    part parts[3];
    const char *at = skip_weekday(*text);
    if (!take_part(&at, &parts[0]))
        return false;
    *text = at;
    if (parts[0].digits > 4)
        return set_packed(moment, parts[0], order);
    const char first_separator = *at;
    at = skip_separators(at);
    if (!take_part(&at, &parts[1]))
        return false;
    *text = at;
    const char second_separator = *at;
    at = skip_separators(at);
    if (parts[1].digits != 4 && take_part(&at, &parts[2])) {
        *text = at;
        moment->dotted = first_separator == '.';
        const bool ideographic = (unsigned char)first_separator >= 0x80;
        const bool named = parts[0].digits == 0 || parts[1].digits == 0 || ideographic;
        while (ideographic && (unsigned char)**text >= 0x80)
            ++*text;
        return (named || (first_separator == second_separator && first_separator != ',')) &&
               set_three_parts(moment, parts, order);
    }
    const bool year_first = parts[0].digits == 4;
    const part year = parts[!year_first], month = parts[year_first];
    moment->month_only = true;
    return year.digits == 4 && month.digits <= 2 &&
           (month.digits == 0 || first_separator == '-' || first_separator == '/') &&
           set_day(moment, year, month.value, 1);
}

static bool take_offset(const char **text, int32_t *offset)
{
    const char *at = *text;
    int hours, minutes = 0;
    if (*at != '+' && *at != '-')
        return false;
    at++;
    if (take_integer(&at, 2, &hours) == 0)
        return false;
    at += *at == ':';
    take_integer(&at, 2, &minutes);
    if (hours > 14 || minutes > 59)
        return false;
    *offset = (**text == '-' ? -60 : 60) * (60 * hours + minutes);
    *text = at;
    return true;
}

static void take_zone(const char **text, vsi_moment *moment)
{
    static const struct {
        const char *names;
        int minutes;
        vsi_zone zone;
    } zones[] = {
        {"z utc gmt", 0, VSI_ZONE_FIXED},    {"et", -300, VSI_ZONE_US},
        {"ct", -360, VSI_ZONE_US},           {"mt", -420, VSI_ZONE_US},
        {"pt", -480, VSI_ZONE_US},           {"edt", -240, VSI_ZONE_FIXED},
        {"est cdt", -300, VSI_ZONE_FIXED},   {"cst mdt", -360, VSI_ZONE_FIXED},
        {"mst pdt", -420, VSI_ZONE_FIXED},   {"pst", -480, VSI_ZONE_FIXED},
        {"cet bst mez", 60, VSI_ZONE_FIXED}, {"cest mesz", 120, VSI_ZONE_FIXED},
        {"ist", 330, VSI_ZONE_FIXED},        {"hkt sgt", 480, VSI_ZONE_FIXED},
        {"jst kst", 540, VSI_ZONE_FIXED},    {"brt", -180, VSI_ZONE_FIXED},
    };
    const char *at = skip(*text, " ");
    char word[LETTERS_SIZE];
    const size_t length = peek_letters(at, word);
    for (size_t i = 0; i < VSI_LENGTH(zones) && length > 0; i++) {
        if (vsi_word_rank(zones[i].names, word) > 0) {
            moment->zone = zones[i].zone;
            moment->offset = 60 * zones[i].minutes;
            moment->names_us_zone = zones[i].minutes <= -240;
            *text = at += length;
            break;
        }
    }
    if (take_offset(&at, &moment->offset)) {
        moment->zone = VSI_ZONE_FIXED;
        *text = at;
    }
}

static bool take_clock(const char **text, vsi_moment *moment)
{
    const char *at = *text;
    int hours, minutes, seconds = 0;
    if (take_integer(&at, 2, &hours) == 0 || *at++ != ':' || take_integer(&at, 2, &minutes) != 2)
        return false;
    if (*at == ':' && vsi_is_digit(at[1])) {
        at++;
        take_integer(&at, 2, &seconds);
        if ((*at == '.' || *at == ',') && vsi_is_digit(at[1]))
            at = skip(at + 1, "0123456789");
    }
    const char *half = skip(at, " ");
    const bool dotted = (*half == 'a' || *half == 'p') && strncmp(half + 1, ".m.", 3) == 0;
    if (dotted || ((*half == 'a' || *half == 'p') && half[1] == 'm')) {
        hours = hours > 12 ? hours : hours % 12 + (*half == 'p' ? 12 : 0);
        at = half + (dotted ? 4 : 2);
    }
    if (hours > 23 || minutes > 59 || seconds > 60)
        return false;
    moment->clock = hours * HOUR + minutes * 60 + seconds;
    moment->has_clock = true;
    take_zone(&at, moment);
    *text = at;
    return true;
}

size_t vsi_moment_prefix(const char *text, vsi_date_order order, vsi_moment *moment)
{
    *moment = (vsi_moment){0};
    const char *end = text;
    if (take_clock(&end, moment))
        return (size_t)(end - text);
    if (!take_date(&end, order, moment))
        return 0;
    if (*end == '\0')
        return (size_t)(end - text);
    const char *at = skip(end, " ,@t:_");
    char word[LETTERS_SIZE];
    for (int words = 0; words < 2 && peek_letters(at, word) > 0 &&
                        vsi_word_rank("at um a as las alle ore om", word) > 0;
         words++)
        at = skip(at + strlen(word), " ");
    if (take_clock(&at, moment))
        end = at;
    return (size_t)(end - text);
}

static bool set_seconds(vsi_moment *moment, double seconds, vsi_zone zone)
{
    if (!(seconds > -2.2e9 && seconds < 7.2e9))
        return false;
    const double day = floor(seconds / VSI_SECONDS_PER_DAY);
    *moment =
        (vsi_moment){.day = (int32_t)day,
                     .clock = floor(seconds - day * VSI_SECONDS_PER_DAY),
                     .zone = zone,
                     .has_day = true,
                     .has_clock = zone == VSI_ZONE_FIXED || seconds != day * VSI_SECONDS_PER_DAY};
    return true;
}

/* The ranges of serials, packed dates and epochs in s, ms, us and ns do not overlap. */
static bool set_from_number(vsi_moment *moment, double value, vsi_date_order order)
{
    if (value >= 20000.0 && value < 80000.0)
        return set_seconds(moment, round((value - SERIAL_OF_1970) * VSI_SECONDS_PER_DAY),
                           VSI_ZONE_LOCAL);
    if (value >= 1e5 && value < 1e8 && value == floor(value))
        return set_packed(moment, (part){(int)value, value < 1e6 ? 6 : 8}, order);
    for (int thousands = 0; thousands < 4; thousands++) {
        if (value >= 3e8 && value < 7e9)
            return set_seconds(moment, value, VSI_ZONE_FIXED);
        value /= 1000.0;
    }
    return false;
}

/* "2024-01-31 15:45:00+00:00", which programs write on every row, needs no folding. */
static bool read_iso(vsi_cell cell, vsi_moment *moment)
{
    static const char pattern[] = "0000-00-00 00:00:00";
    const size_t length = sizeof pattern - 1;
    if (cell.form != VSI_CELL_TEXT || cell.length < length)
        return false;
    int fields[6] = {0};
#pragma GCC unroll 19
    for (size_t i = 0, field = 0; i < length; i++) {
        const char c = cell.text[i];
        if (pattern[i] == '0' ? !vsi_is_digit(c) : c != pattern[i] && (i != 10 || c != 'T'))
            return false;
        if (pattern[i] == '0')
            fields[field] = 10 * fields[field] + (c - '0');
        field += pattern[i] != '0';
    }
    const char *zone = cell.text + length;
    const bool utc = (cell.length == length + 6 && memcmp(zone, "+00:00", 6) == 0) ||
                     (cell.length == length + 1 && *zone == 'Z');
    moment->clock = fields[3] * HOUR + fields[4] * 60 + fields[5];
    moment->has_clock = true;
    moment->zone = utc ? VSI_ZONE_FIXED : VSI_ZONE_LOCAL;
    return (utc || cell.length == length) && fields[3] < 24 && fields[4] < 60 && fields[5] < 60 &&
           set_day(moment, (part){fields[0], 4}, fields[1], fields[2]);
}

vsi_reading vsi_cell_moment(vsi_cell cell, vsi_date_order order, vsi_moment *moment)
{
    *moment = (vsi_moment){0};
    if (read_iso(cell, moment))
        return VSI_READ_OK;
    if (cell.form == VSI_CELL_INSTANT)
        return set_seconds(moment, vsi_cell_double(cell), VSI_ZONE_FIXED) ? VSI_READ_OK
                                                                          : VSI_READ_BAD;
    if (cell.form == VSI_CELL_TEXT) {
        char text[VSI_WORD_SIZE];
        const size_t length = vsi_cell_fold(cell, text, sizeof text);
        const size_t used = vsi_moment_prefix(text, order, moment);
        /* Brokers add remarks such as "(w)" to an expiry. */
        if (used > 0 && (used == length || *skip(text + used, " ") == '('))
            return VSI_READ_OK;
    }
    double value;
    vsi_moment numbered = {0};
    const vsi_reading reading = vsi_cell_any_number(cell, &value);
    if (reading == VSI_READ_OK && set_from_number(&numbered, value, order)) {
        *moment = numbered;
        return VSI_READ_OK;
    }
    *moment = (vsi_moment){.needs_order = moment->needs_order, .dotted = moment->dotted};
    return reading == VSI_READ_MISSING ? VSI_READ_MISSING : VSI_READ_BAD;
}

const char *vsi_format_day(int32_t day, char text[VSI_DAY_SIZE])
{
    vsi_format_instant(day * VSI_SECONDS_PER_DAY, text);
    text[sizeof "2024-01-31" - 1] = '\0';
    return text;
}
