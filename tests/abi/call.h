/* A valid call of any public function, which a sweep may then spoil. */
#ifndef TESTS_ABI_CALL_H
#define TESTS_ABI_CALL_H

#include "abi/api.h"

enum {
    SAMPLE_LENGTH = 6,
    OUTPUT_LENGTH = 64
};

typedef struct api_call {
    const api_function *function;
    api_value values[MAX_PARAMETERS], result;
    union {
        double numbers[OUTPUT_LENGTH];
        int32_t codes[OUTPUT_LENGTH];
        size_t size;
        void *pointer;
    } storage[MAX_PARAMETERS]; /* what the pointers among `values` point to */
} api_call;

/* The shared handles that calls read. */
void open_samples(void);
void close_samples(void);

/* Gives the call valid arguments, with a new handle for each that it may change. */
void prepare_call(const api_function *function, api_call *call);

/* VS_OK for a function that has no status. */
vs_status make_call(api_call *call);

/* A checksum of everything that a successful call delivered or changed. It passes each such handle
 * to every function that reads one. */
uint64_t digest_results(const api_call *call);

void release_call(api_call *call);

#endif
