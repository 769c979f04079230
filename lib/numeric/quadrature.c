#include "numeric/quadrature.h"

#include "core/error.h"

#include <gsl/gsl_integration.h>

#include <float.h>

enum {
    MAX_PANELS = 128
};

void vsi_gauss_legendre(size_t order, double low, double high, double *nodes, double *weights)
{
    /* For these orders GSL hands out a constant table and allocates nothing. */
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(order);
    for (size_t i = 0; i < order; i++)
        gsl_integration_glfixed_point(low, high, i, &nodes[i], &weights[i], table);
    gsl_integration_glfixed_table_free(table);
}

typedef struct panel {
    double low, high, integral, error;
} panel;

static panel integrate_panel(const gsl_function *function, double low, double high)
{
    panel result = {low, high, 0.0, 0.0};
    double magnitude, deviation;
    gsl_integration_qk21(function, low, high, &result.integral, &result.error, &magnitude,
                         &deviation);
    /* GSL's estimate stops at 50 roundings, which no further split would lower. */
    if (result.error <= 51.0 * DBL_EPSILON * magnitude)
        result.error = 0.0;
    return result;
}

/* The bisection is ours because gsl_integration_qag calls the error handler at its limit. */
vs_status vsi_integrate(vsi_function function, void *context, double low, double high,
                        double absolute_tolerance, double relative_tolerance, double *integral)
{
    const gsl_function integrand = {function, context};
    panel panels[MAX_PANELS];
    panels[0] = integrate_panel(&integrand, low, high);
    for (size_t count = 1;; count++) {
        double sum = 0.0, error = 0.0;
        panel *worst = &panels[0];
        for (size_t i = 0; i < count; i++) {
            sum += panels[i].integral;
            error += panels[i].error;
            worst = panels[i].error > worst->error ? &panels[i] : worst;
        }
        *integral = isfinite(sum) ? sum : NAN;
        if (!isfinite(sum))
            return VSI_FAIL(VS_ERROR_UNDEFINED, "the integrand is not finite between %g and %g",
                            low, high);
        if (error <= fmax(absolute_tolerance, relative_tolerance * fabs(sum)))
            return VS_OK;
        if (count == MAX_PANELS)
            return VSI_FAIL(VS_ERROR_NOT_CONVERGED,
                            "the integral from %g to %g is still uncertain by %g", low, high,
                            error);
        const double middle = 0.5 * (worst->low + worst->high);
        panels[count] = integrate_panel(&integrand, middle, worst->high);
        *worst = integrate_panel(&integrand, worst->low, middle);
    }
}
