/* What the tests of the default fit ask of any smile or surface. */
#ifndef TESTS_SUPPORT_FIT_CHECKS_H
#define TESTS_SUPPORT_FIT_CHECKS_H

#include "support/price_arbitrage.h"
#include "support/quotes.h"

#define ASSERT_NO_ARBITRAGE(search, label)                                                         \
    do {                                                                                           \
        const char *found = (search);                                                              \
        ASSERT_THAT(found == NULL, "%s: %s", label, found);                                        \
    } while (0)

double vol_at(const vs_smile *smile, double strike);

/* The peaks of the density that stand out by this share of the highest. */
size_t mode_count(const vs_smile *smile, double prominence);

/* The density is not negative, and by the trapezoid rule has mass 1 and the forward as its mean. */
void assert_sound_density(const vs_smile *smile, const char *label);

bool is_outlier(const vs_smile *smile, size_t point);

#endif
