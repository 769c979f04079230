#include "numeric/least_squares.h"

#include "core/error.h"
#include "core/memory.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

#include <string.h>

/* A unit column that lies closer than this to the span of the earlier ones is dependent. */
static const double RANK_TOLERANCE = 1e-13;

static vs_status solve_by_qr(gsl_matrix *design, gsl_vector *targets, double *work,
                             double *solution)
{
    const size_t columns = design->size2;
    double *norms = work + columns;
    for (size_t j = 0; j < columns; j++) {
        gsl_vector_view column = gsl_matrix_column(design, j);
        norms[j] = gsl_blas_dnrm2(&column.vector);
        if (!isfinite(norms[j]))
            return VSI_FAIL(VS_ERROR_UNDEFINED, "term %zu of the fit is not finite", j);
        gsl_vector_scale(&column.vector, 1.0 / norms[j]);
    }
    gsl_vector_view tau = gsl_vector_view_array(work, columns);
    gsl_linalg_QR_decomp(design, &tau.vector);
    for (size_t j = 0; j < columns; j++)
        if (!(fabs(gsl_matrix_get(design, j, j)) > RANK_TOLERANCE))
            return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "the data do not determine term %zu", j);
    gsl_linalg_QR_QTvec(design, &tau.vector, targets);
    gsl_matrix_view upper = gsl_matrix_submatrix(design, 0, 0, columns, columns);
    gsl_vector_view head = gsl_vector_subvector(targets, 0, columns);
    gsl_linalg_R_svx(&upper.matrix, &head.vector);
    for (size_t j = 0; j < columns; j++) {
        solution[j] = gsl_vector_get(targets, j) / norms[j];
        if (!isfinite(solution[j]))
            return VSI_FAIL(VS_ERROR_UNDEFINED, "coefficient %zu of the fit is not finite", j);
    }
    return VS_OK;
}

vs_status vsi_least_squares(size_t rows, size_t columns, double *design, double *targets,
                            double *solution)
{
    if (columns == 0 || rows < columns)
        return VSI_FAIL(VS_ERROR_INSUFFICIENT_DATA, "%zu values cannot determine %zu terms", rows,
                        columns);
    double *work = vsi_allocate(2 * columns, sizeof *work);
    if (work == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    gsl_matrix_view matrix = gsl_matrix_view_array(design, rows, columns);
    gsl_vector_view vector = gsl_vector_view_array(targets, rows);
    const vs_status status = solve_by_qr(&matrix.matrix, &vector.vector, work, solution);
    vsi_free(work);
    return status;
}

/* The damping loop is ours and the algebra GSL's: gsl_multifit_nlinear cannot run on our memory,
 * aborts the process when its own allocation fails, and steps into NaN residuals. */
typedef struct descent {
    const vsi_nonlinear_problem *problem;
    double *residuals, *trial; /* at the current and at a tried point */
    double *jacobian;          /* a row per parameter */
    double normal[VSI_MAX_PARAMETERS * VSI_MAX_PARAMETERS], gradient[VSI_MAX_PARAMETERS];
    double cost, damping;
} descent;

static double evaluate(const vsi_nonlinear_problem *problem, const double *parameters,
                       double *residuals)
{
    problem->residuals(parameters, problem->context, residuals);
    double cost = 0.0;
    for (size_t i = 0; i < problem->residual_count; i++)
        cost += residuals[i] * residuals[i];
    return isfinite(cost) ? cost : INFINITY;
}

/* A forward difference, or a backward one at the edge of what is allowed. */
static void differentiate(descent *state, double *parameters, size_t j)
{
    const size_t count = state->problem->residual_count;
    double *row = state->jacobian + j * count;
    const double start = parameters[j];
    double step = GSL_SQRT_DBL_EPSILON * fmax(fabs(start), 1.0);
    bool allowed = false;
    for (int side = 0; side < 2 && !allowed; side++) {
        step = side == 0 ? step : -step;
        parameters[j] = start + step;
        allowed = evaluate(state->problem, parameters, row) < INFINITY;
    }
    parameters[j] = start;
    for (size_t i = 0; i < count; i++)
        row[i] = allowed ? (row[i] - state->residuals[i]) / step : 0.0;
}

static void linearise(descent *state, double *parameters)
{
    const size_t count = state->problem->residual_count, size = state->problem->parameter_count;
    for (size_t j = 0; j < size; j++)
        differentiate(state, parameters, j);
    gsl_matrix_view jacobian = gsl_matrix_view_array(state->jacobian, size, count);
    gsl_matrix_view normal = gsl_matrix_view_array(state->normal, size, size);
    gsl_vector_view residuals = gsl_vector_view_array(state->residuals, count);
    gsl_vector_view gradient = gsl_vector_view_array(state->gradient, size);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1.0, &jacobian.matrix, &jacobian.matrix, 0.0,
                   &normal.matrix);
    gsl_blas_dgemv(CblasNoTrans, 1.0, &jacobian.matrix, &residuals.vector, 0.0, &gradient.vector);
}

