/* Every public function as data, so that a test can call them all. describe_api.py writes the table
 * from the headers, so a new function joins each sweep by being declared. */
#ifndef TESTS_ABI_API_H
#define TESTS_ABI_API_H

#include "support/support.h"

#include <stdbool.h>

enum {
    MAX_PARAMETERS = 16
};

typedef enum api_role {
    ROLE_NUMBER,
    ROLE_SIZE,
    ROLE_FLAG,
    ROLE_ENUM,
    ROLE_TEXT,
    ROLE_TEXTS,
    ROLE_NUMBERS,
    ROLE_CODES,
    ROLE_STRIDES,
    ROLE_BYTES,
    ROLE_SMILES,
    ROLE_HANDLE,
    ROLE_CHANGED_HANDLE,
    ROLE_OUTPUT,
    ROLE_NEW_HANDLE,
    ROLE_NEW_BUFFER
} api_role;

typedef enum api_result {
    RESULT_NOTHING,
    RESULT_STATUS,
    RESULT_NUMBER,
    RESULT_TEXT,
    RESULT_OTHER
} api_result;

typedef union api_value {
    int64_t integer;
    double number;
    void *pointer;
} api_value;

typedef struct api_parameter {
    const char *name, *type;
    api_role role;
    const char *handle; /* such as "vs_smile"; "" if it is none */
} api_parameter;

typedef struct api_function {
    const char *name;
    api_value (*call)(const api_value *values);
    api_result result;
    size_t parameter_count;
    api_parameter parameters[MAX_PARAMETERS];
} api_function;

extern const api_function API[];
extern const size_t API_COUNT;

#endif
