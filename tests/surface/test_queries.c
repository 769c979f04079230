/* A surface before, between and after its expiries. */
#include "core/memory.h"
#include "smile/smile.h"
#include "support/quotes.h"
#include "support/smiles.h"
#include "surface/surface.h"

#include <stdio.h>

static const double TIMES[] = {0.001, 0.1, 0.25, 0.2501, 0.4, 0.4999, 0.5, 0.5001, 0.8, 5.0};

static vs_smile *smile_at(const vs_surface *surface, double time)
{
    vs_smile *smile;
    ASSERT_THAT(vs_surface_smile_at(surface, time, &smile) == VS_OK, "%s", vs_last_error());
    return smile;
}

/* Each part of the later mixture has the same mean and more variance, so its prices are higher. */
static vs_surface *random_mixtures(uint64_t *seed)
{
    const double vol = random_log_uniform(seed, 0.01, 1.5),
                 weight = random_uniform(seed, 0.05, 0.95);
    const double ratio = exp(-vol * random_uniform(seed, 0.0, 1.5));
    const double first[] = {weight, ratio, vol * random_uniform(seed, 0.4, 3.0), vol};
    const double second[] = {weight, ratio, first[2] * random_uniform(seed, 0.71, 2.0),
                             vol * random_uniform(seed, 0.71, 2.0)};
    vs_smile *smiles[] = {smile_of_parameters(VS_METHOD_LOGNORMAL_MIXTURE, first, 1.0, 0.25),
                          smile_of_parameters(VS_METHOD_LOGNORMAL_MIXTURE, second, 1.0, 0.5)};
    return surface_of(2, smiles);
}

/* Skewed smiles, with a certificate or without, on a forward of 100 e^(0.02 t). */
static vs_surface *skewed_surface(bool certified)
{
    const double mixtures[][4] = {{0.2, 0.93, 0.35, 0.15}, {0.25, 0.9, 0.36, 0.16}};
    const double svis[][5] = {{0.005, 0.04, -0.5, 0.01, 0.1}, {0.012, 0.06, -0.5, 0.02, 0.15}};
    vs_smile *smiles[2];
    for (int i = 0; i < 2; i++)
        smiles[i] = smile_of_parameters(certified ? VS_METHOD_LOGNORMAL_MIXTURE : VS_METHOD_SVI,
                                        certified ? mixtures[i] : svis[i],
                                        100.0 * exp(0.005 * (i + 1)), 0.25 * (i + 1));
    return surface_of(2, smiles);
}

START_TEST(prices_are_convex_in_strike_and_rise_with_time)
{
    enum {
        STRIKES = 161
    };
    uint64_t seed = 1;
    for (int trial = 0; trial < 25; trial++) {
        vs_surface *surface = random_mixtures(&seed);
        const double s = surface_value(surface, VS_QUANTITY_VOL, 1.0, 0.5) * sqrt(0.5);
        double strikes[STRIKES], before[STRIKES] = {0.0}, vols[STRIKES], prices[STRIKES];
        for (int i = 0; i < STRIKES; i++)
            strikes[i] = exp(0.5 * s * sinh((i - 80) / 16.0));
        for (size_t t = 0; t < VSI_LENGTH(TIMES); t++) {
            const size_t strides[] = {1, 0};
            vs_surface_evaluate_array(surface, VS_QUANTITY_TOTAL_VARIANCE, STRIKES, strikes,
                                      &TIMES[t], strides, vols, NULL);
            for (int i = 0; i < STRIKES; i++) {
                ASSERT_THAT(vols[i] >= before[i] * (1.0 - 1e-12), "trial %d: variance falls at %g",
                            trial, TIMES[t]);
                before[i] = vols[i];
            }
            for (int put = 0; put < 2; put++) {
                vs_surface_evaluate_array(surface,
                                          put ? VS_QUANTITY_PUT_PRICE : VS_QUANTITY_CALL_PRICE,
                                          STRIKES, strikes, &TIMES[t], strides, prices, NULL);
                for (int i = 1; i + 1 < STRIKES; i++) {
                    const double share =
                        (strikes[i] - strikes[i - 1]) / (strikes[i + 1] - strikes[i - 1]);
                    const double chord = (1.0 - share) * prices[i - 1] + share * prices[i + 1];
                    ASSERT_THAT(prices[i] <= chord * (1.0 + 1e-12) + 1e-300,
                                "trial %d: concave at %g", trial, TIMES[t]);
                }
            }
        }
        vs_surface_free(surface);
    }
}
END_TEST

