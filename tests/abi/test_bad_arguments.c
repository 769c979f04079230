/* Every public function, with each argument spoilt in turn. */
#include "abi/call.h"
#include "core/error.h"

#include <float.h>

static const double BAD_NUMBERS[] = {NAN, INFINITY, -INFINITY, 0.0, -1.0, DBL_MAX, 1e-310, 1e9};
static const int64_t BAD_SIZES[] = {-1, INT64_MAX, INT64_MIN, 0, 1};
static const int64_t BAD_ENUMS[] = {1000, -7, INT32_MAX};
static const char *const BAD_TEXTS[] = {NULL, "", "\033[2J\xff%s%n", "1e999"};

#define LENGTH(array) (sizeof(array) / sizeof *(array))

typedef enum verdict {
    NO_MORE,
    MAY_PASS,
    MUST_FAIL
} verdict;

static verdict spoil_numbers(double *numbers, size_t way)
{
    if (way < LENGTH(BAD_NUMBERS)) {
        numbers[1] = BAD_NUMBERS[way];
    } else if (way < 2 * LENGTH(BAD_NUMBERS)) {
        for (size_t i = 0; i < SAMPLE_LENGTH; i++)
            numbers[i] = BAD_NUMBERS[way - LENGTH(BAD_NUMBERS)];
    } else if (way < 2 * LENGTH(BAD_NUMBERS) + 2) {
        const double first = numbers[0]; /* repeated, and then out of order */
        numbers[0] = numbers[3];
        numbers[3] = way % 2 == 0 ? numbers[3] : first;
    } else {
        return NO_MORE;
    }
    return MAY_PASS;
}

static verdict spoil(api_call *call, size_t i, size_t way)
{
    const api_parameter *parameter = &call->function->parameters[i];
    api_value *value = &call->values[i];
    switch (parameter->role) {
    case ROLE_NUMBER:
        value->number = BAD_NUMBERS[way % LENGTH(BAD_NUMBERS)];
        return way < LENGTH(BAD_NUMBERS) ? MAY_PASS : NO_MORE;
    case ROLE_SIZE:
        value->integer = BAD_SIZES[way % LENGTH(BAD_SIZES)];
        if (way >= LENGTH(BAD_SIZES))
            return NO_MORE;
        return way < 3 && strcmp(parameter->name, "max_legs") != 0 ? MUST_FAIL : MAY_PASS;
    case ROLE_FLAG:
    case ROLE_ENUM:
        value->integer = BAD_ENUMS[way % LENGTH(BAD_ENUMS)];
        if (way >= LENGTH(BAD_ENUMS))
            return NO_MORE;
        return parameter->role == ROLE_ENUM ? MUST_FAIL : MAY_PASS;
    case ROLE_TEXT:
        value->pointer = (void *)BAD_TEXTS[way % LENGTH(BAD_TEXTS)];
        return way < LENGTH(BAD_TEXTS) ? MAY_PASS : NO_MORE;
    default:
        break;
    }
    if (way == 0) {
        value->pointer = NULL;
        const bool needed = parameter->role == ROLE_CHANGED_HANDLE ||
                            parameter->role >= ROLE_NEW_HANDLE ||
                            (parameter->role == ROLE_HANDLE && i == 0 &&
                             strstr(parameter->handle, "_options") == NULL);
        return needed ? MUST_FAIL : MAY_PASS;
    }
    if (parameter->role == ROLE_CODES && way <= LENGTH(BAD_ENUMS)) {
        call->storage[i].codes[1] = (int32_t)BAD_ENUMS[way - 1];
        return MAY_PASS;
    }
    return parameter->role == ROLE_NUMBERS ? spoil_numbers(call->storage[i].numbers, way - 1)
                                           : NO_MORE;
}

static bool works_on_arrays(const api_function *function)
{
    for (size_t i = 0; i < function->parameter_count; i++)
        if (function->parameters[i].role == ROLE_NUMBERS ||
            strcmp(function->parameters[i].name, "greek_count") == 0)
            return true;
    return false;
}

/* What is wrong with the outputs, or NULL. A spoilt output may end the call before the others. */
static const char *fault_in_outputs(const api_call *call, size_t spoilt, vs_status status)
{
    const api_function *function = call->function;
    for (size_t i = 0; i < function->parameter_count; i++) {
        const api_parameter *parameter = &function->parameters[i];
        if (parameter->role >= ROLE_NEW_HANDLE && status != VS_OK &&
            call->storage[i].pointer != NULL)
            return "a failure delivered a handle";
        if (strcmp(parameter->type, "double *") != 0 || works_on_arrays(function) ||
            function->parameters[spoilt].role == ROLE_OUTPUT)
            continue;
        if ((status == VS_OK) == isnan(call->storage[i].numbers[0]))
            return status == VS_OK ? "it gave NaN without a failure" : "a failure left a number";
    }
    return NULL;
}

static const char *fault_in(api_call *call, size_t spoilt, verdict expected)
{
    vsi_set_error("%s", "");
    const vs_status status = make_call(call);
    if (call->function->result == RESULT_TEXT && call->result.pointer == NULL)
        return "it gave NULL for a text";
    if (call->function->result != RESULT_STATUS)
        return NULL;
    if (status == VS_OK && expected == MUST_FAIL)
        return "it did not fail";
    if (status != VS_OK && strlen(vs_last_error()) < 8)
        return "there is no message";
    if (status != VS_OK && strchr(vs_last_error(), '\033') != NULL)
        return "the message holds an escape";
    const char *fault = fault_in_outputs(call, spoilt, status);
    if (status == VS_OK && fault == NULL)
        digest_results(call);
    return fault;
}

START_TEST(every_function_survives_bad_arguments)
{
    static api_call call;
    const api_function *function = &API[_i];
    prepare_call(function, &call);
    ck_assert_msg(make_call(&call) == VS_OK, "%s: %s", function->name, vs_last_error());
    release_call(&call);
    for (size_t i = 0; i < function->parameter_count; i++) {
        verdict expected = MAY_PASS;
        for (size_t way = 0; expected != NO_MORE; way++) {
            prepare_call(function, &call);
            expected = spoil(&call, i, way);
            const char *fault = expected != NO_MORE ? fault_in(&call, i, expected) : NULL;
            ASSERT_THAT(fault == NULL, "%s with %s spoilt in way %zu: %s", function->name,
                        function->parameters[i].name, way, fault);
            release_call(&call);
        }
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("bad arguments", &tests);
    tcase_add_unchecked_fixture(tests, open_samples, close_samples);
    tcase_add_loop_test(tests, every_function_survives_bad_arguments, 0, (int)API_COUNT);
    return suite;
}
