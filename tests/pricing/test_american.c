/* The American models against QuantLib, published figures and closed forms. */
#include "contract.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_ROWS = 256,
    GREEKS = 8
};

typedef struct reference {
    contract option;
    double values[GREEKS];
} reference;

static reference rows[MAX_ROWS];

static const double DIVIDEND_TIMES[] = {500 / 365.0, 40 / 365.0, 130 / 365.0, 220 / 365.0};
static const double DIVIDEND_AMOUNTS[] = {3.0, 1.5, 2.0, 0.5};

static size_t read_set(const char *name)
{
    FILE *file = fopen(TESTS_DIR "/pricing/american_references.txt", "r");
    ck_assert_ptr_nonnull(file);
    char line[512];
    size_t count = 0;
    while (count < MAX_ROWS && fgets(line, sizeof line, file)) {
        char *cursor = line + strlen(name);
        if (strncmp(line, name, strlen(name)) != 0)
            continue;
        contract *c = &rows[count].option;
        double *fields[] = {&c->spot, &c->strike, &c->time, &c->vol, &c->rate, &c->yield};
        c->kind = (vs_kind)strtol(cursor, &cursor, 10);
        for (size_t i = 0; i < 6; i++)
            *fields[i] = strtod(cursor, &cursor);
        for (size_t i = 0; i < GREEKS; i++)
            rows[count].values[i] = strtod(cursor, &cursor);
        count++;
    }
    fclose(file);
    ck_assert_uint_gt(count, 0);
    return count;
}

static void assert_price(const reference *row, double price, double tolerance)
{
    ASSERT_THAT(fabs(price - row->values[0]) <= tolerance, CONTRACT_FORMAT ": %.9g, not %.9g",
                CONTRACT_VALUES(row->option), price, row->values[0]);
}

START_TEST(prices_match_quantlib)
{
    /* QuantLib stops BAW's search at 1e-6 of the strike; its grid is good to 1e-6 of the spot. */
    static const struct {
        const char *set;
        vs_model model;
        double tolerance;
    } cases[] = {{"market", VS_MODEL_AMERICAN, 1e-4}, {"long", VS_MODEL_AMERICAN, 1e-4},
                 {"two", VS_MODEL_AMERICAN, 3e-4},    {"two", VS_MODEL_BAW, 3e-4},
                 {"baw", VS_MODEL_BAW, 2e-4},         {"market", VS_MODEL_BINOMIAL, 0.06}};
    for (size_t i = 0, count = read_set(cases[_i].set); i < count; i++)
        assert_price(&rows[i], price_of(cases[_i].model, rows[i].option), cases[_i].tolerance);
}
END_TEST

START_TEST(quantlib_prices_give_back_their_volatility)
{
    size_t checked = 0;
    for (size_t i = 0, count = read_set("market"); i < count; i++) {
        const contract c = rows[i].option;
        vs_pricer *pricer = pricer_for(VS_MODEL_AMERICAN, c);
        double vol;
        if (rows[i].values[0] > fmax(c.kind * (c.spot - c.strike), 0.0) * 1.05 + 1e-4) {
            ASSERT_OK(
                vs_pricer_implied_vol(pricer, c.kind, rows[i].values[0], c.strike, c.time, &vol));
            ASSERT_NEAR(vol / c.vol, 1.0, 1e-5);
            checked++;
        }
        vs_pricer_free(pricer);
    }
    ck_assert_uint_gt(checked, 100);
}
END_TEST

START_TEST(greeks_match_differences_of_quantlib)
{
    /* Each is held to a share of its usual size at the money. */
    static const double sizes[GREEKS] = {10.0, 0.5, 0.02, 40.0, 5.0, 40.0, 1.0, 200.0};
    const double share = _i == 0 ? 1e-3 : 2e-2;
    for (size_t i = 0, count = read_set("greeks"); i < count; i++) {
        const contract c = rows[i].option;
        vs_pricer *pricer = pricer_for(_i == 0 ? VS_MODEL_AMERICAN : VS_MODEL_BINOMIAL, c);
        double greeks[GREEKS];
        ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, GREEKS, greeks));
        for (size_t g = 0; g < GREEKS; g++)
            ASSERT_THAT(fabs(greeks[g] - rows[i].values[g]) <= share * (sizes[g] + fabs(greeks[g])),
                        CONTRACT_FORMAT ": Greek %zu is %g, not %g", CONTRACT_VALUES(c), g,
                        greeks[g], rows[i].values[g]);
        vs_pricer_free(pricer);
    }
}
END_TEST

