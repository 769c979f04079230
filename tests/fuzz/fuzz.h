/* What the fuzzers share. A fuzzer defines LLVMFuzzerTestOneInput, and nothing else. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <volsmile/volsmile.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Makes any report from GSL fail the run. */
int LLVMFuzzerInitialize(int *argc, char ***argv);

_Noreturn void fuzz_fail(const char *what, const char *file, int line);

#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))

#endif
