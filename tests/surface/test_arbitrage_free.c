/* The default method across expiries, on seeded chains. */
#include "support/fit_checks.h"

#include "smile/arbitrage_free/joint.h"

enum {
    MOST = 200,
    GRID = 801
};

typedef struct expiry {
    size_t count;
    double time, strikes[MOST], bids[MOST], asks[MOST];
} expiry;

/* SSVI with a power law, which is free of arbitrage (Gatheral and Jacquier 2014, equation 4.5). */
static double true_vol(double k, double time)
{
    const double theta = 0.04 * time, rho = -0.6, x = k / sqrt(theta * (1.0 + theta));
    return sqrt(0.02 * (1.0 + rho * x + sqrt((x + rho) * (x + rho) + 1.0 - rho * rho)));
}

/* Strikes within `reach` standard deviations of a forward of 100. */
static expiry quoted(double time, size_t count, double reach, double half_spread, double level)
{
    expiry e = {count, .time = time};
    for (size_t i = 0; i < count; i++) {
        const double k = 0.2 * sqrt(time) * reach * (1.6 * (double)i / (double)(count - 1) - 1.0);
        e.strikes[i] = 100.0 * exp(k);
        e.bids[i] = level * true_vol(k, time) * (1.0 - half_spread);
        e.asks[i] = level * true_vol(k, time) * (1.0 + half_spread);
    }
    return e;
}

static vs_surface *fit(size_t count, const expiry *expiries, bool futures)
{
    vs_chain *chain;
    vs_surface *surface;
    ASSERT_OK(vs_chain_create(NULL, &chain));
    ASSERT_OK(vs_chain_set_futures(chain, futures));
    for (const expiry *e = expiries; e < expiries + count; e++) {
        const double *asks = e->asks[0] > 0.0 ? e->asks : NULL;
        ASSERT_OK(vs_chain_add_vols(chain, e->time, e->count, e->strikes, e->bids, asks));
        ASSERT_OK(vs_chain_set_forward(chain, e->time, 100.0, 1.0));
    }
    ASSERT_OK(vs_surface_fit(chain, NULL, &surface));
    vs_chain_free(chain);
    return surface;
}

static size_t count_outside(const vs_surface *surface, size_t index, const expiry *expiries)
{
    const expiry *e = expiries + index;
    size_t outside = 0;
    for (size_t i = 0; i < e->count; i++) {
        const double vol = vol_at(vs_surface_smile(surface, index), e->strikes[i]);
        outside += vol < e->bids[i] || vol > e->asks[i];
    }
    return outside;
}

START_TEST(narrow_and_wide_expiries_from_an_hour_to_ten_years)
{
    const double times[] = {1.0 / 8760, 1.0 / 365, 0.02, 0.25, 0.2507, 0.26, 1.0, 1.01, 5.0, 10.0};
    expiry expiries[10];
    for (size_t wide = 0; wide < 2; wide++) {
        for (size_t i = 0; i < 10; i++)
            expiries[i] = i % 2 == wide ? quoted(times[i], 80, 8.0, 0.003, 1.0)
                                        : quoted(times[i], 5, 0.5, 0.003, 1.0);
        vs_surface *surface = fit(10, expiries, false);
        ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, GRID), "SSVI");
        for (size_t i = 0; i < 10; i++) {
            ASSERT_THAT(count_outside(surface, i, expiries) == 0, "expiry %zu of %zu", i, wide);
            assert_sound_density(vs_surface_smile(surface, i), "SSVI");
        }
        vs_surface_free(surface);
    }
}
END_TEST

/* The stale expiry is too high if it comes early and too low if late, with a spread of any width.
 */
