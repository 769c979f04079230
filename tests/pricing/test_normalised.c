#include "pricing/kernel/kernel.h"
#include "pricing/normal.h"
#include "pricing/normalised.h"
#include "support/support.h"

#define ASSERT_RELATIVE(actual, expected, tolerance)                                               \
    ASSERT_NEAR(actual, expected, (tolerance)*fabs(expected))

/* The C library's long double functions have eleven bits to spare, or more. */
static long double exact_cdf(long double x)
{
    return 0.5L * erfcl(-x / sqrtl(2.0L));
}

static long double exact_pdf(long double x)
{
    return expl(-0.5L * x * x) / sqrtl(2.0L * acosl(-1.0L));
}

START_TEST(the_normal_distribution_is_accurate_in_both_tails)
{
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const double x = i % 2 ? random_uniform(&seed, -37, 37) : 2 * random_normal(&seed);
        ASSERT_RELATIVE(vsi_normal_pdf(x), (double)exact_pdf(x), 1e-15);
        ASSERT_RELATIVE(vsi_normal_cdf(x), (double)exact_cdf(x), 1.5e-15);
        ASSERT_RELATIVE(vsi_mills_ratio(x), (double)(exact_cdf(-x) / exact_pdf(x)), 1.5e-15);
        ASSERT_RELATIVE(vsi_normal_log_cdf(x),
                        (double)(x > 0 ? log1pl(-exact_cdf(-x)) : logl(exact_cdf(x))), 2e-15);
        if (x < -0.1)
            ASSERT_RELATIVE(vsi_normal_quantile((double)exact_cdf(x)), x, 2e-15);
    }
}
END_TEST

START_TEST(the_normal_distribution_at_its_ends)
{
    ck_assert(vsi_normal_cdf(-INFINITY) == 0 && vsi_normal_cdf(0) == 0.5 &&
              vsi_normal_cdf(INFINITY) == 1);
    ck_assert(vsi_normal_quantile(0) == -INFINITY && vsi_normal_quantile(0.5) == 0 &&
              vsi_normal_quantile(1) == INFINITY);
    ck_assert(isnan(vsi_normal_quantile(1.5)) && isnan(vsi_normal_quantile(NAN)) &&
              isnan(vsi_normal_cdf(NAN)));
    ASSERT_RELATIVE(vsi_normal_quantile(0.5 + 0x1p-40), VSI_SQRT_TWO_PI * 0x1p-40, 1e-15);
    ASSERT_RELATIVE(vsi_mills_ratio(1e200), 1e-200, 1e-15);
}
END_TEST

START_TEST(the_normalised_price_is_blacks)
{
    uint64_t seed = 2;
    for (int i = 0; i < 5000; i++) {
        const double s = random_log_uniform(&seed, 0.1, 8), k = s * random_uniform(&seed, -4, 4);
        const long double sign = k < 0 ? -1 : 1, d1 = -(long double)k / s + s / 2;
        const long double price =
            sign * (exact_cdf(sign * d1) - expl(k) * exact_cdf(sign * (d1 - s)));
        ASSERT_RELATIVE(vsi_normalised_price(k, s), (double)price, 2e-14);
        ASSERT_NEAR(vsi_normalised_log_price(k, s), (double)logl(price), 2e-14);
        ASSERT_RELATIVE(vsi_normalised_deviation(k, (double)price), s, s < 3 ? 4e-15 : 1e-12);
    }
}
END_TEST

START_TEST(the_logarithm_inverts_far_beyond_underflow)
{
    uint64_t seed = 3;
    for (int i = 0; i < 20000; i++) {
        const double s = random_log_uniform(&seed, 1e-12, 100),
                     a = s / 2 + random_log_uniform(&seed, 1, 1e14);
        const double k = i % 2 ? a * s : -a * s, log_price = vsi_normalised_log_price(k, s);
        ASSERT_RELATIVE(vsi_normalised_deviation_from_log(k, log_price), s, 1e-14);
        /* Far out the price is N'(a - s/2) s / (a^2 - s^2/4). */
        const double near = a - s / 2;
        if (a > 1e5)
            ASSERT_RELATIVE(log_price,
                            fmin(k, 0) - near * near / 2 - VSI_LOG_SQRT_TWO_PI +
                                log(s / (near * (near + s))),
                            2e-15);
    }
}
END_TEST

START_TEST(outside_the_domain_is_nan)
{
    ck_assert(vsi_normalised_price(0.1, 0) == 0 && vsi_normalised_log_price(0, 0) == -INFINITY);
    ck_assert(vsi_normalised_price(0.1, INFINITY) == 1 && vsi_normalised_price(INFINITY, 1) == 0);
    ck_assert(isnan(vsi_normalised_price(0.1, -1)) && isnan(vsi_normalised_log_price(NAN, 1)));
    ck_assert(vsi_normalised_deviation(0.1, 0) == 0 &&
              vsi_normalised_deviation_from_log(0.1, -INFINITY) == 0);
    ck_assert(isnan(vsi_normalised_deviation(-1, 0.4)) &&
              isnan(vsi_normalised_deviation_from_log(1, 0)));
    ASSERT_RELATIVE(vsi_normalised_deviation(0, 1e-307), VSI_SQRT_TWO_PI * 1e-307, 2e-13);
}
END_TEST

/* The scalar fallback would hide a poor guess, at many times the cost. */
START_TEST(the_kernel_settles_without_the_fallback)
{
    uint64_t seed = 4;
    for (int i = 0; i < 50000; i++) {
        const double s = i % 2 ? random_log_uniform(&seed, 1e-6, 12) : random_uniform(&seed, 1, 12);
        const double x = i % 3 ? random_uniform(&seed, 0, fmin(20, 36 * s))
                               : s * random_log_uniform(&seed, 1e-12, 30);
        const double price = vsi_normalised_price(x, s);
        const double condition = price / (s * vsi_normal_pdf(x / s - s / 2));
        ASSERT_RELATIVE(vsi_scalar_kernel()->deviation(x, price, 1 - price), s,
                        4e-15 * fmax(1, condition));
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("normalised", &tests);
    tcase_add_test(tests, the_normal_distribution_is_accurate_in_both_tails);
    tcase_add_test(tests, the_normal_distribution_at_its_ends);
    tcase_add_test(tests, the_normalised_price_is_blacks);
    tcase_add_test(tests, the_logarithm_inverts_far_beyond_underflow);
    tcase_add_test(tests, outside_the_domain_is_nan);
    tcase_add_test(tests, the_kernel_settles_without_the_fallback);
    return suite;
}
