#include "support/support.h"

START_TEST(returns_of_one_two_and_minus_three_percent)
{
    const double prices[] = {50.0, 50.0 * exp(0.01), 50.0 * exp(0.03), 50.0};
    double vol, vols[4];
    ASSERT_OK(vs_historical_vol(4, prices, 252, &vol));
    ASSERT_NEAR(vol, sqrt(252 * 7e-4), 1e-14);
    ASSERT_OK(vs_historical_vol(3, prices, 1, &vol));
    ASSERT_NEAR(vol, sqrt(0.5e-4), 1e-15);
    ASSERT_OK(vs_ewma_vols(4, prices, 100, 0.5, NAN, vols));
    ck_assert(isnan(vols[0]));
    ASSERT_NEAR(vols[1], 0.1, 1e-14);
    ASSERT_NEAR(vols[3], sqrt(0.25 * 0.01 + 0.25 * 0.04 + 0.5 * 0.09), 1e-14);
    ASSERT_OK(vs_ewma_vols(2, prices, 100, 0.9, 0.2, vols));
    ASSERT_NEAR(vols[1], sqrt(0.9 * 0.04 + 0.1 * 0.01), 1e-14);
}
END_TEST

START_TEST(bad_prices_are_named)
{
    const double prices[] = {1.0, 2.0, 0.0};
    double vols[3];
    ASSERT_FAILS(vs_historical_vol(3, prices, 252, vols), VS_ERROR_INVALID_INPUT, "index 2");
    ASSERT_FAILS(vs_historical_vol(2, prices, 252, vols), VS_ERROR_INSUFFICIENT_DATA, "3 are");
    ASSERT_FAILS(vs_ewma_vols(2, prices, 252, 1.0, NAN, vols), VS_ERROR_INVALID_INPUT, "decay");
    ck_assert(isnan(vols[1]));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("historical", &tests);
    tcase_add_test(tests, returns_of_one_two_and_minus_three_percent);
    tcase_add_test(tests, bad_prices_are_named);
    return suite;
}
