cmake_minimum_required(VERSION 3.18)
project(volsmile VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Implied volatilities, smiles, surfaces and risk-neutral densities")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(VOLSMILE_BUILD_EXAMPLES "Build the volsmile command and the examples" ${top_level})
option(VOLSMILE_BUILD_TESTS "Build the tests (needs Check)" ${top_level})
option(VOLSMILE_INSTALL "Add the install rules" ${top_level})
option(VOLSMILE_BUILD_BENCHMARKS "Build the benchmarks (some need QuantLib)" OFF)
option(VOLSMILE_WERROR "Treat warnings as errors" OFF)
set(VOLSMILE_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# Contraction stays off, so that a result does not depend on which products the compiler fuses.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off
  "$<$<COMPILE_LANGUAGE:C>:-Wpedantic;-Wstrict-prototypes;-Wmissing-prototypes;-Wvla>"
  $<$<BOOL:${VOLSMILE_WERROR}>:-Werror>)
add_compile_definitions(_XOPEN_SOURCE=700)
if(VOLSMILE_SANITIZE)
  add_compile_options(-fsanitize=${VOLSMILE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${VOLSMILE_SANITIZE})
endif()

include(GNUInstallDirs)
add_subdirectory(lib)
if(SKBUILD)
  add_subdirectory(bindings/python)
elseif(VOLSMILE_INSTALL)
  include(cmake/install.cmake)
endif()
if(VOLSMILE_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(VOLSMILE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(VOLSMILE_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
