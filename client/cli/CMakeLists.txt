add_folder(fairdice_cli .)
target_link_libraries(fairdice_cli
  PUBLIC fairdice_games fmt::fmt-header-only nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11)
# Where an installed fairdice finds its private daemon.
file(RELATIVE_PATH to_daemon ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_SBINDIR})
set_source_files_properties(session/private_daemon.cpp PROPERTIES
  COMPILE_DEFINITIONS FAIRDICE_BIN_TO_SBIN="${to_daemon}")

add_executable(fairdice_command main.cpp)
target_link_libraries(fairdice_command PRIVATE fairdice_cli)
target_link_options(fairdice_command PRIVATE ${quick_start})
set_target_properties(fairdice_command PROPERTIES OUTPUT_NAME fairdice)
add_dependencies(fairdice_command fairdiced)
install(TARGETS fairdice_command)
