#include "support/broker.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_ROWS = 16,
    MAX_FIELDS = 9,
    TENORS = 6,
    ONE_YEAR = 4
};

typedef struct csv_row {
    char line[160];
    double numbers[MAX_FIELDS];
} csv_row;

/* The rows below the header. */
static size_t read_rows(const char *name, csv_row *rows)
{
    FILE *file = fopen(market_file(name), "r");
    ASSERT_THAT(file != NULL && fgets(rows->line, sizeof rows->line, file), "cannot read %s", name);
    size_t count = 0;
    for (; count < MAX_ROWS && fgets(rows[count].line, sizeof rows->line, file); count++) {
        const char *field = rows[count].line;
        for (size_t i = 0; i < MAX_FIELDS && field != NULL; i++) {
            rows[count].numbers[i] = strtod(field + (i > 0), NULL);
            field = strchr(field + 1, ',');
        }
    }
    fclose(file);
    return count;
}

static void read_clark(const char *name, double domestic, double foreign,
                       vs_delta_convention convention, broker_tenor *tenors)
{
    const double months[TENORS] = {1.0, 2.0, 3.0, 6.0, 12.0, 24.0};
    csv_row rows[MAX_ROWS] = {0};
    ck_assert_uint_eq(read_rows(name, rows), TENORS);
    for (size_t i = 0; i < TENORS; i++) {
        const double *x = rows[i].numbers;
        tenors[i] = (broker_tenor){x[0],
                                   months[i] / 12.0,
                                   domestic,
                                   foreign,
                                   convention,
                                   x[2] / 100.0,
                                   2,
                                   {x[3] / 100.0, x[5] / 100.0},
                                   {x[4] / 100.0, x[6] / 100.0}};
    }
}

static void assert_sound_surface(size_t count, const broker_tenor *tenors,
                                 vs_butterfly_convention butterfly)
{
    vs_surface *surface;
    vs_table *arbitrage;
    ASSERT_OK(fit_broker(count, tenors, butterfly, VS_METHOD_ARBITRAGE_FREE, &surface));
    for (size_t i = 0; i < count; i++)
        assert_reprices(vs_surface_smile(surface, i), &tenors[i], butterfly);
    ASSERT_OK(vs_surface_arbitrage(surface, &arbitrage));
    ck_assert_uint_eq(vs_table_row_count(arbitrage), 0);
    vs_table_free(arbitrage);
    vs_surface_free(surface);
}

START_TEST(strikes_match_quantlibs_table)
{
    csv_row rows[MAX_ROWS] = {0};
    const size_t count = read_rows("fx/quantlib_delta_to_strike.csv", rows);
    ck_assert_uint_eq(count, 14);
    for (size_t i = 0; i < count; i++) {
        const double *x = rows[i].numbers;
        const int convention =
            (strstr(rows[i].line, "Spot") != NULL) + (strstr(rows[i].line, ",Pa") ? 2 : 0);
        double strike;
        ASSERT_OK(vs_delta_to_strike((vs_delta_convention)convention, x[7] > 0.0 ? VS_CALL : VS_PUT,
                                     x[2] * x[4] / x[3], x[7], 1.0, x[5], x[4], &strike));
        /* The second row is off in its fifth digit, and the last two are rounded to cents. */
        ASSERT_NEAR(strike / x[6], 1.0, i == 1 || i >= 12 ? 6e-5 : 4e-6);
    }
}
END_TEST