START_TEST(derivatives_are_exact_far_into_the_tails)
{
    vs_surface *surface = skewed_surface(_i);
    const double places[] = {-40.0, -6.0, -0.7, -0.1, 0.0, 0.03, 0.3, 2.0, 40.0};
    for (size_t t = 0; t < VSI_LENGTH(TIMES); t++) {
        vs_smile *smile = smile_at(surface, TIMES[t]);
        for (size_t i = 0; i < VSI_LENGTH(places); i++)
            assert_derivatives(smile, places[i], 2e-5 * (1.0 + fabs(places[i])), 2e-6);
        vs_smile_free(smile);
    }
    vs_surface_free(surface);
}
END_TEST

START_TEST(the_surface_is_continuous_at_its_expiries)
{
    vs_surface *surface = skewed_surface(_i);
    for (size_t i = 0; i < 2; i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        for (int strike = 60; strike <= 140; strike += 10)
            for (int side = -1; side <= 1; side++)
                ASSERT_NEAR(surface_value(surface, VS_QUANTITY_VOL, strike,
                                          vs_smile_time(smile) + side * 1e-11),
                            vol_of(smile, strike), side == 0 ? 0.0 : 1e-9);
    }
    vs_surface_free(surface);
}
END_TEST

/* Dupire: sigma^2 = (dC/dT + (r - q) K dC/dK + q C) / (K^2 d2C/dK2 / 2), with r 3% and q 1%. */
START_TEST(local_volatility_matches_differences_of_prices)
{
    vs_surface *surface = skewed_surface(_i);
    const double times[] = {0.1, 0.25, 0.3, 0.5, 1.5}, h = 0.02, dt = 1e-7;
    for (size_t t = 0; t < VSI_LENGTH(times); t++) {
        for (int strike = 80; strike <= 120; strike += 8) {
            double c[3];
            for (int j = 0; j < 3; j++)
                c[j] =
                    surface_value(surface, VS_QUANTITY_CALL_PRICE, strike + (j - 1) * h, times[t]);
            const double growth =
                (c[1] - surface_value(surface, VS_QUANTITY_CALL_PRICE, strike, times[t] - dt)) / dt;
            const double top = growth + 0.02 * strike * (c[2] - c[0]) / (2.0 * h) + 0.01 * c[1];
            const double bottom = 0.5 * strike * strike * (c[0] - 2.0 * c[1] + c[2]) / (h * h);
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_LOCAL_VOL, strike, times[t]),
                        sqrt(top / bottom), 1e-5);
        }
    }
    vs_surface_free(surface);
}
END_TEST

