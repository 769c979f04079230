#include "support/quotes.h"

known_market usual_market(void)
{
    return (known_market){100.0, 0.04, 0.015, 0.25, -0.15, 80.0, 120.0, 21, 0.01, 0};
}

double known_forward(const known_market *market, double time)
{
    return market->spot * exp((market->rate - market->dividend_yield) * time);
}

double known_vol(const known_market *market, double strike, double time)
{
    const double k = log(strike / known_forward(market, time));
    return market->atm_vol + market->skew * k + 0.25 * k * k;
}

double known_price(const known_market *market, int32_t kind, double strike, double time)
{
    const double forward = known_forward(market, time);
    const double deviation = known_vol(market, strike, time) * sqrt(time);
    const double d1 = log(forward / strike) / deviation + 0.5 * deviation, d2 = d1 - deviation;
    return exp(-market->rate * time) * 0.5 * kind *
           (forward * erfc(-kind * d1 * M_SQRT1_2) - strike * erfc(-kind * d2 * M_SQRT1_2));
}

void add_one_quote(vs_chain *chain, double time, int32_t kind, double strike, double bid,
                   double ask)
{
    ASSERT_THAT(vs_chain_add_prices(chain, time, 1, &kind, &strike, &bid, &ask) == VS_OK, "%s",
                vs_last_error());
}

void add_known_expiry(vs_chain *chain, const known_market *market, double time)
{
    const double step =
        (market->high_strike - market->low_strike) / (double)(market->strike_count - 1);
    for (size_t i = 0; i < 2 * market->strike_count; i++) {
        const int32_t kind = i % 2 == 0 ? VS_CALL : VS_PUT;
        const double strike = market->low_strike + step * (double)(i >> 1);
        const double price = known_price(market, kind, strike, time);
        const double half = market->half_spread * (price + 0.01);
        if (kind == -market->only_kind)
            continue;
        if (half > 0.0)
            add_one_quote(chain, time, kind, strike, fmax(price - half, 0.0), price + half);
        else
            ASSERT_OK(vs_chain_add_prices(chain, time, 1, &kind, &strike, &price, NULL));
    }
}

vs_chain *known_chain(const known_market *market, size_t count, const double *times)
{
    vs_chain *chain;
    ASSERT_OK(vs_chain_create("TEST", &chain));
    for (size_t i = 0; i < count; i++)
        add_known_expiry(chain, market, times[i]);
    return chain;
}

static size_t column_of(const vs_table *table, const char *name, size_t row)
{
    size_t column;
    ASSERT_THAT(vs_table_find_column(table, name, &column) == VS_OK, "%s", vs_last_error());
    ASSERT_THAT(row < vs_table_row_count(table), "there is no row %zu", row);
    return column;
}

double number_in(const vs_table *table, const char *column, size_t row)
{
    return vs_table_numbers(table, column_of(table, column, row))[row];
}

const char *text_in(const vs_table *table, const char *column, size_t row)
{
    return vs_table_text(table, column_of(table, column, row), row);
}

size_t row_of_quote(const vs_table *table, int32_t kind, double strike)
{
    size_t row = 0;
    while (number_in(table, "strike", row) != strike ||
           strcmp(text_in(table, "kind", row), kind == VS_CALL ? "call" : "put") != 0)
        row++;
    return row;
}

bool surface_has_note(const vs_surface *surface, const char *words)
{
    for (size_t i = 0; i < vs_surface_note_count(surface); i++)
        if (strstr(vs_surface_note(surface, i), words) != NULL)
            return true;
    return false;
}
