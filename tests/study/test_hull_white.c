#include "study/references.h"
#include "support/support.h"

static const double SPOTS[] = {70, 94, 100, 106, 130}, TIMES[] = {1.0 / 12.0, 0.5, 1.0};

static double bias_of(double spot, double time, double variance, double b, double rho)
{
    double bias;
    ASSERT_OK(vs_hull_white_bias(spot, 100, time, variance, 0.04, 0, 0.5, b, 0.1, rho, &bias));
    return bias;
}

/* Duque and Lopes, tables 1 and 2, at the long-run variance. Table 2 prints 31.62 for the month at
 * S = 94, which its own bias of -0.0197 contradicts. */
START_TEST(the_papers_rows_at_the_long_run_variance)
{
    const double biases[3][5] = {{-0.0001, -0.0197, -0.0003, 0.0187, 0.0017},
                                 {-0.0541, -0.0354, -0.0028, 0.0287, 0.0734},
                                 {-0.0909, -0.0340, -0.0049, 0.0232, 0.0891}};
    const double vols[3][5] = {{29.69, NAN, 31.62, 31.82, 32.43},
                               {30.88, 31.49, 31.61, 31.73, 32.13},
                               {31.15, 31.53, 31.61, 31.68, 31.94}};
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j < 5; j++) {
            ASSERT_NEAR(bias_of(SPOTS[j], TIMES[i], 0.1, -5, -0.5), biases[i][j], 0.5e-4);
            double vol;
            ASSERT_OK(vs_hull_white_implied_vol(SPOTS[j], 100, TIMES[i], 0.1, 0.04, 0, 0.5, -5, 0.1,
                                                -0.5, &vol));
            if (!isnan(vols[i][j]))
                ASSERT_NEAR(100.0 * vol, vols[i][j], 0.0051);
        }
    }
}
END_TEST

START_TEST(the_expansion_is_near_the_heston_price)
{
    for (size_t i = 0; i < 45; i++) {
        const double spot = HESTON[i][0], time = HESTON[i][1] / 12.0, variance = HESTON[i][2];
        double plain;
        ASSERT_OK(
            vs_black_scholes_price(VS_CALL, spot, 100, time, sqrt(variance), 0.04, 0, &plain));
        ASSERT_NEAR(plain + bias_of(spot, time, variance, -5, -0.5), HESTON[i][3], 0.0051);
        ASSERT_NEAR(plain + bias_of(spot, time, variance, -5, 0.0), HESTON[i][4], 1e-5);
    }
}
END_TEST

START_TEST(the_bias_is_smooth_in_the_mean_reversion)
{
    for (int correlated = 0; correlated < 2; correlated++) {
        const double rho = -0.5 * correlated;
        for (int step = -2; step <= 2; step++)
            ASSERT_NEAR(bias_of(90, 1, 0.05, 0.5 * step - 1e-11, rho),
                        bias_of(90, 1, 0.05, 0.5 * step + 1e-11, rho), 1e-9);
    }
}
END_TEST

START_TEST(a_dividend_yield_only_lowers_the_spot)
{
    double bias;
    ASSERT_OK(vs_hull_white_bias(95, 100, 1, 0.2, 0.04, 0.03, 0.5, -5, 0.1, -0.5, &bias));
    ASSERT_NEAR(bias, bias_of(95 * exp(-0.03), 1, 0.2, -5, -0.5), 1e-12);
}
END_TEST

START_TEST(bad_parameters_are_named)
{
    double x;
    ASSERT_FAILS(vs_hull_white_bias(100, 100, 1, 0.1, 0, 0, 0.5, -5, 0.1, 2, &x),
                 VS_ERROR_INVALID_INPUT, "rho");
    ASSERT_FAILS(vs_hull_white_bias(-1, 100, 1, 0.1, 0, 0, 0.5, -5, 0.1, 0, &x),
                 VS_ERROR_INVALID_INPUT, "spot");
    ASSERT_FAILS(vs_hull_white_bias(100, 100, 1, 0.1, 0, 0, 0.5, 900, 0.1, 0, &x),
                 VS_ERROR_UNDEFINED, "variance");
    ASSERT_FAILS(vs_hull_white_implied_vol(50, 100, 0.1, 0.1, 0, 0, 0.5, -5, 0.5, -0.9, &x),
                 VS_ERROR_BELOW_INTRINSIC, "too far");
    ck_assert(isnan(x));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("hull_white", &tests);
    tcase_add_test(tests, the_papers_rows_at_the_long_run_variance);
    tcase_add_test(tests, the_expansion_is_near_the_heston_price);
    tcase_add_test(tests, the_bias_is_smooth_in_the_mean_reversion);
    tcase_add_test(tests, a_dividend_yield_only_lowers_the_spot);
    tcase_add_test(tests, bad_parameters_are_named);
    return suite;
}
