#include "surface/surface.h"

#include "core/error.h"
#include "core/memory.h"

#include <stdlib.h>

vs_status vsi_surface_allocate_verdicts(vs_surface *surface, size_t capacity)
{
    surface->verdicts = vsi_allocate_zeroed(capacity, sizeof *surface->verdicts);
    return surface->verdicts != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

vs_status vsi_surface_create(size_t capacity, vs_surface **surface)
{
    vs_surface *created = vsi_allocate(1, sizeof *created);
    vs_smile **smiles = vsi_allocate_zeroed(capacity, sizeof(vs_smile *));
    if (created == NULL || smiles == NULL) {
        vsi_free(created);
        vsi_free(smiles);
        return VS_ERROR_OUT_OF_MEMORY;
    }
    *created = (vs_surface){.quote_time = NAN, .calendar = true, .smiles = smiles};
    *surface = created;
    return vsi_surface_deliver(vsi_surface_allocate_verdicts(created, capacity), surface);
}

void vs_surface_free(vs_surface *surface)
{
    if (surface == NULL)
        return;
    for (size_t i = 0; i < surface->smile_count; i++)
        vs_smile_free(surface->smiles[i]);
    vsi_free(surface->smiles);
    vsi_free(surface->verdicts);
    vsi_slices_clear(&surface->slices);
    vsi_notes_clear(&surface->notes);
    vsi_free(surface);
}

vs_status vsi_surface_deliver(vs_status status, vs_surface **surface)
{
    if (status != VS_OK) {
        vs_surface_free(*surface);
        *surface = NULL;
    }
    return status;
}

static int by_time(const void *left, const void *right)
{
    const double a = (*(vs_smile *const *)left)->market.time;
    const double b = (*(vs_smile *const *)right)->market.time;
    return (a > b) - (a < b);
}

static vs_status copy_smiles(size_t count, const vs_smile *const *smiles, vs_surface *surface)
{
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(smiles[i] != NULL, "smiles[%zu] is NULL", i);
        VSI_TRY(vsi_smile_copy(smiles[i], &surface->smiles[i]));
        surface->smile_count++;
    }
    qsort(surface->smiles, count, sizeof(vs_smile *), by_time);
    for (size_t i = 1; i < count; i++) {
        const double time = surface->smiles[i]->market.time;
        VSI_REQUIRE(time - surface->smiles[i - 1]->market.time > VSI_SAME_TIME * time,
                    "two smiles have the time %g", time);
    }
    return VS_OK;
}

vs_status vs_surface_from_smiles(size_t count, const vs_smile *const *smiles, vs_surface **surface)
{
    VSI_RESET_OUTPUT(surface, NULL);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "a surface needs at least one smile");
    VSI_REQUIRE_POINTER(smiles);
    VSI_TRY(vsi_surface_create(count, surface));
    return vsi_surface_deliver(copy_smiles(count, smiles, *surface), surface);
}

const char *vs_surface_underlying(const vs_surface *surface)
{
    return surface != NULL ? surface->underlying : "";
}

double vs_surface_quote_time(const vs_surface *surface)
{
    return surface != NULL ? surface->quote_time : NAN;
}

vs_exercise vs_surface_exercise(const vs_surface *surface)
{
    return surface != NULL ? surface->exercise : VS_EXERCISE_NONE;
}

const char *vs_surface_exercise_source(const vs_surface *surface)
{
    return surface != NULL ? vsi_exercise_source_name(surface->exercise_source) : "";
}

size_t vs_surface_smile_count(const vs_surface *surface)
{
    return surface != NULL ? surface->smile_count : 0;
}

const vs_smile *vs_surface_smile(const vs_surface *surface, size_t index)
{
    return index < vs_surface_smile_count(surface) ? surface->smiles[index] : NULL;
}

size_t vs_surface_note_count(const vs_surface *surface)
{
    return surface != NULL ? surface->notes.count : 0;
}

const char *vs_surface_note(const vs_surface *surface, size_t index)
{
    return surface != NULL ? vsi_notes_get(&surface->notes, index) : "";
}
