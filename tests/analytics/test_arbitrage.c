#include "core/memory.h"
#include "support/quotes.h"
#include "support/smiles.h"

#include <stdbool.h>

/* Axel Vogt's smile, as Gatheral and Jacquier print it. */
static const double VOGT[] = {-0.0410, 0.1331, 0.3060, 0.3586, 0.4153};

static vs_table *violations_of(vs_smile *smile)
{
    vs_table *table;
    ASSERT_OK(vs_smile_arbitrage(smile, &table));
    return table;
}

static size_t count_of(const vs_table *table, const char *kind)
{
    size_t count = 0;
    for (size_t row = 0; row < vs_table_row_count(table); row++)
        count += strcmp(text_in(table, "kind", row), kind) == 0;
    return count;
}

static size_t first_row_of(const vs_table *table, const char *kind)
{
    ck_assert_msg(count_of(table, kind) > 0, "no row is of kind %s", kind);
    size_t row = 0;
    while (strcmp(text_in(table, "kind", row), kind) != 0)
        row++;
    return row;
}

static double price_of(const vs_smile *smile, vs_kind kind, double strike)
{
    double price;
    ASSERT_THAT(vs_smile_price(smile, kind, strike, &price) == VS_OK, "%s", vs_last_error());
    return price;
}

static double butterfly_cost(const vs_smile *smile, double low, double body, double high)
{
    const double share = (body - low) / (high - low);
    return (1.0 - share) * price_of(smile, VS_CALL, low) + share * price_of(smile, VS_CALL, high) -
           price_of(smile, VS_CALL, body);
}

static bool is_concave_at(const vs_smile *smile, double strike)
{
    return butterfly_cost(smile, 0.9999 * strike, strike, 1.0001 * strike) < 0.0;
}

START_TEST(vogts_smile_is_flagged_where_its_prices_are_concave)
{
    vs_smile *smile = smile_of_parameters(VS_METHOD_SVI, VOGT, 100.0, 1.0);
    vs_table *table = violations_of(smile);
    ck_assert_uint_eq(count_of(table, "butterfly"), 1);
    size_t row = first_row_of(table, "butterfly");
    double low = number_in(table, "low_strike", row), high = number_in(table, "high_strike", row);
    ck_assert(!is_concave_at(smile, 0.999 * low) && is_concave_at(smile, 1.001 * low));
    ck_assert(is_concave_at(smile, 0.999 * high) && !is_concave_at(smile, 1.001 * high));
    double best = 0.0;
    for (int i = 1; i < 1000; i++)
        best = fmax(best, -butterfly_cost(smile, low, low + (high - low) * i / 1000, high));
    ASSERT_NEAR(number_in(table, "profit", row), best, 1e-3 * best);

    /* The margin is the density over the lognormal one at that strike's own volatility. */
    const double strike = number_in(table, "strike", row), s = vol_of(smile, strike), step = 0.02;
    const double d2 = log(100.0 / strike) / s - 0.5 * s;
    const double lognormal = exp(-0.03 - 0.5 * d2 * d2) / (sqrt(2.0 * M_PI) * strike * s);
    const double density =
        2.0 * butterfly_cost(smile, strike - step, strike, strike + step) / (step * step);
    ASSERT_NEAR(number_in(table, "margin", row), density / lognormal, 1e-6);

    row = first_row_of(table, "call_spread");
    low = number_in(table, "low_strike", row);
    high = number_in(table, "high_strike", row);
    ck_assert_double_gt(number_in(table, "profit", row), 1e-3);
    ASSERT_NEAR(number_in(table, "profit", row),
                price_of(smile, VS_CALL, high) - price_of(smile, VS_CALL, low), 1e-14);
    vs_table_free(table);
    vs_smile_free(smile);
}
END_TEST

