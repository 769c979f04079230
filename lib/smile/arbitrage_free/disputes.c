#include "smile/arbitrage_free/disputes.h"

#include <math.h>

/* How many expiries on each side have a vote. A gross dispute may be between whole groups. */
enum {
    NEAR_VOTERS = 3,
    FAR_VOTERS = 24
};
static const double gross_dispute = 0.1;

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
        if (!(band->k > other->low_k && band->k <= other->high_k && vsi_band_is_trusted(band)) ||
            band->outvoted)
            continue;
        while (other->items[next].k < band->k)
            next++;
        const vsi_band *left = other->items + next - 1, *right = other->items + next;
        const double gap = own_is_earlier ? band->low - vsi_greater(left->high, right->high)
                                          : vsi_lesser(left->low, right->low) - band->high;
        if (gap > 0.0 && !left->outvoted && !right->outvoted) {
            band->dispute = (float)vsi_greater(gap / band->middle, band->dispute);
            votes += vote_of(band);
        }
    }
    return votes;
}

static bool is_outvoted(size_t count, vsi_bands *expiries, size_t index, size_t voters,
                        double majority)
{
    vsi_bands *own = expiries + index;
    for (size_t i = 0; i < own->count; i++)
        own->items[i].dispute = 0.0F;
    double against = 0.0, in_favour = 0.0;
    for (size_t i = index > voters ? index - voters : 0; i < count && i <= index + voters; i++) {
        if (i != index) {
            compare(own, expiries + i, index < i);
            against += compare(expiries + i, own, i < index);
        }
    }
    for (size_t i = 0; i < own->count; i++)
        in_favour += own->items[i].dispute > 0.0F ? vote_of(own->items + i) : 0.0;
    return against > majority * in_favour;
}

static void weaken(vsi_bands *bands)
{
    for (vsi_band *band = bands->items; band < bands->items + bands->count; band++) {
        if (band->dispute > 0.0F) {
            bands->outvoted = band->outvoted = true;
            band->weight *= outvoted_weight;
            band->half_width = vsi_greater(0.25 * band->dispute * band->middle, band->half_width);
        }
    }
}

/* How many expiries on each side should vote: 0 if no two neighbours have a dispute. */
static size_t count_voters(size_t count, vsi_bands *expiries)
{
    size_t voters = 0;
    for (vsi_bands *own = expiries; own + 1 < expiries + count; own++) {
        if (compare(own, own + 1, true) + compare(own + 1, own, false) == 0.0)
            continue;
        voters = NEAR_VOTERS;
        for (size_t i = 0; i < own->count; i++)
            if (own->items[i].dispute > gross_dispute)
                return FAR_VOTERS;
    }
    return voters;
}

void vsi_settle_disputes(size_t count, vsi_bands *expiries)
{
    /* The clear cases go first, as a band that is outvoted votes no more. */
    for (int majority = 3; majority > 0; majority -= 2) {
        const size_t voters = count_voters(count, expiries);
        if (voters == 0)
            return;
        for (size_t i = 0; i < count; i++)
            if (is_outvoted(count, expiries, i, voters, majority))
                weaken(expiries + i);
    }
}