/* Prints the figures of docs/surfaces.md. */
START_TEST(flat_mixtures_sag_only_between_their_expiries)
{
    static const struct {
        double vol, first, second, bound;
    } CASES[] = {{0.2, 1 / 12.0, 2 / 12.0, 4e-5},
                 {0.2, 0.25, 0.5, 1e-4},
                 {0.3, 1.0, 2.0, 2e-3},
                 {0.6, 1.0, 5.0, 0.1}};
    const double vol = CASES[_i].vol, first = CASES[_i].first, second = CASES[_i].second;
    vs_smile *smiles[] = {flat_smile(vol, 100.0, first), flat_smile(vol, 100.0, second)};
    vs_surface *surface = surface_of(2, smiles);
    const double outside[] = {0.0, 0.3 * first, 1.001 * second, 10.0 * second};
    for (size_t t = 0; t < VSI_LENGTH(outside); t++) {
        for (int i = -4; i <= 4; i++) {
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_VOL, 100.0 * exp(i), outside[t]), vol,
                        1e-12);
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_LOCAL_VOL, 100.0 * exp(i), outside[t]),
                        vol, 1e-8);
        }
    }
    const double time = 0.5 * (first + second), wing = 100.0 * exp(2.0 * vol * sqrt(time));
    const double at_money = surface_value(surface, VS_QUANTITY_VOL, 100.0, time) - vol;
    const double at_wing = surface_value(surface, VS_QUANTITY_VOL, wing, time) - vol;
    printf("flat %g from %.3g to %.3g years: %.4f points at the money, %.3f at 2 deviations\n", vol,
           first, second, 100.0 * at_money, 100.0 * at_wing);
    ck_assert(fabs(at_wing) < CASES[_i].bound && fabs(at_money) < 0.2 * CASES[_i].bound);
    vs_surface_free(surface);
}
END_TEST

START_TEST(the_term_structure_follows_carry_and_linear_variance)
{
    vs_surface *surface = skewed_surface(_i);
    const double times[] = {0.0, 0.1, 0.25, 0.375, 0.5, 2.0};
    vs_table *table;
    ASSERT_OK(vs_surface_term_structure(surface, 6, times, &table));
    double vols[6], forward_vol;
    for (size_t row = 0; row < 6; row++) {
        ASSERT_NEAR(number_in(table, "forward", row), 100.0 * exp(0.02 * times[row]), 1e-11);
        ASSERT_NEAR(number_in(table, "discount", row), exp(-0.03 * times[row]), 1e-14);
        vols[row] = number_in(table, "atm_vol", row);
    }
    const double first = 0.25 * vols[2] * vols[2], second = 0.5 * vols[4] * vols[4];
    ASSERT_NEAR(vols[0], vols[2], 1e-15);
    ASSERT_NEAR(vols[3], sqrt(0.5 * (first + second) / 0.375), _i ? 3e-4 : 1e-15);
    ASSERT_NEAR(vols[5], vols[4], _i ? 5e-3 : 1e-15);
    ASSERT_OK(vs_surface_forward_vol(surface, 0.25, 0.5, &forward_vol));
    ASSERT_NEAR(forward_vol, sqrt((second - first) / 0.25), 1e-15);
    ASSERT_OK(vs_surface_forward_vol(surface, 0.0, 0.5, &forward_vol));
    ASSERT_NEAR(forward_vol, vols[4], 1e-15);
    ASSERT_NEAR(surface_value(surface, VS_QUANTITY_PUT_PRICE, 110.0, 0.0), 10.0, 1e-11);
    ck_assert(surface_value(surface, VS_QUANTITY_TOTAL_VARIANCE, 110.0, 0.0) == 0.0);
    vs_table_free(table);
    ASSERT_FAILS(vs_surface_term_structure(surface, 1, &(double){-1.0}, &table),
                 VS_ERROR_INVALID_INPUT, "time");
    ASSERT_FAILS(vs_surface_forward_vol(surface, 0.5, 0.5, &forward_vol), VS_ERROR_INVALID_INPUT,
                 "after");
    vs_surface_free(surface);
}
END_TEST

START_TEST(the_forward_starts_at_the_spot_unless_that_is_stale)
{
    vs_surface *surface = skewed_surface(true);
    surface->smiles[0]->market.spot = _i ? 90.0 : 99.9;
    vs_smile *smile = smile_at(surface, 1e-12);
    ASSERT_NEAR(vs_smile_forward(smile), _i ? 100.0 : 99.9, 1e-9);
    vs_smile_free(smile);
    vs_surface_free(surface);
}
END_TEST