/* Changing k to -k turns calls into puts. */
START_TEST(the_mirror_of_vogts_smile_fails_in_its_puts)
{
    const double mirrored[] = {VOGT[0], VOGT[1], -VOGT[2], -VOGT[3], VOGT[4]};
    vs_smile *smiles[] = {smile_of_parameters(VS_METHOD_SVI, VOGT, 1.0, 1.0),
                          smile_of_parameters(VS_METHOD_SVI, mirrored, 1.0, 1.0)};
    vs_table *calls = violations_of(smiles[0]), *puts = violations_of(smiles[1]);
    const size_t call = first_row_of(calls, "call_spread"), put = first_row_of(puts, "put_spread");
    const double low = number_in(puts, "low_strike", put);
    ASSERT_NEAR(low * number_in(calls, "high_strike", call), 1.0, 1e-9);
    ASSERT_NEAR(number_in(puts, "profit", put), low * number_in(calls, "profit", call), 1e-14);
    vs_table_free(calls);
    vs_table_free(puts);
    vs_smile_free(smiles[0]);
    vs_smile_free(smiles[1]);
}
END_TEST

/* Raising `a` mends the smile. Just before it does, the fault is far narrower than the grid. */
START_TEST(a_fault_is_found_until_it_vanishes)
{
    double faulty = VOGT[0], sound = 0.0, width = NAN;
    for (int step = 0; step < 24; step++) {
        const double p[] = {0.5 * (faulty + sound), VOGT[1], VOGT[2], VOGT[3], VOGT[4]};
        vs_smile *smile = smile_of_parameters(VS_METHOD_SVI, p, 1.0, 1.0);
        vs_table *table = violations_of(smile);
        const bool found = count_of(table, "butterfly") > 0;
        if (found)
            width = log(number_in(table, "high_strike", 0) / number_in(table, "low_strike", 0));
        *(found ? &faulty : &sound) = p[0];
        vs_table_free(table);
        vs_smile_free(smile);
    }
    ck_assert_double_lt(width, 5e-4);
}
END_TEST

START_TEST(a_peak_of_a_linear_smile_is_a_negative_point_mass)
{
    const double strikes[] = {90, 100, 110}, vols[] = {0.20, 0.21, 0.20};
    const smile_recipe recipe = {VS_METHOD_LINEAR, VS_AXIS_STRIKE, VS_EXTRAPOLATION_FLAT, 100.0,
                                 0.5};
    vs_smile *smile = fitted_smile(recipe, 3, strikes, vols);
    vs_table *table = violations_of(smile);
    ck_assert_uint_eq(vs_table_row_count(table), 1);
    ASSERT_NEAR(number_in(table, "strike", 0), 100.0, 1e-12);
    ASSERT_NEAR(number_in(table, "margin", 0), 2.0 * 0.21 * 0.5 * 100.0 * -0.002, 1e-9);
    double best = 0.0;
    for (int i = 1; i < 500; i++)
        best = fmax(best, -butterfly_cost(smile, 100.0 - 0.01 * i, 100.0, 100.0 + 0.01 * i));
    ASSERT_NEAR(number_in(table, "profit", 0), best, 0.01 * best);
    vs_table_free(table);
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_wing_beyond_lees_bound_is_flagged)
{
    const double steep[] = {4.0, 1.5, -0.5, 0.0, 1.0}, sabr[] = {0.2, 1.0, 0.0, 0.5};
    vs_smile *smile =
        smile_of_parameters(_i ? VS_METHOD_SABR : VS_METHOD_SVI, _i ? sabr : steep, 1.0, 1.0);
    vs_table *table = violations_of(smile);
    ck_assert_uint_eq(count_of(table, "wing"), _i ? 2 : 1);
    const size_t row = first_row_of(table, "wing");
    ck_assert(number_in(table, "strike", row) == 0.0 && isnan(number_in(table, "profit", row)));
    ck_assert(number_in(table, "margin", row) == (_i ? -INFINITY : -0.25));
    vs_table_free(table);
    vs_smile_free(smile);
}
END_TEST

