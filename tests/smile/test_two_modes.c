/* The default method on densities with two humps. */
#include "known_mixtures.h"

START_TEST(a_true_w_keeps_both_modes)
{
    const double jumps[] = {0.05, 0.07, 0.105};
    const size_t counts[] = {15, 40, 120};
    for (size_t i = 0; i < 9; i++) {
        const double jump = jumps[i / 3];
        const mixture w = {0.45, 1.0 - jump, 0.035, 0.035};
        quote(w, 0.02, counts[i % 3], -jump - 0.09, jump + 0.09, 0.005, 0.002);
        vs_smile *spreads = fit(market.bids, market.asks), *singles = fit(market.truth, NULL);
        ck_assert_uint_eq(count_outside(spreads), 0);
        ASSERT_THAT(mode_count(spreads, 1e-3) == 2 && mode_count(singles, 1e-3) == 2, "case %zu",
                    i);
        ASSERT_THAT(worst_error(singles) < 1e-3, "case %zu: %g", i, worst_error(singles));
        assert_sound_density(spreads, "a W");
        vs_smile_free(spreads);
        vs_smile_free(singles);
    }
}
END_TEST

START_TEST(a_small_distant_mode_that_the_quotes_demand_is_kept)
{
    quote((mixture){0.03, 0.65, 0.1, 0.06}, 0.1, 60, -0.65, 0.18, 0.005, 0.002);
    vs_smile *smile = fit(market.bids, market.asks);
    ck_assert_uint_eq(count_outside(smile), 0);
    ck_assert_uint_eq(mode_count(smile, 1e-3), 2);
    vs_smile_free(smile);
}
END_TEST

/* A binary event a day or two away, with humps about 25 of their own deviations apart. */
START_TEST(narrow_humps_far_apart_are_kept)
{
    const mixture events[] = {
        {0.5, 0.8, 0.016, 0.016}, {0.5, 0.9, 0.008, 0.008}, {0.5, 0.7, 0.022, 0.022}};
    const size_t counts[] = {50, 25, 72};
    const mixture event = events[_i];
    quote(event, 0.004, counts[_i], log(event.mean) - 2.0 * event.deviation,
          log(2.0 - event.mean) + 2.0 * event.deviation, 0.0, 0.0);
    vs_smile *smile = fit(market.truth, NULL);
    ASSERT_THAT(worst_error(smile) < 0.02, "%g", worst_error(smile));
    ck_assert_uint_eq(mode_count(smile, 0.01), 2);
    vs_smile_free(smile);
}
END_TEST

START_TEST(five_sound_quotes_are_not_given_up_for_one_mode)
{
    quote((mixture){0.5, 0.9, 0.0415, 0.0415}, 0.02, 5, -0.105, 0.095, 0.005, 0.0);
    vs_smile *spreads = fit(market.bids, market.asks), *singles = fit(market.truth, NULL);
    ck_assert_uint_eq(count_outside(spreads), 0);
    ASSERT_THAT(worst_error(singles) < 0.01, "%g", worst_error(singles));
    vs_smile_free(spreads);
    vs_smile_free(singles);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("two modes", &tests);
    tcase_add_test(tests, a_true_w_keeps_both_modes);
    tcase_add_test(tests, a_small_distant_mode_that_the_quotes_demand_is_kept);
    tcase_add_loop_test(tests, narrow_humps_far_apart_are_kept, 0, 3);
    tcase_add_test(tests, five_sound_quotes_are_not_given_up_for_one_mode);
    return suite;
}
