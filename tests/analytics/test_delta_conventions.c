#include "support/densities.h"

static const double SVI[] = {0.02, 0.1, -0.5, 0.05, 0.2};

/* The hedge by differences of Black-Scholes prices, less the premium if that is paid in kind. */
static double bumped_delta(int convention, vs_kind kind, double strike, double up_vol, double vol,
                           double down_vol)
{
    const double rate = -log(0.97), yield = rate - log(100.0 / 99.0), h = 1e-3;
    double up, price, down;
    ASSERT_OK(vs_black_scholes_price(kind, 99.0 + h, strike, 1.0, up_vol, rate, yield, &up));
    ASSERT_OK(vs_black_scholes_price(kind, 99.0, strike, 1.0, vol, rate, yield, &price));
    ASSERT_OK(vs_black_scholes_price(kind, 99.0 - h, strike, 1.0, down_vol, rate, yield, &down));
    const double spot_delta = (up - down) / (2.0 * h) - (convention >= 2 ? price / 99.0 : 0.0);
    return convention % 2 == 1 ? spot_delta : spot_delta * exp(yield);
}

static double vol_at(const vs_smile *smile, double strike)
{
    double vol;
    ASSERT_OK(vs_smile_vol(smile, strike, &vol));
    return vol;
}

START_TEST(each_convention_is_its_hedge_and_inverts)
{
    uint64_t seed = 3;
    for (int i = 0; i < 200; i++) {
        const vs_delta_convention convention = (vs_delta_convention)(i % 4);
        const vs_kind kind = i / 4 % 2 ? VS_CALL : VS_PUT;
        const double vol = random_uniform(&seed, 0.05, 0.5), foreign = 97.0 / 99.0;
        const double strike =
            100.0 * exp(vol * random_uniform(&seed, kind == VS_CALL ? -0.4 : -3.0, 3.0));
        double delta, found;
        ASSERT_OK(vs_delta_from_strike(convention, kind, 100.0, strike, 1.0, vol, foreign, &delta));
        ASSERT_NEAR(delta, bumped_delta(i % 4, kind, strike, vol, vol, vol), 1e-7);
        ASSERT_OK(vs_delta_to_strike(convention, kind, 100.0, delta, 1.0, vol, foreign, &found));
        ASSERT_NEAR(found / strike, 1.0, 1e-11);
    }
}
END_TEST

START_TEST(an_adjusted_call_delta_takes_the_higher_strike_or_has_none)
{
    const vs_delta_convention adjusted = VS_DELTA_FORWARD_PREMIUM_ADJUSTED;
    double delta, strike, again;
    ASSERT_OK(vs_delta_from_strike(adjusted, VS_CALL, 100.0, 30.0, 1.0, 0.3, NAN, &delta));
    ASSERT_OK(vs_delta_to_strike(adjusted, VS_CALL, 100.0, delta, 1.0, 0.3, NAN, &strike));
    ASSERT_OK(vs_delta_from_strike(adjusted, VS_CALL, 100.0, strike, 1.0, 0.3, NAN, &again));
    ck_assert_double_gt(strike, 100.0);
    ASSERT_NEAR(again, delta, 1e-14);
    ASSERT_FAILS(vs_delta_to_strike(adjusted, VS_CALL, 100.0, 0.7, 1.0, 0.3, NAN, &strike),
                 VS_ERROR_UNDEFINED, "the most is 0.59598");
    ASSERT_FAILS(vs_delta_to_strike(VS_DELTA_SPOT, VS_CALL, 100.0, 0.95, 1.0, 0.3, 0.9, &strike),
                 VS_ERROR_UNDEFINED, "spot delta 0.95");
    ASSERT_FAILS(vs_delta_to_strike(VS_DELTA_FORWARD, VS_PUT, 100.0, 0.25, 1.0, 0.3, NAN, &strike),
                 VS_ERROR_INVALID_INPUT, "negative");
    ASSERT_FAILS(vs_delta_to_strike(VS_DELTA_SPOT, VS_CALL, 100.0, 0.25, 1.0, 0.3, NAN, &strike),
                 VS_ERROR_INVALID_INPUT, "foreign_discount");
    ck_assert_double_nan(strike);
}
END_TEST

START_TEST(along_a_smile_each_strike_has_its_own_volatility)
{
    vs_smile *smile = parametric_smile(VS_METHOD_SVI, SVI, 1.0);
    for (int i = 0; i < 8; i++) {
        const vs_kind kind = i < 4 ? VS_PUT : VS_CALL;
        double strike;
        ASSERT_OK(vs_smile_delta_to_strike(smile, (vs_delta_convention)(i % 4), kind, 0.1 * kind,
                                           &strike));
        const double vol = vol_at(smile, strike);
        ASSERT_NEAR(bumped_delta(i % 4, kind, strike, vol, vol, vol), 0.1 * kind, 1e-8);
    }
    vs_smile_free(smile);
}
END_TEST

