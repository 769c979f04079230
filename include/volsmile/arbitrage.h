/* Where a smile or a surface of any method allows arbitrage, and by how much.
 *
 * The checks read the curves themselves and do not rely on a fit's certificate. Each delivers a
 * table with a row per range of strikes at fault, so no rows means that none was found:
 *
 *   kind     "butterfly"    the density is negative, along a range or at a kink
 *            "call_spread"  the call price rises with the strike
 *            "put_spread"   the put price over the strike falls with the strike
 *            "wing"         total variance grows too fast for prices to reach their limits
 *            "calendar"     total variance is below that of the expiry before, at the same K/F
 *   time     of the smile at fault
 *   earlier_time              for "calendar": the expiry that it falls below
 *   low_strike, high_strike   the range; 0 or infinity where it has no end
 *   strike   where it is worst; 0 or infinity for a fault in the limit of a wing
 *   margin   there, a negative figure: Durrleman's g, the jump in the slope of total variance
 *            at a kink, a digital's probability, 2 less the wing's slope, or the change in
 *            total variance
 *   profit   today's gain from the best spread in the range, per unit of the underlying;
 *            missing for the limit of a wing
 *
 * Where a smile is not defined, it is not checked. */
#ifndef VOLSMILE_ARBITRAGE_H
#define VOLSMILE_ARBITRAGE_H

#include <volsmile/surface.h>

#ifdef __cplusplus
extern "C" {
#endif

VS_API vs_status vs_smile_arbitrage(const vs_smile *smile, vs_table **violations);

/* Checks each fitted smile, and each against the one before unless the expiries have underlyings of
 * their own. Between two sound smiles without a certificate, it also checks the one halfway. */
VS_API vs_status vs_surface_arbitrage(const vs_surface *surface, vs_table **violations);

#ifdef __cplusplus
}
#endif

#endif
