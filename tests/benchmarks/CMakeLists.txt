# Each bench_<name>.c or bench_<name>.cpp is a program, the latter linked to QuantLib. The script
# `run` builds and runs them.
add_library(volsmile_bench STATIC bench.c option_sets.c ../support/random.c)
target_include_directories(volsmile_bench PUBLIC . .. "${PROJECT_SOURCE_DIR}/lib")
target_compile_definitions(volsmile_bench PUBLIC PEERS_DIR="${PROJECT_BINARY_DIR}/peers")
target_link_libraries(volsmile_bench PUBLIC volsmile_static m ${CMAKE_DL_LIBS})

file(GLOB programs CONFIGURE_DEPENDS bench_*.c)
find_package(PkgConfig REQUIRED)
pkg_check_modules(QUANTLIB IMPORTED_TARGET quantlib)
if(QUANTLIB_FOUND)
  enable_language(CXX)
  set(CMAKE_CXX_STANDARD 17)
  file(GLOB with_quantlib CONFIGURE_DEPENDS bench_*.cpp)
endif()

foreach(source ${programs} ${with_quantlib})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE volsmile_bench)
  if(source IN_LIST with_quantlib)
    target_link_libraries(${name} PRIVATE PkgConfig::QUANTLIB)
  endif()
endforeach()
