/* A three-point reading of a smile: its metrics, and which of the seventeen shapes of
 * Garcia-Machado and Rybczynski it has. Immutable once made.
 *
 * L, A and R are the volatilities at the lower, middle and higher strike. Two figures count as
 * equal when they differ by at most `tolerance` plus rounding. The wings are also level when they
 * lie on the same side of A and differ by at most `level_share` of the smile's depth, which is the
 * larger of |L - A| and |R - A|. Pass 0 for both to be strict; the paper's share is 0.10. */
#ifndef VOLSMILE_SHAPE_H
#define VOLSMILE_SHAPE_H

#include <volsmile/metrics.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_shape vs_shape;

/* The values are the paper's numbers. Convex means (L + R)/2 > A. */
typedef enum vs_shape_class {
    VS_SHAPE_NONE = 0,                  /* what a NULL handle has */
    VS_SHAPE_FULL_SMILE = 1,            /* FS   L = R > A */
    VS_SHAPE_LEFT_SMILE = 2,            /* LS   L > R > A */
    VS_SHAPE_RIGHT_SMILE = 3,           /* RS   R > L > A */
    VS_SHAPE_FLAT_SMILE = 4,            /* FL   L = A = R */
    VS_SHAPE_LEFT_SLASH = 5,            /* LH   L > A > R, straight */
    VS_SHAPE_RIGHT_SLASH = 6,           /* RH   L < A < R, straight */
    VS_SHAPE_REVERSED_FULL_SMILE = 7,   /* RFS  L = R < A */
    VS_SHAPE_REVERSED_LEFT_SMILE = 8,   /* RLS  L < R < A */
    VS_SHAPE_REVERSED_RIGHT_SMILE = 9,  /* RRS  R < L < A */
    VS_SHAPE_LEFT_SMIRK = 10,           /* LK   L > A > R, convex */
    VS_SHAPE_RIGHT_SMIRK = 11,          /* RK   L < A < R, convex */
    VS_SHAPE_REVERSED_LEFT_SMIRK = 12,  /* RLK  L < A < R, concave */
    VS_SHAPE_REVERSED_RIGHT_SMIRK = 13, /* RRK  L > A > R, concave */
    VS_SHAPE_LEFT_UP = 14,              /* LU   L > A = R */
    VS_SHAPE_RIGHT_UP = 15,             /* RU   R > A = L */
    VS_SHAPE_LEFT_DOWN = 16,            /* LD   L < A = R */
    VS_SHAPE_RIGHT_DOWN = 17            /* RD   R < A = L */
} vs_shape_class;

/* Such as "Left Smirk" and "LK"; "" for any other value. Static storage. */
VS_API const char *vs_shape_class_name(vs_shape_class shape_class);
VS_API const char *vs_shape_class_abbreviation(vs_shape_class shape_class);

/* Any three finite numbers have exactly one class. */
VS_API vs_status vs_shape_from_vols(double left, double atm, double right, double tolerance,
                                    double level_share, vs_shape **shape);

/* Reads the smile at the money and `width` to either side on `axis`. At the money is 1 on an axis
 * of ratios, 0 on a logarithmic one, 0.5 in delta, and the forward on the strike axis. The paper
 * uses VS_AXIS_STRIKE_OVER_SPOT with widths of 0.02, 0.05 and 0.10. */
VS_API vs_status vs_shape_from_smile(const vs_smile *smile, vs_axis axis, double width,
                                     double tolerance, double level_share, vs_shape **shape);
VS_API void vs_shape_free(vs_shape *shape);

VS_API vs_shape_class vs_shape_class_of(const vs_shape *shape);

VS_API double vs_shape_left_vol(const vs_shape *shape);
VS_API double vs_shape_atm_vol(const vs_shape *shape);
VS_API double vs_shape_right_vol(const vs_shape *shape);

/* With L as `in` and R as `out`. U_G is NaN where L is 0. */
VS_API double vs_shape_metric(const vs_shape *shape, vs_metric metric);

#ifdef __cplusplus
}
#endif

#endif
