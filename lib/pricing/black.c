#include <volsmile/black.h>

#include "core/error.h"
#include "pricing/normal.h"
#include "pricing/normalised.h"

#include <string.h>

enum {
    GREEKS = 8,
    VANILLA = -1,
    IMPLIED_VOL = -2
};

typedef struct {
    int32_t kind;
    double spot, strike, time, value, rate, yield;
    bool futures;
} option;

static vs_status check(const option *o)
{
    VSI_REQUIRE_KIND(o->kind);
    VSI_REQUIRE(vsi_is_positive(o->spot), "the underlying must be positive, not %g", o->spot);
    VSI_REQUIRE(o->strike >= 0 && isfinite(o->strike), "strike %g is not valid", o->strike);
    VSI_REQUIRE(o->time >= 0 && isfinite(o->time), "time %g is not valid", o->time);
    VSI_REQUIRE(o->value >= 0 && isfinite(o->value), "vol or price %g is not valid", o->value);
    VSI_REQUIRE(isfinite(o->rate) && isfinite(o->yield), "rate and yield must be finite");
    return VS_OK;
}

static vs_status evaluate(int task, const option *o, double *out)
{
    VSI_TRY(check(o));
    const double w = o->kind, time = o->time, root = sqrt(time), vol = o->value, s = vol * root;
    const double discount = exp(-o->rate * time);
    const double asset = o->spot * exp(-o->yield * time), cash = o->strike * discount;
    const double k = log(cash / asset), intrinsic = fmax(w * (asset - cash), 0.0);
    if (task == IMPLIED_VOL) {
        const double bound = w > 0 ? asset : cash, excess = o->value - intrinsic;
        if (fabs(excess) <= 4e-16 * bound && intrinsic > 0) {
            *out = 0.0;
            return VS_OK;
        }
        if (excess < 0)
            return VSI_FAIL(VS_ERROR_BELOW_INTRINSIC, "price %g is below its bound of %g", o->value,
                            intrinsic);
        if (o->value >= bound || time == 0)
            return VSI_FAIL(VS_ERROR_ABOVE_UPPER_BOUND, "price %g is above its bound of %g",
                            o->value, bound);
        *out = vsi_normalised_deviation(k, excess / asset) / root;
        return VS_OK;
    }
    const double d1 = (k == 0 ? 0 : -k / s) + s / 2, d2 = d1 - s;
    const double n1 = vsi_normal_cdf(w * d1), n2 = vsi_normal_cdf(w * d2);
    const double p = asset * vsi_normal_pdf(d1);
    if (task != VANILLA) {
        const bool pays_cash = task == VS_BINARY_CASH_OR_NOTHING;
        const double v = pays_cash ? discount * n2 : asset * n1, e = pays_cash ? d1 : d2;
        const double g = w * (pays_cash ? p / o->strike : p), own = pays_cash ? 0 : v;
        out[0] = v;
        out[1] = (own + g / s) / o->spot;
        out[2] = -g * e / (s * s * o->spot * o->spot);
        out[3] = -g * e / vol;
        out[4] =
            (pays_cash ? o->rate : o->yield) * v + g * (e / (2 * time) - (o->rate - o->yield) / s);
        out[5] = o->futures ? -time * v : time * (own - v + g / s);
        out[6] = g * ((pays_cash ? d1 * d2 : d2 * d2) - 1) / (s * vol * o->spot);
        out[7] = g * (d1 + d2 - d1 * d2 * e) / (vol * vol);
        return VS_OK;
    }
    const bool flat = p == 0 || s == 0;
    out[0] = intrinsic + (o->strike > 0 ? asset * vsi_normalised_price(k, s) : 0);
    out[1] = w * asset * n1 / o->spot;
    out[2] = flat ? 0 : p / (o->spot * o->spot * s);
    out[3] = p * root;
    out[4] = (flat ? 0 : -p * vol / (2 * root)) + w * (o->yield * asset * n1 - o->rate * cash * n2);
    out[5] = o->futures ? -time * out[0] : w * time * cash * n2;
    out[6] = flat ? 0 : -p * d2 / (o->spot * vol);
    out[7] = flat ? 0 : p * root * d1 * d2 / vol;
    return VS_OK;
}

