#include "chain/parity.h"

#include "core/error.h"
#include "numeric/median.h"

enum {
    SAMPLE_SIZE = 31,  /* a median of evenly spread pairs serves as a start and as a scale */
    NEAREST_PAIRS = 9, /* the forward starts from these */
    REWEIGHTINGS = 3,
    FEWEST_TELLING_PAIRS = 3 /* to overrule other pairs, or the units */
};

/* Middles are not exact even where they fit a line exactly: the least scatter, in noises. */
static const double LEAST_SCATTER = 0.05;

/* A pair loses its weight at about this many times the median residual. */
static const double OUTLIER_SCATTERS = 6.0;

/* Single prices have no spread, and their error grows with their size. */
static const double SINGLE_PRICE_NOISE = 0.01;

static const double WORTHLESS_SHARE = 0.1;

static size_t sample_step(size_t count)
{
    return (count + SAMPLE_SIZE - 1) / SAMPLE_SIZE;
}

/* Without a bid, half the ask is a fair guess only if that is little beside the other option. */
static bool has_middle(vsi_range own, vsi_range other, bool need_bids)
{
    return own.bid != 0.0 || (!need_bids && own.ask < WORTHLESS_SHARE * other.bid);
}

static size_t collect(const vsi_slice *slice, bool need_bids, vsi_pair *items)
{
    size_t count = 0;
    for (size_t first = 0, end = 0; first < slice->count; first = end) {
        end = vsi_strike_end(slice, first);
        const size_t put = vsi_find_kind(slice, first, end, VS_PUT);
        const size_t call = vsi_find_kind(slice, put, end, VS_CALL);
        if (call == end)
            continue;
        const vsi_range c = vsi_quote_range(slice, &slice->quotes[call]);
        const vsi_range p = vsi_quote_range(slice, &slice->quotes[put]);
        if (!has_middle(c, p, need_bids) || !has_middle(p, c, need_bids))
            continue;
        const double strike = slice->quotes[first].strike;
        const double noise = slice->single_prices ? SINGLE_PRICE_NOISE * (c.ask + p.ask)
                                                  : 0.5 * (c.ask - c.bid) + 0.5 * (p.ask - p.bid);
        const double least = slice->tick > 0.0 ? 0.5 * slice->tick : 1e-12 * strike;
        items[count++] = (vsi_pair){strike, vsi_range_middle(c) - vsi_range_middle(p),
                                    noise > least ? noise : least, (uint32_t)call, (uint32_t)put};
    }
    return count;
}

vsi_pairs vsi_parity_pairs(const vsi_slice *slice, vsi_pair *items)
{
    if (slice->quoted_in_vols)
        return (vsi_pairs){items, 0};
    size_t count = collect(slice, true, items);
    if (count == 0)
        count = collect(slice, false, items);

    /* One locked market must not outweigh all the others. */
    double sample[SAMPLE_SIZE];
    size_t taken = 0;
    for (size_t i = 0; i < count; i += sample_step(count))
        sample[taken++] = items[i].noise;
    const double least = 0.1 * vsi_median(taken, sample);
    for (size_t i = 0; i < count; i++)
        items[i].noise = items[i].noise > least ? items[i].noise : least;
    return (vsi_pairs){items, count};
}

static bool is_within(const vsi_pair *pair, double spot, double factor)
{
    const double forward = pair->strike + pair->difference;
    return forward <= spot * factor && forward >= spot / factor;
}

vsi_pairs vsi_parity_near_spot(vsi_pairs pairs, double spot, double time)
{
    /* The smallest usual split is three for two. The rest is room for carry and discounting. */
    const double factor = 1.4 * exp(0.5 * time);
    size_t near = 0;
    for (size_t i = 0; i < pairs.count; i++)
        near += is_within(&pairs.items[i], spot, factor);
    if (near < FEWEST_TELLING_PAIRS || near == pairs.count)
        return pairs;
    vsi_pairs kept = {pairs.items, 0};
    for (size_t i = 0; i < pairs.count; i++)
        if (is_within(&pairs.items[i], spot, factor))
            kept.items[kept.count++] = pairs.items[i];
    return kept;
}

/* difference = level - discount strike */
typedef struct line {
    double level, discount;
} line;

static double residual(const vsi_pair *pair, line fit)
{
    return pair->difference - (fit.level - fit.discount * pair->strike);
}

/* The median absolute residual, in noises. */
static double scatter_of(vsi_pairs pairs, line fit)
{
    double sample[SAMPLE_SIZE];
    size_t taken = 0;
    for (size_t i = 0; i < pairs.count; i += sample_step(pairs.count))
        sample[taken++] = fabs(residual(&pairs.items[i], fit)) / pairs.items[i].noise;
    return vsi_median(taken, sample);
}

/* Inverse variance, times the weight of the Geman-McClure loss with the given reach. */
static double robust_weight(double variance, double error, double reach)
{
    const double inflated = variance * reach * reach + error * error;
    return variance / (inflated * inflated);
}

/* Theil's incomplete method: the median slope between the lower and the upper half. */
static line median_line(vsi_pairs pairs)
{
    double sample[SAMPLE_SIZE];
    const size_t half = pairs.count / 2, offset = pairs.count - half;
    size_t taken = 0;
    for (size_t i = 0; i < half; i += sample_step(half)) {
        const vsi_pair *low = &pairs.items[i], *high = low + offset;
        sample[taken++] = (low->difference - high->difference) / (high->strike - low->strike);
    }
    line fit = {0.0, vsi_median(taken, sample)};
    taken = 0;
    for (size_t i = 0; i < pairs.count; i += sample_step(pairs.count))
        sample[taken++] = residual(&pairs.items[i], fit);
    fit.level = vsi_median(taken, sample);
    return fit;
}

