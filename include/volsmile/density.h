/* The risk-neutral distribution of the price at expiry (Breeden and Litzenberger). Immutable.
 *
 * It is what the prices of the smile imply, and is never clipped or rescaled. A smile with
 * arbitrage gives negative density, and a kink in a smile gives a point mass of either sign. Point
 * masses count in every probability and moment, and only vs_density_pdf leaves them out. */
#ifndef VOLSMILE_DENSITY_H
#define VOLSMILE_DENSITY_H

#include <volsmile/black.h>
#include <volsmile/smile.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_density vs_density;

/* What a moment is taken of, for the price S at expiry and the forward F. */
typedef enum vs_variable {
    VS_VARIABLE_PRICE = 0,     /* S */
    VS_VARIABLE_LOG_RETURN = 1 /* ln(S/F) */
} vs_variable;

typedef enum vs_moment {
    VS_MOMENT_MEAN = 0,
    VS_MOMENT_STD = 1,
    VS_MOMENT_SKEWNESS = 2,
    VS_MOMENT_KURTOSIS = 3 /* 3 for a normal distribution */
} vs_moment;

/* Where the probability lies. */
typedef enum vs_mass {
    VS_MASS_TOTAL = 0,        /* by quadrature: 1 unless the smile ends or breaks down in a wing */
    VS_MASS_NEGATIVE = 1,     /* the size of the negative part, so 0 or more */
    VS_MASS_POINTS = 2,       /* the sizes of the point masses, added up */
    VS_MASS_BELOW_QUOTES = 3, /* below the lowest fitted strike; NaN for a smile without quotes */
    VS_MASS_ABOVE_QUOTES = 4
} vs_mass;

/* With a `step` of 0 the density comes from the smile's derivatives. With a positive one it is the
 * butterfly (C(K - step) - 2 C(K) + C(K + step)) / (discount step^2), which spreads point masses
 * out and so suits a linear smile. `step` is a price, from a millionth to half of the forward. The
 * density keeps a copy of the smile. */
VS_API vs_status vs_density_create(const vs_smile *smile, double step, vs_density **density);
VS_API void vs_density_free(vs_density *density);

/* The step that suits a smile: 0, unless it is linear. Then it is 1% of the forward (Pihlaja), or a
 * fifth of a standard deviation if that is less. */
VS_API double vs_density_default_step(const vs_smile *smile);

/* The density per unit of price, and the probability of ending at or below a price. Both are 0
 * for a price of 0 or less, and VS_ERROR_OUT_OF_RANGE beyond a smile that does not extrapolate. */
VS_API vs_status vs_density_pdf(const vs_density *density, double price, double *value);
VS_API vs_status vs_density_cdf(const vs_density *density, double price, double *probability);

/* The lowest price at which the distribution function reaches `probability`, from 0 to 1. If
 * negative density makes it cross more than once, the first crossing on the way out from the
 * forward. VS_ERROR_UNDEFINED in a broken wing: beyond the quotes, from where the call, or the put
 * over its strike, rises again. */
VS_API vs_status vs_density_quantile(const vs_density *density, double probability, double *price);

VS_API vs_status vs_density_pdf_array(const vs_density *density, size_t count, const double *prices,
                                      double *values, int32_t *statuses);
VS_API vs_status vs_density_cdf_array(const vs_density *density, size_t count, const double *prices,
                                      double *probabilities, int32_t *statuses);
VS_API vs_status vs_density_quantile_array(const vs_density *density, size_t count,
                                           const double *probabilities, double *prices,
                                           int32_t *statuses);

/* The probability of ending above `lower` and at or below `upper`, which may be infinite. */
VS_API vs_status vs_density_probability(const vs_density *density, double lower, double upper,
                                        double *probability);

VS_API double vs_density_mass(const vs_density *density, vs_mass mass);

/* A moment, given that the price ends between `lower` and `upper`: 0 and infinity for the whole
 * distribution. One that is infinite, by Lee's moment formula, is VS_ERROR_UNDEFINED. Between two
 * prices, such as the lowest and highest quoted strike, every moment is finite. A moment fails
 * whenever a lower one does. */
VS_API vs_status vs_density_moment(const vs_density *density, vs_variable variable,
                                   vs_moment moment, double lower, double upper, double *value);

/* The undiscounted expectation of the payoff that runs straight through two or more points, and on
 * beyond both ends. `prices` ascend, and one given twice makes a jump; at an end the payoff is
 * flat beyond it. */
VS_API vs_status vs_density_expectation(const vs_density *density, size_t count,
                                        const double *prices, const double *payoffs,
                                        double *expectation);

/* The distribution at `count` prices, closest near the forward: price, density, cdf, point_mass.
 * Each point mass adds a row. The grid leaves out the probability `tail` at each end; 1e-3 suits a
 * plot. A `count` of 0 means 2001 and a `tail` of 0 means 1e-7, which suit numerical
 * integration. */
VS_API vs_status vs_density_grid(const vs_density *density, size_t count, double tail,
                                 vs_table **table);

/* The peaks by ascending price: price, density. A peak counts if it stands above the valley that
 * parts it from a higher one by the share `prominence` of the highest, such as 0.01. A broken
 * wing, as vs_density_quantile defines it, has none. */
VS_API vs_status vs_density_modes(const vs_density *density, double prominence, vs_table **table);

/* P-P points at `count` evenly spaced probabilities: price, probability, normal, lognormal. The
 * normal has the mean and deviation of the price and the lognormal those of the log return; a
 * column is missing where they do not exist. */
VS_API vs_status vs_density_pp_points(const vs_density *density, size_t count, vs_table **table);

/* The discounted price of a binary option, with the slope of the smile taken into account. */
VS_API vs_status vs_smile_binary_price(const vs_smile *smile, vs_binary binary, vs_kind kind,
                                       double strike, double *price);

#ifdef __cplusplus
}
#endif

#endif
