/* Black's formula without units. With k = ln(K/F) and s = vol sqrt(T), the normalised price is the
 * undiscounted price of the out-of-the-money option (the call for k >= 0, else the put) over the
 * forward. It rises with s from 0 to min(1, e^k).
 *
 * None of these sets an error message: an argument outside its domain gives NaN. */
#ifndef VSI_PRICING_NORMALISED_H
#define VSI_PRICING_NORMALISED_H

double vsi_normalised_price(double k, double s);

/* Its logarithm, which stays accurate far beyond where the price underflows. */
double vsi_normalised_log_price(double k, double s);

/* The inverses in s. A price of 0 gives 0, and one at or above the upper bound NaN. */
double vsi_normalised_deviation(double k, double price);
double vsi_normalised_deviation_from_log(double k, double log_price);

/* The inverse for x = |k|, from how far a price lies above its lower bound and below its upper
 * one. Both are positive, in any one unit. */
double vsi_deviation_between_bounds(double x, double time_value, double headroom);

#endif
