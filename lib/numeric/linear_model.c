/* Three passes over the rows: one finds each column's scale, one folds them into a triangle by QR,
 * and one sums over the residuals. Terms are chosen on the triangle alone. */
#include "numeric/linear_model.h"

#include "core/error.h"
#include "core/memory.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>

#include <float.h>
#include <string.h>

enum {
    BLOCK_ROWS = 256
};

/* A column is explained once what is left of it is this share of its variation, or is within the
 * rounding of its values. */
static const double COLLINEAR = 1e-10;
static const double ROUNDING = 16.0 * DBL_EPSILON;

/* A value x is held as x / unit - origin, which cannot overflow and keeps the digits of a column
 * that varies little. Units are powers of two, so dividing by them is exact. */
typedef struct column_scale {
    double unit, origin;
    double negligible; /* the norm at or below which nothing is left of the column */
} column_scale;

/* Column 0 is the intercept's, and the last is the response. */
typedef struct model {
    const vsi_linear_data *data;
    size_t width, rank, observations;
    double max_weight;
    column_scale *scales;
    size_t *entered;   /* the columns in use, in order of entry */
    double *triangle;  /* width + BLOCK_ROWS rows: R, and under it the rows yet to fold in */
    double *inverse;   /* of R for the columns in use */
    double *loadings;  /* `inverse`, with the intercept moved back from the origins to zero */
    double *influence; /* a row's values times this is the pull of its residual on each term */
    double *solution, *row, *used, *pull, *white; /* `width` each */
    vsi_linear_term *terms;
} model;

double vsi_f_tail(double f, double degrees_above, double degrees_below)
{
    if (!(f >= 0.0 && degrees_above > 0.0 && degrees_below > 0.0))
        return NAN;
    const double tail = isinf(f) ? 0.0 : gsl_cdf_fdist_Q(f, degrees_above, degrees_below);
    if (tail > 1e-4)
        return tail;
    /* With many rows GSL takes the tail from 1, which leaves a small one without digits. */
    return gsl_cdf_beta_P(degrees_below / (degrees_below + degrees_above * f), 0.5 * degrees_below,
                          0.5 * degrees_above);
}

/* Fills m->row. The weight is 0 for a row that is left out. */
static double read_row(const model *m, size_t row)
{
    m->row[0] = 1.0;
    const double weight = m->data->read(m->data->context, row, m->row + 1);
    for (size_t j = 1; j < m->width; j++)
        if (isnan(m->row[j]))
            return 0.0;
    return isnan(weight) ? 0.0 : weight;
}

static bool read_scaled_row(const model *m, size_t row)
{
    const double weight = read_row(m, row);
    const double root = sqrt(weight / m->max_weight);
    for (size_t j = 0; j < m->width; j++)
        m->row[j] = root * (m->row[j] / m->scales[j].unit - m->scales[j].origin);
    return weight > 0.0;
}

/* The origin is the heaviest row, so a constant column becomes exactly zero. */
static vs_status find_scales(model *m)
{
    for (size_t row = 0; row < m->data->rows; row++) {
        const double weight = read_row(m, row);
        VSI_REQUIRE(weight >= 0.0 && weight < INFINITY,
                    "the weight at index %zu must be finite and not negative, not %g", row, weight);
        if (weight == 0.0)
            continue;
        for (size_t j = 1; j < m->width; j++) {
            const double size = fabs(m->row[j]);
            VSI_REQUIRE(size < INFINITY, "the row at index %zu holds an infinite value", row);
            if (size > m->scales[j].unit)
                m->scales[j].unit = size;
            if (weight > m->max_weight)
                m->scales[j].origin = m->row[j];
        }
        m->max_weight = fmax(m->max_weight, weight);
        m->observations++;
    }
    for (size_t j = 0; j < m->width; j++) {
        column_scale *scale = &m->scales[j];
        scale->unit = scale->unit > 0.0 ? ldexp(1.0, ilogb(scale->unit)) : 1.0;
        scale->origin /= scale->unit;
    }
    return VS_OK;
}

static void fold_block(const model *m, size_t rows)
{
    gsl_matrix_view stack = gsl_matrix_view_array(m->triangle, m->width + rows, m->width);
    gsl_vector_view tau = gsl_vector_view_array(m->pull, m->width);
    gsl_linalg_QR_decomp(&stack.matrix, &tau.vector);
    for (size_t i = 1; i < m->width; i++)
        memset(m->triangle + i * m->width, 0, i * sizeof *m->triangle);
}

static void fold_rows(const model *m)
{
    size_t waiting = 0;
    for (size_t row = 0; row < m->data->rows; row++) {
        if (!read_scaled_row(m, row))
            continue;
        memcpy(m->triangle + (m->width + waiting) * m->width, m->row, m->width * sizeof *m->row);
        if (++waiting == BLOCK_ROWS) {
            fold_block(m, waiting);
            waiting = 0;
        }
    }
    fold_block(m, waiting);
}

