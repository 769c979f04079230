/* Between two smiles of the default method: linear total variance where it is safe, else the blend.
 */
#include "smile/arbitrage_free/certificate.h"
#include "smile/linear_variance.h"
#include "support/fit_checks.h"
#include "support/smiles.h"

enum {
    BREAKS = 4
};

/* w at the first of evenly spaced breaks, and its slope at each. */
typedef struct outline {
    double start, spacing, level, slopes[BREAKS];
} outline;

/* On each piece the curvature is a parabola, 0 at both ends. */
static vs_smile *outlined_smile(outline shape, double time)
{
    const vsi_market market = {100.0 * exp(0.03 * time), time, exp(-0.02 * time), NAN, NAN};
    vs_smile *smile;
    ASSERT_THAT(vsi_smile_create(VS_METHOD_ARBITRAGE_FREE, &market, 0, NULL, &smile) == VS_OK &&
                    vsi_smile_allocate_values(smile, vsi_quintic_value_count(BREAKS)) == VS_OK,
                "%s", vs_last_error());
    const double h = shape.spacing;
    double *terms = smile->values + BREAKS, w = shape.level;
    terms[0] = w;
    terms[1] = shape.slopes[0];
    for (int i = 0; i < BREAKS; i++) {
        const double turn = i + 1 < BREAKS ? shape.slopes[i + 1] - shape.slopes[i] : 0.0;
        smile->values[i] = shape.start + i * h;
        terms += VSI_TERMS;
        terms[0] = w;
        terms[1] = shape.slopes[i];
        terms[3] = turn / (h * h);
        terms[4] = -0.5 * turn / (h * h * h);
        w += h * (shape.slopes[i] + 0.5 * turn);
    }
    smile->certified = true;
    return smile;
}

/* Wavy, and about as steep as its shape allows, since ordinary pairs are all safe. */
static vs_smile *random_smile(uint64_t *seed, double deviation, double time)
{
    outline shape;
    shape.start = deviation * random_uniform(seed, -8.0, 4.0);
    shape.spacing = deviation * random_log_uniform(seed, 0.2, 3.0);
    shape.level = deviation * deviation;
    for (int i = 0; i < BREAKS; i++)
        shape.slopes[i] = deviation * random_uniform(seed, -4.0, 4.0);
    shape.slopes[0] = fmin(shape.slopes[0], 0.0);
    shape.slopes[BREAKS - 1] = fmax(shape.slopes[BREAKS - 1], 0.0);
    for (;;) {
        vs_smile *smile = outlined_smile(shape, time);
        if (vsi_smile_validate(smile) == VS_OK)
            return smile;
        vs_smile_free(smile);
        for (int i = 0; i < BREAKS; i++)
            shape.slopes[i] *= 0.95;
    }
}

/* The early smile bends down sharply, and only its steep slope keeps g above 0 there. Adding the
 * late one's variance weakens that term faster than the bend. */
static const outline EARLY = {0.55, 0.043, 0.038, {0.0, -0.08, -0.37, 0.0}};
static const outline LATE = {2.4, 0.26, 0.67, {0.0, 0.01, 0.2, 0.1}};

/* Three periods: from a flat smile to EARLY, on to LATE, and on to twice its variance. */
static vs_surface *surface_of_both_rules(void)
{
    outline last = LATE;
    last.level *= 2.0;
    vs_smile *smiles[] = {outlined_smile((outline){0.0, 1.0, 0.01, {0.0}}, 0.5),
                          outlined_smile(EARLY, 1.0), outlined_smile(LATE, 2.0),
                          outlined_smile(last, 4.0)};
    return surface_of(4, smiles);
}

static double least_density_factor_at(const vs_smile *first, const vs_smile *second, double k)
{
    vsi_variance a, b;
    ASSERT_THAT(vsi_smile_variance(first, k, &a) && vsi_smile_variance(second, k, &b), "%g", k);
    double least = INFINITY;
    for (int i = 0; i <= 40; i++) {
        const double share = 0.5 - 0.5 * cos(M_PI * i / 40.0), rest = 1.0 - share;
        const vsi_variance mixed = {rest * a.w + share * b.w, rest * a.slope + share * b.slope,
                                    rest * a.curvature + share * b.curvature};
        least = fmin(least, vsi_density_factor(k, mixed));
    }
    return least;
}