START_TEST(the_better_quoted_expiry_wins)
{
    const double half_spreads[] = {0.0005, 0.005, 0.03};
    for (size_t i = 0; i < 12; i++) {
        const size_t stale = i % 4;
        expiry expiries[4];
        for (size_t j = 0; j < 4; j++) {
            const double time = 0.1 + 0.01 * (double)j;
            expiries[j] = j == stale ? quoted(time, 6, 1.5, half_spreads[i / 4], j < 2 ? 1.3 : 0.75)
                                     : quoted(time, 50, 3.0, 0.005, 1.0);
        }
        vs_surface *surface = fit(4, expiries, false);
        ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, GRID), "a stale expiry");
        for (size_t j = 0; j < 4; j++)
            ASSERT_THAT(j == stale || count_outside(surface, j, expiries) == 0,
                        "case %zu misses %zu quotes of expiry %zu", i,
                        count_outside(surface, j, expiries), j);
        ck_assert(is_outlier(vs_surface_smile(surface, stale), 3));
        vs_surface_free(surface);
    }
}
END_TEST

START_TEST(a_group_of_thin_stale_expiries_is_outvoted)
{
    expiry expiries[8];
    for (size_t i = 0; i < 8; i++)
        expiries[i] = quoted(0.5 + 0.03 * (double)i, i < 5 ? 8 : 60, 3.0, 0.005, i < 5 ? 1.6 : 1.0);
    vs_surface *surface = fit(8, expiries, false);
    for (size_t i = 5; i < 8; i++)
        ck_assert_uint_eq(count_outside(surface, i, expiries), 0);
    vs_surface_free(surface);
}
END_TEST

START_TEST(futures_have_no_calendar_rule)
{
    const expiry expiries[] = {quoted(0.1, 30, 3.0, 0.005, 1.5), quoted(0.12, 30, 3.0, 0.005, 1.0)};
    vs_surface *surface = fit(2, expiries, true);
    ck_assert_uint_eq(count_outside(surface, 0, expiries) + count_outside(surface, 1, expiries), 0);
    ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, false, GRID), "futures");
    ck_assert_ptr_nonnull(strstr(surface_price_arbitrage(surface, true, GRID), "calendar"));
    vs_surface_free(surface);
}
END_TEST

/* Points with equal bid and ask, which only the library's own FX fit can give. */
static vs_smile *exact_smile(const expiry *e)
{
    vsi_point points[MOST];
    for (size_t i = 0; i < e->count; i++)
        points[i] = (vsi_point){e->strikes[i], e->bids[i], e->bids[i], e->bids[i], .weight = 1.0};
    vs_smile *smile;
    ASSERT_OK(vsi_smile_create(VS_METHOD_ARBITRAGE_FREE,
                               &(vsi_market){100.0, e->time, 1.0, NAN, NAN}, e->count, points,
                               &smile));
    return smile;
}

START_TEST(exact_points_are_passed_through)
{
    for (uint64_t trial = 1; trial <= 60; trial++) {
        uint64_t seed = trial;
        double time = random_log_uniform(&seed, 0.002, 0.5);
        expiry expiries[5];
        vs_smile *smiles[5];
        for (size_t i = 0; i < 5; i++) {
            expiries[i] =
                quoted(time, 3 + 2 * (trial % 3), random_uniform(&seed, 0.7, 2.5), 0.0, 1.0);
            smiles[i] = exact_smile(expiries + i);
            time *= 1.0 + random_log_uniform(&seed, 0.05, 3.0);
        }
        ASSERT_OK(vsi_fit_arbitrage_free(5, smiles, true, NULL));
        for (size_t i = 0; i < 5; i++) {
            for (size_t j = 0; j < expiries[i].count; j++)
                ASSERT_NEAR(vol_at(smiles[i], expiries[i].strikes[j]), expiries[i].bids[j], 1e-10);
            vs_smile_free(smiles[i]);
        }
    }
}
END_TEST

START_TEST(exact_points_with_arbitrage_are_only_approached)
{
    expiry e = quoted(0.5, 5, 1.0, 0.0, 1.0);
    e.bids[2] *= 1.5;
    vs_smile *smile = exact_smile(&e);
    ASSERT_OK(vsi_fit_arbitrage_free(1, &smile, true, NULL));
    ASSERT_NO_ARBITRAGE(smile_price_arbitrage(smile, GRID), "exact points");
    ck_assert(is_outlier(smile, 2));
    ASSERT_NEAR(vol_at(smile, e.strikes[0]), e.bids[0], 3e-3);
    vs_smile_free(smile);
}
END_TEST

