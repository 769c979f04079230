#include "numeric/banded_program.h"

#include <math.h>
#include <string.h>

/* A pivot this small beside its diagonal is rounding noise. */
static const double least_pivot = 1e-14;

/* The squared sine of the angle below which a row depends on the active ones. */
static const double least_independence = 1e-20;

static double dot(size_t size, const double *a, const double *b)
{
    double sums[4] = {0.0, 0.0, 0.0, 0.0};
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < size; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void add_multiple(size_t size, double *restrict sum, double scale,
                         const double *restrict term)
{
    for (size_t i = 0; i < size; i++)
        sum[i] += scale * term[i];
}

static bool factorise(vsi_banded_program *program, const vsi_banded_system *system)
{
    double(*factor)[VSI_BAND] = program->factor;
    memcpy(factor, system->matrix, system->size * sizeof *factor);
    memset(factor + system->size, 0, VSI_BAND * sizeof *factor);
    for (size_t i = 0; i < system->size; i++) {
        const double least = least_pivot * system->matrix[i][0];
        if (!(least > 0.0 && least < INFINITY))
            return false;
        double row[VSI_BAND];
        memcpy(row, factor[i], sizeof row);
        const double inverse = 1.0 / (row[0] > least ? row[0] : least);
#pragma GCC unroll 5
        for (size_t j = 1; j < VSI_BAND; j++) {
            factor[i][j] = row[j] * inverse;
#pragma GCC unroll 5
            for (size_t m = j; m < VSI_BAND; m++)
                factor[i + j][m - j] -= factor[i][j] * row[m];
        }
        factor[i][0] = sqrt(inverse);
    }
    return true;
}

/* Solves U' sqrt(D) y = vector in place, for a vector that is zero before `first`. The running
 * sums stay in registers, as the recurrence is bound by latency. */
static void whiten(const vsi_banded_program *program, size_t first, double *vector)
{
    double s1 = 0.0, s2 = 0.0, s3 = 0.0, s4 = 0.0, s5 = 0.0;
    for (size_t i = first; i < program->size; i++) {
        const double *row = program->factor[i];
        const double value = vector[i] - s1;
        s1 = s2 + row[1] * value;
        s2 = s3 + row[2] * value;
        s3 = s4 + row[3] * value;
        s4 = s5 + row[4] * value;
        s5 = row[5] * value;
        vector[i] = value * row[0];
    }
}

/* Adds to x the solution of sqrt(D) U step = move. */
static void advance(vsi_banded_program *program, const double *move)
{
    double x1 = 0.0, x2 = 0.0, x3 = 0.0, x4 = 0.0, x5 = 0.0;
    for (size_t i = program->size; i-- > 0;) {
        const double *row = program->factor[i];
        const double step =
            move[i] * row[0] - row[5] * x5 - row[4] * x4 - row[3] * x3 - row[2] * x2 - row[1] * x1;
        x5 = x4;
        x4 = x3;
        x3 = x2;
        x2 = x1;
        x1 = step;
        program->x[i] += step;
    }
}

bool vsi_banded_program_start(vsi_banded_program *program, const vsi_banded_system *system)
{
    program->size = system->size;
    program->active_count = 0;
    if (!factorise(program, system))
        return false;
    double move[VSI_MAX_UNKNOWNS];
    memcpy(move, system->right_side, system->size * sizeof *move);
    memset(program->x, 0, system->size * sizeof *program->x);
    whiten(program, 0, move);
    advance(program, move);
    return isfinite(dot(program->size, program->x, program->x));
}

/* Takes the active directions out of `normal`, adding their shares to `shares`, and returns the
 * squared length of the rest. */
static double orthogonalise(const vsi_banded_program *program, double *normal, double *shares)
{
    const size_t size = program->size;
    double found[VSI_MAX_UNKNOWNS];
    for (size_t j = 0; j < program->active_count; j++)
        found[j] = dot(size, program->q + j * size, normal);
    for (size_t j = 0; j < program->active_count; j++) {
        add_multiple(size, normal, -found[j], program->q + j * size);
        shares[j] += found[j];
    }
    return dot(size, normal, normal);
}

static void rotate(double *a, double *b, double cosine, double sine)
{
    const double first = cosine * *a + sine * *b;
    *b = cosine * *b - sine * *a;
    *a = first;
}

/* Removes an active inequality. The direction that this frees ends up just past the active columns
 * of q, and `shares` turns with the columns. */
static void release(vsi_banded_program *program, size_t index, double *shares)
{
    const size_t size = program->size, count = --program->active_count;
    double *r = program->r;
    for (size_t j = index; j < count; j++) {
        memcpy(r + j * size, r + (j + 1) * size, (j + 2) * sizeof *r);
        program->labels[j] = program->labels[j + 1];
        program->multipliers[j] = program->multipliers[j + 1];
    }
    for (size_t j = index; j < count; j++) {
        const double a = r[j * size + j], b = r[j * size + j + 1];
        const double inverse = 1.0 / sqrt(a * a + b * b), cosine = a * inverse, sine = b * inverse;
        for (size_t m = j; m < count; m++)
            rotate(r + m * size + j, r + m * size + j + 1, cosine, sine);
        for (size_t i = 0; i < size; i++)
            rotate(program->q + j * size + i, program->q + (j + 1) * size + i, cosine, sine);
        rotate(shares + j, shares + j + 1, cosine, sine);
    }
}

/* How fast each multiplier falls as the new one rises, and the step at which the first reaches 0.
 */
static double find_blocker(const vsi_banded_program *program, const double *shares, double *rates,
                           size_t *blocker)
{
    double step = INFINITY;
    memcpy(rates, shares, program->active_count * sizeof *rates);
    for (size_t j = program->active_count; j-- > 0;) {
        const double *column = program->r + j * program->size;
        rates[j] /= column[j];
        add_multiple(j, rates, -rates[j], column);
        if (rates[j] > 0.0 && program->multipliers[j] < step * rates[j]) {
            step = program->multipliers[j] / rates[j];
            *blocker = j;
        }
    }
    return step;
}

static void activate(vsi_banded_program *program, const double *normal, double length,
                     const double *shares)
{
    const size_t size = program->size, index = program->active_count++;
    const double inverse = 1.0 / length;
    for (size_t i = 0; i < size; i++)
        program->q[index * size + i] = normal[i] * inverse;
    memcpy(program->r + index * size, shares, index * sizeof *shares);
    program->r[index * size + index] = length;
}

bool vsi_banded_program_impose(vsi_banded_program *program, const vsi_inequality *inequality)
{
    const size_t size = program->size;
    double shortfall =
        inequality->bound - dot(VSI_BAND, inequality->row, program->x + inequality->first);
    if (!(shortfall > 0.0))
        return shortfall <= 0.0;

    double normal[VSI_MAX_UNKNOWNS], move[VSI_MAX_UNKNOWNS];
    double shares[VSI_MAX_UNKNOWNS], rates[VSI_MAX_UNKNOWNS];
    memset(normal, 0, size * sizeof *normal);
    memset(move, 0, size * sizeof *move);
    memset(shares, 0, size * sizeof *shares);
    memcpy(normal + inequality->first, inequality->row, sizeof inequality->row);
    whiten(program, inequality->first, normal);
    const double whole = dot(size, normal, normal);
    double rest = orthogonalise(program, normal, shares), multiplier = 0.0;
    if (rest < 1e-4 * whole)
        rest = orthogonalise(program, normal, shares);

    for (;;) {
        size_t blocker = 0;
        const bool independent = rest > least_independence * whole && program->active_count < size;
        const double full = independent ? shortfall / rest : INFINITY;
        const double partial = find_blocker(program, shares, rates, &blocker);
        const double step = partial < full ? partial : full;
        if (!(step < INFINITY))
            return false;
        add_multiple(program->active_count, program->multipliers, -step, rates);
        multiplier += step;
        if (independent) {
            add_multiple(size, move, step, normal);
            shortfall -= step * rest;
        }
        if (!(partial < full))
            break;
        release(program, blocker, shares);
        add_multiple(size, normal, shares[program->active_count],
                     program->q + program->active_count * size);
        rest = dot(size, normal, normal);
    }
    program->labels[program->active_count] = inequality->label;
    program->multipliers[program->active_count] = multiplier;
    activate(program, normal, sqrt(rest), shares);
    advance(program, move);
    return true;
}

/* The band of the inverse needs only itself, from the last row up (Takahashi's recurrence). */
double vsi_banded_program_share(const vsi_banded_program *program, const vsi_banded_system *part)
{
    double inverse[VSI_MAX_UNKNOWNS + VSI_BAND][VSI_BAND], trace = 0.0;
    memset(inverse + program->size, 0, VSI_BAND * sizeof *inverse);
    for (size_t i = program->size; i-- > 0;) {
        const double *row = program->factor[i];
        double diagonal = row[0] * row[0];
#pragma GCC unroll 5
        for (size_t j = 1; j < VSI_BAND; j++) {
            double sum = 0.0;
#pragma GCC unroll 5
            for (size_t m = 1; m < VSI_BAND; m++)
                sum -= row[m] * (m < j ? inverse[i + m][j - m] : inverse[i + j][m - j]);
            inverse[i][j] = sum;
            diagonal -= row[j] * sum;
            trace += 2.0 * sum * part->matrix[i][j];
        }
        inverse[i][0] = diagonal;
        trace += diagonal * part->matrix[i][0];
    }
    return trace;
}
