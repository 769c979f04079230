#include "analytics/shape.h"

#include "core/error.h"
#include "core/memory.h"
#include "smile/axis.h"

struct vs_shape {
    vsi_triple vols;
    vs_shape_class shape_class;
};

static const struct {
    const char *name, *abbreviation;
} LABELS[] = {
    [VS_SHAPE_NONE] = {"", ""},
    [VS_SHAPE_FULL_SMILE] = {"Full Smile", "FS"},
    [VS_SHAPE_LEFT_SMILE] = {"Left Smile", "LS"},
    [VS_SHAPE_RIGHT_SMILE] = {"Right Smile", "RS"},
    [VS_SHAPE_FLAT_SMILE] = {"Flat Smile", "FL"},
    [VS_SHAPE_LEFT_SLASH] = {"Left Slash", "LH"},
    [VS_SHAPE_RIGHT_SLASH] = {"Right Slash", "RH"},
    [VS_SHAPE_REVERSED_FULL_SMILE] = {"Reversed Full Smile", "RFS"},
    [VS_SHAPE_REVERSED_LEFT_SMILE] = {"Reversed Left Smile", "RLS"},
    [VS_SHAPE_REVERSED_RIGHT_SMILE] = {"Reversed Right Smile", "RRS"},
    [VS_SHAPE_LEFT_SMIRK] = {"Left Smirk", "LK"},
    [VS_SHAPE_RIGHT_SMIRK] = {"Right Smirk", "RK"},
    [VS_SHAPE_REVERSED_LEFT_SMIRK] = {"Reversed Left Smirk", "RLK"},
    [VS_SHAPE_REVERSED_RIGHT_SMIRK] = {"Reversed Right Smirk", "RRK"},
    [VS_SHAPE_LEFT_UP] = {"Left Up", "LU"},
    [VS_SHAPE_RIGHT_UP] = {"Right Up", "RU"},
    [VS_SHAPE_LEFT_DOWN] = {"Left Down", "LD"},
    [VS_SHAPE_RIGHT_DOWN] = {"Right Down", "RD"},
};

/* Relative to the largest volatility. It covers the trip through an axis and a total variance. */
static const double ROUNDING = 1e-12;

static int sign_beyond(double value, double tolerance)
{
    return (value > tolerance) - (value < -tolerance);
}

/* `left` and `right` are the wings' heights above the middle. Each test is odd in them, so the
 * mirror image of a triple gets the mirrored class to the last bit. */
static vs_shape_class classify_heights(double left, double right, double tolerance,
                                       double level_share)
{
    /* By the side of the left wing, then of the right: below, level, above. */
    static const vs_shape_class WITH_A_LEVEL_WING[3][3] = {
        {VS_SHAPE_NONE, VS_SHAPE_LEFT_DOWN, VS_SHAPE_NONE},
        {VS_SHAPE_RIGHT_DOWN, VS_SHAPE_FLAT_SMILE, VS_SHAPE_RIGHT_UP},
        {VS_SHAPE_NONE, VS_SHAPE_LEFT_UP, VS_SHAPE_NONE}};
    /* By the side of the left wing, then: the right one is higher, level, the left one is. */
    static const vs_shape_class ON_ONE_SIDE[2][3] = {
        {VS_SHAPE_REVERSED_LEFT_SMILE, VS_SHAPE_REVERSED_FULL_SMILE, VS_SHAPE_REVERSED_RIGHT_SMILE},
        {VS_SHAPE_RIGHT_SMILE, VS_SHAPE_FULL_SMILE, VS_SHAPE_LEFT_SMILE}};
    /* By the side of the left wing, then: concave, straight, convex. */
    static const vs_shape_class ON_BOTH_SIDES[2][3] = {
        {VS_SHAPE_REVERSED_LEFT_SMIRK, VS_SHAPE_RIGHT_SLASH, VS_SHAPE_RIGHT_SMIRK},
        {VS_SHAPE_REVERSED_RIGHT_SMIRK, VS_SHAPE_LEFT_SLASH, VS_SHAPE_LEFT_SMIRK}};

    const int left_side = sign_beyond(left, tolerance), right_side = sign_beyond(right, tolerance);
    if (left_side == 0 || right_side == 0)
        return WITH_A_LEVEL_WING[left_side + 1][right_side + 1];
    if (left_side != right_side)
        return ON_BOTH_SIDES[left_side > 0][sign_beyond(0.5 * (left + right), tolerance) + 1];
    const double depth = fmax(fabs(left), fabs(right));
    const double level = fmax(tolerance, (level_share + ROUNDING) * depth);
    return ON_ONE_SIDE[left_side > 0][sign_beyond(left - right, level) + 1];
}

