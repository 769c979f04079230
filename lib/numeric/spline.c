#include "numeric/spline.h"

#include "core/error.h"
#include "core/memory.h"

#include <gsl/gsl_interp.h>
#include <gsl/gsl_linalg.h>

/* GSL's band solver works on our memory, where gsl_spline would allocate and abort on failure. The
 * matrix is diagonally dominant, so the factorisation cannot fail on the steps allowed here. */
vs_status vsi_cubic_spline_fit(size_t count, const double *x, const double *y, double *curvatures)
{
    VSI_REQUIRE(count >= 2, "a spline needs 2 knots, not %zu", count);
    for (size_t i = 1; i < count; i++)
        VSI_REQUIRE(x[i] - x[i - 1] > 1e-150 && x[i] - x[i - 1] < 1e150,
                    "a spline cannot join the knots %g and %g", x[i - 1], x[i]);
    double *band = vsi_allocate_zeroed(count, 2 * sizeof *band);
    if (band == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    band[0] = band[2 * (count - 1)] = 1.0;
    curvatures[0] = curvatures[count - 1] = 0.0;
    for (size_t i = 1; i + 1 < count; i++) {
        const double before = x[i] - x[i - 1], after = x[i + 1] - x[i];
        band[2 * i] = 2.0 * (before + after);
        band[2 * i + 1] = i + 2 < count ? after : 0.0;
        curvatures[i] = 6.0 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before);
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(band, count, 2);
    gsl_vector_view solution = gsl_vector_view_array(curvatures, count);
    gsl_linalg_cholesky_band_decomp(&matrix.matrix);
    gsl_linalg_cholesky_band_svx(&matrix.matrix, &solution.vector);
    vsi_free(band);
    for (size_t i = 0; i < count; i++)
        VSI_REQUIRE(isfinite(curvatures[i] + y[i]), "the spline is not finite at %g", x[i]);
    return VS_OK;
}

size_t vsi_find_interval(size_t count, const double *x, double at)
{
    return gsl_interp_bsearch(x, at, 0, count - 1);
}

vsi_jet vsi_cubic_spline_at(size_t count, const double *x, const double *y,
                            const double *curvatures, double at)
{
    const size_t i = vsi_find_interval(count, x, at);
    const double step = x[i + 1] - x[i], t = at - x[i];
    const double second = curvatures[i], third = (curvatures[i + 1] - second) / step;
    const double first = (y[i + 1] - y[i]) / step - step * (2.0 * second + curvatures[i + 1]) / 6.0;
    return (vsi_jet){y[i] + t * (first + t * (0.5 * second + t * third / 6.0)),
                     first + t * (second + 0.5 * t * third), second + t * third};
}
