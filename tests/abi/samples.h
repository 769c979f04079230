/* Valid values for the parameters of the public functions, found by name and type. */
#ifndef TESTS_ABI_SAMPLES_H
#define TESTS_ABI_SAMPLES_H

#include "abi/call.h"

#define SAMPLE_FILE TESTS_DIR "/../examples/data/oex.csv"

/* SAMPLE_LENGTH values, of which a scalar takes the first. */
const double *sample_numbers(const char *function, const char *parameter);
const char *sample_text(const char *function, const char *parameter);
const uint8_t *sample_bytes(const char *function, size_t *size);

void *create_handle(const char *type, const char *function);
const void *shared_handle(const char *type, const char *function);
void free_handle(const char *type, void *handle);

#endif
