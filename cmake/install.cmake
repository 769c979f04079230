# Libraries, headers, volsmile.pc, the CMake package, and CPack's archive and .deb.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/volsmile")
install(TARGETS volsmile EXPORT volsmile-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS volsmile_static EXPORT volsmile-static-targets
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT volsmile-targets NAMESPACE volsmile:: DESTINATION "${package_dir}")
install(EXPORT volsmile-static-targets NAMESPACE volsmile:: DESTINATION "${package_dir}")
install(DIRECTORY include/volsmile TYPE INCLUDE)
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC OPTIONAL PATTERN "*.py" EXCLUDE)

configure_package_config_file(cmake/volsmile-config.cmake.in volsmile-config.cmake
                              INSTALL_DESTINATION "${package_dir}")
write_basic_package_version_file(volsmile-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/volsmile-config.cmake"
              "${PROJECT_BINARY_DIR}/volsmile-config-version.cmake" DESTINATION "${package_dir}")

# Paths are relative to the .pc file, so that `cmake --install --prefix` and archives work.
file(RELATIVE_PATH pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" pc_to_prefix "${pc_to_prefix}")
foreach(folder LIBDIR INCLUDEDIR)
  string(TOLOWER "pc_${folder}" variable)
  file(RELATIVE_PATH relative "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_${folder}}")
  set(${variable} "\${prefix}/${relative}")
endforeach()
configure_file(volsmile.pc.in volsmile.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/volsmile.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(top_level)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_NAME libvolsmile)
  set(CPACK_PACKAGE_VENDOR "The libvolsmile maintainers")
  set(CPACK_PACKAGE_CONTACT "${CPACK_PACKAGE_VENDOR}")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libs)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgsl-dev, zlib1g-dev")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  include(CPack)
endif()
