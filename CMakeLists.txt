cmake_minimum_required(VERSION 3.25)
project(fairdice VERSION 1.2.0 DESCRIPTION "Exactly fair draws from hardware entropy" LANGUAGES C CXX)

option(BUILD_TESTING "Build the tests" ON)
option(FAIRDICE_WERROR "Treat warnings as errors" OFF)
# One translation unit for each target builds several times faster from nothing. So a name that is
# private to a file must still be unique in its target. Turn this off for quick edits.
option(CMAKE_UNITY_BUILD "Compile the files of each target together" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(FAIRDICE_SANITIZE "" CACHE STRING "Sanitizers to build with, as given to -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# No NDEBUG: an assertion marks a bug, and stopping beats a wrong draw.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
# For the code that every draw passes through.
set(tuned $<$<CONFIG:Release>:-O3>)

include(GNUInstallDirs)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include_directories(${PROJECT_SOURCE_DIR})
add_compile_definitions(FAIRDICE_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow
  -fstack-protector-strong -ffunction-sections -fdata-sections
  -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
# GCC 12 reports impossible overlaps inside std::string (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
add_link_options(LINKER:-z,relro,-z,now,--as-needed,--gc-sections)
if(FAIRDICE_WERROR)
  add_compile_options(-Werror)
endif()
if(FAIRDICE_SANITIZE)
  add_compile_definitions(FAIRDICE_SANITIZED _GLIBCXX_ASSERTIONS)
  add_compile_options(-fsanitize=${FAIRDICE_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${FAIRDICE_SANITIZE})
elseif(CMAKE_BUILD_TYPE STREQUAL Release)
  add_compile_options(-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
endif()
# Loading the C++ runtime would take longer than rolling a die does.
include(CheckLinkerFlag)
check_linker_flag(CXX "-static-libstdc++;-static-libgcc" has_static_runtime)
if(has_static_runtime AND NOT FAIRDICE_SANITIZE)
  set(quick_start -static-libstdc++ -static-libgcc)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(loaded REQUIRED libpq sqlite3>=3.37)  # only headers: they are loaded when needed
pkg_check_modules(seccomp REQUIRED IMPORTED_TARGET libseccomp)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)

# A library of every source file below FOLDER, except a program's own main.cpp and options.cpp.
function(add_folder target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(main|options)\\.cpp$")
  add_library(${target} STATIC ${sources})
endfunction()

add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(client/words)
add_subdirectory(client/ledger)
add_subdirectory(client/lib)
add_subdirectory(client/lists)
add_subdirectory(client/games)
add_subdirectory(client/cli)
add_subdirectory(client/device)
add_subdirectory(docs)
add_subdirectory(systemd)

add_custom_target(programs)
add_dependencies(programs fairdice fairdice_command fairdiced fairdice-device manuals)
add_subdirectory(client/drand)
# The verifier page needs npm, so ./dev build makes it.
install(FILES ${PROJECT_BINARY_DIR}/share/fairdice/index.html DESTINATION share/fairdice OPTIONAL)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
