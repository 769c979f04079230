#include "support/price_arbitrage.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double widest_k = 60.0;
static char description[200];

/* Undiscounted prices over the forward, with the size of their rounding errors. */
typedef struct option_prices {
    double strike, put, call, put_error, call_error;
} option_prices;

static double normal_cdf(double x)
{
    return 0.5 * erfc(-x * M_SQRT1_2);
}

static option_prices prices_at(double strike, double deviation)
{
    const double d1 = -log(strike) / deviation + 0.5 * deviation, d2 = d1 - deviation;
    const double share = 1e-14 * (10.0 + fmin(d1 * d1 + d2 * d2, 1e4));
    const double call_leg = normal_cdf(d1), put_leg = strike * normal_cdf(-d2);
    return (option_prices){strike, put_leg - normal_cdf(-d1), call_leg - strike * normal_cdf(d2),
                           share * put_leg + 1e-250, share * call_leg + 1e-250};
}

static const char *describe(const char *fault, const vs_smile *smile, double strike)
{
    snprintf(description, sizeof description, "%s at time %.17g and K/F = %.17g", fault,
             vs_smile_time(smile), strike);
    return description;
}

static const char *spread_fault(const option_prices *a, const option_prices *b,
                                const option_prices *c)
{
    const double left = (c->strike - b->strike) / (c->strike - a->strike);
    const double right = (b->strike - a->strike) / (c->strike - a->strike);
    const double put_error = b->put_error + left * a->put_error + right * c->put_error;
    const double call_error = b->call_error + left * a->call_error + right * c->call_error;
    if (!(b->call <= a->call + a->call_error + b->call_error))
        return "a call spread";
    if (!((a->put - a->put_error) / a->strike <= (b->put + b->put_error) / b->strike))
        return "a put spread";
    if (!(b->put <= left * a->put + right * c->put + put_error &&
          b->call <= left * a->call + right * c->call + call_error))
        return "a butterfly";
    return NULL;
}

/* Checks the smile against `row`, which has the strikes and any earlier prices, and updates it. */
static const char *check_row(const vs_smile *smile, bool calendar, size_t points,
                             option_prices *row)
{
    const double forward = vs_smile_forward(smile), root_time = sqrt(vs_smile_time(smile));
    for (size_t i = 0; i < points; i++) {
        const option_prices before = row[i];
        double vol;
        if (vs_smile_vol(smile, forward * before.strike, &vol) != VS_OK)
            return describe("no volatility", smile, before.strike);
        const option_prices now = row[i] = prices_at(before.strike, vol * root_time);
        if (calendar && !(before.put - before.put_error <= now.put + now.put_error &&
                          before.call - before.call_error <= now.call + now.call_error))
            return describe("a calendar spread", smile, now.strike);
        const char *fault = i >= 2 ? spread_fault(row + i - 2, row + i - 1, row + i) : NULL;
        if (fault != NULL)
            return describe(fault, smile, row[i - 1].strike);
    }
    return NULL;
}

static option_prices *create_row(const vs_smile *smile, size_t points)
{
    double vol = 1.0;
    vs_smile_vol(smile, vs_smile_forward(smile), &vol);
    const double scale = fmin(fmax(vol * sqrt(vs_smile_time(smile)), 1e-9), 1.0);
    const double reach = asinh(widest_k / scale);
    option_prices *row = calloc(points, sizeof *row);
    if (row == NULL)
        abort();
    for (size_t i = 0; i < points; i++)
        row[i].strike = exp(scale * sinh(reach * (2.0 * (double)i / (double)(points - 1) - 1.0)));
    return row;
}

const char *smile_price_arbitrage(const vs_smile *smile, size_t points)
{
    option_prices *row = create_row(smile, points);
    const char *fault = check_row(smile, false, points, row);
    free(row);
    return fault;
}

static const char *check_time(const vs_surface *surface, double time, bool calendar, size_t points,
                              option_prices *row)
{
    vs_smile *smile;
    if (vs_surface_smile_at(surface, time, &smile) != VS_OK)
        return vs_last_error();
    const char *fault = check_row(smile, calendar, points, row);
    vs_smile_free(smile);
    return fault;
}

static bool is_realistic(const vs_smile *smile)
{
    double vol = NAN;
    vs_smile_vol(smile, vs_smile_forward(smile), &vol);
    const double deviation = vol * sqrt(vs_smile_time(smile));
    return deviation > 1e-6 && deviation < 5.0;
}

const char *periods_price_arbitrage(const vs_surface *surface, bool calendar, size_t steps,
                                    size_t points)
{
    option_prices *row = create_row(vs_surface_smile(surface, 0), points);
    const char *fault = NULL;
    double before = 0.0;
    for (size_t i = 0; i < vs_surface_smile_count(surface) && fault == NULL; i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        const double time = vs_smile_time(smile);
        const bool realistic =
            is_realistic(smile) && is_realistic(vs_surface_smile(surface, i - (i > 0)));
        for (size_t step = 0; realistic && step < steps && fault == NULL; step++) {
            const double share = ((double)step + 0.4) / (double)steps;
            fault = check_time(surface, before + share * (time - before), calendar, points, row);
        }
        if (fault == NULL)
            fault = check_row(smile, calendar, points, row);
        before = time;
    }
    if (fault == NULL &&
        is_realistic(vs_surface_smile(surface, vs_surface_smile_count(surface) - 1)))
        fault = check_time(surface, 1.5 * before, calendar, points, row);
    free(row);
    return fault;
}

const char *surface_price_arbitrage(const vs_surface *surface, bool calendar, size_t points)
{
    return periods_price_arbitrage(surface, calendar, 1, points);
}
