/* The certificate against a dense scan, on curves that are near the edge of arbitrage. */
#include "support/support.h"

#include "smile/arbitrage_free/basis.h"
#include "smile/arbitrage_free/certificate.h"

static vsi_basis basis;
static double faults[VSI_MAX_FAULTS];

/* A hyperbola with random bumps. */
static vsi_quintic random_curve(uint64_t *seed, double level, double spacing, double *breaks,
                                double *terms)
{
    vsi_basis_build(&basis, 0.2, -1.0, 0.8, spacing);
    const double slope = level * random_uniform(seed, 0.0, 12.0),
                 bumps = random_log_uniform(seed, 1e-3, 0.1);
    double multiples[VSI_MAX_UNKNOWNS];
    for (size_t i = 0; i < basis.break_count + 4; i++) {
        const double k =
            0.2 * sinh(-2.3 + 4.4 * ((double)i - 2.0) / (double)(basis.break_count - 1));
        multiples[i] =
            (level + slope * (hypot(k, 0.2) - 0.2)) * (1.0 + bumps * random_normal(seed));
    }
    vsi_basis_combine(&basis, multiples, terms);
    memcpy(breaks, basis.breaks, sizeof basis.breaks);
    return (vsi_quintic){basis.break_count, breaks, terms};
}

static double butterfly_margin(const vsi_quintic *curve, const vsi_quintic *unused, double k)
{
    (void)unused;
    const vsi_variance v = vsi_quintic_at(curve, k);
    return v.w > 0.0 ? vsi_density_factor(k, v) : -1.0;
}

static double calendar_margin(const vsi_quintic *earlier, const vsi_quintic *later, double k)
{
    return vsi_quintic_at(later, k).w - vsi_quintic_at(earlier, k).w;
}

static double least(double (*margin)(const vsi_quintic *, const vsi_quintic *, double),
                    const vsi_quintic *first, const vsi_quintic *second)
{
    double found = INFINITY;
    for (int i = -3000; i <= 3000; i++)
        found = fmin(found, margin(first, second, 0.2 * sinh(0.005 * i)));
    return found;
}

START_TEST(agrees_with_a_dense_scan)
{
    uint64_t seed = 1;
    size_t free_of_butterflies = 0, in_order = 0;
    for (int trial = 0; trial < 300; trial++) {
        double breaks[2][VSI_MAX_BREAKS], terms[2][VSI_MAX_PIECES * VSI_TERMS];
        const vsi_quintic earlier = random_curve(&seed, 0.04, 0.3, breaks[0], terms[0]);
        const vsi_quintic later = random_curve(&seed, 0.043, 0.23, breaks[1], terms[1]);
        const double g = least(butterfly_margin, &earlier, NULL);
        const double gap = least(calendar_margin, &earlier, &later);
        const bool proven = vsi_butterfly_faults(&earlier, faults) == 0;
        ASSERT_THAT(proven ? g > 0.0 : g < 1e-4, "trial %d: least g %g", trial, g);
        const bool ordered = vsi_calendar_faults(&earlier, &later, faults) == 0;
        ASSERT_THAT(ordered ? gap > 0.0 : gap < 1e-6, "trial %d: least gap %g", trial, gap);
        free_of_butterflies += proven;
        in_order += ordered;
    }
    ck_assert(free_of_butterflies > 30 && free_of_butterflies < 270);
    ck_assert(in_order > 30 && in_order < 270);
}
END_TEST

START_TEST(finds_a_dip_that_no_grid_would)
{
    /* The gap is (k - 0.31)^2 - 1e-14, which is negative over a width of 2e-7. */
    const double breaks[] = {0.0, 1.0}, start = 1.0 + 0.31 * 0.31 - 1e-14;
    const double flat[3 * VSI_TERMS] = {1.0, [6] = 1.0, [12] = 1.0};
    const double dipping[3 * VSI_TERMS] = {
        start, -0.62, [6] = start, -0.62, 1.0, [12] = start + 0.38, 1.38};
    ck_assert_uint_eq(vsi_calendar_faults(&(vsi_quintic){2, breaks, flat},
                                          &(vsi_quintic){2, breaks, dipping}, faults),
                      1);
    ASSERT_NEAR(faults[0], 0.31, 1e-3);
}
END_TEST

START_TEST(the_spline_has_two_continuous_derivatives)
{
    uint64_t seed = 1;
    double breaks[VSI_MAX_BREAKS], terms[VSI_MAX_PIECES * VSI_TERMS];
    const vsi_quintic curve = random_curve(&seed, 0.04, 0.3, breaks, terms);
    for (size_t i = 0; i < curve.break_count; i++) {
        const vsi_variance left = vsi_quintic_at(&curve, nextafter(breaks[i], -INFINITY));
        const vsi_variance right = vsi_quintic_at(&curve, breaks[i]);
        ASSERT_NEAR(left.w, right.w, 1e-14);
        ASSERT_NEAR(left.slope, right.slope, 1e-13);
        ASSERT_NEAR(left.curvature, right.curvature, 1e-12);
    }
}
END_TEST

START_TEST(corrupt_values_are_refused)
{
    const double strikes[] = {90.0, 100.0, 110.0}, vols[] = {0.25, 0.2, 0.19};
    vs_smile *smile;
    ASSERT_OK(vs_smile_fit(3, strikes, vols, NULL, NULL, 100.0, 0.5, 1.0, NAN, NULL, &smile));
    ASSERT_OK(smile->method->validate(smile));
    const size_t breaks = vsi_quintic_of(smile).break_count;
    const struct {
        size_t index;
        double value;
        const char *words;
    } changes[] = {{3, NAN, "not finite"},
                   {3, -99.0, "ascend"},
                   {breaks + 2, 1.0, "straight"},
                   {breaks + 30, 1.0, "do not meet"}};
    for (size_t i = 0; i < 4; i++) {
        const double kept = smile->values[changes[i].index];
        smile->values[changes[i].index] = changes[i].value;
        ASSERT_FAILS(smile->method->validate(smile), VS_ERROR_INVALID_INPUT, changes[i].words);
        smile->values[changes[i].index] = kept;
    }
    for (size_t i = breaks; i < smile->value_count; i++)
        smile->values[i] *= 100.0;
    ASSERT_FAILS(smile->method->validate(smile), VS_ERROR_INVALID_INPUT, "butterfly");
    smile->value_count--;
    ASSERT_FAILS(smile->method->validate(smile), VS_ERROR_INVALID_INPUT, "cannot have");
    vs_smile_free(smile);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("certificate", &tests);
    tcase_add_test(tests, agrees_with_a_dense_scan);
    tcase_add_test(tests, finds_a_dip_that_no_grid_would);
    tcase_add_test(tests, the_spline_has_two_continuous_derivatives);
    tcase_add_test(tests, corrupt_values_are_refused);
    return suite;
}