/* Of linear total variance, on a grid that is fine among the breaks of each smile. */
static double least_density_factor(const vs_smile *first, const vs_smile *second)
{
    double least = INFINITY;
    for (int end = 0; end < 2; end++) {
        const double *breaks = (end ? second : first)->values;
        const double middle = 0.5 * (breaks[0] + breaks[BREAKS - 1]), reach = middle - breaks[0];
        for (int i = -60; i <= 60; i++) {
            least = fmin(least, least_density_factor_at(first, second, middle + reach * i / 60.0));
            least =
                fmin(least, least_density_factor_at(first, second, middle + reach * sinh(i / 6.0)));
        }
    }
    return least;
}

static double total_variance_of(const vs_smile *smile, double k)
{
    const double vol = vol_of(smile, vs_smile_forward(smile) * exp(k));
    return vol * vol * vs_smile_time(smile);
}

START_TEST(the_proof_agrees_with_a_search)
{
    uint64_t seed = 1;
    int unsafe = 0, missed = 0;
    for (int trial = 0; trial < 1000; trial++) {
        const double deviation = random_log_uniform(&seed, 0.001, 2.0);
        vs_smile *first = random_smile(&seed, deviation, 1.0);
        vs_smile *second =
            random_smile(&seed, deviation * random_log_uniform(&seed, 0.5, 30.0), 2.0);
        const double least = least_density_factor(first, second);
        const bool proven = vsi_linear_variance_is_proven(first, second);
        ASSERT_THAT(!proven || least > 0.0, "trial %d: the least g is %g", trial, least);
        missed += !proven && least > 0.0;
        unsafe += least < 0.0;
        vs_smile_free(first);
        vs_smile_free(second);
    }
    ck_assert_int_gt(unsafe, 20);
    ck_assert_int_le(missed, 10);
}
END_TEST

/* Each curve has g > 0 up to its outer break. Only beyond it does the nearer one's g dip below 0.
 */
START_TEST(the_proof_covers_the_tails)
{
    const outline shapes[] = {{-0.11, 0.01, 0.0075, {0.0, 0.0, 0.0, 0.5}},
                              {0.08, 0.01, 0.01, {-0.5}}};
    for (int safe = 0; safe < 2; safe++) {
        outline shape = shapes[_i];
        shape.start += safe * (_i ? 0.07 : -0.07);
        vs_smile *smile = outlined_smile(shape, 1.0);
        for (int i = 0; i <= 300; i++)
            ASSERT_THAT(least_density_factor_at(smile, smile, shape.start + 1e-4 * i) > 0.0, "%d",
                        i);
        ck_assert((least_density_factor(smile, smile) > 0.0) == safe);
        ck_assert(vsi_linear_variance_is_proven(smile, smile) == safe);
        vs_smile_free(smile);
    }
}
END_TEST

START_TEST(a_flat_surface_stays_flat)
{
    const double vol = _i ? 0.6 : 0.2, strikes[] = {70.0, 85.0, 100.0, 120.0, 140.0};
    const double vols[] = {vol, vol, vol, vol, vol}, expiries[] = {1.0 / 365.0, 1.0, 5.0};
    vs_smile *smiles[3];
    for (int i = 0; i < 3; i++)
        smiles[i] =
            outlined_smile((outline){-0.1, 0.1, vol * vol * expiries[i], {0.0}}, expiries[i]);
    vs_surface *surface = surface_of(3, smiles);
    for (int step = 0; step <= 50; step++) {
        for (int k = -20; k <= 20; k++) {
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_VOL, 100.0 * exp(k), 0.1 * step), vol,
                        1e-15);
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_LOCAL_VOL, 100.0 * exp(k), 0.1 * step),
                        vol, 1e-15);
        }
    }
    vs_surface_free(surface);
    for (int i = 0; i < 2; i++)
        smiles[i] = fitted_smile((smile_recipe){.method = VS_METHOD_ARBITRAGE_FREE,
                                                .forward = 100.0,
                                                .time = expiries[i + 1]},
                                 5, strikes, vols);
    surface = surface_of(2, smiles);
    for (int i = 0; i < 5; i++)
        ASSERT_NEAR(surface_value(surface, VS_QUANTITY_VOL, strikes[i], 3.0), vol,
                    1e-7); /* as flat as the fits */
    vs_surface_free(surface);
}
END_TEST

