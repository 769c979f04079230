#include "support/fit_checks.h"

double vol_at(const vs_smile *smile, double strike)
{
    double vol;
    const vs_status status = vs_smile_vol(smile, strike, &vol);
    ASSERT_THAT(status == VS_OK, "%s", vs_last_error());
    return vol;
}

size_t mode_count(const vs_smile *smile, double prominence)
{
    vs_density *density;
    vs_table *modes;
    ASSERT_OK(vs_density_create(smile, 0.0, &density));
    ASSERT_OK(vs_density_modes(density, prominence, &modes));
    const size_t count = vs_table_row_count(modes);
    vs_table_free(modes);
    vs_density_free(density);
    return count;
}

void assert_sound_density(const vs_smile *smile, const char *label)
{
    const double forward = vs_smile_forward(smile), step = 0.002;
    const double deviation = vol_at(smile, forward) * sqrt(vs_smile_time(smile));
    const int steps = (int)(asinh(300.0 / deviation) / step);
    vs_density *density;
    ASSERT_OK(vs_density_create(smile, 0.0, &density));
    double mass = 0.0, mean = 0.0;
    for (int i = -steps; i <= steps; i++) {
        const double price = forward * exp(deviation * sinh(i * step));
        double pdf;
        ASSERT_THAT(vs_density_pdf(density, price, &pdf) == VS_OK && pdf >= 0.0,
                    "%s: the density at %g is %g", label, price, pdf);
        const double probability = pdf * price * deviation * cosh(i * step) * step;
        mass += probability;
        mean += probability * price / forward;
    }
    vs_density_free(density);
    ASSERT_THAT(fabs(mass - 1.0) < 1e-6 && fabs(mean - 1.0) < 1e-6,
                "%s at time %g: mass %.9f, mean %.9f forwards", label, vs_smile_time(smile), mass,
                mean);
}

bool is_outlier(const vs_smile *smile, size_t point)
{
    vs_table *points;
    ASSERT_OK(vs_smile_points(smile, &points));
    const bool outlier = number_in(points, "outlier", point) == 1.0;
    vs_table_free(points);
    return outlier;
}
