/* What must hold of an American price for any valid input. */
#include "contract.h"

#include "core/memory.h"
#include "pricing/american/valuer.h"

#include <float.h>

static const vs_model MODELS[] = {VS_MODEL_AMERICAN, VS_MODEL_BAW, VS_MODEL_BINOMIAL};

static double any_rate(uint64_t *seed)
{
    const double choice = random_uniform(seed, 0.0, 1.0);
    if (choice < 0.25)
        return choice < 0.1 ? 0.0 : copysign(random_log_uniform(seed, 1e-14, 0.01), choice - 0.17);
    return random_uniform(seed, -0.1, 0.2);
}

/* From an hour to fifty years, and from next to no volatility to 5000%. */
static contract any_contract(uint64_t *seed, int i)
{
    contract c = {.kind = random_uniform(seed, 0.0, 1.0) < 0.5 ? VS_CALL : VS_PUT, .spot = 100.0};
    c.time = i % 3 ? random_log_uniform(seed, 1e-4, 50.0) : random_uniform(seed, 1.0, 50.0);
    c.vol = i % 2 ? random_log_uniform(seed, 1e-9, 50.0) : random_log_uniform(seed, 0.01, 2.0);
    c.rate = any_rate(seed);
    c.yield = i % 11 ? any_rate(seed) : c.rate;
    c.strike = 100.0 * exp(random_uniform(seed, -3.0, 3.0) *
                           (i % 5 ? fmin(c.vol * sqrt(c.time), 2.0) : 1.0));
    return c;
}

static vs_pricer *quick_pricer(vs_model model, contract c)
{
    vs_pricer *pricer = pricer_for(model, c);
    ASSERT_THAT(model != VS_MODEL_BINOMIAL || vs_pricer_set_steps(pricer, 40) == VS_OK, "no steps");
    return pricer;
}

static void assert_inverts(const vs_pricer *pricer, contract c, double price, double ceiling)
{
    contract found = c;
    const vs_status status =
        vs_pricer_implied_vol(pricer, c.kind, price, c.strike, c.time, &found.vol);
    const double scale = fmax(fmax(c.spot, c.strike), price);
    bool right = status == VS_OK && fabs(price_with(pricer, found) - price) < 2e-6 * scale;
    if (status == VS_ERROR_EXERCISE_BOUNDARY)
        right = fabs(price - c.kind * (c.spot - c.strike)) < 1e-14 * scale;
    if (status == VS_ERROR_ABOVE_UPPER_BOUND)
        right = price > ceiling * (1.0 - 1e-12) || c.vol * sqrt(c.time) > 10.0;
    ASSERT_THAT(right, CONTRACT_FORMAT ": %s, vol %g", CONTRACT_VALUES(c), vs_status_name(status),
                found.vol);
}

START_TEST(prices_keep_their_bounds_and_invert)
{
    uint64_t seed = 7;
    for (int i = 0; i < 2500; i++) {
        const contract c = any_contract(&seed, i);
        vs_pricer *pricer = quick_pricer(MODELS[_i], c);
        const double price = price_with(pricer, c), european = price_of(VS_MODEL_BLACK_SCHOLES, c);
        const double ceiling = c.kind == VS_CALL ? c.spot * fmax(exp(-c.yield * c.time), 1.0)
                                                 : c.strike * fmax(exp(-c.rate * c.time), 1.0);
        ASSERT_THAT(price >= european && price >= c.kind * (c.spot - c.strike) &&
                        price <= ceiling * (1.0 + 1e-6),
                    CONTRACT_FORMAT ": %.17g", CONTRACT_VALUES(c), price);
        assert_inverts(pricer, c, price, ceiling);
        vs_pricer_free(pricer);
    }
}
END_TEST

START_TEST(the_accurate_price_rises_with_volatility_and_time)
{
    uint64_t seed = 8;
    for (int i = 0; i < 1500; i++) {
        const contract c = any_contract(&seed, i);
        contract more = c;
        *(i % 4 < 2 ? &more.vol : &more.time) *= 1.02;
        vs_pricer *pricer = pricer_for(VS_MODEL_AMERICAN, c);
        const double price = price_with(pricer, c);
        ASSERT_THAT(price_with(pricer, more) >= price - 2e-6 * fmax(fmax(c.spot, c.strike), price),
                    CONTRACT_FORMAT, CONTRACT_VALUES(c));
        vs_pricer_free(pricer);
    }
}
END_TEST

/* The last resort of a tree would hide a failure from the tests above. */
START_TEST(the_boundary_iteration_converges)
{
    uint64_t seed = 9;
    vsi_schemes *schemes = vsi_schemes_create();
    for (int i = 0; i < 5000; i++) {
        const contract c = any_contract(&seed, i);
        const vsi_put put = {c.rate * c.time, c.yield * c.time, c.vol * sqrt(c.time)};
        vsi_region region = {0};
        ASSERT_THAT(
            put.rate - fmin(put.yield, 0.0) <= 1e-15 ||
                vsi_region_find(&region, &put, &schemes->levels[vsi_scheme_level(&put, 1.0)], 1e-5),
            CONTRACT_FORMAT, CONTRACT_VALUES(c));
    }
    vsi_free(schemes);
}
END_TEST

