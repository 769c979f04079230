/* The metrics of a smile, its risk reversals and butterflies, and the seventeen shapes. */
#include "core/memory.h"
#include "support/smiles.h"

#include <float.h>

/* In the paper's order, about a middle of 0.20, with the class of each mirror image. */
static const struct {
    double left, right;
    const char *code, *upside_down, *back_to_front;
} SHAPES[] = {
    {0.25, 0.25, "FS", "RFS", "FS"},  {0.28, 0.23, "LS", "RLS", "RS"},
    {0.23, 0.28, "RS", "RRS", "LS"},  {0.20, 0.20, "FL", "FL", "FL"},
    {0.23, 0.17, "LH", "RH", "RH"},   {0.17, 0.23, "RH", "LH", "LH"},
    {0.15, 0.15, "RFS", "FS", "RFS"}, {0.12, 0.17, "RLS", "LS", "RRS"},
    {0.17, 0.12, "RRS", "RS", "RLS"}, {0.26, 0.18, "LK", "RLK", "RK"},
    {0.18, 0.26, "RK", "RRK", "LK"},  {0.14, 0.22, "RLK", "LK", "RRK"},
    {0.22, 0.14, "RRK", "RK", "RLK"}, {0.25, 0.20, "LU", "LD", "RU"},
    {0.20, 0.25, "RU", "RD", "LU"},   {0.15, 0.20, "LD", "LU", "RD"},
    {0.20, 0.15, "RD", "RU", "LD"},
};

static vs_shape_class class_of(double left, double atm, double right, double tolerance,
                               double share)
{
    vs_shape *shape;
    ASSERT_THAT(vs_shape_from_vols(left, atm, right, tolerance, share, &shape) == VS_OK, "%s",
                vs_last_error());
    const vs_shape_class found = vs_shape_class_of(shape);
    vs_shape_free(shape);
    return found;
}

static void assert_code(vs_shape_class found, const char *code)
{
    ASSERT_THAT(strcmp(vs_shape_class_abbreviation(found), code) == 0, "\"%s\" is not %s",
                vs_shape_class_name(found), code);
}

START_TEST(all_seventeen_shapes_have_their_number_and_code)
{
    for (size_t i = 0; i < VSI_LENGTH(SHAPES); i++) {
        const vs_shape_class found = class_of(SHAPES[i].left, 0.20, SHAPES[i].right, 0.0, 0.0);
        ck_assert_int_eq(found, i + 1);
        assert_code(found, SHAPES[i].code);
    }
    ck_assert_str_eq(vs_shape_class_name(VS_SHAPE_REVERSED_RIGHT_SMIRK), "Reversed Right Smirk");
    ck_assert_str_eq(vs_shape_class_name((vs_shape_class)18), "");
    ck_assert_int_eq(vs_shape_class_of(NULL), VS_SHAPE_NONE);
}
END_TEST

/* Coarse values, so that ties and the edges of the tolerances come up often. */
START_TEST(a_mirrored_triple_has_the_mirrored_class)
{
    const double sizes[] = {0.01, 1e-310, DBL_MAX / 7.0};
    uint64_t seed = 2;
    uint32_t seen = 0;
    for (int trial = 0; trial < 20000; trial++) {
        const double size = sizes[trial % 3];
        double v[3];
        for (size_t i = 0; i < 3; i++)
            v[i] = size * round(random_uniform(&seed, -6.0, 6.0));
        const double tolerance = trial % 2 ? size : 0.0, share = trial % 5 ? 0.0 : 0.25;
        const vs_shape_class found = class_of(v[0], v[1], v[2], tolerance, share);
        ASSERT_THAT(found >= 1 && found <= 17, "no class for %g, %g, %g", v[0], v[1], v[2]);
        assert_code(class_of(-v[0], -v[1], -v[2], tolerance, share), SHAPES[found - 1].upside_down);
        assert_code(class_of(v[2], v[1], v[0], tolerance, share), SHAPES[found - 1].back_to_front);
        seen |= 1U << (found - 1);
    }
    ck_assert_uint_eq(seen, (1U << 17) - 1);
}
END_TEST

START_TEST(tolerances_level_small_differences)
{
    assert_code(class_of(0.30, 0.20, 0.291, 0.0, 0.0), "LS");
    assert_code(class_of(0.30, 0.20, 0.290, 0.0, 0.10), "FS");
    assert_code(class_of(0.30, 0.20, 0.289, 0.0, 0.10), "LS");
    assert_code(class_of(0.25, 0.20, 0.1995, 0.001, 0.0), "LU");
    assert_code(class_of(0.2005, 0.20, 0.1995, 0.001, 0.0), "FL");
    assert_code(class_of(0.2315, 0.20, 0.17, 0.001, 0.0), "LH");
    assert_code(class_of(0.23 + 1e-10, 0.20, 0.17, 0.0, 0.0), "LK");
    vs_shape *shape;
    ASSERT_FAILS(vs_shape_from_vols(0.2, NAN, 0.2, 0, 0, &shape), VS_ERROR_INVALID_INPUT, "atm");
    ASSERT_FAILS(vs_shape_from_vols(0.2, 0.2, 0.2, -1, 0, &shape), VS_ERROR_INVALID_INPUT,
                 "tolerance");
    ASSERT_FAILS(vs_shape_from_vols(0.2, 0.2, 0.2, 0, 10, &shape), VS_ERROR_INVALID_INPUT,
                 "level_share");
}
END_TEST