static expiry dirty_expiry(uint64_t *seed, double time, double dirt)
{
    const size_t count = (size_t)random_log_uniform(seed, 3.0, MOST);
    const double reach = random_log_uniform(seed, 0.3, 8.0),
                 level = exp(dirt * random_normal(seed));
    expiry e = quoted(time, count, reach, random_log_uniform(seed, 1e-4, 0.1), level);
    const double noise = dirt * random_log_uniform(seed, 0.01, 1.0);
    for (size_t i = 0; i < count; i++) {
        const double size = random_uniform(seed, 0.0, 1.0) < 0.05 ? 0.5 : noise;
        const double factor = exp(size * random_normal(seed));
        e.bids[i] *= factor;
        e.asks[i] *= factor;
    }
    if (random_uniform(seed, 0.0, 1.0) < 0.3)
        e.asks[0] = 0.0;
    return e;
}

START_TEST(dirty_chains_have_no_arbitrage)
{
    size_t fallbacks = 0;
    for (uint64_t chain = 1; chain <= 50; chain++) {
        uint64_t seed = chain;
        const double dirt = random_log_uniform(&seed, 0.003, 1.0);
        double time = random_log_uniform(&seed, 1e-4, 0.5);
        expiry expiries[5];
        for (size_t i = 0; i < 5; i++) {
            expiries[i] = dirty_expiry(&seed, time, dirt);
            time *= 1.0 + random_log_uniform(&seed, 1e-3, 3.0);
        }
        vs_surface *surface = fit(5, expiries, false);
        ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, GRID), "a dirty chain");
        if (chain % 5 == 0)
            assert_sound_density(vs_surface_smile(surface, 4), "a dirty chain");
        fallbacks += surface_has_note(surface, "could be proven");
        vs_surface_free(surface);
    }
    ck_assert_uint_le(fallbacks, 2);
}
END_TEST

/* Narrow spreads on volatilities that jump at random, at strikes hundreds of deviations apart. */
START_TEST(the_last_resort_is_noted_and_has_no_arbitrage)
{
    size_t flat = 0, lifted = 0;
    for (uint64_t seed = 1, trial = 0; trial < 300 && (flat == 0 || lifted == 0); trial++) {
        expiry expiries[2];
        for (size_t i = 0; i < 2; i++) {
            expiry *e = expiries + i;
            *e = quoted(0.1 * (double)(i + 1), 6, random_log_uniform(&seed, 0.01, 300.0), 0.0, 1.0);
            for (size_t j = 0; j < e->count; j++) {
                e->bids[j] = random_log_uniform(&seed, 1e-5, 5.0);
                e->asks[j] = 1.0001 * e->bids[j];
            }
        }
        vs_surface *surface = fit(2, expiries, false);
        flat += surface_has_note(surface, "is flat");
        lifted += surface_has_note(surface, "the shape of the one before");
        if (surface_has_note(surface, "could be proven"))
            ASSERT_NO_ARBITRAGE(surface_price_arbitrage(surface, true, GRID), "the last resort");
        vs_surface_free(surface);
    }
    ck_assert(flat > 0 && lifted > 0);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("arbitrage-free surface", &tests);
    tcase_add_test(tests, narrow_and_wide_expiries_from_an_hour_to_ten_years);
    tcase_add_test(tests, the_better_quoted_expiry_wins);
    tcase_add_test(tests, a_group_of_thin_stale_expiries_is_outvoted);
    tcase_add_test(tests, futures_have_no_calendar_rule);
    tcase_add_test(tests, exact_points_are_passed_through);
    tcase_add_test(tests, exact_points_with_arbitrage_are_only_approached);
    tcase_add_test(tests, dirty_chains_have_no_arbitrage);
    tcase_add_test(tests, the_last_resort_is_noted_and_has_no_arbitrage);
    return suite;
}
