/* Greeks where a difference of prices is hard to take. */
#include "contract.h"

static double greek_with(vs_pricer *pricer, contract c, vs_greek greek)
{
    double greeks[8];
    ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, 8, greeks));
    return greeks[greek];
}

static double greek_of(vs_model model, contract c, vs_greek greek)
{
    vs_pricer *pricer = pricer_for(model, c);
    const double value = greek_with(pricer, c, greek);
    vs_pricer_free(pricer);
    return value;
}

/* Below a rate of 0 there are two boundaries, and the price is the accurate model's. The slope is
 * that of QuantLib's BAW through rates of 1e-5, 2e-5 and 3e-5. */
START_TEST(baw_rho_stays_with_one_boundary)
{
    const contract c = {VS_PUT, 106.0, 100.0, 2.0, 0.12, 0.0, -0.05};
    ASSERT_NEAR(greek_of(VS_MODEL_BAW, c, VS_GREEK_RHO), -32.245, 0.005);
}
END_TEST

START_TEST(baw_rho_stays_with_two_boundaries)
{
    const contract c = {VS_PUT, 106.0, 100.0, 2.0, 0.12, -1e-12, -0.05};
    ASSERT_NEAR(greek_of(VS_MODEL_BAW, c, VS_GREEK_RHO),
                greek_of(VS_MODEL_AMERICAN, c, VS_GREEK_RHO), 1e-6);
}
END_TEST

/* A little less volatility has this put exercised. From QuantLib's high-precision
 * QdFpAmericanEngine, 5e-5 to each side in volatility. */
START_TEST(volga_beside_the_boundary_is_that_of_the_held_option)
{
    const contract c = {VS_PUT, 80.9, 100.0, 1.0, 0.2, 0.05, 0.0};
    ASSERT_NEAR(greek_of(VS_MODEL_AMERICAN, c, VS_GREEK_VEGA), 0.1153, 0.002);
    ASSERT_NEAR(greek_of(VS_MODEL_AMERICAN, c, VS_GREEK_VOLGA), 558.1, 10.0);
}
END_TEST

/* Central differences of QuantLib's high-precision QdFpAmericanEngine, 1e-6 to each side. */
START_TEST(rho_of_a_short_expiry_matches_quantlib)
{
    static const struct {
        contract option;
        bool futures;
        double rho;
    } cases[] = {
        {{VS_PUT, 97.0, 100.0, 1 / 365.0, 0.3, 0.04, 0.035}, false, -0.161093},
        {{VS_PUT, 97.0, 100.0, 1 / 365.0, 0.3, 0.01, 0.0}, false, -0.151499},
        {{VS_PUT, 92.0, 100.0, 7 / 365.0, 0.3, 0.002, 0.0}, false, -1.103281},
        {{VS_PUT, 95.0, 100.0, 1 / 365.0, 0.3, 0.01, 0.0}, true, -0.00382122},
        {{VS_CALL, 103.0, 100.0, 1 / 365.0, 0.3, 0.035, 0.04}, false, 0.165768},
    };
    vs_pricer *pricer = pricer_for(VS_MODEL_AMERICAN, cases[_i].option);
    ASSERT_OK(vs_pricer_set_futures(pricer, cases[_i].futures));
    ASSERT_NEAR(greek_with(pricer, cases[_i].option, VS_GREEK_RHO) / cases[_i].rho, 1.0, 2e-3);
    vs_pricer_free(pricer);
}
END_TEST

/* Central differences of QuantLib's escrowed FdBlackScholesVanillaEngine, on 1000 times and 1600
 * spots: 4% of the volatility, a day and 0.001 of the rate to each side. */
START_TEST(tree_greeks_with_a_dividend_match_quantlib_at_any_steps)
{
    static const struct {
        contract option;
        double ex_date, amount;
        double greeks[5]; /* vega, theta, rho, vanna and volga */
    } cases[] = {
        {{VS_CALL, 100.0, 100.0, 1.0, 0.25, 0.05, 0.0},
         180 / 365.0,
         4.0,
         {37.2633, -7.3449, 39.7574, 0.0416, 2.10}},
        {{VS_CALL, 100.0, 95.0, 30 / 365.0, 0.25, 0.04, 0.0},
         29 / 365.0,
         2.0,
         {7.8562, -15.2778, 5.8306, -0.8581, 19.71}},
        {{VS_PUT, 100.0, 105.0, 1.0, 0.25, 0.05, 0.0},
         180 / 365.0,
         4.0,
         {37.035, -1.835, -45.2535, 0.6563, 13.49}},
    };
    static const double tolerances[] = {0.03, 0.02, 0.1, 0.01, 1.5};
    static const size_t steps[] = {500, 501, 502, 510, 1000};
    const contract c = cases[_i].option;
    vs_pricer *pricer = pricer_for(VS_MODEL_BINOMIAL, c);
    ASSERT_OK(vs_pricer_set_dividends(pricer, 1, &cases[_i].ex_date, &cases[_i].amount));
    for (size_t i = 0; i < 5; i++) {
        double greeks[8];
        ASSERT_OK(vs_pricer_set_steps(pricer, steps[i]));
        ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, 8, greeks));
        for (size_t g = 0; g < 5; g++)
            ASSERT_NEAR(greeks[VS_GREEK_VEGA + g], cases[_i].greeks[g], tolerances[g]);
    }
    vs_pricer_free(pricer);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("american greeks", &tests);
    tcase_add_test(tests, baw_rho_stays_with_one_boundary);
    tcase_add_test(tests, baw_rho_stays_with_two_boundaries);
    tcase_add_test(tests, volga_beside_the_boundary_is_that_of_the_held_option);
    tcase_add_loop_test(tests, rho_of_a_short_expiry_matches_quantlib, 0, 5);
    tcase_add_loop_test(tests, tree_greeks_with_a_dividend_match_quantlib_at_any_steps, 0, 3);
    return suite;
}
