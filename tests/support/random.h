/* Seeded random numbers that are the same everywhere. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

double random_uniform(uint64_t *state, double low, double high);
double random_log_uniform(uint64_t *state, double low, double high);
double random_normal(uint64_t *state);

#endif