/* Solves (J'J + damping max(diag J'J)) step = J'r, and gives parameters - step. */
static void damped_step(const descent *state, const double *parameters, double *moved)
{
    const size_t size = state->problem->parameter_count;
    double matrix[VSI_MAX_PARAMETERS * VSI_MAX_PARAMETERS], reflections[VSI_MAX_PARAMETERS];
    memcpy(matrix, state->normal, size * size * sizeof *matrix);
    memcpy(moved, state->gradient, size * sizeof *moved);
    gsl_matrix_view damped = gsl_matrix_view_array(matrix, size, size);
    gsl_vector_view diagonal = gsl_matrix_diagonal(&damped.matrix);
    gsl_vector_add_constant(&diagonal.vector, state->damping * gsl_vector_max(&diagonal.vector));
    gsl_vector_view tau = gsl_vector_view_array(reflections, size);
    gsl_vector_view step = gsl_vector_view_array(moved, size);
    gsl_linalg_QR_decomp(&damped.matrix, &tau.vector);
    gsl_linalg_QR_svx(&damped.matrix, &tau.vector, &step.vector);
    for (size_t j = 0; j < size; j++)
        moved[j] = parameters[j] - moved[j];
}

/* Raises the damping until a step lowers the cost. False if none does. */
static bool descend(descent *state, double *parameters)
{
    const size_t size = state->problem->parameter_count;
    while (state->damping < 1e8) {
        double moved[VSI_MAX_PARAMETERS];
        damped_step(state, parameters, moved);
        bool finite = true;
        for (size_t j = 0; j < size; j++)
            finite = finite && isfinite(moved[j]);
        const double cost = finite ? evaluate(state->problem, moved, state->trial) : INFINITY;
        if (cost < state->cost) {
            memcpy(parameters, moved, size * sizeof *moved);
            memcpy(state->residuals, state->trial,
                   state->problem->residual_count * sizeof *state->trial);
            state->cost = cost;
            state->damping = fmax(0.2 * state->damping, 1e-16);
            return true;
        }
        state->damping *= 4.0;
    }
    return false;
}

vs_status vsi_nonlinear_least_squares(const vsi_nonlinear_problem *problem, double *parameters,
                                      double *cost)
{
    const size_t count = problem->residual_count, size = problem->parameter_count;
    *cost = NAN;
    VSI_REQUIRE(count > 0 && size > 0 && size <= VSI_MAX_PARAMETERS,
                "%zu parameters cannot be fitted to %zu values", size, count);
    double *work = vsi_allocate_zeroed(count, (size + 2) * sizeof *work);
    if (work == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    descent state = {problem, work, work + count, work + 2 * count, .damping = 1e-3};
    state.cost = evaluate(problem, parameters, state.residuals);
    /* Under heavy damping one small gain does not yet mean a minimum. */
    int small_gains = 0;
    for (int i = 0; i < problem->max_iterations && small_gains < 3; i++) {
        const double before = state.cost;
        if (!vsi_is_positive(before))
            break;
        linearise(&state, parameters);
        if (!descend(&state, parameters))
            break;
        small_gains = before - state.cost < 1e-8 * before ? small_gains + 1 : 0;
    }
    vsi_free(work);
    if (state.cost == INFINITY)
        return VSI_FAIL(VS_ERROR_UNDEFINED, "the fit is not finite at its starting point");
    *cost = state.cost;
    return VS_OK;
}
