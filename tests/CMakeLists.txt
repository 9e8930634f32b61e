find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Test code gains little from -O2, and takes twice as long to compile with it.
string(REPLACE -O2 -O1 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support
  PUBLIC fairdice_os fairdice_sampling GTest::gmock nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PUBLIC
  FAIRDICE_BUILD_DIR="${PROJECT_BINARY_DIR}" FAIRDICE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_custom_target(suites)

# One program from every *_test.cpp below FOLDER, linked with the libraries that follow.
function(add_suite folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE test_support GTest::gmock_main rapidcheck ${ARGN})
  set_target_properties(${folder}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(${folder}_tests programs)
  add_dependencies(suites ${folder}_tests)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES LABELS ${folder})
endfunction()

add_suite(proto fairdice_records PkgConfig::sodium)
add_suite(daemon fairdice_server)
add_suite(client fairdice_games fairdice_device)
add_suite(e2e fairdice)
add_subdirectory(fuzz)
add_suite(fuzz fuzz_targets)

add_library(flaky_io MODULE e2e/flaky_io.c)
target_compile_options(flaky_io PRIVATE -D_GNU_SOURCE -fno-sanitize=all -U_FORTIFY_SOURCE)
add_dependencies(e2e_tests flaky_io)
add_subdirectory(bench)
# Only for lint: ./dev prove builds it.
add_library(proof_steps OBJECT EXCLUDE_FROM_ALL proofs/steps.cpp)
target_compile_options(proof_steps PRIVATE -fno-access-control)

find_package(Python3 REQUIRED)
add_test(NAME Layout.IncludesFollowTheTable
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/layout_test.py)