START_TEST(futures_with_falling_variance_still_answer)
{
    vs_smile *smiles[] = {flat_smile(0.9, 20.0, 0.1), flat_smile(0.5, 24.0, 0.2)};
    vs_surface *surface = surface_of(2, smiles);
    surface->calendar = false;
    ASSERT_NEAR(surface_value(surface, VS_QUANTITY_TOTAL_VARIANCE, 22.0, 0.15),
                0.5 * (0.081 + 0.05), 2e-5);
    double value;
    ASSERT_FAILS(vs_surface_evaluate(surface, VS_QUANTITY_LOCAL_VOL, 22.0, 0.15, &value),
                 VS_ERROR_UNDEFINED, "falls");
    ASSERT_FAILS(vs_surface_forward_vol(surface, 0.1, 0.2, &value), VS_ERROR_UNDEFINED, "falls");
    vs_smile *late = smile_at(surface, 3.0);
    vs_table *table;
    ck_assert(vs_smile_forward(late) == 24.0);
    ASSERT_OK(vs_surface_arbitrage(surface, &table));
    ck_assert_uint_eq(vs_table_row_count(table), 0);
    vs_table_free(table);
    vs_smile_free(late);
    vs_surface_free(surface);
}
END_TEST

START_TEST(curves_keep_their_range_and_their_kinks_between_expiries)
{
    const double strikes[][3] = {{80, 100, 115}, {85, 105, 120}}, vols[] = {0.20, 0.22, 0.20};
    vs_smile *smiles[2];
    for (int i = 0; i < 2; i++)
        smiles[i] = fitted_smile(
            (smile_recipe){VS_METHOD_LINEAR, VS_AXIS_STRIKE, VS_EXTRAPOLATION_NONE, 100.0, 1.0 + i},
            3, strikes[i], vols);
    vs_surface *surface = surface_of(2, smiles);
    double vol;
    ASSERT_NEAR(surface_value(surface, VS_QUANTITY_TOTAL_VARIANCE, 100.0, 1.5),
                0.5 * 0.22 * 0.22 + 0.215 * 0.215, 1e-15);
    ASSERT_FAILS(vs_surface_vol(surface, 82.0, 1.5, &vol), VS_ERROR_OUT_OF_RANGE, "85 to 115");
    ASSERT_FAILS(vs_surface_evaluate(surface, VS_QUANTITY_LOCAL_VOL, 82.0, 1.5, &vol),
                 VS_ERROR_OUT_OF_RANGE, "85 to 115");
    vs_smile *smile = smile_at(surface, 1.5);
    vs_table *table;
    ASSERT_OK(vs_smile_arbitrage(smile, &table));
    ck_assert_uint_eq(vs_table_row_count(table), 2);
    ASSERT_NEAR(number_in(table, "strike", 1), 105.0, 1e-12);
    vs_table_free(table);
    vs_smile_free(smile);
    vs_surface_free(surface);
}
END_TEST

START_TEST(arrays_match_scalars_element_by_element)
{
    enum {
        COUNT = 700
    };
    vs_surface *surface = skewed_surface(true);
    double pairs[2 * COUNT], values[COUNT], value;
    int32_t statuses[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        pairs[2 * i] = i % 97 == 0 ? -1.0 : 60.0 + 0.1 * (double)i;
        pairs[2 * i + 1] = i < 300 ? 0.25 : i % 50 == 0 ? NAN : TIMES[i / 3 % VSI_LENGTH(TIMES)];
    }
    const size_t strides[] = {2, 2};
    ASSERT_OK(vs_surface_evaluate_array(surface, (vs_quantity)_i, COUNT, pairs, pairs + 1, strides,
                                        values, statuses));
    for (size_t i = 0; i < COUNT; i++) {
        const bool bad =
            (pairs[2 * i] < 0.0 && _i < VS_QUANTITY_FORWARD) || isnan(pairs[2 * i + 1]);
        const vs_status status =
            vs_surface_evaluate(surface, (vs_quantity)_i, pairs[2 * i], pairs[2 * i + 1], &value);
        ASSERT_THAT(status == (bad ? VS_ERROR_INVALID_INPUT : VS_OK) &&
                        statuses[i] == (int32_t)status,
                    "element %zu", i);
        ASSERT_THAT(bad ? isnan(values[i]) && isnan(value) : values[i] == value, "element %zu", i);
    }
    ASSERT_FAILS(vs_surface_vol(surface, 100.0, 1e9, &value), VS_ERROR_OUT_OF_RANGE, "too far");
    vs_surface_free(surface);
}
END_TEST