START_TEST(only_the_unsafe_period_takes_the_blend)
{
    vs_surface *surface = surface_of_both_rules();
    for (size_t i = 0; i < 3; i++) {
        const vs_smile *first = vs_surface_smile(surface, i),
                       *second = vs_surface_smile(surface, i + 1);
        vs_smile *between;
        ASSERT_OK(vs_surface_smile_at(surface, 1.25 * vs_smile_time(first), &between));
        double gap = 0.0;
        for (int j = -30; j <= 30; j++) {
            const double linear = 0.75 * total_variance_of(first, 0.1 * j) +
                                  0.25 * total_variance_of(second, 0.1 * j);
            gap = fmax(gap, fabs(total_variance_of(between, 0.1 * j) / linear - 1.0));
        }
        const bool safe = least_density_factor(first, second) > 0.0;
        ck_assert(safe == (i != 1) && between->certified);
        ASSERT_THAT(safe ? gap < 1e-14 : gap > 0.01, "period %zu is %g from linear", i, gap);
        ASSERT_NO_ARBITRAGE(smile_price_arbitrage(between, 4001), "as it is");
        if (!safe) {
            between->values[0] = 1.0; /* the linear rule */
            ck_assert_ptr_nonnull(smile_price_arbitrage(between, 4001));
        }
        vs_smile_free(between);
    }
    vs_surface_free(surface);
}
END_TEST

/* Dupire's formula on differences of calls, in units of the forward. */
START_TEST(local_volatility_matches_prices_under_both_rules)
{
    vs_surface *surface = surface_of_both_rules();
    const double times[] = {0.7, 1.0, 1.01, 1.5, 2.0, 2.01, 3.0}, h = 2e-4, dt = 1e-7;
    for (size_t t = 0; t < sizeof times / sizeof *times; t++) {
        for (int percent = 70; percent <= 150; percent += 10) {
            const double x = 0.01 * percent,
                         points[][2] = {{x - h, 0.0}, {x, 0.0}, {x + h, 0.0}, {x, dt}};
            double c[4];
            for (int j = 0; j < 4; j++) {
                const double time = times[t] - points[j][1], forward = 100.0 * exp(0.03 * time);
                c[j] =
                    surface_value(surface, VS_QUANTITY_CALL_PRICE, forward * points[j][0], time) /
                    (forward * exp(-0.02 * time));
            }
            const double density = (c[0] - 2.0 * c[1] + c[2]) / (h * h);
            const double expected = sqrt(2.0 * (c[1] - c[3]) / (dt * x * x * density));
            ASSERT_NEAR(surface_value(surface, VS_QUANTITY_LOCAL_VOL,
                                      100.0 * exp(0.03 * times[t]) * x, times[t]),
                        expected, 1e-4 * expected);
        }
    }
    vs_surface_free(surface);
}
END_TEST

static bool is_above(const vs_smile *later, const vs_smile *earlier)
{
    const vsi_quintic low = vsi_quintic_of(earlier), high = vsi_quintic_of(later);
    double faults[VSI_MAX_FAULTS];
    return vsi_calendar_faults(&low, &high, faults) == 0;
}

