/* Where the American models spend their time: one source (body.h), compiled for each instruction
 * set. The width of the vectors changes no bit of a result. Nothing here sets an error message. */
#ifndef VSI_PRICING_AMERICAN_KERNEL_KERNEL_H
#define VSI_PRICING_AMERICAN_KERNEL_KERNEL_H

#include "pricing/american/boundary.h"
#include "simd/instruction_set.h"

enum {
    VSI_GROUP_SIZE = 16 /* a multiple of every vector width */
};

/* Puts with one boundary, for the approximation of Barone-Adesi and Whaley. */
typedef struct vsi_baw_group {
    size_t count;
    double rates[VSI_GROUP_SIZE], yields[VSI_GROUP_SIZE], deviations[VSI_GROUP_SIZE];
    double kinds[VSI_GROUP_SIZE]; /* of the options that the puts stand for */
    double log_spots[VSI_GROUP_SIZE];
    double boundaries[VSI_GROUP_SIZE]; /* in: where to start, or NaN; out: the critical spots */
    /* Out: above its critical spot a premium goes as spot^exponent. */
    double premiums[VSI_GROUP_SIZE], exponents[VSI_GROUP_SIZE];
} vsi_baw_group;

/* The size of a step, over all nodes. NaN if the boundary is outside its equation's domain. */
typedef struct vsi_move {
    double in_series;   /* the largest change in g */
    double in_boundary; /* the largest change in w g */
} vsi_move;

/* A stretch of the premium's integral, in y: at y the time to expiry is (1 - y^2)^2 horizons. */
typedef struct vsi_panel {
    double log_spot;
    double side; /* 1 counts the flow below the boundary, -1 above */
    double wait; /* horizons from now until y = 0 */
    double low, width;
} vsi_panel;

typedef struct vsi_american_calls {
    void (*approximate)(vsi_baw_group *group);

    /* An estimate of an upper boundary's g at each node. */
    void (*estimate_upper)(const vsi_boundary *boundary, double *values);

    /* What Newton's method takes off each term of the series. */
    vsi_move (*newton_step)(const vsi_boundary *boundary, double *excess);

    vsi_premium (*integrate_panel)(const vsi_boundary *boundary, const vsi_schemes *schemes,
                                   const vsi_panel *panel);
} vsi_american_calls;

/* Each exists only on its own architecture, and runs only if the processor has its instructions. */
extern const vsi_american_calls vsi_american_baseline, vsi_american_neon, vsi_american_avx2;

/* The loops are too short for AVX-512. */
static inline const vsi_american_calls *vsi_american_kernel(void)
{
#if defined(__x86_64__)
    return vsi_processor_has(VSI_AVX2) ? &vsi_american_avx2 : &vsi_american_baseline;
#elif defined(__aarch64__)
    return &vsi_american_neon;
#else
    return &vsi_american_baseline;
#endif
}

#endif
