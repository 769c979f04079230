/* One Newton step on a boundary's integral equation, one node to a lane.
 *
 * With B the boundary at time t to expiry, B' the boundary a lag u later, d = d1(B/B', u) and
 * side = 1, the put's delta is -1 on the boundary if
 *
 *   e^-qt N(d1(B, t)) + q Integral e^-qu N(d) du
 *       = Integral e^-qu N'(d) (r/B' - q) / (vol sqrt u) du.
 *
 * A lower boundary has no first term, and -N(-d) for N(d). The residual is the log of the ratio of
 * the positive terms to the negative ones, which straightens the Gaussian tails. */
#ifndef VSI_PRICING_AMERICAN_KERNEL_NEWTON_H
#define VSI_PRICING_AMERICAN_KERNEL_NEWTON_H

#include "pricing/american/kernel/functions.h"

/* The residuals' derivatives in each term of the series, and after the last term the residuals. */
typedef double newton_columns[VSI_MAX_NODES + 1][VSI_MAX_NODES];

/* The integrands at each point of the quadrature, and the two integrals. */
typedef struct integrands {
    vec density[VSI_MAX_POINTS];  /* e^-qu N'(d) du / (vol sqrt u) */
    vec interest[VSI_MAX_POINTS]; /* that times r/B' */
    vec pull[VSI_MAX_POINTS];     /* minus the right side's derivative in ln B */
    vec tail, flow;
} integrands;

static void estimate_upper(const vsi_boundary *boundary, double *values)
{
    const vec_put put = {vec_all(boundary->put.rate), vec_all(boundary->put.yield),
                         vec_all(boundary->put.deviation)};
    for (size_t i = 0; i < boundary->scheme->node_count; i += LANES) {
        const vec root_time = vec_load(boundary->scheme->nodes + i);
        vec_store(values + i, -estimate_depth(put, vec_all(boundary->start), root_time) /
                                  (put.deviation * root_time));
    }
}

VEC_INLINE double asset_drift(const vsi_put *put)
{
    return vsi_put_drift(put) + put->deviation * put->deviation;
}

/* Short loops, so that the processor overlaps the points. */
VEC_INLINE void integrate_lags(const vsi_boundary *boundary, vec root_time, vec here,
                               integrands *at)
{
    const vsi_scheme *scheme = boundary->scheme;
    const vsi_put *put = &boundary->put;
    const vec time = root_time * root_time, inverse_spread = 1.0 / (put->deviation * root_time);
    const vec rate = vec_all(boundary->start == 0.0 ? put->rate : put->yield); /* r / B(0) */
    vec there[VSI_MAX_POINTS], d[VSI_MAX_POINTS], whole[VSI_MAX_POINTS];
    for (size_t j = 0; j < scheme->point_count; j++)
        there[j] = offset_at(boundary, root_time * scheme->earlier[j]);
    for (size_t j = 0; j < scheme->point_count; j++) {
        const vec lag = time * scheme->lags[j];
        d[j] = (here - there[j] + asset_drift(put) * lag) * inverse_spread *
               scheme->inverse_root_lags[j];
        whole[j] = vec_times_exp(time * scheme->weights[j], -put->yield * lag);
        at->interest[j] = times_exp(rate, -there[j]);
    }
    for (size_t j = 0; j < scheme->point_count; j++)
        at->density[j] = times_density(whole[j], vec_all(0.0), d[j]);
    vec tail = vec_all(0.0), flow = tail;
    for (size_t j = 0; j < scheme->point_count; j++) {
        const vec inverse = inverse_spread * scheme->inverse_root_lags[j];
        tail += times_cdf(whole[j], at->density[j], boundary->side * d[j]);
        at->density[j] *= inverse;
        const vec source = at->density[j] * (at->interest[j] - put->yield);
        at->interest[j] *= at->density[j];
        at->pull[j] = source * d[j] * inverse;
        flow += source;
    }
    at->tail = tail;
    at->flow = flow;
}