/* Clark's table 3.7 is of a SABR smile through the 25-delta quotes. */
START_TEST(eurusd_has_clarks_strikes_and_volatilities)
{
    broker_tenor tenors[TENORS], *year = &tenors[ONE_YEAR];
    csv_row book[MAX_ROWS] = {0};
    read_clark("fx/clark_eurusd.csv", 0.0294, 0.0346, VS_DELTA_SPOT, tenors);
    ck_assert_uint_eq(read_rows("fx/clark_eurusd_1y_strikes.csv", book), 6);
    year->count = 1;
    for (int sabr = 0; sabr <= 1; sabr++) {
        vs_surface *surface;
        ASSERT_OK(fit_broker(1, year, VS_BUTTERFLY_MARKET_STRANGLE,
                             sabr ? VS_METHOD_SABR : VS_METHOD_ARBITRAGE_FREE, &surface));
        const vs_smile *smile = vs_surface_smile(surface, 0);
        const double forward = vs_smile_forward(smile), vol = year->atm_vol + year->butterflies[0];
        double strikes[6] = {[2] = forward}, found;
        ASSERT_OK(vs_smile_atm_strike(smile, VS_ATM_DELTA_NEUTRAL, VS_DELTA_SPOT, &strikes[3]));
        for (int kind = VS_PUT; kind <= VS_CALL; kind += 2) {
            double *pair = &strikes[kind == VS_PUT ? 0 : 4];
            ASSERT_OK(
                vs_smile_delta_to_strike(smile, VS_DELTA_SPOT, (vs_kind)kind, 0.25 * kind, pair));
            ASSERT_OK(vs_delta_to_strike(VS_DELTA_SPOT, (vs_kind)kind, forward, 0.25 * kind, 1.0,
                                         vol, exp(-0.0346), pair + 1));
        }
        for (size_t i = 0; i < 6; i++) {
            ASSERT_OK(vs_smile_vol(smile, strikes[i], &found));
            ASSERT_NEAR(strikes[i], book[i].numbers[1], 1e-4);
            ASSERT_NEAR(100.0 * found, book[i].numbers[2], 0.011);
        }
        vs_surface_free(surface);
    }
}
END_TEST

START_TEST(clarks_surfaces_reprice_without_arbitrage)
{
    broker_tenor tenors[TENORS];
    read_clark("fx/clark_eurusd.csv", 0.0294, 0.0346, VS_DELTA_SPOT, tenors);
    assert_sound_surface(TENORS, tenors, VS_BUTTERFLY_MARKET_STRANGLE);
    read_clark("fx/clark_eurjpy.csv", 0.0171, 0.0294, VS_DELTA_SPOT_PREMIUM_ADJUSTED, tenors);
    assert_sound_surface(TENORS, tenors, VS_BUTTERFLY_MARKET_STRANGLE);
    tenors[TENORS - 1].convention = VS_DELTA_FORWARD_PREMIUM_ADJUSTED;
    for (size_t i = 0; i < TENORS; i++)
        assert_sound_surface(1, &tenors[i], VS_BUTTERFLY_MARKET_STRANGLE);
}
END_TEST

START_TEST(a_week_of_audnzd_reprices_without_arbitrage)
{
    csv_row rows[MAX_ROWS] = {0};
    ck_assert_uint_eq(read_rows("fx/audnzd_2014-07-02_1w.csv", rows), 1);
    const double *x = rows->numbers, time = x[0] / 365.0, rate = -log(x[3]) / time;
    const broker_tenor week = {x[1],
                               time,
                               rate,
                               rate - log(x[2] / x[1]) / time,
                               VS_DELTA_SPOT_PREMIUM_ADJUSTED,
                               x[4] / 100.0,
                               2,
                               {x[5] / 100.0, x[7] / 100.0},
                               {x[6] / 100.0, x[8] / 100.0}};
    assert_sound_surface(1, &week, VS_BUTTERFLY_SMILE);
    assert_sound_surface(1, &week, VS_BUTTERFLY_MARKET_STRANGLE);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("market fx", &tests);
    tcase_add_test(tests, strikes_match_quantlibs_table);
    tcase_add_test(tests, eurusd_has_clarks_strikes_and_volatilities);
    tcase_add_test(tests, clarks_surfaces_reprice_without_arbitrage);
    tcase_add_test(tests, a_week_of_audnzd_reprices_without_arbitrage);
    return suite;
}