/* The search knows nothing of the proof. Of the safe pairs, which are most, it takes one in ten. */
START_TEST(random_surfaces_have_convex_prices_that_rise_with_time)
{
    uint64_t seed = 2;
    for (int pairs = 0, blended = 0; blended < 12;) {
        const double deviation = random_log_uniform(&seed, 0.01, 0.5);
        vs_smile *smiles[2];
        smiles[0] = random_smile(&seed, deviation, 1.0);
        smiles[1] = random_smile(&seed, deviation * random_log_uniform(&seed, 1.0, 5.0), 2.0);
        const bool ordered = is_above(smiles[1], smiles[0]);
        const bool proven = ordered && vsi_linear_variance_is_proven(smiles[0], smiles[1]);
        vs_surface *surface = surface_of(2, smiles);
        if (ordered && (!proven || pairs++ % 10 == 0))
            ASSERT_NO_ARBITRAGE(periods_price_arbitrage(surface, true, 5, 801), "random");
        blended += ordered && !proven;
        vs_surface_free(surface);
    }
}
END_TEST

enum {
    QUERIES = 1500
};

/* Times alone and in runs of every length, on and off the expiries, with some bad elements. */
static void make_queries(double pairs[QUERIES][2])
{
    static const double odd_times[] = {0.0, 0.5, 1.0, 1.0 + 1e-13, 4.0, -1.0, NAN, INFINITY};
    static const double odd_strikes[] = {0.0, -1.0, NAN, INFINITY, 1e-310, 1e300};
    uint64_t seed = 3;
    double time = 0.0;
    for (size_t i = 0, fresh = 0, left = 0; i < QUERIES; i++, left--) {
        if (left == 0) {
            time = ++fresh % 7 == 0 ? odd_times[fresh % 8] : random_uniform(&seed, 0.3, 4.3);
            left = fresh == 300 ? 300 : fresh > 200 && fresh % 3 == 0 ? 1 + fresh % 13 : 1;
        }
        pairs[i][0] = i % 23 == 0 ? odd_strikes[i % 6] : random_log_uniform(&seed, 30.0, 2000.0);
        pairs[i][1] = time;
    }
}

/* The copy has yet to find its verdicts, and finds them in another order. */
START_TEST(arrays_scalars_and_a_saved_copy_give_the_same_bits)
{
    static double pairs[QUERIES][2], values[QUERIES];
    static int32_t statuses[QUERIES];
    const size_t strides[] = {2, 2};
    const vs_quantity quantity = (vs_quantity)_i;
    make_queries(pairs);
    vs_surface *surface = surface_of_both_rules(), *copy;
    ASSERT_OK(vs_surface_evaluate_array(surface, quantity, QUERIES, &pairs[0][0], &pairs[0][1],
                                        strides, values, statuses));
    size_t size;
    uint8_t *bytes;
    ASSERT_OK(vs_surface_save(surface, &size, &bytes));
    ASSERT_OK(vs_surface_load(size, bytes, &copy));
    for (size_t i = QUERIES; i-- > 0;) {
        double value;
        const vs_status status =
            vs_surface_evaluate(copy, quantity, pairs[i][0], pairs[i][1], &value);
        ASSERT_THAT(statuses[i] == (int32_t)status &&
                        (status == VS_OK ? values[i] == value : isnan(values[i]) && isnan(value)),
                    "element %zu is %.17g with status %d, not %.17g with %d", i, values[i],
                    (int)statuses[i], value, (int)status);
    }
    vs_buffer_free(bytes);
    vs_surface_free(surface);
    vs_surface_free(copy);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("linear variance", &tests);
    tcase_add_test(tests, the_proof_agrees_with_a_search);
    tcase_add_loop_test(tests, the_proof_covers_the_tails, 0, 2);
    tcase_add_loop_test(tests, a_flat_surface_stays_flat, 0, 2);
    tcase_add_test(tests, only_the_unsafe_period_takes_the_blend);
    tcase_add_test(tests, local_volatility_matches_prices_under_both_rules);
    tcase_add_test(tests, random_surfaces_have_convex_prices_that_rise_with_time);
    tcase_add_loop_test(tests, arrays_scalars_and_a_saved_copy_give_the_same_bits, 0,
                        VS_QUANTITY_DISCOUNT + 1);
    return suite;
}