START_TEST(cash_dividends_match_quantlib)
{
    static const struct {
        const char *set;
        vs_model model;
        vs_exercise exercise;
        double tolerance;
    } cases[] = {{"cash_european", VS_MODEL_BLACK_SCHOLES, VS_EXERCISE_EUROPEAN, 1e-10},
                 {"cash_european", VS_MODEL_BINOMIAL, VS_EXERCISE_EUROPEAN, 3e-3},
                 {"cash_american", VS_MODEL_BINOMIAL, VS_EXERCISE_AMERICAN, 3e-3}};
    for (size_t i = 0, count = read_set(cases[_i].set); i < count; i++) {
        const contract c = rows[i].option;
        vs_pricer *pricer = pricer_for(cases[_i].model, c);
        ASSERT_OK(vs_pricer_set_exercise(pricer, cases[_i].exercise));
        ASSERT_OK(vs_pricer_set_dividends(pricer, 4, DIVIDEND_TIMES, DIVIDEND_AMOUNTS));
        if (cases[_i].model == VS_MODEL_BINOMIAL)
            ASSERT_OK(vs_pricer_set_steps(pricer, 1500));
        double vol;
        assert_price(&rows[i], price_with(pricer, c), cases[_i].tolerance);
        ASSERT_OK(vs_pricer_implied_vol(pricer, c.kind, rows[i].values[0], c.strike, c.time, &vol));
        ASSERT_NEAR(vol, c.vol, cases[_i].tolerance / 5.0);
        vs_pricer_free(pricer);
    }
}
END_TEST

/* Haug's table, which is good to 3e-3: calls and then puts, on a future of 90, 100 and 110. */
START_TEST(baw_matches_the_published_table)
{
    static const double table[4][8] = {
        {0.1, 0.15, 0.0206, 1.8771, 10.0089, 10.0000, 1.8770, 0.0410},
        {0.1, 0.35, 0.9495, 4.3777, 11.1679, 10.8787, 4.3777, 1.2402},
        {0.5, 0.15, 0.8208, 4.0842, 10.8087, 10.5595, 4.0842, 1.0822},
        {0.5, 0.35, 5.0063, 9.5106, 15.5689, 14.6945, 9.5104, 5.8823}};
    for (int i = 0; i < 6; i++) {
        const contract c = {i < 3 ? VS_CALL : VS_PUT,
                            90.0 + 10.0 * (i % 3),
                            100.0,
                            table[_i][0],
                            table[_i][1],
                            0.1,
                            0.0};
        vs_pricer *pricer = pricer_for(VS_MODEL_BAW, c);
        ASSERT_OK(vs_pricer_set_futures(pricer, 1));
        ASSERT_NEAR(price_with(pricer, c), table[_i][2 + i], 3e-3);
        vs_pricer_free(pricer);
    }
}
END_TEST

START_TEST(the_cases_that_break_other_libraries)
{
    static const struct {
        contract option;
        double value, baw, tolerance;
    } cases[] = {
        {{VS_PUT, 36, 40, 1, 0.2, -0.012, 0}, 5.79508, 5.79508, 5e-6},
        {{VS_CALL, 100, 80, 3, 0.03, -0.05, 0}, 20.0, 20.0, 0.0},
        {{VS_PUT, 100, 100, 0.5, 0.001, 0.05, 0.02}, 0.0006, 0.0006, 5e-5},
        {{VS_CALL, 100, 100, 1, 0.2, 0, 0.02}, 7.111, 7.098, 5e-4},
        {{VS_PUT, 100, 100, 1, 0.08, -0.005, -0.01}, 2.997, 2.997, 5e-4},
    };
    ASSERT_NEAR(price_of(VS_MODEL_AMERICAN, cases[_i].option), cases[_i].value,
                cases[_i].tolerance);
    ASSERT_NEAR(price_of(VS_MODEL_BAW, cases[_i].option), cases[_i].baw, cases[_i].tolerance);
    ASSERT_NEAR(price_of(VS_MODEL_BINOMIAL, cases[_i].option), cases[_i].value, 4e-3);
}
END_TEST

