#include "study/plain_text.h"

#include "core/date.h"
#include "io/reader/moment.h"

bool vsi_is_name(const char *text, const char *name)
{
    for (; *name != '\0'; text++, name++)
        if (*text != *name && !(*text == '-' && *name == '_'))
            return false;
    return *text == '\0';
}

bool vsi_plain_instant(vsi_cell cell, double *instant)
{
    char text[VSI_WORD_SIZE];
    const size_t length = vsi_cell_fold(cell, text, sizeof text);
    vsi_moment moment;
    if (length < 10 || text[4] != '-' || vsi_moment_prefix(text, VSI_ORDER_YMD, &moment) != length)
        return false;
    *instant = moment.day * VSI_SECONDS_PER_DAY + moment.clock - moment.offset;
    return moment.has_day && !moment.month_only && moment.zone != VSI_ZONE_US;
}
