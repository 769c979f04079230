# Each fuzz_<name>.c is built twice: as a test that replays corpus/<name>/, and, with VOLSMILE_FUZZ,
# as a libFuzzer program. `run` does the second.
file(GLOB fuzzers CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" fuzz_*.c)

function(add_fuzz_program program)
  add_executable(${program} fuzz.c ../support/price_arbitrage.c ${ARGN})
  target_include_directories(${program} PRIVATE .. "${PROJECT_SOURCE_DIR}/lib")
  target_link_libraries(${program} PRIVATE volsmile_static GSL::gsl m)
  set_target_properties(${program} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endfunction()

foreach(source ${fuzzers})
  string(REGEX REPLACE "fuzz_(.*)\\.c" "\\1" name ${source})
  add_fuzz_program(replay_${name} ${source} replay.c)
  add_test(NAME fuzz_${name} COMMAND replay_${name} "${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name}")
  if(VOLSMILE_FUZZ)
    add_fuzz_program(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
endforeach()

if(VOLSMILE_FUZZ)
  # Tracing every comparison costs more time than it gains coverage.
  target_compile_options(volsmile_objects PRIVATE
    -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
endif()
