# A user's project. It takes the library from VOLSMILE_GIT if that is set, or else as installed.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES C)

if(VOLSMILE_GIT)
  include(FetchContent)
  FetchContent_Declare(volsmile GIT_REPOSITORY "${VOLSMILE_GIT}" GIT_TAG main)
  FetchContent_MakeAvailable(volsmile)
else()
  find_package(volsmile 1.0 REQUIRED COMPONENTS static)
endif()

add_executable(with_shared quickstart.c)
target_link_libraries(with_shared PRIVATE volsmile::volsmile)
add_executable(with_static quickstart.c)
target_link_libraries(with_static PRIVATE volsmile::volsmile_static)
