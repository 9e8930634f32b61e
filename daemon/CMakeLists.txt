add_folder(fairdice_entropy entropy)
target_compile_options(fairdice_entropy PRIVATE ${tuned})
target_link_libraries(fairdice_entropy PUBLIC fairdice_os fairdice_sampling PkgConfig::sodium Threads::Threads)

add_folder(fairdice_ledger ledger)
target_include_directories(fairdice_ledger SYSTEM PUBLIC ${loaded_INCLUDE_DIRS})
target_link_libraries(fairdice_ledger
  PUBLIC fairdice_os fairdice_records PkgConfig::sodium Threads::Threads ${CMAKE_DL_LIBS}
  PRIVATE fmt::fmt-header-only)

add_folder(fairdice_server server)
set_source_files_properties(server/dice_jobs.cpp PROPERTIES COMPILE_OPTIONS ${tuned})
target_link_libraries(fairdice_server PUBLIC fairdice_entropy fairdice_ledger nlohmann_json::nlohmann_json)

add_executable(fairdiced main.cpp options.cpp)
target_link_libraries(fairdiced PRIVATE fairdice_server CLI11::CLI11)
target_link_options(fairdiced PRIVATE ${quick_start})
install(TARGETS fairdiced DESTINATION ${CMAKE_INSTALL_SBINDIR})
