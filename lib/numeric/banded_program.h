/* A quadratic programme with a banded matrix: minimise x'Hx / 2 - b'x under inequalities that each
 * touch a few neighbouring unknowns.
 *
 * It is the dual method of Goldfarb and Idnani (1983): start from the free minimum, and impose
 * inequalities one at a time, so the caller can find them as it goes. Nothing here allocates. */
#ifndef VSI_NUMERIC_BANDED_PROGRAM_H
#define VSI_NUMERIC_BANDED_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>

enum {
    VSI_BAND = 6, /* the diagonal and five beside it */
    VSI_MAX_UNKNOWNS = 104
};

/* matrix[i][j] is H(i, i + j). */
typedef struct vsi_banded_system {
    size_t size;
    double matrix[VSI_MAX_UNKNOWNS][VSI_BAND];
    double right_side[VSI_MAX_UNKNOWNS];
} vsi_banded_system;

/* The sum of row[j] x[first + j] is at least `bound`. The label is the caller's. */
typedef struct vsi_inequality {
    size_t first;
    double row[VSI_BAND], bound;
    size_t label;
} vsi_inequality;

/* Too large for the stack. Only `x`, `active_count` and `labels` are for callers. */
typedef struct vsi_banded_program {
    size_t size, active_count;
    double x[VSI_MAX_UNKNOWNS + VSI_BAND];
    size_t labels[VSI_MAX_UNKNOWNS]; /* of the inequalities that hold with equality */
    double multipliers[VSI_MAX_UNKNOWNS];
    /* H = U'DU with a unit diagonal in U, whose place holds 1 / sqrt(D). */
    double factor[VSI_MAX_UNKNOWNS + VSI_BAND][VSI_BAND];
    /* QR of the active rows in the coordinates that make H the identity, column by column. */
    double q[VSI_MAX_UNKNOWNS * VSI_MAX_UNKNOWNS], r[VSI_MAX_UNKNOWNS * VSI_MAX_UNKNOWNS];
} vsi_banded_program;

/* Adds weight (row . x)^2 / 2 - pull (row . x) to the objective. */
static inline void vsi_banded_add(vsi_banded_system *system, size_t first,
                                  const double *restrict row, double weight, double pull)
{
#pragma GCC unroll 6
    for (size_t i = 0; i < VSI_BAND; i++) {
        const double scaled = weight * row[i];
        system->right_side[first + i] += pull * row[i];
#pragma GCC unroll 6
        for (size_t j = i; j < VSI_BAND; j++)
            system->matrix[first + i][j - i] += scaled * row[j];
    }
}

/* Sets x to the free minimum. False unless H is positive definite and x finite. */
bool vsi_banded_program_start(vsi_banded_program *program, const vsi_banded_system *system);

/* Moves x to the minimum under this inequality and the active ones, of which it may release some.
 * False if they contradict each other; the programme must then be started again. */
bool vsi_banded_program_impose(vsi_banded_program *program, const vsi_inequality *inequality);

/* The trace of the inverse of H times the matrix of `part`. */
double vsi_banded_program_share(const vsi_banded_program *program, const vsi_banded_system *part);

#endif
