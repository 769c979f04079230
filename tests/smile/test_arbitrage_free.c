/* The default method on one expiry. The true smiles are mixtures of lognormals. */
#include "smile/arbitrage_free/lookup/lookup.h"

#include "known_mixtures.h"

START_TEST(fits_from_three_quotes_to_two_thousand_and_from_an_hour_to_ten_years)
{
    const size_t counts[] = {3, 5, 12, 60, MOST};
    const double times[] = {1.0 / 8760, 1.0 / 52, 1.0, 10.0};
    for (size_t i = 0; i < 20; i++) {
        const double time = times[i / 5], deviation = 0.25 * sqrt(time);
        quote(skewed(deviation), time, counts[i % 5], -3.0 * deviation, 2.0 * deviation, 0.005,
              0.002);
        vs_smile *smile = fit(market.bids, market.asks);
        ck_assert_uint_eq(count_outside(smile), 0);
        ck_assert_uint_eq(mode_count(smile, 1e-3), 1);
        assert_sound_density(smile, "a skew");
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(clean_volatilities_are_fitted_closely)
{
    const size_t counts[] = {3, 5, 9, 25, 200};
    for (size_t i = 0; i < 5; i++) {
        quote(skewed(0.1), 0.25, counts[i], -0.3, 0.2, 0.0, 0.0);
        vs_smile *smile = fit(market.truth, NULL);
        ASSERT_THAT(worst_error(smile) < 2e-4, "%zu quotes: %g", counts[i], worst_error(smile));
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(clean_middles_of_wide_spreads_are_fitted_closely)
{
    quote(skewed(0.2), 1.0, 26, -0.36, 0.28, 0.02, 0.0);
    vs_smile *smile = fit(market.bids, market.asks);
    ASSERT_THAT(worst_error(smile) < 1e-3, "%g", worst_error(smile));
    vs_smile_free(smile);
}
END_TEST

/* The first curve that is tried lies within these spreads, or nearly, but off their middles. */
START_TEST(clean_middles_of_a_smile_that_curls_at_its_ends_are_fitted_closely)
{
    market.count = 25;
    market.time = 0.5 * (double)(1 << _i);
    for (size_t i = 0; i < market.count; i++) {
        const double strike = 74.0 + 2.65 * (double)i, k = log(strike / forward);
        const double vol = 0.25 - 0.15 * k + 0.3 * k * k, root = sqrt(market.time);
        const double d1 = -k / (vol * root) + 0.5 * vol * root;
        const double vega = forward * root * exp(-0.5 * d1 * d1) / sqrt(2.0 * M_PI);
        market.strikes[i] = strike;
        market.truth[i] = vol;
        market.bids[i] = vol - 0.01 / vega;
        market.asks[i] = vol + 0.01 / vega;
    }
    vs_smile *smile = fit(market.bids, market.asks);
    ASSERT_THAT(worst_error(smile) < 4e-4, "%g", worst_error(smile));
    vs_smile_free(smile);
}
END_TEST

START_TEST(array_and_scalar_agree_at_any_strike)
{
    quote(skewed(0.1), 0.25, 40, -0.3, 0.2, 0.005, 0.002);
    vs_smile *smile = fit(market.bids, market.asks);
    double strikes[131] = {5e-324, 1e-200, 1e200, 1.7e308, 0.0, -1.0, NAN, INFINITY}, vols[131];
    for (size_t i = 8; i < 131; i++)
        strikes[i] = 2.0 * (double)i;
    strikes[3] = strikes[20];
    ASSERT_OK(vs_smile_vol_array(smile, 131, strikes, vols, NULL));
    double narrow[131];
    vsi_quintic_vols_baseline(smile, 131, strikes, narrow);
    for (size_t i = 0; i < 131; i++) {
        if (i >= 4 && i < 8) {
            ck_assert(isnan(vols[i]) && isnan(narrow[i]));
            continue;
        }
        vsi_variance v;
        ck_assert(vsi_smile_variance(smile, log(strikes[i]) - log(forward), &v));
        ASSERT_NEAR(vols[i] / sqrt(v.w / market.time), 1.0, 1e-13);
        ck_assert_double_eq(vols[i], vol_at(smile, strikes[i]));
        ASSERT_NEAR(narrow[i] / vols[i], 1.0, 1e-13);
    }
    vs_smile_free(smile);
}
END_TEST

START_TEST(noise_in_single_figures_is_smoothed_away)
{
    const size_t counts[] = {30, 100, MOST};
    const double noises[] = {0.001, 0.01, 0.03};
    for (size_t i = 0; i < 9; i++) {
        const double noise = noises[i / 3];
        quote(skewed(0.1), 0.25, counts[i % 3], -0.3, 0.2, 0.0, noise);
        vs_smile *smile = fit(market.bids, NULL);
        double squares = 0.0;
        for (size_t j = 0; j < market.count; j++)
            squares += pow(vol_at(smile, market.strikes[j]) / market.truth[j] - 1.0, 2.0);
        const double share_left = sqrt(3.0 * squares / (double)market.count) / noise;
        ASSERT_THAT(share_left < (i % 3 == 2 ? 0.3 : 0.8), "case %zu: %g", i, share_left);
        ASSERT_THAT(mode_count(smile, 1e-3) == 1, "case %zu has a false mode", i);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_wrong_quote_is_flagged_wherever_it_is)
{
    for (size_t i = 0; i < 80; i++) {
        const size_t wrong = i / 2;
        const double factor = sqrt(i % 2 == 0 ? 1.5 : 1.0 / 1.5);
        quote(skewed(0.1), 0.25, 40, -0.3, 0.2, 0.005, 0.002);
        market.bids[wrong] *= factor;
        market.asks[wrong] *= factor;
        vs_smile *smile = fit(market.bids, market.asks);
        ASSERT_THAT(count_outside(smile) == 1 && is_outlier(smile, wrong), "case %zu", i);
        ck_assert(!is_outlier(smile, (wrong + 1) % 40));
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_run_of_wrong_quotes_is_flagged)
{
    quote(skewed(0.1), 0.25, 60, -0.3, 0.2, 0.005, 0.002);
    for (size_t i = 20; i < 23; i++) {
        market.bids[i] *= 1.2;
        market.asks[i] *= 1.2;
    }
    vs_smile *smile = fit(market.bids, market.asks);
    ck_assert_uint_eq(count_outside(smile), 3);
    ck_assert(is_outlier(smile, 20) && is_outlier(smile, 21) && is_outlier(smile, 22));
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_zero_bid_is_only_an_upper_bound)
{
    quote(skewed(0.1), 0.25, 20, -0.3, 0.2, 0.02, 0.0);
    market.bids[0] = market.bids[1] = 0.0;
    market.asks[0] = market.asks[1] = 2.0;
    vs_smile *loose = fit(market.bids, market.asks);
    ASSERT_NEAR(vol_at(loose, market.strikes[0]), market.truth[0], 0.01);
    market.asks[0] = 0.97 * market.truth[0];
    vs_smile *bound = fit(market.bids, market.asks);
    ck_assert_double_gt(vol_at(loose, market.strikes[0]), market.asks[0]);
    ck_assert_uint_eq(count_outside(bound), 0);
    vs_smile_free(loose);
    vs_smile_free(bound);
}
END_TEST

START_TEST(one_quote_is_flat_and_two_are_plain)
{
    market = (quotes){1, 0.5, {90.0, 110.0}, .bids = {0.3, 0.25}};
    vs_smile *one = fit(market.bids, NULL);
    market.count = 2;
    vs_smile *two = fit(market.bids, NULL);
    for (int strike = 50; strike <= 200; strike += 10) {
        ASSERT_NEAR(vol_at(one, strike), 0.3, 1e-5);
        ck_assert(vol_at(two, strike) > 0.15 && vol_at(two, strike) < 0.5);
    }
    ASSERT_NEAR(vol_at(two, 90.0), 0.3, 1e-4);
    ASSERT_NEAR(vol_at(two, 100.0), 0.275, 0.003);
    ASSERT_NEAR(vol_at(two, 110.0), 0.25, 1e-4);
    ck_assert_uint_eq(mode_count(two, 1e-6), 1);
    vs_smile_free(one);
    vs_smile_free(two);
}
END_TEST

START_TEST(a_few_noisy_quotes_give_a_plain_density)
{
    static const quotes cases[] = {
        {3, 0.25, {99.0, 100.0, 101.0}, {0.252, 0.249, 0.251}, {0.0}, {0.0}},
        {5,
         0.25,
         {90.0, 95.0, 100.0, 105.0, 110.0},
         {0.281, 0.259, 0.253, 0.238, 0.237},
         {0.0},
         {0.0}}};
    for (size_t i = 0; i < 2; i++) {
        market = cases[i];
        vs_smile *smile = fit(market.truth, NULL);
        ck_assert_double_lt(worst_error(smile), 0.02);
        ck_assert_uint_eq(mode_count(smile, 1e-6), 1);
        ASSERT_NEAR(vol_at(smile, 120.0), 0.25, 0.04);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(weights_decide_between_quotes_that_disagree)
{
    const double strikes[] = {90.0, 100.0, 100.01, 110.0}, vols[] = {0.22, 0.2, 0.21, 0.2};
    for (size_t heavy = 1; heavy <= 2; heavy++) {
        double weights[] = {1.0, 0.1, 0.1, 1.0};
        weights[heavy] = 1.0;
        vs_smile *smile;
        ASSERT_OK(
            vs_smile_fit(4, strikes, vols, NULL, weights, forward, 0.5, 1.0, NAN, NULL, &smile));
        ASSERT_NEAR(vol_at(smile, strikes[heavy]), vols[heavy], 2e-3);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_wing_steeper_than_lee_allows_is_bent_back)
{
    market = (quotes){21, .time = 1.0};
    for (size_t i = 0; i < market.count; i++) {
        const double k = 0.3 * ((double)i - 10.0);
        market.strikes[i] = forward * exp(k);
        market.bids[i] = sqrt(0.2 + 3.0 * fabs(k));
    }
    vs_smile *smile = fit(market.bids, NULL);
    assert_sound_density(smile, "steep wings");
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_price_search_finds_arbitrage)
{
    /* Vogt's parameters, from Gatheral and Jacquier (2014), example 3.1. */
    const double vogt[] = {-0.0410, 0.1331, 0.3060, 0.3586, 0.4153};
    vs_smile *smile;
    ASSERT_OK(vs_smile_from_parameters(VS_METHOD_SVI, 5, vogt, 1.0, 1.0, 1.0, NAN, &smile));
    ck_assert_ptr_nonnull(smile_price_arbitrage(smile, GRID));
    vs_smile_free(smile);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("arbitrage-free smile", &tests);
    tcase_add_test(tests, fits_from_three_quotes_to_two_thousand_and_from_an_hour_to_ten_years);
    tcase_add_test(tests, clean_volatilities_are_fitted_closely);
    tcase_add_test(tests, clean_middles_of_wide_spreads_are_fitted_closely);
    tcase_add_loop_test(tests, clean_middles_of_a_smile_that_curls_at_its_ends_are_fitted_closely,
                        0, 3);
    tcase_add_test(tests, array_and_scalar_agree_at_any_strike);
    tcase_add_test(tests, noise_in_single_figures_is_smoothed_away);
    tcase_add_test(tests, a_wrong_quote_is_flagged_wherever_it_is);
    tcase_add_test(tests, a_run_of_wrong_quotes_is_flagged);
    tcase_add_test(tests, a_zero_bid_is_only_an_upper_bound);
    tcase_add_test(tests, one_quote_is_flat_and_two_are_plain);
    tcase_add_test(tests, a_few_noisy_quotes_give_a_plain_density);
    tcase_add_test(tests, weights_decide_between_quotes_that_disagree);
    tcase_add_test(tests, a_wing_steeper_than_lee_allows_is_bent_back);
    tcase_add_test(tests, the_price_search_finds_arbitrage);
    return suite;
}
