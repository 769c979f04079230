/* Arbitrary quotes through every method. Nothing may crash or hang, and whatever is called free of
 * arbitrage must be so by its prices, and must load again once saved. */
#include "fuzz/fuzz.h"
#include "support/price_arbitrage.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_QUOTES = 48,
    MOST_EXPIRIES = 5,
    GRID = 161
};

/* The bits of the first byte. */
enum {
    ONE_SMILE = 1,
    NO_ASKS = 2,
    FUTURES = 4,
    WITH_SPOT = 8,
    AS_PRICES = 16,
    IN_CENTS = 32
};

/* Past its end it gives zeros, which decode to plain values. */
typedef struct input {
    const uint8_t *bytes;
    size_t left;
} input;

typedef struct expiry {
    size_t count;
    double time, forward;
    int32_t kinds[2 * MOST_QUOTES];
    double strikes[2 * MOST_QUOTES], bids[2 * MOST_QUOTES], asks[2 * MOST_QUOTES];
    double weights[MOST_QUOTES];
} expiry;

static unsigned take_byte(input *in)
{
    if (in->left == 0)
        return 0;
    in->left--;
    return *in->bytes++;
}

/* Most bytes give a factor near 1, some a wide one, and one escapes to any double at all. */
static double take_factor(input *in, double step)
{
    const int code = (int)((take_byte(in) + 128) % 256) - 128;
    if (code == -128) {
        uint64_t bits = 0;
        for (int i = 0; i < 8; i++)
            bits = bits << 8 | take_byte(in);
        double any;
        memcpy(&any, &bits, sizeof any);
        return any;
    }
    return exp(code * step * (code > 120 || code < -120 ? 8.0 : 1.0));
}

/* Volatilities as a walk along the strikes, so that a small change of input makes a small one. */
static void take_expiry(input *in, double time, double vol, expiry *e)
{
    e->time = time;
    e->forward = 100.0 * take_factor(in, 0.002);
    e->count = 1 + take_byte(in) % MOST_QUOTES;
    const double step = 5.0 * vol * sqrt(time) / (double)e->count * take_factor(in, 0.02);
    double k = -0.5 * step * (double)e->count * take_factor(in, 0.02), slope = 1.0;
    for (size_t i = 0; i < e->count; i++) {
        k += step * take_factor(in, 0.02);
        slope *= take_factor(in, 2e-4);
        vol *= slope;
        const double middle = vol * take_factor(in, 0.001);
        const unsigned style = take_byte(in);
        const double half_spread = style % 16 == 15 ? 0.0 : 0.3 * exp(-0.6 * ((style + 6) % 16));
        e->strikes[i] = e->forward * exp(k);
        e->bids[i] = style / 16 == 15 ? 0.0 : middle * (1.0 - half_spread);
        e->asks[i] = middle * (1.0 + half_spread);
        e->weights[i] = style / 16 == 14 ? take_factor(in, 0.1) : 1.0;
    }
}

/* Turns volatilities into a call and a put at each strike, rounded outwards to a tick. */
static void to_prices(expiry *e, double tick)
{
    for (size_t i = 2 * e->count; i-- > 0;) {
        const vs_kind kind = i % 2 == 0 ? VS_CALL : VS_PUT;
        const double strike = e->strikes[i / 2];
        double bid, ask;
        vs_black76_price(kind, e->forward, strike, e->time, e->bids[i / 2], 0.02, &bid);
        vs_black76_price(kind, e->forward, strike, e->time, e->asks[i / 2], 0.02, &ask);
        e->kinds[i] = kind;
        e->strikes[i] = strike;
        e->bids[i] = tick * floor(bid / tick);
        e->asks[i] = tick * ceil(ask / tick);
    }
    e->count *= 2;
}

static void require_none(const char *arbitrage)
{
    if (arbitrage != NULL)
        fprintf(stderr, "%s\n", arbitrage);
    FUZZ_REQUIRE(arbitrage == NULL);
}

