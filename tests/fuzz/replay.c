/* Runs a fuzzer on every file of a folder, with any compiler. */
#include "fuzz/fuzz.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static void replay(const char *path)
{
    FILE *file = fopen(path, "rb");
    FUZZ_REQUIRE(file != NULL && fseek(file, 0, SEEK_END) == 0);
    const long size = ftell(file);
    FUZZ_REQUIRE(size >= 0 && fseek(file, 0, SEEK_SET) == 0);
    /* No spare byte, so that a sanitizer sees a read past the end. */
    uint8_t *bytes = malloc(size > 0 ? (size_t)size : 1);
    FUZZ_REQUIRE(bytes != NULL && fread(bytes, 1, (size_t)size, file) == (size_t)size);
    fclose(file);
    fprintf(stderr, "%s\n", path);
    LLVMFuzzerTestOneInput(bytes, (size_t)size);
    free(bytes);
}

int main(int argc, char **argv)
{
    FUZZ_REQUIRE(argc == 2);
    LLVMFuzzerInitialize(&argc, &argv);
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*", argv[1]);
    glob_t found;
    FUZZ_REQUIRE(glob(pattern, 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
        replay(found.gl_pathv[i]);
    globfree(&found);
    return 0;
}
