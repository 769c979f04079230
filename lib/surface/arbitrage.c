#include <volsmile/arbitrage.h>

#include "analytics/arbitrage.h"
#include "core/error.h"
#include "core/table.h"
#include "surface/at_time.h"

/* Total variance that is linear in time can have arbitrage between two smiles that have none. */
static vs_status check_halfway(const vs_surface *surface, const vs_smile *earlier,
                               const vs_smile *later, vs_table *violations)
{
    if (earlier->certified && later->certified)
        return VS_OK;
    vsi_interpolated halfway;
    VSI_TRY(vsi_surface_period(surface, 0.5 * earlier->market.time + 0.5 * later->market.time,
                               &halfway));
    return vsi_check_smile(&halfway.smile, violations);
}

static vs_status check_surface(const vs_surface *surface, vs_table *violations)
{
    bool earlier_is_sound = false;
    for (size_t i = 0; i < surface->smile_count; i++) {
        const vs_smile *smile = surface->smiles[i];
        const size_t rows = vs_table_row_count(violations);
        VSI_TRY(vsi_check_smile(smile, violations));
        const bool sound = vs_table_row_count(violations) == rows;
        if (i > 0 && surface->calendar)
            VSI_TRY(vsi_check_calendar(surface->smiles[i - 1], smile, violations));
        if (earlier_is_sound && sound)
            VSI_TRY(check_halfway(surface, surface->smiles[i - 1], smile, violations));
        earlier_is_sound = sound;
    }
    return VS_OK;
}

vs_status vs_surface_arbitrage(const vs_surface *surface, vs_table **violations)
{
    VSI_RESET_OUTPUT(violations, NULL);
    VSI_REQUIRE_POINTER(surface);
    VSI_TRY(vsi_violations_create(violations));
    return vsi_table_deliver(check_surface(surface, *violations), violations);
}