/* What the terms in use leave unexplained of a column. */
static gsl_vector_view remainder_of(const model *m, size_t column)
{
    return gsl_vector_view_array_with_stride(m->triangle + m->rank * m->width + column, m->width,
                                             m->width - m->rank);
}

static double remaining_norm(const model *m, size_t column)
{
    const gsl_vector_view remainder = remainder_of(m, column);
    return gsl_blas_dnrm2(&remainder.vector);
}

static bool is_explained(const model *m, size_t column)
{
    return remaining_norm(m, column) <= m->scales[column].negligible;
}

static void enter(model *m, size_t column)
{
    gsl_vector_view pivot = remainder_of(m, column);
    const double tau = gsl_linalg_householder_transform(&pivot.vector);
    m->terms[column].state = VSI_TERM_USED;
    for (size_t j = 1; j < m->width; j++) {
        if (j + 1 < m->width && m->terms[j].state == VSI_TERM_USED)
            continue;
        gsl_vector_view other = remainder_of(m, j);
        gsl_linalg_householder_hv(tau, &pivot.vector, &other.vector);
    }
    m->terms[column].step = (double)m->rank;
    m->entered[m->rank++] = column;
}

static void drop_explained(model *m, vsi_term_state reason)
{
    for (size_t j = 1; j + 1 < m->width; j++)
        if (m->terms[j].state == VSI_TERM_NOT_SELECTED && is_explained(m, j))
            m->terms[j].state = reason;
}

/* The column that explains most, if its partial F test passes; else 0. Of equals, the first. */
static size_t best_candidate(const model *m, double entry_p)
{
    const size_t response = m->width - 1;
    if (m->observations < m->rank + 2 || is_explained(m, response))
        return 0;
    const gsl_vector_view residuals = remainder_of(m, response);
    const double residual_norm = remaining_norm(m, response);
    size_t best = 0;
    double best_cosine = 0.0;
    for (size_t j = 1; j < response; j++) {
        if (m->terms[j].state != VSI_TERM_NOT_SELECTED)
            continue;
        const gsl_vector_view candidate = remainder_of(m, j);
        double product;
        gsl_blas_ddot(&candidate.vector, &residuals.vector, &product);
        const double cosine = fabs(product) / remaining_norm(m, j) / residual_norm;
        if (cosine > best_cosine * (1.0 + COLLINEAR)) {
            best = j;
            best_cosine = cosine;
        }
    }
    const double share = fmin(best_cosine * best_cosine, 1.0);
    const double degrees = (double)(m->observations - m->rank - 1);
    return vsi_f_tail(degrees * share / (1.0 - share), 1.0, degrees) < entry_p ? best : 0;
}

static size_t first_candidate(const model *m)
{
    for (size_t j = 1; j + 1 < m->width; j++)
        if (m->terms[j].state == VSI_TERM_NOT_SELECTED)
            return j;
    return 0;
}

/* Returns the share of the response's variation that is left. */
static double choose_terms(model *m, double entry_p)
{
    enter(m, 0);
    for (size_t j = 1; j < m->width; j++)
        m->scales[j].negligible = fmax(COLLINEAR * remaining_norm(m, j),
                                       ROUNDING * fabs(m->scales[j].origin * m->triangle[0]));
    const double total = is_explained(m, m->width - 1) ? NAN : remaining_norm(m, m->width - 1);
    drop_explained(m, VSI_TERM_CONSTANT);
    for (;;) {
        const size_t next = entry_p < 1.0 ? best_candidate(m, entry_p) : first_candidate(m);
        if (next == 0)
            break;
        enter(m, next);
        drop_explained(m, VSI_TERM_COLLINEAR);
    }
    return pow(remaining_norm(m, m->width - 1) / total, 2.0);
}

static void solve(const model *m)
{
    const size_t rank = m->rank;
    gsl_matrix_view upper = gsl_matrix_view_array(m->influence, rank, rank);
    gsl_matrix_view inverse = gsl_matrix_view_array(m->inverse, rank, rank);
    gsl_matrix_view loadings = gsl_matrix_view_array(m->loadings, rank, rank);
    gsl_vector_view solution = gsl_vector_view_array(m->solution, rank);
    for (size_t i = 0; i < rank; i++) {
        m->solution[i] = m->triangle[i * m->width + m->width - 1];
        for (size_t j = i; j < rank; j++)
            m->influence[i * rank + j] = m->triangle[i * m->width + m->entered[j]];
    }
    gsl_blas_dtrsv(CblasUpper, CblasNoTrans, CblasNonUnit, &upper.matrix, &solution.vector);
    gsl_matrix_set_identity(&inverse.matrix);
    gsl_blas_dtrsm(CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, 1.0, &upper.matrix,
                   &inverse.matrix);
    gsl_matrix_memcpy(&loadings.matrix, &inverse.matrix);
    for (size_t i = 1; i < rank; i++)
        for (size_t j = i; j < rank; j++)
            m->loadings[j] -= m->scales[m->entered[i]].origin * m->inverse[i * rank + j];
    gsl_matrix_view influence = gsl_matrix_view_array(m->influence, rank, rank);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1.0, &inverse.matrix, &loadings.matrix, 0.0,
                   &influence.matrix);
}

