find_package(GTest REQUIRED GLOBAL)
include(GoogleTest)

# ratecount_suite(NAME [LABEL unit|threaded|integration] [SOURCES ...] [LIBRARIES ...] [PROGRAMS ...])
# makes the program NAME_tests. Without SOURCES it takes every .cpp file of the current folder.
#   unit         runs no other program; also run under ASan and UBSan
#   threaded     drives the product's threads in-process; also run under TSan
#   integration  drives the built PROGRAMS from outside
function(ratecount_suite name)
  cmake_parse_arguments(ARG "" "LABEL" "SOURCES;LIBRARIES;PROGRAMS" ${ARGN})
  if(NOT ARG_LABEL)
    set(ARG_LABEL unit)
  endif()
  if(NOT ARG_SOURCES)
    file(GLOB ARG_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  add_executable(${name}_tests ${ARG_SOURCES})
  target_link_libraries(${name}_tests PRIVATE ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${name}_tests PRIVATE -O0)  # Test bodies take longer to optimise than to run.
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  if(ARG_PROGRAMS)
    add_dependencies(${name}_tests ${ARG_PROGRAMS})
  endif()
  add_dependencies(${ARG_LABEL}_suites ${name}_tests)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${ARG_LABEL} TIMEOUT 300)
endfunction()

# ratecount_python_test(NAME MODULE [PROGRAMS ...]) runs a unittest module of the current folder as an
# integration test. It may import from tests/support.
function(ratecount_python_test name module)
  cmake_parse_arguments(ARG "" "" "PROGRAMS" ${ARGN})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m unittest -v ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS integration TIMEOUT 300 ENVIRONMENT
                       "RATECOUNT_BIN=${PROJECT_BINARY_DIR}/bin;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
  # unittest exits with 0 after skipping a test, and some versions after finding none.
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "\nOK \\(.*skipped="
                                          FAIL_REGULAR_EXPRESSION "Ran 0 tests")
  if(ARG_PROGRAMS)
    add_dependencies(integration_suites ${ARG_PROGRAMS})
  endif()
endfunction()

add_custom_target(unit_suites)
add_custom_target(threaded_suites)
add_custom_target(integration_suites)

ratecount_add_subfolders()