/* The search multiplies these by e^60 and the like. */
static bool can_be_searched(const vs_smile *smile)
{
    return vs_smile_method(smile) == VS_METHOD_ARBITRAGE_FREE &&
           fabs(log(vs_smile_forward(smile))) < 200.0 && fabs(log(vs_smile_time(smile))) < 200.0;
}

static void check_smile(const vs_smile *smile)
{
    vs_smile *loaded;
    uint8_t *bytes;
    size_t size;
    FUZZ_REQUIRE(vs_smile_save(smile, &size, &bytes) == VS_OK);
    FUZZ_REQUIRE(vs_smile_load(size, bytes, &loaded) == VS_OK);
    if (can_be_searched(loaded))
        require_none(smile_price_arbitrage(loaded, 2 * GRID - 1));
    vs_smile_free(loaded);
    vs_buffer_free(bytes);
}

static void fit_smile(input *in, const vs_fit_options *options, unsigned flags)
{
    expiry e;
    const double time = 0.1 * take_factor(in, 0.04);
    take_expiry(in, time, 0.25 * take_factor(in, 0.02), &e);
    vs_smile *smile;
    if (vs_smile_fit(e.count, e.strikes, flags & NO_ASKS ? e.asks : e.bids,
                     flags & NO_ASKS ? NULL : e.asks, e.weights, e.forward, e.time, 0.99, 100.0,
                     options, &smile) != VS_OK)
        return;
    check_smile(smile);
    vs_smile_free(smile);
}

static vs_chain *take_chain(input *in, unsigned flags)
{
    vs_chain *chain;
    FUZZ_REQUIRE(vs_chain_create(NULL, &chain) == VS_OK);
    vs_chain_set_futures(chain, (flags & FUTURES) != 0);
    vs_chain_set_spot(chain, flags & WITH_SPOT ? 100.0 : NAN);
    double time = 0.1 * take_factor(in, 0.04), vol = 0.25;
    for (size_t i = 0; i < MOST_EXPIRIES && in->left > 0; i++) {
        expiry e;
        vol *= take_factor(in, 0.01);
        take_expiry(in, time, vol, &e);
        const double *first = flags & NO_ASKS ? e.asks : e.bids,
                     *asks = flags & NO_ASKS ? NULL : e.asks;
        if (flags & AS_PRICES) {
            to_prices(&e, flags & IN_CENTS ? 0.01 : 1e-9);
            vs_chain_add_prices(chain, time, e.count, e.kinds, e.strikes, first, asks);
        } else {
            vs_chain_add_vols(chain, time, e.count, e.strikes, first, asks);
            vs_chain_set_forward(chain, time, e.forward, NAN);
        }
        time *= 1.0 + 0.3 * take_factor(in, 0.04);
    }
    return chain;
}

static void fit_surface(input *in, const vs_fit_options *options, unsigned flags)
{
    vs_chain *chain = take_chain(in, flags);
    vs_surface *surface;
    if (vs_surface_fit(chain, options, &surface) == VS_OK) {
        bool search = true;
        for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
            check_smile(vs_surface_smile(surface, i));
            search = search && can_be_searched(vs_surface_smile(surface, i));
        }
        if (search)
            require_none(surface_price_arbitrage(surface, (flags & FUTURES) == 0, GRID));
    }
    vs_surface_free(surface);
    vs_chain_free(chain);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const unsigned flags = take_byte(&in), method = take_byte(&in) % 16, layout = take_byte(&in);
    vs_fit_options *options;
    FUZZ_REQUIRE(vs_fit_options_create(VS_PRESET_DEFAULT, &options) == VS_OK);
    /* A choice that is refused leaves the default, which so gets half of the inputs. */
    vs_fit_options_set_method(options, (vs_method)method);
    vs_fit_options_set_axis(options, (vs_axis)(layout % 16));
    vs_fit_options_set_extrapolation(options, (vs_extrapolation)(layout / 64));
    if (flags & ONE_SMILE)
        fit_smile(&in, options, flags);
    else
        fit_surface(&in, options, flags);
    vs_fit_options_free(options);
    return 0;
}