START_TEST(a_smile_adjusted_delta_moves_the_smile_with_the_spot)
{
    vs_smile *smile = parametric_smile(VS_METHOD_SVI, SVI, 1.0);
    const double powers[] = {0.0, -1.0, 1.0};
    for (int i = 0; i < 24; i++) {
        const vs_kind kind = i < 12 ? VS_PUT : VS_CALL;
        const double up = vol_at(smile, 92.0 * pow(99.001 / 99.0, powers[i % 3]));
        const double down = vol_at(smile, 92.0 * pow(98.999 / 99.0, powers[i % 3]));
        double delta;
        ASSERT_OK(vs_smile_delta(smile, (vs_delta_convention)(i % 4), (vs_smile_dynamics)(i % 3),
                                 kind, 92.0, &delta));
        ASSERT_NEAR(delta, bumped_delta(i % 4, kind, 92.0, up, vol_at(smile, 92.0), down), 1e-8);
    }
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_neutral_straddle_has_no_delta)
{
    vs_smile *smile = parametric_smile(VS_METHOD_SVI, SVI, 1.0);
    for (int i = 0; i < 4; i++) {
        const vs_delta_convention convention = (vs_delta_convention)i;
        double strike, plain;
        ASSERT_OK(vs_smile_atm_strike(smile, VS_ATM_DELTA_NEUTRAL, convention, &strike));
        const double vol = vol_at(smile, strike);
        ASSERT_NEAR(bumped_delta(i, VS_CALL, strike, vol, vol, vol),
                    -bumped_delta(i, VS_PUT, strike, vol, vol, vol), 1e-8);
        ASSERT_OK(vs_atm_strike(VS_ATM_DELTA_NEUTRAL, convention, 100.0, 1.0, vol, NAN, &plain));
        ASSERT_NEAR(plain, strike, 1e-12);
        ASSERT_OK(vs_smile_atm_strike(smile, VS_ATM_SPOT, convention, &strike));
        ASSERT_OK(vs_atm_strike(VS_ATM_FORWARD, convention, 100.0, 1.0, vol, NAN, &plain));
        ck_assert(strike == 99.0 && plain == 100.0);
    }
    vs_smile_free(smile);
}
END_TEST

START_TEST(what_a_smile_lacks_is_named)
{
    vs_smile *smile = quoted_skew(VS_METHOD_LINEAR, VS_EXTRAPOLATION_NONE);
    double value;
    ASSERT_FAILS(vs_smile_delta_to_strike(smile, VS_DELTA_SPOT, VS_CALL, 0.25, &value),
                 VS_ERROR_MISSING_INPUT, "spot");
    ASSERT_FAILS(vs_smile_atm_strike(smile, VS_ATM_SPOT, VS_DELTA_FORWARD, &value),
                 VS_ERROR_MISSING_INPUT, "spot");
    ASSERT_STATUS(vs_smile_delta_to_strike(smile, VS_DELTA_FORWARD, VS_CALL, 0.01, &value),
                  VS_ERROR_OUT_OF_RANGE);
    ASSERT_STATUS(
        vs_smile_delta(smile, VS_DELTA_FORWARD, VS_DYNAMICS_STICKY_DELTA, VS_CALL, 131.0, &value),
        VS_ERROR_OUT_OF_RANGE);
    ASSERT_OK(
        vs_smile_delta(smile, VS_DELTA_FORWARD, VS_DYNAMICS_STICKY_DELTA, VS_CALL, 130.0, &value));
    vs_smile_free(smile);

    const double steep[] = {1.0, 2.5, 0.0, 0.0, 0.5};
    smile = parametric_smile(VS_METHOD_SVI, steep, 1.0);
    ASSERT_FAILS(vs_smile_atm_strike(smile, VS_ATM_DELTA_NEUTRAL, VS_DELTA_FORWARD, &value),
                 VS_ERROR_UNDEFINED, "no straddle");
    vs_smile_free(smile);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("delta conventions", &tests);
    tcase_add_test(tests, each_convention_is_its_hedge_and_inverts);
    tcase_add_test(tests, an_adjusted_call_delta_takes_the_higher_strike_or_has_none);
    tcase_add_test(tests, along_a_smile_each_strike_has_its_own_volatility);
    tcase_add_test(tests, a_smile_adjusted_delta_moves_the_smile_with_the_spot);
    tcase_add_test(tests, the_neutral_straddle_has_no_delta);
    tcase_add_test(tests, what_a_smile_lacks_is_named);
    return suite;
}