VEC_INLINE void linearise(const vsi_boundary *boundary, size_t node, newton_columns columns)
{
    const vsi_scheme *scheme = boundary->scheme;
    const vsi_put *put = &boundary->put;
    const vec root_time = vec_load(scheme->nodes + node), time = root_time * root_time;
    const vec here = offset_at(boundary, root_time), spread = put->deviation * root_time;
    const vec d = (boundary->start + here + asset_drift(put) * time) / spread;
    const vec whole = vec_times_exp(vec_all(boundary->side > 0.0), -put->yield * time);
    const vec density = times_density(whole, vec_all(0.0), d),
              european = times_cdf(whole, density, d);
    integrands at;
    integrate_lags(boundary, root_time, here, &at);

    const double yield = boundary->side * put->yield;
    const vec left = yield > 0.0 ? european + yield * at.tail : european;
    const vec right = yield > 0.0 ? at.flow : at.flow - yield * at.tail;
    const vec_bits valid = VEC_WHERE(left > 1e-300) & VEC_WHERE(right > 1e-300);
    vec_store(columns[scheme->node_count] + node,
              vec_select(valid, log_ratio(left, right), vec_all(NAN)));

    /* Each point's weight times Chebyshev polynomial k there, by the polynomials' recurrence. */
    const vec share = put->yield / (yield > 0.0 ? left : right), inverse_right = 1.0 / right;
    vec terms[2][VSI_MAX_POINTS], twice_x[VSI_MAX_POINTS], own = density / (spread * left);
    for (size_t j = 0; j < scheme->point_count; j++) {
        const vec push = at.density[j] * share + at.pull[j] * inverse_right;
        twice_x[j] = 4.0 * scheme->earlier[j] * root_time - 2.0;
        terms[0][j] = (at.interest[j] * inverse_right - push) * scheme->earlier[j];
        terms[1][j] = 0.5 * twice_x[j] * terms[0][j];
        own += push;
    }
    for (size_t k = 0; k < scheme->node_count; k += 2) {
        vec even = own * vec_load(scheme->basis[k] + node),
            odd = own * vec_load(scheme->basis[k + 1] + node);
        for (size_t j = 0; j < scheme->point_count; j++) {
            even += terms[0][j];
            odd += terms[1][j];
            terms[0][j] = vec_fma(twice_x[j], terms[1][j], -terms[0][j]);
            terms[1][j] = vec_fma(twice_x[j], terms[0][j], -terms[1][j]);
        }
        vec_store(columns[k] + node, even * spread);
        vec_store(columns[k + 1] + node, odd * spread);
    }
}

/* Gauss-Jordan elimination with pivoting, column by column. */
VEC_INLINE void solve_linear(size_t count, newton_columns columns, double *solution)
{
    size_t rows[VSI_MAX_NODES];
    for (size_t i = 0; i < count; i++)
        rows[i] = i;
    for (size_t k = 0; k < count; k++) {
        size_t best = k;
        double largest = 0.0;
        for (size_t i = k; i < count; i++) {
            const double size = fabs(columns[k][rows[i]]);
            best = size > largest ? i : best;
            largest = size > largest ? size : largest;
        }
        const size_t pivot = rows[best];
        rows[best] = rows[k];
        rows[k] = pivot;
        const double inverse = 1.0 / columns[k][pivot];
        columns[k][pivot] -= 1.0;
        for (size_t j = k + 1; j <= count; j++) {
            const vec lead = vec_all(-columns[j][pivot] * inverse);
            for (size_t i = 0; i < count; i += LANES)
                vec_store(columns[j] + i,
                          vec_fma(vec_load(columns[k] + i), lead, vec_load(columns[j] + i)));
        }
    }
    for (size_t k = 0; k < count; k++)
        solution[k] = columns[count][rows[k]];
}

static vsi_move newton_step(const vsi_boundary *boundary, double *excess)
{
    const vsi_scheme *scheme = boundary->scheme;
    _Alignas(vec) newton_columns columns;
    for (size_t node = 0; node < scheme->node_count; node += LANES)
        linearise(boundary, node, columns);
    solve_linear(scheme->node_count, columns, excess);

    vsi_move size = {0.0, 0.0};
    for (size_t node = 0; node < scheme->node_count; node += LANES) {
        vec change = vec_all(0.0);
        for (size_t k = 0; k < scheme->node_count; k++)
            change = vec_fma(vec_all(excess[k]), vec_load(scheme->basis[k] + node), change);
        change = vec_abs(change);
        if (vec_lanes_set(VEC_WHERE(change < INFINITY)) != ALL_LANES)
            return (vsi_move){NAN, NAN};
        for (size_t lane = 0; lane < LANES; lane++) {
            const double weighted = change[lane] * scheme->nodes[node + lane];
            size.in_series = change[lane] > size.in_series ? change[lane] : size.in_series;
            size.in_boundary = weighted > size.in_boundary ? weighted : size.in_boundary;
        }
    }
    return size;
}

#endif
