/* Forwards and discount factors away from the quoted expiries. */
#include "support/quotes.h"
#include "support/smiles.h"

/* Two expiries on a spot of 100 at a rate of 3%, after dividends worth `paid` by each. */
static vs_surface *surface_with_dividends(const double times[2], const double paid[2])
{
    vs_smile *smiles[2];
    for (int i = 0; i < 2; i++) {
        const double svi[] = {0.04 * times[i], 0.01 * times[i], -0.5, 0.01, 0.1};
        const double discount = exp(-0.03 * times[i]);
        ASSERT_OK(vs_smile_from_parameters(VS_METHOD_SVI, 5, svi, (100.0 - paid[i]) / discount,
                                           times[i], discount, 100.0, &smiles[i]));
    }
    return surface_of(2, smiles);
}

static double forward_at(const vs_surface *surface, double time)
{
    return surface_value(surface, VS_QUANTITY_FORWARD, NAN, time);
}

START_TEST(a_dividend_before_the_first_expiry_does_not_make_the_spot_stale)
{
    vs_surface *surface = surface_with_dividends((double[]){0.1, 1.0}, (double[]){1.5, 1.5});
    ASSERT_NEAR(forward_at(surface, 0.0), 100.0, 1e-9);
    vs_surface_free(surface);
}
END_TEST

START_TEST(a_dividend_between_close_expiries_is_extrapolated_as_quarterly)
{
    vs_surface *surface = surface_with_dividends((double[]){0.02, 0.1}, (double[]){0.0, 3.0});
    ASSERT_NEAR(forward_at(surface, 0.0), 100.0, 1e-9);
    ASSERT_NEAR(forward_at(surface, 1.1), 100.0 * pow(0.97, 5.0) * exp(0.03 * 1.1), 1e-9);
    vs_surface_free(surface);
}
END_TEST

START_TEST(a_borrow_cost_that_the_spot_confirms_is_extrapolated_in_full)
{
    const double paid[] = {-100.0 * expm1(-0.4 * 0.02), -100.0 * expm1(-0.4 * 0.1)};
    vs_surface *surface = surface_with_dividends((double[]){0.02, 0.1}, paid);
    ASSERT_NEAR(forward_at(surface, 1.0), 100.0 * exp(0.03 - 0.4), 1e-9);
    vs_surface_free(surface);
}
END_TEST

START_TEST(the_forward_and_the_discount_ignore_the_strike)
{
    const double svi[] = {0.005, 0.04, -0.5, 0.01, 0.1};
    vs_smile *smiles[2];
    for (int i = 0; i < 2; i++) {
        const double time = i + 1.0;
        ASSERT_OK(vs_smile_from_parameters(VS_METHOD_SVI, 5, svi, 100.0 * exp(0.02 * time), time,
                                           exp(-0.03 * time), 100.0, &smiles[i]));
    }
    vs_surface *surface = surface_of(2, smiles);
    for (int i = 0; i < 6; i++) {
        const double time = 0.5 * i;
        ASSERT_NEAR(surface_value(surface, VS_QUANTITY_FORWARD, NAN, time),
                    100.0 * exp(0.02 * time), 1e-9);
        ASSERT_NEAR(surface_value(surface, VS_QUANTITY_DISCOUNT, -1.0, time), exp(-0.03 * time),
                    1e-11);
    }
    double value;
    ASSERT_FAILS(vs_surface_evaluate(surface, VS_QUANTITY_FORWARD, 100.0, -1.0, &value),
                 VS_ERROR_INVALID_INPUT, "time");
    vs_surface_free(surface);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("carry", &tests);
    tcase_add_test(tests, a_dividend_before_the_first_expiry_does_not_make_the_spot_stale);
    tcase_add_test(tests, a_dividend_between_close_expiries_is_extrapolated_as_quarterly);
    tcase_add_test(tests, a_borrow_cost_that_the_spot_confirms_is_extrapolated_in_full);
    tcase_add_test(tests, the_forward_and_the_discount_ignore_the_strike);
    return suite;
}
