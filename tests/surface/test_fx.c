#include "support/broker.h"

static const vs_butterfly_convention STRANGLE = VS_BUTTERFLY_MARKET_STRANGLE;

static const broker_tenor SKEWED = {
    150.0, 1.0, 0.005, 0.045, VS_DELTA_SPOT, 0.11, 2, {-0.025, -0.048}, {0.003, 0.013}};

static void assert_fit_reprices(const broker_tenor *tenor, vs_butterfly_convention butterfly,
                                vs_method method)
{
    vs_surface *surface;
    ASSERT_OK(fit_broker(1, tenor, butterfly, method, &surface));
    assert_reprices(vs_surface_smile(surface, 0), tenor, butterfly);
    ck_assert_uint_eq(vs_surface_note_count(surface), 0);
    vs_surface_free(surface);
}

/* Replaces the tenor's quotes by those that the smile implies. */
static void read_quotes(const vs_smile *smile, vs_butterfly_convention butterfly,
                        broker_tenor *tenor)
{
    for (size_t i = 0; i < 2; i++)
        ASSERT_OK(vs_smile_fx_quote(smile, VS_ATM_DELTA_NEUTRAL, tenor->convention, butterfly,
                                    i == 0 ? 0.25 : 0.10, &tenor->atm_vol,
                                    &tenor->risk_reversals[i], &tenor->butterflies[i]));
}

START_TEST(interpolating_methods_reprice_in_every_convention)
{
    const vs_method methods[] = {VS_METHOD_ARBITRAGE_FREE, VS_METHOD_LINEAR, VS_METHOD_CUBIC_SPLINE,
                                 VS_METHOD_QUADRATIC_SPLINE};
    for (int i = 0; i < 32; i++) {
        broker_tenor tenor = SKEWED;
        tenor.convention = (vs_delta_convention)(i % 4);
        assert_fit_reprices(&tenor, (vs_butterfly_convention)(i / 16), methods[i / 4 % 4]);
    }
}
END_TEST

START_TEST(a_strangle_converts_to_a_smile_butterfly_and_back)
{
    vs_surface *quoted, *converted;
    broker_tenor tenor = SKEWED;
    ASSERT_OK(fit_broker(1, &tenor, STRANGLE, VS_METHOD_ARBITRAGE_FREE, &quoted));
    read_quotes(vs_surface_smile(quoted, 0), VS_BUTTERFLY_SMILE, &tenor);
    ck_assert_double_gt(fabs(tenor.butterflies[0] - SKEWED.butterflies[0]), 1e-4);
    ASSERT_OK(fit_broker(1, &tenor, VS_BUTTERFLY_SMILE, VS_METHOD_ARBITRAGE_FREE, &converted));
    read_quotes(vs_surface_smile(converted, 0), STRANGLE, &tenor);
    ASSERT_NEAR(tenor.butterflies[0], SKEWED.butterflies[0], 1e-8);
    ASSERT_NEAR(tenor.butterflies[1], SKEWED.butterflies[1], 1e-8);
    vs_surface_free(quoted);
    vs_surface_free(converted);
}
END_TEST