static vs_status one(int task, option o, size_t n, double *out)
{
    double all[GREEKS] = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    VSI_REQUIRE_POINTER(out);
    VSI_REQUIRE(n >= 1 && n <= GREEKS, "greek_count must be 1 to 8, not %zu", n);
    const vs_status status = evaluate(task, &o, all);
    memcpy(out, all, n * sizeof *out);
    return status;
}

static vs_status many(int task, bool futures, size_t count, const int32_t *kinds,
                      const double *const in[6], const size_t *strides, size_t n, double *out,
                      int32_t *statuses)
{
    VSI_REQUIRE_COUNT(count);
    VSI_REQUIRE(n >= 1 && n <= GREEKS, "greek_count must be 1 to 8, not %zu", n);
    for (int j = 0; j < 6; j++)
        VSI_REQUIRE(count == 0 || (in[j] && kinds && out), "an array is NULL");
    for (size_t i = 0; i < count; i++) {
        double v[6], all[GREEKS];
        for (int j = 0; j < 6; j++)
            v[j] = futures && j == 5 ? v[4] : in[j][strides ? i * strides[j + 1] : i];
        const int32_t kind = kinds[strides ? i * strides[0] : i];
        const option o = task == IMPLIED_VOL
                             ? (option){kind, v[1], v[2], v[3], v[0], v[4], v[5], futures}
                             : (option){kind, v[0], v[1], v[2], v[3], v[4], v[5], futures};
        const vs_status status = one(task, o, n, all);
        for (size_t g = 0; g < n; g++)
            out[g * count + i] = all[g];
        if (statuses)
            statuses[i] = status;
    }
    return VS_OK;
}

const char *vs_instruction_set(void)
{
    return "baseline";
}

vs_status vs_black_scholes_price(vs_kind kind, double spot, double strike, double time, double vol,
                                 double rate, double dividend_yield, double *price)
{
    return one(VANILLA, (option){kind, spot, strike, time, vol, rate, dividend_yield, false}, 1,
               price);
}

vs_status vs_black_scholes_greeks(vs_kind kind, double spot, double strike, double time, double vol,
                                  double rate, double dividend_yield, size_t greek_count,
                                  double *greeks)
{
    return one(VANILLA, (option){kind, spot, strike, time, vol, rate, dividend_yield, false},
               greek_count, greeks);
}

vs_status vs_black_scholes_implied_vol(vs_kind kind, double price, double spot, double strike,
                                       double time, double rate, double dividend_yield, double *vol)
{
    return one(IMPLIED_VOL, (option){kind, spot, strike, time, price, rate, dividend_yield, false},
               1, vol);
}

vs_status vs_black_scholes_price_array(size_t count, const int32_t *kinds, const double *spots,
                                       const double *strikes, const double *times,
                                       const double *vols, const double *rates,
                                       const double *dividend_yields, const size_t *strides,
                                       double *prices, int32_t *statuses)
{
    const double *const in[] = {spots, strikes, times, vols, rates, dividend_yields};
    return many(VANILLA, false, count, kinds, in, strides, 1, prices, statuses);
}

vs_status vs_black_scholes_greeks_array(size_t count, const int32_t *kinds, const double *spots,
                                        const double *strikes, const double *times,
                                        const double *vols, const double *rates,
                                        const double *dividend_yields, const size_t *strides,
                                        size_t greek_count, double *greeks, int32_t *statuses)
{
    const double *const in[] = {spots, strikes, times, vols, rates, dividend_yields};
    return many(VANILLA, false, count, kinds, in, strides, greek_count, greeks, statuses);
}

