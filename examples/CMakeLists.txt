find_package(Threads REQUIRED)

file(GLOB command_sources CONFIGURE_DEPENDS volsmile/*.c)
add_executable(volsmile_command ${command_sources})
target_link_libraries(volsmile_command PRIVATE volsmile::volsmile Threads::Threads m)
set_target_properties(volsmile_command PROPERTIES OUTPUT_NAME volsmile)
if(VOLSMILE_INSTALL)
  # The installed command finds its library from any prefix.
  file(RELATIVE_PATH to_library "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set(origin "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
  set_target_properties(volsmile_command PROPERTIES INSTALL_RPATH "${origin}/${to_library}")
  install(TARGETS volsmile_command)
endif()

add_executable(quickstart quickstart.c)
target_link_libraries(quickstart PRIVATE volsmile::volsmile)
