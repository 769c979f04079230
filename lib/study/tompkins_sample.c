/* Tompkins, section 4: each contract is seen on the dates nearest 90, 85, ... 5 days to expiry. */
#include "study/study.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* The observations of one smile, which lie together in the history. */
typedef struct sighting {
    size_t first, end;
    const char *underlying;
    double contract; /* NaN if the smile is undated */
    int maturity;
    double distance;
} sighting;

int vsi_tompkins_maturity(double days)
{
    return days >= 2.5 && days < 92.5 ? 5 * (int)floor(days / 5.0 + 0.5) : 0;
}

static size_t smile_end(const vsi_history *history, size_t first)
{
    const vsi_observation *items = history->items;
    size_t end = first + 1;
    while (end < history->count && items[end].days == items[first].days &&
           vsi_compare_numbers(items[end].quote_time, items[first].quote_time) == 0 &&
           strcmp(items[end].underlying, items[first].underlying) == 0)
        end++;
    return end;
}

/* A contract is known by its expiry to the minute, or else by the day that `days` leads to. */
static vs_status describe(const vsi_history *history, size_t first, sighting *smile)
{
    const vsi_observation *item = &history->items[first];
    double expiry;
    VSI_TRY(vsi_cell_instant(history->table, vsi_optional_column(history->table, "expiry"),
                             item->row, &expiry));
    const int maturity = vsi_tompkins_maturity(item->days);
    *smile = (sighting){
        .first = first,
        .end = smile_end(history, first),
        .underlying = item->underlying,
        .contract = isnan(expiry + item->quote_time)
                        ? floor(item->quote_time / VSI_SECONDS_PER_DAY + item->days + 1e-6)
                        : round(expiry / 60.0),
        .maturity = maturity,
        .distance = fabs(item->days - maturity),
    };
    return VS_OK;
}

static int compare_slots(const sighting *a, const sighting *b)
{
    int order = strcmp(a->underlying, b->underlying);
    order = order != 0 ? order : vsi_compare_numbers(a->contract, b->contract);
    return order != 0 ? order : a->maturity - b->maturity;
}

static int nearest_first(const void *first, const void *second)
{
    const sighting *a = first, *b = second;
    int order = compare_slots(a, b);
    order = order != 0 ? order : vsi_compare_numbers(a->distance, b->distance);
    return order != 0 ? order : (a->first > b->first) - (a->first < b->first);
}

/* Blanks the days of the smiles that are passed over. */
static void pass_over(vsi_history *history, size_t count, sighting *smiles)
{
    qsort(smiles, count, sizeof *smiles, nearest_first);
    for (size_t i = 0; i < count; i++) {
        const bool beaten =
            i > 0 && !isnan(smiles[i].contract) && compare_slots(&smiles[i - 1], &smiles[i]) == 0;
        if (beaten || smiles[i].maturity == 0)
            for (size_t j = smiles[i].first; j < smiles[i].end; j++)
                history->items[j].days = NAN;
    }
}

vs_status vsi_tompkins_sample(vsi_history *history)
{
    size_t count = 0;
    for (size_t first = 0; first < history->count; first = smile_end(history, first))
        count++;
    sighting *smiles = vsi_allocate(count, sizeof *smiles);
    vs_status status = smiles != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < count && status == VS_OK; i++)
        status = describe(history, i > 0 ? smiles[i - 1].end : 0, &smiles[i]);
    if (status == VS_OK)
        pass_over(history, count, smiles);
    vsi_free(smiles);
    size_t kept = 0;
    for (size_t i = 0; i < history->count; i++)
        if (!isnan(history->items[i].days))
            history->items[kept++] = history->items[i];
    history->count = kept;
    return status;
}
