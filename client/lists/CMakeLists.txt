find_library(csv_library csv REQUIRED)
# For their headers alone: they are loaded when a workbook is read.
pkg_check_modules(workbook REQUIRED libzip expat)

add_folder(fairdice_lists .)
target_compile_options(fairdice_lists PRIVATE ${tuned})
target_include_directories(fairdice_lists SYSTEM PRIVATE ${workbook_INCLUDE_DIRS})
target_link_libraries(fairdice_lists PUBLIC fairdice_os fairdice_words
  PRIVATE ${csv_library} nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
