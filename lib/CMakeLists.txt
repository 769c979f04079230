find_package(GSL 2.7)
find_package(ZLIB)
if(NOT GSL_FOUND OR NOT ZLIB_FOUND)
  message(FATAL_ERROR "libvolsmile needs GSL 2.7 or later, and zlib. Install them with one of:\n"
    "  apt install libgsl-dev zlib1g-dev\n  dnf install gsl-devel zlib-devel\n  brew install gsl")
endif()

# Each layer uses only those before it.
set(layers core numeric simd pricing smile analytics chain surface io study)
list(TRANSFORM layers APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

add_library(volsmile_objects OBJECT ${sources})
target_include_directories(volsmile_objects PRIVATE "${PROJECT_SOURCE_DIR}/include" .)
target_compile_definitions(volsmile_objects PRIVATE VSI_VERSION="${PROJECT_VERSION}")
target_compile_options(volsmile_objects PRIVATE -fno-math-errno)
target_link_libraries(volsmile_objects PRIVATE GSL::gsl ZLIB::ZLIB)
set_target_properties(volsmile_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
include(simd/instruction_sets.cmake OPTIONAL)

add_library(volsmile SHARED $<TARGET_OBJECTS:volsmile_objects>)
add_library(volsmile_static STATIC $<TARGET_OBJECTS:volsmile_objects>)
foreach(library volsmile volsmile_static)
  add_library(volsmile::${library} ALIAS ${library})
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE GSL::gsl ZLIB::ZLIB m)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME volsmile)
endforeach()
set_target_properties(volsmile PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(NOT APPLE AND NOT WIN32)
  set(version_script "${CMAKE_CURRENT_SOURCE_DIR}/volsmile.map")
  target_link_options(volsmile PRIVATE "LINKER:--version-script=${version_script}")
  set_target_properties(volsmile PROPERTIES LINK_DEPENDS "${version_script}")
endif()
