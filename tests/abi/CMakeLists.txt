find_package(Python3 3.10 COMPONENTS Interpreter)
find_package(Threads REQUIRED)
find_program(LOCALEDEF localedef)
if(NOT Python3_FOUND OR NOT LOCALEDEF OR NOT EXISTS /usr/share/i18n/locales/de_DE)
  message(STATUS "Skipping the tests of the whole API, which need Python 3.10 and glibc's locales")
  add_test(NAME abi_sweeps COMMAND sh -c "exit 77")
  set_tests_properties(abi_sweeps PROPERTIES SKIP_RETURN_CODE 77)
  return()
endif()

file(GLOB headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/include/volsmile/*.h")
add_custom_command(OUTPUT api.c DEPENDS describe_api.py ${headers}
  COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/describe_api.py"
          "${PROJECT_SOURCE_DIR}/include/volsmile" api.c)
add_custom_command(OUTPUT de_DE/LC_NUMERIC COMMAND "${LOCALEDEF}" -i de_DE -f ISO-8859-1 ./de_DE)
add_library(volsmile_api_calls STATIC api.c call.c sample_handles.c sample_values.c
            de_DE/LC_NUMERIC)
target_link_libraries(volsmile_api_calls PUBLIC volsmile_test_support Threads::Threads)
target_compile_definitions(volsmile_api_calls PUBLIC LOCALE_DIR="${CMAKE_CURRENT_BINARY_DIR}")
if(VOLSMILE_SANITIZE)
  target_compile_definitions(volsmile_api_calls PUBLIC VOLSMILE_SANITIZED)
endif()

foreach(name bad_arguments failed_allocations host)
  add_check_suite(abi_${name} test_${name}.c)
  target_link_libraries(test_abi_${name} PRIVATE volsmile_api_calls)
endforeach()

add_test(NAME abi_layers COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/check_layers.py"
         "${PROJECT_SOURCE_DIR}")
if(NOT VOLSMILE_SANITIZE AND NOT CMAKE_C_FLAGS MATCHES "coverage")
  add_test(NAME abi_symbols
           COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.py"
                   "${PROJECT_SOURCE_DIR}" "${CMAKE_NM}" $<TARGET_FILE:volsmile>)
endif()