/* One step of reweighted least squares. Returns the slope's variance per unit of scatter. */
static double improve_line(vsi_pairs pairs, double reach, line *fit)
{
    const double centre = pairs.items[pairs.count / 2].strike;
    double total = 0.0, sx = 0.0, sy = 0.0, sxx = 0.0, sxy = 0.0;
    for (size_t i = 0; i < pairs.count; i++) {
        const vsi_pair *pair = &pairs.items[i];
        const double x = pair->strike - centre, y = residual(pair, *fit);
        const double weight = robust_weight(pair->noise * pair->noise, y, reach);
        total += weight;
        sx += weight * x;
        sy += weight * y;
        sxx += weight * x * x;
        sxy += weight * x * y;
    }
    const double spread = sxx - sx * sx / total, slope = (sxy - sx * sy / total) / spread;
    fit->discount -= slope;
    fit->level += (sy - slope * sx) / total - slope * centre;
    return 1.0 / (spread * reach * reach * reach * reach);
}

vsi_estimate vsi_parity_discount(vsi_pairs pairs)
{
    const vsi_estimate unknown = {NAN, INFINITY};
    if (pairs.count < 2)
        return unknown;
    line fit = median_line(pairs);
    double variance = INFINITY, scatter = 0.0;
    for (int i = 0; i < REWEIGHTINGS; i++) {
        scatter = scatter_of(pairs, fit);
        variance = improve_line(pairs, OUTLIER_SCATTERS * fmax(scatter, LEAST_SCATTER), &fit);
    }
    /* A few pairs fit a line by chance, and many share their errors: neighbouring strikes are
     * quoted by one rule, so beyond about ten they add no evidence. */
    const double count = (double)pairs.count;
    const double chance = 1.0 / ((count - 1.0) * (count - 1.0));
    const double shown = 1.5 * scatter + (pairs.count < 5 ? chance : 0.0) + 1e-9;
    const double error = shown * sqrt(variance * fmax(count / 10.0, 1.0));
    return vsi_is_positive(fit.discount) && vsi_is_positive(error)
               ? (vsi_estimate){fit.discount, error}
               : unknown;
}

double vsi_parity_foreign_scale(vsi_pairs pairs, double time)
{
    if (pairs.count < FEWEST_TELLING_PAIRS)
        return NAN;
    /* A factor of five, beyond what a rate of 50% explains. The ends settle nearly every chain. */
    const double reach = log(5.0) + 0.5 * time;
    const vsi_pair *first = pairs.items, *last = first + pairs.count - 1;
    if (fabs(log((first->difference - last->difference) / (last->strike - first->strike))) < reach)
        return NAN;
    const vsi_estimate slope = vsi_parity_discount(pairs);
    return fabs(log(slope.value)) > reach && slope.error < 0.2 * slope.value ? slope.value : NAN;
}

/* The pairs around the strike where the call stops being dearer than the put. */
static vsi_pairs nearest_the_money(vsi_pairs pairs)
{
    if (pairs.count <= NEAREST_PAIRS)
        return pairs;
    size_t below = 0;
    for (size_t i = 0; i < pairs.count; i++)
        below += pairs.items[i].difference > 0.0;
    const size_t first = below > NEAREST_PAIRS / 2 ? below - NEAREST_PAIRS / 2 : 0;
    const size_t last_first = pairs.count - NEAREST_PAIRS;
    return (vsi_pairs){pairs.items + (first < last_first ? first : last_first), NEAREST_PAIRS};
}

double vsi_parity_forward(vsi_pairs pairs, vsi_estimate discount)
{
    const vsi_pairs nearest = nearest_the_money(pairs);
    line fit = {0.0, discount.value};
    double sample[NEAREST_PAIRS];
    for (size_t i = 0; i < nearest.count; i++)
        sample[i] = residual(&nearest.items[i], fit);
    fit.level = vsi_median(nearest.count, sample);
    const double reach = OUTLIER_SCATTERS * fmax(scatter_of(nearest, fit), 2.0 * LEAST_SCATTER);

    /* The smile changes from puts to calls at the money, so parity must hold best there: a pair
     * counts less as any error in the discount acts on its distance. */
    const double leverage = fmin(discount.error, 0.1) + 0.002;
    for (int step = 0; step < REWEIGHTINGS; step++) {
        double total = 0.0, shift = 0.0;
        for (size_t i = 0; i < pairs.count; i++) {
            const vsi_pair *pair = &pairs.items[i];
            const double drift = leverage * pair->difference, error = residual(pair, fit);
            const double weight =
                robust_weight(pair->noise * pair->noise + drift * drift, error, reach);
            total += weight;
            shift += weight * error;
        }
        if (vsi_is_positive(total))
            fit.level += shift / total;
    }
    const double forward = fit.level / fit.discount;
    return vsi_is_positive(forward) ? forward : NAN;
}

bool vsi_parity_allows(vsi_pairs pairs, double forward, double discount)
{
    const vsi_pairs nearest = nearest_the_money(pairs);
    double precision = 0.0;
    for (size_t i = 0; i < nearest.count; i++)
        precision += 1.0 / (nearest.items[i].noise * nearest.items[i].noise);
    const double implied = vsi_parity_forward(pairs, (vsi_estimate){discount, 0.0});
    return discount * fabs(forward - implied) <= sqrt((double)nearest.count / precision);
}
