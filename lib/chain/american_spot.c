/* The spot of an American chain. A printed one may be missing or stale, and a short expiry would
 * turn a stale one into a huge yield, so it is checked against the forwards. */
#include "chain/american.h"

#include "chain/valuation.h"
#include "core/error.h"
#include "numeric/median.h"

enum {
    FRONT_EXPIRIES = 3,
    MOST_EXPIRIES = 64
};

/* How far, in its logarithm, the given spot may lie from the one that the forwards imply: for
 * noise, and for each year to the first expiry. */
static const double SPOT_NOISE = 0.001;
static const double CARRY_DOUBT = 0.05;

/* A lone expiry shows no carry, so only a yield beyond any usual borrow cost is put in doubt. */
static const double HIGHEST_YIELD = 0.5;

typedef struct forwards {
    size_t count;
    const vsi_market *markets[MOST_EXPIRIES]; /* by time */
} forwards;

/* Only those that do not themselves rest on the spot or on each other. */
static forwards observed_forwards(const vsi_slices *slices)
{
    forwards found = {0};
    for (size_t i = 0; i < slices->count && found.count < MOST_EXPIRIES; i++) {
        const vsi_slice *slice = &slices->items[i];
        if (vsi_slice_has_market(slice) &&
            (slice->origin == VSI_ORIGIN_PARITY || slice->origin == VSI_ORIGIN_STATED))
            found.markets[found.count++] = &slice->market;
    }
    return found;
}

/* Carries the front forwards back to today, at the median growth between all of them. */
static double extrapolated_spot(const forwards *curve)
{
    double sample[MOST_EXPIRIES];
    const size_t half = curve->count / 2;
    for (size_t i = 0; i < half; i++) {
        const vsi_market *early = curve->markets[i],
                         *late = curve->markets[i + curve->count - half];
        sample[i] = log(late->forward / early->forward) / (late->time - early->time);
    }
    const double carry = vsi_median(half, sample);
    const size_t front = curve->count < FRONT_EXPIRIES ? 1 : FRONT_EXPIRIES;
    for (size_t i = 0; i < front; i++)
        sample[i] = curve->markets[i]->forward * exp(-carry * curve->markets[i]->time);
    return vsi_median(front, sample);
}

static double assumed_yield(const vs_chain *chain)
{
    return isnan(chain->dividend_yield) ? 0.0 : chain->dividend_yield;
}

static double tolerance_at(const vsi_market *market)
{
    return SPOT_NOISE + CARRY_DOUBT * market->time;
}

static vsi_spot choose_spot(const vs_chain *chain, const vsi_slices *slices)
{
    const forwards curve = observed_forwards(slices);
    const vsi_spot given = {VSI_SPOT_GIVEN, chain->spot}, none = {VSI_SPOT_NONE, NAN};
    if (chain->futures)
        return none;
    if (curve.count == 0)
        return isnan(chain->spot) ? none : given;
    const vsi_market *first = curve.markets[0];
    const bool lone = curve.count == 1;
    const double by_first =
        first->forward * first->discount * exp(assumed_yield(chain) * first->time);
    const double implied = lone ? by_first : extrapolated_spot(&curve);
    const double excess = log(chain->spot / implied);
    if (excess >= -tolerance_at(first) &&
        excess <= SPOT_NOISE + (lone ? HIGHEST_YIELD : CARRY_DOUBT) * first->time)
        return given;
    /* After a dividend the later forwards outvote the first, which still vouches for the spot. */
    if (excess > 0.0 && fabs(log(chain->spot / by_first)) <= tolerance_at(first))
        return given;
    return lone || !vsi_is_positive(implied) ? none : (vsi_spot){VSI_SPOT_IMPLIED, implied};
}

vsi_spot vsi_set_yields(const vs_chain *chain, vsi_slices *slices)
{
    const vsi_spot spot = choose_spot(chain, slices);
    bool is_first = true;
    for (size_t i = 0; i < slices->count; i++) {
        vsi_slice *slice = &slices->items[i];
        const vsi_market *market = &slice->market;
        if (!vsi_slice_has_market(slice))
            continue;
        if (chain->futures)
            slice->yield = vsi_slice_rate(slice);
        else if (spot.source == VSI_SPOT_NONE ||
                 (slice->origin == VSI_ORIGIN_SPOT && spot.source == VSI_SPOT_GIVEN))
            slice->yield = assumed_yield(chain);
        else
            slice->yield = log(spot.value / (market->forward * market->discount)) / market->time;
        /* An implied spot is already without a dividend that this expiry comes before. */
        if (spot.source == VSI_SPOT_IMPLIED && is_first &&
            slice->yield * market->time < -tolerance_at(market))
            slice->yield = 0.0;
        is_first = false;
    }
    return spot;
}

vs_status vsi_note_spot(const vs_chain *chain, vsi_spot spot, vsi_notes *notes)
{
    if (chain->futures || spot.source == VSI_SPOT_GIVEN)
        return VS_OK;
    if (!isnan(chain->spot))
        VSI_TRY(vsi_notes_add(notes,
                              "The spot %g does not fit the nearest forwards: it may be "
                              "stale, or a dividend may be near.",
                              chain->spot));
    if (spot.source == VSI_SPOT_IMPLIED)
        return vsi_notes_add(
            notes, "Early exercise is valued at a spot of %.6g, which the forwards imply.",
            spot.value);
    return vsi_notes_add(
        notes, "Early exercise is valued with a dividend yield of %.2f%%.%s",
        100.0 * assumed_yield(chain),
        isnan(chain->spot) ? " Supply the spot option (--spot) to have the yield implied." : "");
}
