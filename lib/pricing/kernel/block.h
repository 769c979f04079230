/* Cutting a batch into blocks of whole vectors.
 *
 * A block goes through a formula in short stages, each a loop over its vectors. One long loop would
 * wait on its own results; in a short one the processor works on several vectors at once. */
#ifndef VSI_PRICING_KERNEL_BLOCK_H
#define VSI_PRICING_KERNEL_BLOCK_H

#include "pricing/kernel/kernel.h"
#include "simd/vector.h"

enum {
    BLOCK_SIZE = 64, /* one bit of a uint64_t for each option */
    BLOCK_VECTORS = BLOCK_SIZE / LANES
};

#define EACH_VECTOR(v, count) for (size_t v = 0; (v) < (count); (v)++)

typedef struct option_lanes {
    vec sign;
    vec inputs[VSI_INPUTS];
} option_lanes;

/* Contiguous inputs: the caller's own where they will do, else copies padded to a whole vector. */
typedef struct block {
    size_t start, count, vectors;
    bool without_rates; /* one rate and one yield for all, both 0 */
    const int32_t *kinds;
    const double *inputs[VSI_INPUTS];
    const double *ahead[VSI_INPUTS]; /* the next block's inputs, where they are worth fetching */
    int32_t kind_copy[BLOCK_SIZE];
    vec copies[VSI_INPUTS][BLOCK_VECTORS];
} block;

VEC_INLINE const double *block_column(const block *b, const double *values, size_t stride,
                                      vec *copy)
{
    values += b->start * stride;
    if (stride == 1 && b->count % LANES == 0)
        return values;
    if (stride == 0) {
        EACH_VECTOR (v, b->start == 0 ? b->vectors : 0)
            copy[v] = vec_all(*values);
        return (const double *)copy;
    }
    const size_t loaded = stride == 1 ? b->count / LANES : 0;
    EACH_VECTOR (v, loaded)
        copy[v] = vec_load(values + v * LANES);
    copy[b->vectors - 1] = vec_all(values[(b->count - 1) * stride]);
    for (size_t i = loaded * LANES; i < b->count; i++)
        ((double *)copy)[i] = values[i * stride];
    return (const double *)copy;
}

VEC_INLINE const int32_t *block_kinds(block *b, const int32_t *kinds, size_t stride)
{
    kinds += b->start * stride;
    if (stride == 1 && b->count % LANES == 0)
        return kinds;
    if (stride != 0 || b->start == 0) {
        for (size_t i = 0; i < b->vectors * LANES; i++)
            b->kind_copy[i] = kinds[(i < b->count ? i : b->count - 1) * stride];
    }
    return b->kind_copy;
}

/* Blocks must be opened in order, as a repeated value is copied for the first alone. */
static void block_open(block *b, const vsi_batch *batch, size_t start)
{
    b->start = start;
    b->count = batch->count - start < BLOCK_SIZE ? batch->count - start : BLOCK_SIZE;
    b->vectors = (b->count + LANES - 1) / LANES;
    b->without_rates = batch->strides[VSI_RATE] == 0 && batch->strides[VSI_YIELD] == 0 &&
                       *batch->inputs[VSI_RATE] == 0.0 && *batch->inputs[VSI_YIELD] == 0.0;
    b->kinds = block_kinds(b, batch->kinds, batch->kind_stride);
    const bool more = batch->count - start >= (size_t)2 * BLOCK_SIZE;
    for (size_t i = 0; i < VSI_INPUTS; i++) {
        b->inputs[i] = block_column(b, batch->inputs[i], batch->strides[i], b->copies[i]);
        b->ahead[i] = b->inputs[i] + (more && batch->strides[i] == 1 ? BLOCK_SIZE : 0);
    }
}

/* Memory would otherwise lie idle during the stages that only compute. */
VEC_INLINE void block_fetch_ahead(const block *b, size_t v)
{
    VEC_UNROLL
    for (size_t i = 0; i < VSI_INPUTS; i++)
        __builtin_prefetch(b->ahead[i] + v * LANES);
}

VEC_INLINE option_lanes block_lanes(const block *b, size_t v)
{
    option_lanes lanes;
    lanes.sign = vec_load_int32(b->kinds + v * LANES);
    VEC_UNROLL
    for (size_t i = 0; i < VSI_INPUTS; i++)
        lanes.inputs[i] = vec_load(b->inputs[i] + v * LANES);
    return lanes;
}

VEC_INLINE option_lanes repeated_lanes(const vsi_european *option)
{
    option_lanes lanes;
    lanes.sign = vec_all(option->kind);
    VEC_UNROLL
    for (size_t i = 0; i < VSI_INPUTS; i++)
        lanes.inputs[i] = vec_all(option->inputs[i]);
    return lanes;
}

static vsi_european block_option(const block *b, size_t position)
{
    vsi_european option = {.kind = b->kinds[position]};
    for (size_t i = 0; i < VSI_INPUTS; i++)
        option.inputs[i] = b->inputs[i][position];
    return option;
}

/* A set of a block's options has one bit for each. */
VEC_INLINE uint64_t set_of_lanes(vec_bits mask, size_t v)
{
    return (uint64_t)vec_lanes_set(mask) << (v * LANES);
}

VEC_INLINE uint64_t set_of_first(size_t count)
{
    return count == BLOCK_SIZE ? UINT64_MAX : (1ULL << count) - 1;
}

VEC_INLINE size_t set_take_first(uint64_t *set)
{
    const size_t position = (size_t)__builtin_ctzll(*set);
    *set &= *set - 1;
    return position;
}

VEC_INLINE void block_report_success(const block *b, int32_t *statuses)
{
    for (size_t i = 0; statuses && i < b->count; i++)
        statuses[b->start + i] = VS_OK;
}

#endif