/* Sums White's variances into m->white, and returns the Durbin-Watson statistic. */
static double sum_residuals(const model *m)
{
    const gsl_matrix_view influence = gsl_matrix_view_array(m->influence, m->rank, m->rank);
    const gsl_vector_view used = gsl_vector_view_array(m->used, m->rank);
    gsl_vector_view pull = gsl_vector_view_array(m->pull, m->rank);
    double squares = 0.0, changes = 0.0, previous = NAN;
    for (size_t row = 0; row < m->data->rows; row++) {
        if (!read_scaled_row(m, row))
            continue;
        double residual = m->row[m->width - 1];
        for (size_t i = 0; i < m->rank; i++) {
            m->used[i] = m->row[m->entered[i]];
            residual -= m->solution[i] * m->used[i];
        }
        gsl_blas_dgemv(CblasTrans, residual, &influence.matrix, &used.vector, 0.0, &pull.vector);
        for (size_t i = 0; i < m->rank; i++)
            m->white[i] += m->pull[i] * m->pull[i];
        squares += residual * residual;
        changes += isnan(previous) ? 0.0 : (residual - previous) * (residual - previous);
        previous = residual;
    }
    return changes / squares;
}

static vs_status report_terms(const model *m, double residual_std)
{
    const column_scale *response = &m->scales[m->width - 1];
    double intercept = m->solution[0] + response->origin;
    for (size_t i = 1; i < m->rank; i++)
        intercept -= m->solution[i] * m->scales[m->entered[i]].origin;
    for (size_t i = 0; i < m->rank; i++) {
        vsi_linear_term *term = &m->terms[m->entered[i]];
        const double unit = response->unit / m->scales[m->entered[i]].unit;
        const gsl_vector_view loading = gsl_vector_view_array(m->loadings + i * m->rank, m->rank);
        term->coefficient = unit * (i == 0 ? intercept : m->solution[i]);
        term->std_error = unit * (residual_std * gsl_blas_dnrm2(&loading.vector));
        term->white_std_error = unit * sqrt(m->white[i]);
        if (!isfinite(term->coefficient))
            return VSI_FAIL(VS_ERROR_UNDEFINED, "coefficient %zu is not finite", m->entered[i]);
    }
    return VS_OK;
}

static vs_status fit_model(model *m, double entry_p, vsi_linear_fit *fit)
{
    VSI_TRY(find_scales(m));
    fit->observations = m->observations;
    if (m->observations > 1) {
        fold_rows(m);
        fit->unexplained = choose_terms(m, entry_p);
    }
    if (m->observations <= 1 || m->observations <= m->rank)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "%zu complete rows are too few for %zu terms",
                        m->observations, m->width - 1);
    const double residual_std =
        remaining_norm(m, m->width - 1) / sqrt((double)(m->observations - m->rank));
    solve(m);
    fit->rank = m->rank;
    fit->residual_std = residual_std * m->scales[m->width - 1].unit * sqrt(m->max_weight);
    fit->durbin_watson = sum_residuals(m);
    return report_terms(m, residual_std);
}

vs_status vsi_linear_model_fit(const vsi_linear_data *data, double entry_p, vsi_linear_term *terms,
                               vsi_linear_fit *fit)
{
    const size_t width = data->columns + 2;
    for (size_t j = 0; j + 1 < width; j++)
        terms[j] = (vsi_linear_term){VSI_TERM_NOT_SELECTED, NAN, NAN, NAN, NAN};
    model m = {
        .data = data,
        .width = width,
        .terms = terms,
        .scales = vsi_allocate_zeroed(width, sizeof *m.scales),
        .entered = vsi_allocate(width, sizeof *m.entered),
        .triangle = vsi_allocate_zeroed(width * (4 * width + BLOCK_ROWS + 5), sizeof(double)),
    };
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (m.scales != NULL && m.entered != NULL && m.triangle != NULL) {
        m.inverse = m.triangle + width * (width + BLOCK_ROWS);
        m.loadings = m.inverse + width * width;
        m.influence = m.loadings + width * width;
        m.solution = m.influence + width * width;
        m.row = m.solution + width;
        m.used = m.row + width;
        m.pull = m.used + width;
        m.white = m.pull + width;
        status = fit_model(&m, entry_p, fit);
    }
    vsi_free(m.scales);
    vsi_free(m.entered);
    vsi_free(m.triangle);
    return status;
}
