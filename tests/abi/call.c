#include "abi/samples.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const SAMPLE_NAMES[SAMPLE_LENGTH] = {"strike", "kind",     "=1",
                                                        "",       "\xc3\xa9", "x"};

static const double *numbers_for(const api_function *function, const api_parameter *parameter)
{
    static const double first_of_its_enum[SAMPLE_LENGTH];
    const double *numbers = sample_numbers(function->name, parameter->name);
    if (parameter->role == ROLE_ENUM && (numbers == NULL || numbers[0] != floor(numbers[0])))
        return first_of_its_enum;
    if (numbers != NULL)
        return numbers;
    fprintf(stderr, "add %s of %s to sample_values.c\n", parameter->name, function->name);
    abort();
}

static api_value prepare_value(api_call *call, size_t i)
{
    const api_function *function = call->function;
    const api_parameter *parameter = &function->parameters[i];
    size_t size;
    switch (parameter->role) {
    case ROLE_NUMBER:
        return (api_value){.number = numbers_for(function, parameter)[0]};
    case ROLE_SIZE:
    case ROLE_FLAG:
    case ROLE_ENUM:
        if (strcmp(parameter->name, "size") != 0)
            return (api_value){.integer = (int64_t)numbers_for(function, parameter)[0]};
        sample_bytes(function->name, &size);
        return (api_value){.integer = (int64_t)size};
    case ROLE_TEXT:
        return (api_value){.pointer = (void *)sample_text(function->name, parameter->name)};
    case ROLE_TEXTS:
        return (api_value){.pointer = (void *)SAMPLE_NAMES};
    case ROLE_BYTES:
        return (api_value){.pointer = (void *)sample_bytes(function->name, &size)};
    case ROLE_STRIDES:
        return (api_value){.pointer = NULL};
    case ROLE_HANDLE:
        return (api_value){.pointer = (void *)shared_handle(parameter->handle, function->name)};
    case ROLE_CHANGED_HANDLE:
        call->storage[i].pointer = create_handle(parameter->handle, function->name);
        return (api_value){.pointer = call->storage[i].pointer};
    case ROLE_NUMBERS:
        memcpy(call->storage[i].numbers, numbers_for(function, parameter),
               SAMPLE_LENGTH * sizeof(double));
        break;
    case ROLE_CODES:
        for (size_t j = 0; j < SAMPLE_LENGTH; j++)
            call->storage[i].codes[j] = (int32_t)numbers_for(function, parameter)[j];
        break;
    case ROLE_SMILES: {
        const vs_surface *surface = shared_handle("vs_surface", "");
        const vs_smile *smiles[] = {vs_surface_smile(surface, 1), vs_surface_smile(surface, 0)};
        memcpy(&call->storage[i], smiles, sizeof smiles);
        break;
    }
    default:
        break;
    }
    return (api_value){.pointer = &call->storage[i]};
}

void prepare_call(const api_function *function, api_call *call)
{
    memset(call, 0, sizeof *call);
    call->function = function;
    for (size_t i = 0;
         i < function->parameter_count && strcmp(function->name, "vs_buffer_free") != 0; i++)
        call->values[i] = prepare_value(call, i);
}

vs_status make_call(api_call *call)
{
    call->result = call->function->call(call->values);
    if (strstr(call->function->name, "_free") != NULL && call->values[0].pointer != NULL)
        call->storage[0].pointer = NULL;
    return call->function->result == RESULT_STATUS ? (vs_status)call->result.integer : VS_OK;
}

void release_call(api_call *call)
{
    for (size_t i = 0; i < call->function->parameter_count; i++) {
        const api_parameter *parameter = &call->function->parameters[i];
        if (parameter->role == ROLE_CHANGED_HANDLE || parameter->role == ROLE_NEW_HANDLE)
            free_handle(parameter->handle, call->storage[i].pointer);
        else if (parameter->role == ROLE_NEW_BUFFER)
            vs_buffer_free(call->storage[i].pointer);
    }
}

/* FNV-1a */
static uint64_t mix(uint64_t digest, size_t size, const void *bytes)
{
    for (size_t i = 0; i < size; i++)
        digest = (digest ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3;
    return digest;
}

static uint64_t mix_text(uint64_t digest, const char *text)
{
    return text != NULL ? mix(digest, strlen(text), text) : digest;
}

static uint64_t mix_table(uint64_t digest, const vs_table *table)
{
    for (vs_table_style style = VS_TABLE_TEXT; style <= VS_TABLE_JSON; style++) {
        char *text;
        vs_table_format(table, style, &text);
        digest = mix_text(digest, text);
        vs_buffer_free(text);
    }
    return digest;
}

static uint64_t mix_call(uint64_t digest, const api_call *call, int depth);

static bool reads_first(const api_function *function, const char *type)
{
    const api_parameter *first = &function->parameters[0];
    return function->parameter_count > 0 && first->role == ROLE_HANDLE &&
           strcmp(first->handle, type) == 0;
}

/* A handle shows what it holds through the functions that read it. Options are read by whatever
 * takes them, and a reader by its next chain. */
static uint64_t mix_handle(uint64_t digest, const char *type, void *handle, int depth)
{
    if (strcmp(type, "vs_table") == 0)
        return mix_table(digest, handle);
    for (size_t f = 0; f < API_COUNT && depth > 0; f++) {
        for (size_t i = 0; i < API[f].parameter_count; i++) {
            const bool takes_options =
                strstr(type, "_options") != NULL && API[f].parameters[i].role == ROLE_HANDLE;
            const bool reads =
                reads_first(&API[f], type) || strcmp(API[f].name, "vs_reader_next") == 0;
            if (strcmp(API[f].parameters[i].handle, type) != 0 ||
                API[f].parameters[i].role == ROLE_NEW_HANDLE || !(takes_options || reads))
                continue;
            api_call *call = malloc(sizeof *call);
            if (call == NULL)
                abort();
            prepare_call(&API[f], call);
            call->values[i].pointer = handle;
            digest = make_call(call) == VS_OK ? mix_call(digest, call, depth - 1)
                                              : mix_text(digest, vs_last_error());
            release_call(call);
            free(call);
        }
    }
    return digest;
}

static uint64_t mix_call(uint64_t digest, const api_call *call, int depth)
{
    const api_function *function = call->function;
    if (function->result != RESULT_TEXT)
        digest = mix(digest, sizeof call->result, &call->result);
    else if (strcmp(function->name, "vs_last_error") != 0)
        digest = mix_text(digest, call->result.pointer);
    for (size_t i = 0; i < function->parameter_count; i++) {
        const api_parameter *parameter = &function->parameters[i];
        void *made = call->storage[i].pointer;
        if (parameter->role == ROLE_OUTPUT)
            digest = mix(digest, sizeof call->storage[i], &call->storage[i]);
        else if (made == NULL)
            continue;
        else if (parameter->role == ROLE_NEW_BUFFER && strcmp(parameter->type, "char **") == 0)
            digest = mix_text(digest, made);
        else if (parameter->role == ROLE_NEW_BUFFER)
            digest = mix(digest, call->storage[i - 1].size, made);
        else if (parameter->role == ROLE_NEW_HANDLE || parameter->role == ROLE_CHANGED_HANDLE)
            digest = mix_handle(digest, parameter->handle, made, depth);
    }
    return digest;
}

uint64_t digest_results(const api_call *call)
{
    return mix_call(0xcbf29ce484222325, call, 1);
}