START_TEST(one_straight_piece_is_a_left_slash_on_its_own_axis)
{
    const double strikes[] = {1700, 2900}, vols[] = {0.31, 0.17};
    const smile_recipe recipe = {VS_METHOD_LINEAR, (vs_axis)_i, .forward = 2280.0, .time = 0.3};
    vs_smile *smile = fitted_smile(recipe, 2, strikes, vols);
    vs_shape *shape;
    ASSERT_OK(vs_shape_from_smile(smile, (vs_axis)_i, 0.05, 0.0, 0.0, &shape));
    assert_code(vs_shape_class_of(shape), "LH");
    vs_shape_free(shape);
    vs_smile_free(smile);
}
END_TEST

START_TEST(the_metrics_have_the_forte_values)
{
    const double expected[] = {0.013523, 0.015650, 0.001064, -11.6308};
    vs_smile *smile = forte_smile();
    vs_shape *shape;
    double value;
    ASSERT_OK(vs_shape_from_smile(smile, VS_AXIS_FORWARD_OVER_STRIKE, 0.06, 0.0, 0.0, &shape));
    for (int metric = 0; metric <= VS_METRIC_U_G; metric++) {
        ASSERT_OK(vs_smile_metric(smile, (vs_metric)metric, 0.06, &value));
        ASSERT_NEAR(value, expected[metric], metric == VS_METRIC_U_G ? 5e-5 : 5e-7);
        ASSERT_NEAR(vs_shape_metric(shape, (vs_metric)metric), value, 1e-12);
    }
    ASSERT_NEAR(vs_shape_left_vol(shape), 0.250830, 5e-7);
    ASSERT_NEAR(vs_shape_atm_vol(shape), 0.264353, 5e-7);
    ASSERT_NEAR(vs_shape_right_vol(shape), 0.280003, 5e-7);
    ck_assert(isnan(vs_shape_metric(shape, (vs_metric)4)));
    ASSERT_FAILS(vs_smile_metric(smile, VS_METRIC_U_IN, 6.0, &value), VS_ERROR_INVALID_INPUT,
                 "width");
    vs_shape_free(shape);
    vs_smile_free(smile);
}
END_TEST

START_TEST(half_a_smile_has_its_own_metric)
{
    const double strikes[] = {100, 110}, vols[] = {0.20, 0.18};
    const smile_recipe recipe = {VS_METHOD_LINEAR, VS_AXIS_STRIKE, VS_EXTRAPOLATION_NONE, 100.0,
                                 0.3};
    vs_smile *smile = fitted_smile(recipe, 2, strikes, vols);
    double value;
    ASSERT_OK(vs_smile_metric(smile, VS_METRIC_U_OUT, 0.06, &value));
    ASSERT_NEAR(value, 0.002 * (100.0 / 0.94 - 100.0), 1e-15);
    ASSERT_STATUS(vs_smile_metric(smile, VS_METRIC_U_IN, 0.06, &value), VS_ERROR_OUT_OF_RANGE);
    ASSERT_STATUS(vs_smile_risk_reversal(smile, 0.25, VS_WING_CONVENTION_MARKET, &value),
                  VS_ERROR_OUT_OF_RANGE);
    vs_smile_free(smile);
}
END_TEST

/* Over one year the 25-delta strikes are F exp(vol^2 / 2 -+ 0.67449 vol). */
START_TEST(wing_quotes_follow_both_conventions_and_convert_back)
{
    const double quartile = 0.6744897501960817, vols[] = {0.25, 0.20, 0.18};
    const double strikes[] = {exp(0.25 * (0.125 - quartile)), 1.0, exp(0.18 * (0.09 + quartile))};
    const double expected[][2] = {{-0.07, 0.015}, {0.07, 0.03}};
    const vs_wing_convention convention = (vs_wing_convention)_i;
    const smile_recipe recipe = {VS_METHOD_CUBIC_SPLINE, VS_AXIS_DELTA, VS_EXTRAPOLATION_NONE, 1.0,
                                 1.0};
    vs_smile *smile = fitted_smile(recipe, 3, strikes, vols);
    double risk_reversal, butterfly, put, call;
    ASSERT_OK(vs_smile_risk_reversal(smile, 0.25, convention, &risk_reversal));
    ASSERT_OK(vs_smile_butterfly(smile, 0.25, convention, &butterfly));
    ASSERT_NEAR(risk_reversal, expected[_i][0], 1e-13);
    ASSERT_NEAR(butterfly, expected[_i][1], 1e-13);
    ASSERT_OK(vs_wings_from_quotes(convention, 0.20, risk_reversal, butterfly, &put, &call));
    ASSERT_NEAR(put, 0.25, 1e-13);
    ASSERT_NEAR(call, 0.18, 1e-13);
    ASSERT_FAILS(vs_wings_from_quotes(convention, 0.1, 0.5, 0.0, &put, &call),
                 VS_ERROR_INVALID_INPUT, "positive");
    ASSERT_FAILS(vs_smile_butterfly(smile, 25.0, convention, &butterfly), VS_ERROR_INVALID_INPUT,
                 "such as 0.25");
    vs_smile_free(smile);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("shape", &tests);
    tcase_add_test(tests, all_seventeen_shapes_have_their_number_and_code);
    tcase_add_test(tests, a_mirrored_triple_has_the_mirrored_class);
    tcase_add_test(tests, tolerances_level_small_differences);
    tcase_add_loop_test(tests, one_straight_piece_is_a_left_slash_on_its_own_axis, 0,
                        VS_AXIS_DELTA + 1);
    tcase_add_test(tests, the_metrics_have_the_forte_values);
    tcase_add_test(tests, half_a_smile_has_its_own_metric);
    tcase_add_loop_test(tests, wing_quotes_follow_both_conventions_and_convert_back, 0, 2);
    return suite;
}
