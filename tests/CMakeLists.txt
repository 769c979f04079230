find_package(PkgConfig REQUIRED)
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
find_package(GSL REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(volsmile_test_support STATIC ${support})
target_include_directories(volsmile_test_support PUBLIC . "${PROJECT_SOURCE_DIR}/lib")
target_compile_definitions(volsmile_test_support PUBLIC TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(volsmile_test_support PUBLIC volsmile_static PkgConfig::CHECK GSL::gsl m)
# Check's assertion macros end in ", ##__VA_ARGS__".
target_compile_options(volsmile_test_support PUBLIC
  $<$<C_COMPILER_ID:Clang,AppleClang>:-Wno-gnu-zero-variadic-macro-arguments>)

function(add_check_suite name source)
  add_executable(test_${name} ${source})
  target_link_libraries(test_${name} PRIVATE volsmile_test_support)
  set_target_properties(test_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# Each <folder>/test_<name>.c is a program. One named test_market_* reads the files in
# VOLSMILE_MARKET_DATA, and is reported as skipped without them.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */test_*.c)
list(FILTER suites EXCLUDE REGEX "^abi/")
foreach(source ${suites})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${source})
  add_check_suite(${name} ${source})
endforeach()

# The emulated AVX-512 kernel has vectors wider than its target, though none crosses a call.
target_compile_options(test_pricing_accuracy PRIVATE -Wno-psabi)

add_subdirectory(abi)

option(VOLSMILE_FUZZ "Build the libFuzzer programs (needs clang)" OFF)
add_subdirectory(fuzz)