/* Merton's perpetual put, (K - B) (S/B)^x with B = K x / (x - 1). */
START_TEST(a_long_put_is_the_perpetual_one)
{
    static const contract cases[] = {{VS_PUT, 100, 100, 400, 0.3, 0.08, 0.02},
                                     {VS_PUT, 100, 100, 5, 0.002, 0.05, 0.0},
                                     {VS_PUT, 30, 100, 300, 0.01, 0.04, 0.16},
                                     {VS_PUT, 100, 100, 30, 5.0, 0.05, 0.0},
                                     {VS_PUT, 100, 100, 60, 0.03, -0.01, -0.05}};
    const contract c = cases[_i];
    const double variance = c.vol * c.vol, drift = c.rate - c.yield - variance / 2;
    const double x = -(drift + sqrt(drift * drift + 2 * c.rate * variance)) / variance;
    const double boundary = c.strike * x / (x - 1),
                 value = (c.strike - boundary) * pow(c.spot / boundary, x);
    vs_pricer *pricer = pricer_for(VS_MODEL_AMERICAN, c);
    double greeks[3];
    ASSERT_OK(vs_pricer_greeks(pricer, c.kind, c.strike, c.time, c.vol, 3, greeks));
    ASSERT_NEAR(greeks[VS_GREEK_PRICE] / value, 1.0, 1e-4);
    ASSERT_NEAR(greeks[VS_GREEK_DELTA] * c.spot / (x * value), 1.0, 1e-3);
    ASSERT_NEAR(greeks[VS_GREEK_GAMMA] * c.spot * c.spot / (x * (x - 1) * value), 1.0, 1e-3);
    vs_pricer_free(pricer);
}
END_TEST

/* The tree as its paper states it, by recursion. */
static double plain_tree(contract c, int left, double step, vs_exercise exercise)
{
    const double up = exp(c.vol * sqrt(step)), gain = fmax(c.kind * (c.spot - c.strike), 0.0);
    const double chance = (exp((c.rate - c.yield) * step) - 1 / up) / (up - 1 / up);
    if (left == 0)
        return gain;
    contract higher = c, lower = c;
    higher.spot *= up;
    lower.spot /= up;
    const double held =
        exp(-c.rate * step) * (chance * plain_tree(higher, left - 1, step, exercise) +
                               (1 - chance) * plain_tree(lower, left - 1, step, exercise));
    return exercise == VS_EXERCISE_AMERICAN ? fmax(held, gain) : held;
}

START_TEST(the_tree_is_that_of_cox_ross_and_rubinstein)
{
    const contract c = {_i % 2 ? VS_CALL : VS_PUT, 50, 51, 0.8, 0.4, 0.1, _i % 2 ? 0.15 : 0.01};
    const vs_exercise exercise = _i / 2 ? VS_EXERCISE_AMERICAN : VS_EXERCISE_EUROPEAN;
    const double least = _i / 2 ? price_of(VS_MODEL_BLACK_SCHOLES, c) : 0.0;
    vs_pricer *pricer = pricer_for(VS_MODEL_BINOMIAL, c);
    ASSERT_OK(vs_pricer_set_exercise(pricer, exercise));
    for (int steps = 1; steps <= 12; steps++) {
        ASSERT_OK(vs_pricer_set_steps(pricer, (size_t)steps));
        ASSERT_NEAR(price_with(pricer, c),
                    fmax(plain_tree(c, steps, c.time / steps, exercise), least), 1e-12);
    }
    vs_pricer_free(pricer);
}
END_TEST

/* A single solve from the usual estimate finds a false boundary for the first two, and the last is
 * beyond the boundary method. */
START_TEST(very_negative_rates_agree_with_a_fine_tree)
{
    static const contract cases[] = {{VS_CALL, 100, 8.05, 72.4, 0.281, -0.0545, -0.0036},
                                     {VS_CALL, 100, 39.6, 32.7, 0.2055, -0.22, -0.1055},
                                     {VS_PUT, 100, 70.5, 99.7, 1.228, 0.0, -0.158}};
    vs_pricer *tree = pricer_for(VS_MODEL_BINOMIAL, cases[_i]);
    ASSERT_OK(vs_pricer_set_steps(tree, 3000));
    ASSERT_NEAR(price_of(VS_MODEL_AMERICAN, cases[_i]) / price_with(tree, cases[_i]), 1.0, 2e-3);
    vs_pricer_free(tree);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("american", &tests);
    tcase_add_loop_test(tests, prices_match_quantlib, 0, 6);
    tcase_add_test(tests, quantlib_prices_give_back_their_volatility);
    tcase_add_loop_test(tests, greeks_match_differences_of_quantlib, 0, 2);
    tcase_add_loop_test(tests, cash_dividends_match_quantlib, 0, 3);
    tcase_add_loop_test(tests, baw_matches_the_published_table, 0, 4);
    tcase_add_loop_test(tests, the_cases_that_break_other_libraries, 0, 5);
    tcase_add_loop_test(tests, a_long_put_is_the_perpetual_one, 0, 5);
    tcase_add_loop_test(tests, the_tree_is_that_of_cox_ross_and_rubinstein, 0, 4);
    tcase_add_loop_test(tests, very_negative_rates_agree_with_a_fine_tree, 0, 3);
    return suite;
}
