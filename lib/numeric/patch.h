/* Polynomials of two variables on the unit square, and proof that one is positive there. */
#ifndef VSI_NUMERIC_PATCH_H
#define VSI_NUMERIC_PATCH_H

#include <stdbool.h>
#include <stddef.h>

enum {
    VSI_PATCH_ROWS = 5,
    VSI_PATCH_COLUMNS = 19
};

/* With m + 1 rows and n + 1 columns, terms[i][j] multiplies s^i (1 - s)^(m - i) t^j (1 - t)^(n -
 * j). This is Bernstein's basis without its binomials, in which a product is a plain convolution.
 */
typedef struct vsi_patch {
    size_t rows, columns;
    double terms[VSI_PATCH_ROWS][VSI_PATCH_COLUMNS];
} vsi_patch;

/* Sets a row to `scale` times the polynomial with these `columns` rising powers of x, as x runs
 * from `from` to `to`. */
void vsi_patch_set_row(vsi_patch *patch, size_t row, const double *powers, double scale,
                       double from, double to);

/* The product must fit, and is neither factor. */
void vsi_patch_multiply(const vsi_patch *a, const vsi_patch *b, vsi_patch *product);

/* Adds `scale` times a patch of the same shape. */
void vsi_patch_add(vsi_patch *sum, double scale, const vsi_patch *patch);

/* A bound on the absolute value. */
double vsi_patch_size(const vsi_patch *patch);

/* Whether it is proven to exceed `level` everywhere. Each halving of the square that this takes is
 * paid from `budget`, and the answer is false once that is spent. */
bool vsi_patch_exceeds(const vsi_patch *patch, double level, size_t *budget);

#endif
