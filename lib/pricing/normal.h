/* The standard normal distribution, to a few units in the last place in both tails. */
#ifndef VSI_PRICING_NORMAL_H
#define VSI_PRICING_NORMAL_H

#define VSI_SQRT_TWO_PI 2.50662827463100050242
#define VSI_INVERSE_SQRT_TWO_PI 0.398942280401432677940
#define VSI_LOG_SQRT_TWO_PI 0.918938533204672741780

double vsi_normal_pdf(double x);
double vsi_normal_cdf(double x);

/* ln N(x), also where N(x) underflows. */
double vsi_normal_log_cdf(double x);

/* The inverse of the distribution function: infinite at 0 and 1, NaN outside them. */
double vsi_normal_quantile(double probability);

/* N(-x) / N'(x), which is sqrt(pi/2) erfcx(x / sqrt 2). It overflows below x = -37.6. */
double vsi_mills_ratio(double x);

#endif