START_TEST(greeks_are_finite_and_have_their_signs)
{
    uint64_t seed = 10;
    for (int i = 0; i < 600; i++) {
        const contract c = any_contract(&seed, i);
        vs_pricer *pricer = quick_pricer(MODELS[_i], c);
        double greeks[8];
        bool right =
            vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, 8, greeks) == VS_OK &&
            greeks[VS_GREEK_PRICE] == price_with(pricer, c);
        for (size_t g = 0; g < 8; g++)
            right = right && isfinite(greeks[g]);
        if (MODELS[_i] == VS_MODEL_AMERICAN)
            right =
                right && c.kind * greeks[VS_GREEK_DELTA] > -1e-5 && greeks[VS_GREEK_GAMMA] > -1e-5;
        ASSERT_THAT(right, CONTRACT_FORMAT ": delta %g, gamma %g", CONTRACT_VALUES(c), greeks[1],
                    greeks[2]);
        vs_pricer_free(pricer);
    }
}
END_TEST

/* Sizes at the ends of a double give a finite price or a refusal, and never hang. */
START_TEST(absurd_inputs_are_survived)
{
    static const double sizes[] = {DBL_TRUE_MIN, 1e-300, 1e-20, 0.03,   1.0,
                                   100.0,        1e20,   1e300, DBL_MAX};
    uint64_t seed = 11;
    size_t priced = 0;
    for (int i = 0; i < 4000; i++) {
        double x[6], greeks[8], vol;
        for (size_t j = 0; j < 6; j++)
            x[j] = sizes[(size_t)random_uniform(&seed, 0.0, 9.0)];
        const contract c = {i % 2 ? VS_CALL : VS_PUT, x[0], x[1], x[2], x[3], i % 3 ? x[4] : -x[4],
                            i % 5 < 3 ? x[5] : -x[5]};
        vs_pricer *pricer = quick_pricer(MODELS[_i], c);
        const vs_status status =
            vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, 8, greeks);
        ASSERT_THAT(status == VS_OK ? greeks[0] >= 0.0 && isfinite(greeks[0]) : isnan(greeks[0]),
                    CONTRACT_FORMAT, CONTRACT_VALUES(c));
        for (size_t g = 0; g < 8 && status == VS_OK; g++)
            ASSERT_THAT(!isnan(greeks[g]), CONTRACT_FORMAT ": Greek %zu", CONTRACT_VALUES(c), g);
        const vs_status inverted = vs_pricer_implied_vol(pricer, c.kind, i % 7 ? greeks[0] : c.vol,
                                                         c.strike, c.time, &vol);
        ASSERT_THAT(inverted == VS_OK ? vol >= 0.0 && isfinite(vol) : isnan(vol), CONTRACT_FORMAT,
                    CONTRACT_VALUES(c));
        priced += status == VS_OK;
        vs_pricer_free(pricer);
    }
    ck_assert_uint_gt(priced, 1000);
}
END_TEST

/* The baseline differs from the others only by not fusing its products. */
START_TEST(the_baseline_kernel_agrees)
{
    const vsi_american_calls *kernels[] = {&vsi_american_baseline, vsi_american_kernel()};
    vsi_schemes *schemes = vsi_schemes_create();
    const vsi_panel panel = {.log_spot = 0.1, .side = 1.0, .width = 1.0};
    double results[2][3];
    for (size_t k = 0; k < 2; k++) {
        vsi_boundary boundary = {&schemes->levels[_i], {0.08, 0.03, 0.3}, 1.0, 0.0, {0.0}};
        double values[VSI_MAX_NODES];
        kernels[k]->estimate_upper(&boundary, values);
        vsi_boundary_interpolate(&boundary, values);
        results[k][0] = kernels[k]->newton_step(&boundary, values).in_boundary;
        results[k][1] = kernels[k]->integrate_panel(&boundary, schemes, &panel).value;
        vsi_baw_group group = {1, {0.08}, {0.03}, {0.3}, {VS_PUT}, {0.1}, {NAN}, {0.0}, {0.0}};
        kernels[k]->approximate(&group);
        results[k][2] = group.premiums[0];
    }
    for (size_t i = 0; i < 3; i++)
        ASSERT_NEAR(results[0][i] / results[1][i], 1.0, 1e-9);
    vsi_free(schemes);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("american properties", &tests);
    tcase_add_loop_test(tests, prices_keep_their_bounds_and_invert, 0, 3);
    tcase_add_test(tests, the_accurate_price_rises_with_volatility_and_time);
    tcase_add_test(tests, the_boundary_iteration_converges);
    tcase_add_loop_test(tests, greeks_are_finite_and_have_their_signs, 0, 3);
    tcase_add_loop_test(tests, absurd_inputs_are_survived, 0, 3);
    tcase_add_loop_test(tests, the_baseline_kernel_agrees, 0, VSI_SCHEME_COUNT);
    return suite;
}
