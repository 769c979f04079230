#include "support/random.h"

#include <math.h>

double random_uniform(uint64_t *state, double low, double high)
{
    *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
    const uint64_t mixed = (*state ^ (*state >> 32)) * 6364136223846793005ULL;
    return low + (high - low) * ((double)(mixed >> 11) + 0.5) * 0x1p-53;
}

double random_log_uniform(uint64_t *state, double low, double high)
{
    return exp(random_uniform(state, log(low), log(high)));
}

double random_normal(uint64_t *state)
{
    const double radius = sqrt(-2.0 * log(random_uniform(state, 0.0, 1.0)));
    return radius * cos(random_uniform(state, 0.0, 2.0 * M_PI));
}