/* SSVI is free of arbitrage while `bend` is below 2. */
START_TEST(quotes_read_off_steep_smiles_are_repriced)
{
    uint64_t seed = 11;
    for (int i = 0; i < 80; i++) {
        const double time = random_log_uniform(&seed, 0.01, 3.0);
        const double theta = pow(random_uniform(&seed, 0.04, 0.25), 2.0) * time;
        const double rho = random_uniform(&seed, -0.8, 0.8), bend = random_uniform(&seed, 0.8, 1.6);
        const double phi = bend / sqrt(theta * (1.0 + fabs(rho))), rest = 1.0 - rho * rho;
        const double svi[] = {0.5 * theta * rest, 0.5 * theta * phi, rho, -rho / phi,
                              sqrt(rest) / phi};
        broker_tenor tenor = {1.0, time, 0.0, 0.0, (vs_delta_convention)(i % 4), NAN, 2, {0}, {0}};
        vs_smile *smile;
        ASSERT_OK(vs_smile_from_parameters(VS_METHOD_SVI, 5, svi, 1.0, time, 1.0, 1.0, &smile));
        read_quotes(smile, STRANGLE, &tenor);
        assert_fit_reprices(&tenor, STRANGLE, VS_METHOD_ARBITRAGE_FREE);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_strangle_that_stalls_newtons_method_is_pinned)
{
    const broker_tenor tenors[] = {
        {1.0,
         2.95,
         0.02,
         0.025,
         VS_DELTA_FORWARD_PREMIUM_ADJUSTED,
         0.2823,
         2,
         {-0.1235, -0.2143},
         {-0.0245, 0.0198}},
        {1.0, 2.47, 0.02, 0.015, VS_DELTA_FORWARD, 0.2784, 2, {0.2232, 0.4241}, {0.0035, 0.1001}}};
    for (size_t i = 0; i < 2; i++)
        assert_fit_reprices(&tenors[i], STRANGLE, VS_METHOD_ARBITRAGE_FREE);
}
END_TEST

START_TEST(tenors_come_in_any_order_with_their_own_conventions)
{
    broker_tenor tenors[] = {SKEWED, SKEWED, SKEWED, SKEWED};
    const size_t ranks[] = {2, 3, 0, 1};
    tenors[1].time = 3.0;
    tenors[1].convention = VS_DELTA_FORWARD_PREMIUM_ADJUSTED;
    tenors[2].time = 0.02;
    tenors[2].count = 0;
    tenors[3].time = 0.25;
    tenors[3].count = 1;
    vs_surface *surface;
    vs_table *arbitrage;
    ASSERT_OK(fit_broker(4, tenors, STRANGLE, VS_METHOD_ARBITRAGE_FREE, &surface));
    for (size_t i = 0; i < 4; i++)
        assert_reprices(vs_surface_smile(surface, ranks[i]), &tenors[i], STRANGLE);
    ASSERT_OK(vs_surface_arbitrage(surface, &arbitrage));
    ck_assert_uint_eq(vs_table_row_count(arbitrage), 0);
    vs_table_free(arbitrage);
    vs_surface_free(surface);
}
END_TEST

START_TEST(a_stiff_method_meets_three_quotes_and_tells_its_miss_of_five)
{
    broker_tenor tenor = SKEWED;
    vs_surface *surface;
    ASSERT_OK(fit_broker(1, &tenor, STRANGLE, VS_METHOD_SABR, &surface));
    ck_assert(surface_has_note(surface, "The sabr smile misses the"));
    vs_surface_free(surface);
    tenor.count = 1;
    assert_fit_reprices(&tenor, STRANGLE, VS_METHOD_SABR);
}
END_TEST

START_TEST(quotes_with_arbitrage_fail_by_name)
{
    broker_tenor tenors[] = {SKEWED, SKEWED};
    tenors[1].time = 1.1;
    tenors[1].atm_vol = 0.09;
    vs_surface *surface;
    ASSERT_FAILS(fit_broker(2, tenors, STRANGLE, VS_METHOD_ARBITRAGE_FREE, &surface),
                 VS_ERROR_NOT_CONVERGED, "may hold an arbitrage, or be close to one");
    ck_assert_ptr_null(surface);
    ASSERT_OK(fit_broker(2, tenors, STRANGLE, VS_METHOD_CUBIC_SPLINE, &surface));
    vs_surface_free(surface);
    tenors[0].risk_reversals[0] = -0.3;
    ASSERT_FAILS(fit_broker(1, tenors, STRANGLE, VS_METHOD_ARBITRAGE_FREE, &surface),
                 VS_ERROR_INVALID_INPUT, "at time 1, the quotes give the 25-delta call");
    tenors[0] = SKEWED;
    tenors[0].butterflies[0] = 0.15;
    ASSERT_FAILS(fit_broker(1, tenors, VS_BUTTERFLY_SMILE, VS_METHOD_LINEAR, &surface),
                 VS_ERROR_INVALID_INPUT, "out of order");
}
END_TEST

static vs_status add(vs_fx_quotes *quotes, double time, double atm_vol, size_t count,
                     const double *deltas, const double *wings)
{
    return vs_fx_quotes_add(quotes, 1.0, time, 1.0, VS_ATM_FORWARD, VS_DELTA_SPOT, atm_vol, count,
                            deltas, wings, wings);
}

START_TEST(bad_quotes_are_refused_and_leave_the_sheet_as_it_was)
{
    const vs_status invalid = VS_ERROR_INVALID_INPUT;
    const double deltas[] = {0.25, 0.25}, zeros[] = {0.0, 0.0};
    vs_fx_quotes *quotes;
    vs_surface *surface;
    ASSERT_FAILS(vs_fx_quotes_create(NAN, STRANGLE, &quotes), invalid, "spot");
    ASSERT_OK(vs_fx_quotes_create(1.0, STRANGLE, &quotes));
    ASSERT_FAILS(add(quotes, 1.0, 10.5, 1, deltas, zeros), invalid, "percent");
    ASSERT_FAILS(add(quotes, 0.0, 0.1, 1, deltas, zeros), invalid, "time");
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 2, deltas, zeros), invalid, "twice");
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 1, (double[]){25.0}, zeros), invalid, "such as 0.25");
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 1, deltas, (double[]){NAN}), invalid, "finite");
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 1, deltas, (double[]){-0.2}), invalid, "no positive");
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 9, deltas, zeros), VS_ERROR_LIMIT, "up to 8");
    ASSERT_FAILS(vs_fx_quotes_fit(quotes, NULL, &surface), VS_ERROR_INSUFFICIENT_DATA, "no FX");
    ASSERT_OK(add(quotes, 1.0, 0.1, 2, (double[]){0.1, 0.25}, zeros));
    ASSERT_FAILS(add(quotes, 1.0, 0.1, 1, deltas, zeros), invalid, "already");
    ASSERT_OK(vs_fx_quotes_fit(quotes, NULL, &surface));
    double vol;
    ASSERT_OK(vs_surface_vol(surface, 1.05, 1.0, &vol));
    ASSERT_NEAR(vol, 0.1, 1e-8);
    vs_surface_free(surface);
    vs_fx_quotes_free(quotes);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("fx", &tests);
    tcase_add_test(tests, interpolating_methods_reprice_in_every_convention);
    tcase_add_test(tests, a_strangle_converts_to_a_smile_butterfly_and_back);
    tcase_add_test(tests, quotes_read_off_steep_smiles_are_repriced);
    tcase_add_test(tests, a_strangle_that_stalls_newtons_method_is_pinned);
    tcase_add_test(tests, tenors_come_in_any_order_with_their_own_conventions);
    tcase_add_test(tests, a_stiff_method_meets_three_quotes_and_tells_its_miss_of_five);
    tcase_add_test(tests, quotes_with_arbitrage_fail_by_name);
    tcase_add_test(tests, bad_quotes_are_refused_and_leave_the_sheet_as_it_was);
    return suite;
}
