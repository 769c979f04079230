/* The time of day in a title, which a browser writes in its own language and order. */
#include "io/reader/survey.h"

#include "core/error.h"
#include "core/memory.h"

enum {
    EARLIEST_HOUR = 8 /* a smaller one of one digit is likelier on a clock of twelve */
};

typedef struct title_clock {
    int hours, minutes, hour_digits;
    bool is_plain;    /* with a colon or an "h", so no price */
    const char *half; /* "am", "pm" or "" */
    char zone[VSI_NAME_SIZE];
} title_clock;

static bool holds_any(const char *text, const char *const *words)
{
    for (; *words != NULL; words++)
        if (strstr(text, *words) != NULL)
            return true;
    return false;
}

static const char *half_of_day(const char *text)
{
    static const char *const morning[] = {"a. m.", "a.m.", "上午", "凌晨", "午前", "오전", NULL};
    static const char *const afternoon[] = {"p. m.", "p.m.", "下午", "晚上", "午後", "오후", NULL};
    return holds_any(text, afternoon) ? "pm" : holds_any(text, morning) ? "am" : "";
}

/* Returns the length of the word or the zone at `at`. */
static size_t take_word(const char *at, title_clock *clock)
{
    static const char *const french[][2] = {
        {"hae", "edt"}, {"hne", "est"}, {"hac", "cdt"}, {"hnc", "cst"}};
    const size_t letters = strspn(at, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < VSI_LENGTH(french); i++)
        if (letters == 3 && strncmp(at, french[i][0], 3) == 0)
            vsi_format(clock->zone, sizeof clock->zone, "%s", french[i][1]);
    if (clock->hour_digits > 0 && letters == 2 && at[1] == 'm' && (*at == 'a' || *at == 'p'))
        clock->half = *at == 'a' ? "am" : "pm";
    char probe[VSI_NAME_SIZE];
    vsi_moment moment;
    const size_t lead = vsi_format(probe, sizeof probe, "1:00 ");
    vsi_format(probe + lead, sizeof probe - lead, "%.12s", at);
    const size_t length = vsi_moment_prefix(probe, VSI_ORDER_UNKNOWN, &moment);
    if (moment.zone == VSI_ZONE_LOCAL)
        return letters;
    vsi_format(clock->zone, sizeof clock->zone, "%.*s", (int)(length - lead), at);
    return length - lead;
}

/* Returns the length of "13:34", "13.34" or "13 h 34" at `at`, with any seconds; or 0. */
static size_t take_digits(const char *at, title_clock *clock)
{
    const size_t digits = strspn(at, "0123456789");
    const char *mark = at + digits;
    const size_t gap = strncmp(mark, " h ", 3) == 0 ? 3 : strspn(mark, ":.h") == 1;
    const char *minutes = mark + gap;
    if (clock->hour_digits > 0 || digits > 2 || gap == 0 || strspn(minutes, "0123456789") != 2)
        return 0;
    clock->hours = (digits == 2 ? 10 * (at[0] - '0') : 0) + (mark[-1] - '0');
    clock->minutes = 10 * (minutes[0] - '0') + (minutes[1] - '0');
    clock->hour_digits = (int)digits;
    clock->is_plain = *mark != '.';
    return (size_t)(minutes - at) + strspn(minutes, "0123456789:");
}

vsi_reading vsi_title_clock(const char *cell, size_t date_length, char text[VSI_WORD_SIZE])
{
    title_clock clock = {.half = half_of_day(cell)};
    /* Any other number starts another fact. */
    for (const char *at = cell + date_length; *at != '\0';) {
        const size_t length = vsi_is_digit(*at)   ? take_digits(at, &clock)
                              : vsi_is_lower(*at) ? take_word(at, &clock)
                                                  : 1;
        if (length == 0)
            break;
        at += length;
    }
    const char *half = clock.half;
    if (clock.hour_digits == 0)
        return strstr(cell, "gmt-") != NULL || half[0] != '\0' ? VSI_READ_BAD : VSI_READ_MISSING;
    if (clock.zone[0] == '\0' && half[0] == '\0')
        return clock.is_plain ? VSI_READ_BAD : VSI_READ_MISSING;
    const bool lacks_half =
        half[0] == '\0' && clock.hour_digits == 1 && clock.hours < EARLIEST_HOUR;
    const bool is_sound = !lacks_half && clock.hours < 24 && clock.minutes < 60;
    const size_t length = vsi_format(text, VSI_WORD_SIZE, "%.*s", (int)date_length, cell);
    if (is_sound)
        vsi_format(text + length, VSI_WORD_SIZE - length, " %d:%02d%s %s", clock.hours,
                   clock.minutes, half, clock.zone);
    return is_sound ? VSI_READ_OK : VSI_READ_BAD;
}
