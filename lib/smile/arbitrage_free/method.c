/* The arbitrage_free method's entry in the table of smile methods. */
#include "core/error.h"
#include "smile/arbitrage_free/certificate.h"
#include "smile/arbitrage_free/joint.h"
#include "smile/arbitrage_free/lookup/lookup.h"
#include "smile/methods.h"

static vs_status fit(vs_smile *smile, const vs_fit_options *options)
{
    (void)options;
    return vsi_fit_arbitrage_free(1, &smile, false, NULL);
}

static bool is_straight(const double *terms)
{
    return terms[2] == 0.0 && terms[3] == 0.0 && terms[4] == 0.0 && terms[5] == 0.0;
}

/* Whether w and its slope are continuous, as the certificate assumes. */
static bool pieces_meet(const vsi_quintic *curve)
{
    for (size_t piece = 0; piece < curve->break_count; piece++) {
        const double width = curve->breaks[piece] - vsi_piece_origin(curve->breaks, piece);
        const vsi_variance end = vsi_piece_jet(vsi_quintic_piece(curve, piece), width);
        const double *next = vsi_quintic_piece(curve, piece + 1);
        if (!(fabs(end.w - next[0]) <= 1e-9 * next[0] &&
              fabs(end.slope - next[1]) <= 1e-9 * (1.0 + next[0])))
            return false;
    }
    return true;
}

static vs_status validate(const vs_smile *smile)
{
    VSI_REQUIRE(smile->value_count >= vsi_quintic_value_count(1) &&
                    smile->value_count <= vsi_quintic_value_count(VSI_MAX_BREAKS) &&
                    smile->value_count ==
                        vsi_quintic_value_count(vsi_quintic_of(smile).break_count),
                "an arbitrage_free smile cannot have %zu values", smile->value_count);
    for (size_t i = 0; i < smile->value_count; i++)
        VSI_REQUIRE(isfinite(smile->values[i]), "value %zu of the smile is not finite", i);
    const vsi_quintic curve = vsi_quintic_of(smile);
    for (size_t i = 1; i < curve.break_count; i++)
        VSI_REQUIRE(curve.breaks[i] > curve.breaks[i - 1], "the smile's breaks do not ascend");
    VSI_REQUIRE(is_straight(curve.terms) &&
                    is_straight(vsi_quintic_piece(&curve, curve.break_count)),
                "the smile's tails are not straight");
    VSI_REQUIRE(pieces_meet(&curve), "the smile's pieces do not meet");
    double faults[VSI_MAX_FAULTS];
    VSI_REQUIRE(vsi_butterfly_faults(&curve, faults) == 0,
                "the smile has butterfly arbitrage near ln(K/F) = %g", faults[0]);
    return VS_OK;
}

static bool variance(const vs_smile *smile, double k, vsi_variance *result)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    *result = vsi_quintic_at(&curve, k);
    return vsi_variance_is_usable(*result);
}

static size_t joins(const vs_smile *smile, size_t capacity, double *places)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    for (size_t i = 0; i < curve.break_count && i < capacity; i++)
        places[i] = curve.breaks[i];
    return curve.break_count;
}

static void wing_slopes(const vs_smile *smile, double *left, double *right)
{
    const vsi_quintic curve = vsi_quintic_of(smile);
    *left = vsi_quintic_left_slope(&curve);
    *right = vsi_quintic_right_slope(&curve);
}

const vsi_smile_method vsi_arbitrage_free_method = {
    .id = VS_METHOD_ARBITRAGE_FREE,
    .name = "arbitrage_free",
    .fit = fit,
    .validate = validate,
    .variance = variance,
    .vols = vsi_quintic_vols,
    .joins = joins,
    .wing_slopes = wing_slopes,
};
