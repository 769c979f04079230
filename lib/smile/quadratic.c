/* The parabola a + b x + c x^2 of least weighted squares (Shimko). values: a, b and c, then the
 * header of curve.h, and no columns. */
#include "smile/curve.h"
#include "smile/methods.h"

#include "core/memory.h"
#include "numeric/least_squares.h"

enum {
    TERMS = 3
};

/* Solved about the middle of the range, where the three terms are far from dependent. */
static vs_status solve_parabola(vs_smile *smile)
{
    const double *header = vsi_curve_nodes(smile).header;
    const double middle = 0.5 * (header[VSI_CURVE_LOW] + header[VSI_CURVE_HIGH]);
    const size_t count = vsi_smile_quoted_count(smile);
    double *design = vsi_allocate(count, (TERMS + 1) * sizeof *design);
    if (design == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    double *targets = design + TERMS * count, terms[TERMS];
    for (size_t i = 0, row = 0; i < smile->point_count; i++) {
        const vsi_point *point = &smile->points[i];
        if (isnan(point->vol))
            continue;
        const double x = vsi_curve_place_of(smile, point) - middle, scale = sqrt(point->weight);
        design[TERMS * row] = scale;
        design[TERMS * row + 1] = scale * x;
        design[TERMS * row + 2] = scale * x * x;
        targets[row++] = scale * point->vol;
    }
    const vs_status status = vsi_least_squares(count, TERMS, design, targets, terms);
    vsi_free(design);
    if (status != VS_OK)
        return status;
    smile->values[0] = terms[0] - middle * (terms[1] - middle * terms[2]);
    smile->values[1] = terms[1] - 2.0 * middle * terms[2];
    smile->values[2] = terms[2];
    return VS_OK;
}

static vsi_jet parabola_at(const vs_smile *smile, double x)
{
    const double a = smile->values[0], b = smile->values[1], c = smile->values[2];
    return (vsi_jet){a + x * (b + x * c), b + 2.0 * c * x, 2.0 * c};
}

static const vsi_curve CURVE = {.min_quotes = TERMS, .solve = solve_parabola, .at = parabola_at};
static const char *const NAMES[TERMS] = {"a", "b", "c"};

const vsi_smile_method vsi_quadratic_method = {.id = VS_METHOD_QUADRATIC,
                                               .name = "quadratic",
                                               VSI_CURVE_HOOKS,
                                               .parameter_count = TERMS,
                                               .parameter_names = NAMES,
                                               .curve = &CURVE};
