#include "smile/arbitrage_free/disputes.h"

#include <math.h>

enum {
    NEIGHBOURS = 3 /* on each side */
};

static const float outvoted_weight = 0.02F;

/* Each quote has about one vote; a narrower spread breaks a tie. */
static double vote_of(const vsi_band *band)
{
    return 1.0 - vsi_lesser(band->half_width / band->middle, 0.1);
}

/* Notes in `dispute` how far each band of `own` is on the wrong side of both bands of `other` that
 * flank it, and returns their votes. */
static double compare(vsi_bands *own, const vsi_bands *other, bool own_is_earlier)
{
    double votes = 0.0;
    size_t next = 0;
    for (vsi_band *band = own->items; band < own->items + own->count; band++) {
        if (!(band->k > other->low_k && band->k <= other->high_k && vsi_band_is_trusted(band)))
            continue;
        while (other->items[next].k < band->k)
            next++;
        const vsi_band *left = other->items + next - 1, *right = other->items + next;
        const double gap = own_is_earlier ? band->low - vsi_greater(left->high, right->high)
                                          : vsi_lesser(left->low, right->low) - band->high;
        if (gap > 0.0) {
            band->dispute = (float)vsi_greater(gap / band->middle, band->dispute);
            votes += vote_of(band);
        }
    }
    return votes;
}

static bool is_outvoted(size_t count, vsi_bands *expiries, size_t index)
{
    vsi_bands *own = expiries + index;
    double votes = 0.0;
    for (size_t i = index > NEIGHBOURS ? index - NEIGHBOURS : 0;
         i < count && i <= index + NEIGHBOURS; i++) {
        if (i == index)
            continue;
        compare(own, expiries + i, index < i);
        votes -= compare(expiries + i, own, i < index);
    }
    for (size_t i = 0; i < own->count; i++)
        votes += own->items[i].dispute > 0.0F ? vote_of(own->items + i) : 0.0;
    return votes < 0.0;
}

void vsi_settle_disputes(size_t count, vsi_bands *expiries)
{
    bool with_earlier = false;
    for (size_t i = 0; i < count; i++) {
        vsi_bands *own = expiries + i;
        const bool with_later = i + 1 < count && compare(own, own + 1, true) > 0.0;
        const bool outvoted = (with_earlier || with_later) && is_outvoted(count, expiries, i);
        with_earlier = with_later;
        for (vsi_band *band = own->items; outvoted && band < own->items + own->count; band++) {
            if (band->dispute > 0.0F) {
                band->outvoted = true;
                band->weight *= outvoted_weight;
                band->half_width =
                    vsi_greater(0.25 * band->dispute * band->middle, band->half_width);
            }
        }
    }
}
