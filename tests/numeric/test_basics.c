#include "numeric/least_squares.h"
#include "numeric/quadrature.h"
#include "numeric/roots.h"
#include "numeric/spline.h"
#include "support/support.h"

#include <gsl/gsl_spline.h>

static double cube_less(double x, void *target)
{
    return x * x * x - *(double *)target;
}

static double sign_with_hole(double x, void *hole)
{
    return fabs(x) < *(double *)hole ? NAN : copysign(1.0, x);
}

static double root_distance(double x, void *centre)
{
    return sqrt(fabs(x - *(double *)centre));
}

static double parabola_after_nan(double x, void *centre)
{
    return x < 0.0 ? NAN : pow(x - *(double *)centre, 2.0);
}

static double fast_wave(double x, void *frequency)
{
    return sin(*(double *)frequency * x);
}

START_TEST(roots_are_found_to_rounding)
{
    uint64_t seed = 1;
    double root, target, hole = 0.0;
    for (int i = 0; i < 1000; i++) {
        target = random_log_uniform(&seed, 1e-12, 1e6);
        ASSERT_OK(vsi_find_root(cube_less, &target, -3.0, 200.0, 0.0, &root));
        ASSERT_NEAR(root / cbrt(target), 1.0, 1e-15);
    }
    target = 8.0;
    ASSERT_OK(vsi_find_root(cube_less, &target, 2.0, 3.0, 0.0, &root));
    ASSERT_NEAR(root, 2.0, 0.0);
    ASSERT_OK(vsi_find_root(sign_with_hole, &hole, -1.0, 3.0, 0.0, &root));
    ASSERT_NEAR(root, 0.0, 1e-300);
}
END_TEST

START_TEST(a_missing_root_is_a_status)
{
    double root, value = 0.1;
    ASSERT_FAILS(vsi_find_root(cube_less, &value, 1, 2, 0, &root), VS_ERROR_UNDEFINED, "sign");
    ASSERT_FAILS(vsi_find_root(cube_less, &value, 2, NAN, 0, &root), VS_ERROR_UNDEFINED, "range");
    ASSERT_FAILS(vsi_find_root(sign_with_hole, &value, -1, 2, 0, &root), VS_ERROR_UNDEFINED,
                 "not finite");
    ck_assert(isnan(root));
}
END_TEST

START_TEST(minima_are_found_inside_and_at_the_ends)
{
    uint64_t seed = 2;
    for (int i = 0; i < 1000; i++) {
        double centre = random_uniform(&seed, 0.1, 4.0);
        ASSERT_NEAR(vsi_find_minimum(parabola_after_nan, &centre, -1.0, 3.0, 1e-6),
                    fmin(centre, 3.0), 1e-6);
        ASSERT_NEAR(vsi_find_minimum(root_distance, &centre, 1.0, 3.0, 1e-6),
                    fmax(fmin(centre, 3.0), 1.0), 1e-6);
    }
}
END_TEST

START_TEST(gauss_legendre_is_exact_for_polynomials)
{
    for (size_t order = 2; order <= VSI_MAX_GAUSS_ORDER; order++) {
        double nodes[VSI_MAX_GAUSS_ORDER], weights[VSI_MAX_GAUSS_ORDER], sum = 0.0;
        vsi_gauss_legendre(order, 0.0, 1.0, nodes, weights);
        for (size_t i = 0; i < order; i++)
            sum += weights[i] * pow(nodes[i], 2.0 * (double)order - 1.0);
        ASSERT_NEAR(sum, 0.5 / (double)order, 1e-15);
    }
}
END_TEST

START_TEST(the_adaptive_rule_converges_or_says_why_not)
{
    double integral, value = 1.0;
    ASSERT_OK(vsi_integrate(root_distance, &value, 0.0, 5.0, 0.0, 1e-12, &integral));
    ASSERT_NEAR(integral, 6.0, 1e-11);
    ASSERT_OK(vsi_integrate(fast_wave, &value, 0.0, 2.0 * M_PI, 0.0, 0.0, &integral));
    ASSERT_NEAR(integral, 0.0, 1e-14);
    ASSERT_STATUS(vsi_integrate(sign_with_hole, &value, -2, 2, 0, 1e-9, &integral),
                  VS_ERROR_UNDEFINED);
    value = 1e7;
    ASSERT_STATUS(vsi_integrate(fast_wave, &value, 0, 1, 0, 1e-9, &integral),
                  VS_ERROR_NOT_CONVERGED);
}
END_TEST