static vs_shape_class classify(vsi_triple vols, double tolerance, double level_share)
{
    const double size = fmax(fmax(fabs(vols.left), fabs(vols.right)), fabs(vols.atm));
    const double scale = size > 0.25 * DBL_MAX ? 0.25 : 1.0; /* keeps the differences finite */
    return classify_heights(scale * vols.left - scale * vols.atm,
                            scale * vols.right - scale * vols.atm,
                            scale * (tolerance + ROUNDING * size), level_share);
}

vs_status vs_shape_from_vols(double left, double atm, double right, double tolerance,
                             double level_share, vs_shape **shape)
{
    VSI_RESET_OUTPUT(shape, NULL);
    VSI_REQUIRE_FINITE(left);
    VSI_REQUIRE_FINITE(atm);
    VSI_REQUIRE_FINITE(right);
    VSI_REQUIRE(tolerance >= 0.0 && tolerance < INFINITY,
                "tolerance must be finite and at least 0, not %g", tolerance);
    VSI_REQUIRE(level_share >= 0.0 && level_share <= 1.0, "level_share must be from 0 to 1, not %g",
                level_share);
    const vsi_triple vols = {left, atm, right};
    const vs_shape made = {vols, classify(vols, tolerance, level_share)};
    *shape = vsi_duplicate(&made, 1, sizeof made);
    return *shape != NULL ? VS_OK : VS_ERROR_OUT_OF_MEMORY;
}

static vs_status vol_on_axis(const vs_smile *smile, vs_axis axis, double place, double *vol)
{
    double strike;
    VSI_TRY(vs_smile_strike(smile, axis, place, &strike));
    return vs_smile_vol(smile, strike, vol);
}

vs_status vs_shape_from_smile(const vs_smile *smile, vs_axis axis, double width, double tolerance,
                              double level_share, vs_shape **shape)
{
    VSI_RESET_OUTPUT(shape, NULL);
    VSI_REQUIRE_POINTER(smile);
    VSI_REQUIRE_POSITIVE(width);
    const double centre = vsi_axis_centre(axis, &smile->market);
    const double to_right = vsi_axis_descends(axis) ? -width : width;
    vsi_triple vols;
    VSI_TRY(vol_on_axis(smile, axis, centre - to_right, &vols.left));
    VSI_TRY(vol_on_axis(smile, axis, centre, &vols.atm));
    VSI_TRY(vol_on_axis(smile, axis, centre + to_right, &vols.right));
    return vs_shape_from_vols(vols.left, vols.atm, vols.right, tolerance, level_share, shape);
}

void vs_shape_free(vs_shape *shape)
{
    vsi_free(shape);
}

const char *vs_shape_class_name(vs_shape_class shape_class)
{
    return (uint32_t)shape_class < VSI_LENGTH(LABELS) ? LABELS[shape_class].name : "";
}

const char *vs_shape_class_abbreviation(vs_shape_class shape_class)
{
    return (uint32_t)shape_class < VSI_LENGTH(LABELS) ? LABELS[shape_class].abbreviation : "";
}

vs_shape_class vs_shape_class_of(const vs_shape *shape)
{
    return shape != NULL ? shape->shape_class : VS_SHAPE_NONE;
}

double vs_shape_left_vol(const vs_shape *shape)
{
    return shape != NULL ? shape->vols.left : NAN;
}

double vs_shape_atm_vol(const vs_shape *shape)
{
    return shape != NULL ? shape->vols.atm : NAN;
}

double vs_shape_right_vol(const vs_shape *shape)
{
    return shape != NULL ? shape->vols.right : NAN;
}

double vs_shape_metric(const vs_shape *shape, vs_metric metric)
{
    return shape != NULL ? vsi_triple_metric(shape->vols, metric) : NAN;
}