vs_status vs_black_scholes_implied_vol_array(size_t count, const int32_t *kinds,
                                             const double *prices, const double *spots,
                                             const double *strikes, const double *times,
                                             const double *rates, const double *dividend_yields,
                                             const size_t *strides, double *vols, int32_t *statuses)
{
    const double *const in[] = {prices, spots, strikes, times, rates, dividend_yields};
    return many(IMPLIED_VOL, false, count, kinds, in, strides, 1, vols, statuses);
}

vs_status vs_black76_price(vs_kind kind, double forward, double strike, double time, double vol,
                           double rate, double *price)
{
    return one(VANILLA, (option){kind, forward, strike, time, vol, rate, rate, true}, 1, price);
}

vs_status vs_black76_greeks(vs_kind kind, double forward, double strike, double time, double vol,
                            double rate, size_t greek_count, double *greeks)
{
    return one(VANILLA, (option){kind, forward, strike, time, vol, rate, rate, true}, greek_count,
               greeks);
}

vs_status vs_black76_implied_vol(vs_kind kind, double price, double forward, double strike,
                                 double time, double rate, double *vol)
{
    return one(IMPLIED_VOL, (option){kind, forward, strike, time, price, rate, rate, true}, 1, vol);
}

vs_status vs_black76_price_array(size_t count, const int32_t *kinds, const double *forwards,
                                 const double *strikes, const double *times, const double *vols,
                                 const double *rates, const size_t *strides, double *prices,
                                 int32_t *statuses)
{
    const double *const in[] = {forwards, strikes, times, vols, rates, rates};
    return many(VANILLA, true, count, kinds, in, strides, 1, prices, statuses);
}

vs_status vs_black76_greeks_array(size_t count, const int32_t *kinds, const double *forwards,
                                  const double *strikes, const double *times, const double *vols,
                                  const double *rates, const size_t *strides, size_t greek_count,
                                  double *greeks, int32_t *statuses)
{
    const double *const in[] = {forwards, strikes, times, vols, rates, rates};
    return many(VANILLA, true, count, kinds, in, strides, greek_count, greeks, statuses);
}

vs_status vs_black76_implied_vol_array(size_t count, const int32_t *kinds, const double *prices,
                                       const double *forwards, const double *strikes,
                                       const double *times, const double *rates,
                                       const size_t *strides, double *vols, int32_t *statuses)
{
    const double *const in[] = {prices, forwards, strikes, times, rates, rates};
    return many(IMPLIED_VOL, true, count, kinds, in, strides, 1, vols, statuses);
}

vs_status vs_black_scholes_binary(vs_binary binary, vs_kind kind, double spot, double strike,
                                  double time, double vol, double rate, double dividend_yield,
                                  size_t greek_count, double *greeks)
{
    return one((int)binary, (option){kind, spot, strike, time, vol, rate, dividend_yield, false},
               greek_count, greeks);
}

vs_status vs_black_scholes_binary_array(vs_binary binary, size_t count, const int32_t *kinds,
                                        const double *spots, const double *strikes,
                                        const double *times, const double *vols,
                                        const double *rates, const double *dividend_yields,
                                        const size_t *strides, size_t greek_count, double *greeks,
                                        int32_t *statuses)
{
    const double *const in[] = {spots, strikes, times, vols, rates, dividend_yields};
    return many((int)binary, false, count, kinds, in, strides, greek_count, greeks, statuses);
}

vs_status vs_black76_binary(vs_binary binary, vs_kind kind, double forward, double strike,
                            double time, double vol, double rate, size_t greek_count,
                            double *greeks)
{
    return one((int)binary, (option){kind, forward, strike, time, vol, rate, rate, true},
               greek_count, greeks);
}

vs_status vs_black76_binary_array(vs_binary binary, size_t count, const int32_t *kinds,
                                  const double *forwards, const double *strikes,
                                  const double *times, const double *vols, const double *rates,
                                  const size_t *strides, size_t greek_count, double *greeks,
                                  int32_t *statuses)
{
    const double *const in[] = {forwards, strikes, times, vols, rates, rates};
    return many((int)binary, true, count, kinds, in, strides, greek_count, greeks, statuses);
}