START_TEST(least_squares_gives_the_regression_line)
{
    double design[] = {1, 0, 1, 1e9, 1, 2e9, 1, 3e9}, targets[] = {1, 3, 2, 6}, line[2];
    ASSERT_OK(vsi_least_squares(4, 2, design, targets, line));
    ASSERT_NEAR(line[0], 0.9, 1e-14);
    ASSERT_NEAR(line[1], 1.4e-9, 1e-23);
    double dependent[] = {1, 2, 2, 4, 3, 6}, zero[] = {1, 0, 2, 0}, broken[] = {1, NAN, 2, 3};
    ASSERT_STATUS(vsi_least_squares(3, 2, dependent, targets, line), VS_ERROR_INSUFFICIENT_DATA);
    ASSERT_STATUS(vsi_least_squares(2, 2, zero, targets, line), VS_ERROR_INSUFFICIENT_DATA);
    ASSERT_STATUS(vsi_least_squares(1, 2, design, targets, line), VS_ERROR_INSUFFICIENT_DATA);
    ASSERT_STATUS(vsi_least_squares(2, 2, broken, targets, line), VS_ERROR_UNDEFINED);
}
END_TEST

static void rosenbrock_up_to(const double *p, void *limit, double *residuals)
{
    residuals[0] = 10.0 * (p[1] - p[0] * p[0]);
    residuals[1] = p[0] <= *(double *)limit ? 1.0 - p[0] : NAN;
}

START_TEST(the_nonlinear_fit_descends_only_where_it_is_allowed)
{
    double limit = 1.0, p[] = {-1.2, 1.0}, cost;
    const vsi_nonlinear_problem problem = {2, 2, rosenbrock_up_to, &limit, 200};
    ASSERT_OK(vsi_nonlinear_least_squares(&problem, p, &cost));
    ASSERT_NEAR(p[0], 1.0, 1e-10);
    ASSERT_NEAR(p[1], 1.0, 1e-10);
    limit = 0.5;
    ASSERT_STATUS(vsi_nonlinear_least_squares(&problem, p, &cost), VS_ERROR_UNDEFINED);
    p[0] = p[1] = 0.0;
    ASSERT_OK(vsi_nonlinear_least_squares(&problem, p, &cost));
    ck_assert(p[0] <= 0.5 && cost < 0.3);
}
END_TEST

START_TEST(the_spline_matches_gsl_spline)
{
    const double x[] = {0.0, 0.3, 1.0, 1.1, 2.5, 4.0}, y[] = {1.0, -2.0, 0.5, 0.7, 3.0, 0.0};
    double curvatures[6];
    for (size_t count = 3; count <= 6; count++) {
        gsl_spline *reference = gsl_spline_alloc(gsl_interp_cspline, count);
        gsl_spline_init(reference, x, y, count);
        ASSERT_OK(vsi_cubic_spline_fit(count, x, y, curvatures));
        for (int i = 0; i <= 64; i++) {
            const double at = x[count - 1] * i / 64.0;
            const vsi_jet jet = vsi_cubic_spline_at(count, x, y, curvatures, at);
            ASSERT_NEAR(jet.value, gsl_spline_eval(reference, at, NULL), 1e-13);
            ASSERT_NEAR(jet.slope, gsl_spline_eval_deriv(reference, at, NULL), 1e-13);
            ASSERT_NEAR(jet.curvature, gsl_spline_eval_deriv2(reference, at, NULL), 1e-12);
        }
        gsl_spline_free(reference);
    }
    ASSERT_OK(vsi_cubic_spline_fit(2, x, y, curvatures));
    ASSERT_NEAR(vsi_cubic_spline_at(2, x, y, curvatures, 0.6).value, -5.0, 1e-14);
    ASSERT_STATUS(vsi_cubic_spline_fit(3, y, x, curvatures), VS_ERROR_INVALID_INPUT);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("numeric basics", &tests);
    tcase_add_test(tests, roots_are_found_to_rounding);
    tcase_add_test(tests, a_missing_root_is_a_status);
    tcase_add_test(tests, minima_are_found_inside_and_at_the_ends);
    tcase_add_test(tests, gauss_legendre_is_exact_for_polynomials);
    tcase_add_test(tests, the_adaptive_rule_converges_or_says_why_not);
    tcase_add_test(tests, least_squares_gives_the_regression_line);
    tcase_add_test(tests, the_nonlinear_fit_descends_only_where_it_is_allowed);
    tcase_add_test(tests, the_spline_matches_gsl_spline);
    return suite;
}