START_TEST(an_interpolated_smile_outlives_its_surface_and_nests_to_a_limit)
{
    vs_surface *surface = skewed_surface(true);
    const double expected = surface_value(surface, VS_QUANTITY_VOL, 95.0, 0.375);
    vs_smile *smile;
    for (int depth = 1; depth <= VSI_MAX_SMILE_DEPTH; depth++) {
        vs_smile *smiles[] = {smile_at(surface, 0.375 - 0.1 / depth),
                              smile_at(surface, 0.375 + 0.1 / depth)};
        vs_surface_free(surface);
        ck_assert(vs_smile_method(smiles[0]) == VS_METHOD_INTERPOLATED && smiles[0]->certified);
        surface = surface_of(2, smiles);
    }
    ASSERT_NEAR(surface_value(surface, VS_QUANTITY_VOL, 95.0, 0.375), expected, 1e-4);
    ASSERT_STATUS(vs_surface_smile_at(surface, 0.375, &smile), VS_ERROR_LIMIT);
    smile = surface->smiles[0];
    smile->values[0] = 0.0;
    ASSERT_FAILS(vsi_smile_validate(smile), VS_ERROR_INVALID_INPUT, "part");
    smile->values[0] = 1e300;
    ASSERT_FAILS(vsi_smile_validate(smile), VS_ERROR_INVALID_INPUT, "rule");
    vs_surface_free(surface);
}
END_TEST

START_TEST(wing_slopes_are_the_limits_of_the_curve)
{
    vs_surface *surface = skewed_surface(false);
    surface->smiles[0]->certified = surface->smiles[1]->certified = _i;
    for (size_t t = 0; t < VSI_LENGTH(TIMES); t++) {
        vs_smile *smile = smile_at(surface, TIMES[t]);
        vsi_variance far_left, far_right;
        double left, right;
        smile->method->wing_slopes(smile, &left, &right);
        ck_assert(vsi_smile_variance(smile, -1e6, &far_left) &&
                  vsi_smile_variance(smile, 1e6, &far_right));
        ASSERT_NEAR(far_left.w / 1e6, left, 0.01 * left);
        ASSERT_NEAR(far_right.w / 1e6, right, 0.01 * right);
        vs_smile_free(smile);
    }
    vs_surface_free(surface);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("queries", &tests);
    tcase_add_test(tests, prices_are_convex_in_strike_and_rise_with_time);
    tcase_add_loop_test(tests, derivatives_are_exact_far_into_the_tails, 0, 2);
    tcase_add_loop_test(tests, the_surface_is_continuous_at_its_expiries, 0, 2);
    tcase_add_loop_test(tests, local_volatility_matches_differences_of_prices, 0, 2);
    tcase_add_loop_test(tests, flat_mixtures_sag_only_between_their_expiries, 0, 4);
    tcase_add_loop_test(tests, the_term_structure_follows_carry_and_linear_variance, 0, 2);
    tcase_add_loop_test(tests, the_forward_starts_at_the_spot_unless_that_is_stale, 0, 2);
    tcase_add_test(tests, futures_with_falling_variance_still_answer);
    tcase_add_test(tests, curves_keep_their_range_and_their_kinks_between_expiries);
    tcase_add_loop_test(tests, arrays_match_scalars_element_by_element, 0,
                        VS_QUANTITY_DISCOUNT + 1);
    tcase_add_test(tests, an_interpolated_smile_outlives_its_surface_and_nests_to_a_limit);
    tcase_add_loop_test(tests, wing_slopes_are_the_limits_of_the_curve, 0, 2);
    return suite;
}