START_TEST(rounding_is_not_flagged)
{
    const double strikes[] = {80, 91, 100, 100.01, 113, 130},
                 vols[] = {0.2, 0.2, 0.2, 0.2, 0.2, 0.2};
    vs_smile *smiles[3];
    for (int i = 0; i < 3; i++) {
        const smile_recipe recipe = {(vs_method)_i, (vs_axis)(4 * i), .forward = 101.0,
                                     .time = 0.1 * (i + 1)};
        smiles[i] = fitted_smile(recipe, 6, strikes, vols);
    }
    vs_surface *surface = surface_of(3, smiles);
    vs_table *table;
    ASSERT_OK(vs_surface_arbitrage(surface, &table));
    ck_assert_uint_eq(vs_table_row_count(table), 0);
    vs_table_free(table);
    vs_surface_free(surface);
}
END_TEST

static vs_table *violations_between(const double *first, const double *second)
{
    vs_smile *smiles[] = {smile_of_parameters(VS_METHOD_SVI, first, 100.0, 1.0),
                          smile_of_parameters(VS_METHOD_SVI, second, 110.0, 2.0)};
    vs_surface *surface = surface_of(2, smiles);
    vs_table *table;
    ASSERT_OK(vs_surface_arbitrage(surface, &table));
    vs_surface_free(surface);
    return table;
}

/* 0.02 + 0.1 sqrt(k^2 + 0.09) is below 0.07 for |k| < 0.4, and by 0.02 at k = 0. */
START_TEST(crossing_smiles_are_a_calendar_arbitrage)
{
    const double flat[] = {0.07, 0.0, 0.0, 0.0, 1.0}, curved[] = {0.02, 0.1, 0.0, 0.0, 0.3};
    vs_table *table = violations_between(flat, curved);
    ck_assert(vs_table_row_count(table) == 1 && count_of(table, "calendar") == 1);
    ck_assert(number_in(table, "earlier_time", 0) == 1.0 && number_in(table, "time", 0) == 2.0);
    ASSERT_NEAR(number_in(table, "low_strike", 0), 110.0 * exp(-0.4), 1e-6);
    ASSERT_NEAR(number_in(table, "high_strike", 0), 110.0 * exp(0.4), 1e-6);
    ASSERT_NEAR(number_in(table, "margin", 0), -0.02, 1e-12);
    const double at_the_money =
        110.0 * exp(-0.06) * (erf(sqrt(0.07 / 8.0)) - erf(sqrt(0.05 / 8.0)));
    ASSERT_NEAR(number_in(table, "profit", 0), at_the_money, 0.01 * at_the_money);
    vs_table_free(table);
    table = violations_between(curved, flat);
    ck_assert(count_of(table, "calendar") == 2);
    ck_assert(number_in(table, "low_strike", 0) == 0.0 &&
              isinf(number_in(table, "high_strike", 1)));
    vs_table_free(table);
}
END_TEST

START_TEST(wings_that_cross_beyond_the_grid_are_flagged)
{
    const double first[] = {0.02, 0.1, 0.0, 0.0, 0.3}, second[] = {0.1, 0.1, 0.001, 0.0, 0.3};
    vs_table *table = violations_between(first, second);
    ck_assert(vs_table_row_count(table) == 1 && number_in(table, "strike", 0) == 0.0);
    ASSERT_NEAR(number_in(table, "margin", 0), -1e-4, 1e-15);
    vs_table_free(table);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("arbitrage", &tests);
    tcase_add_test(tests, vogts_smile_is_flagged_where_its_prices_are_concave);
    tcase_add_test(tests, the_mirror_of_vogts_smile_fails_in_its_puts);
    tcase_add_test(tests, a_fault_is_found_until_it_vanishes);
    tcase_add_test(tests, a_peak_of_a_linear_smile_is_a_negative_point_mass);
    tcase_add_loop_test(tests, a_wing_beyond_lees_bound_is_flagged, 0, 2);
    tcase_add_loop_test(tests, rounding_is_not_flagged, 0, VS_METHOD_INTERPOLATED);
    tcase_add_test(tests, crossing_smiles_are_a_calendar_arbitrage);
    tcase_add_test(tests, wings_that_cross_beyond_the_grid_are_flagged);
    return suite;
}
