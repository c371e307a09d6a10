# Fixtures for every suite: name test_support under LIBRARIES.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC ratecount::mqtt PRIVATE simdjson::simdjson)
target_compile_definitions(test_support PRIVATE RATECOUNT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                RATECOUNT_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_compile_options(test_support PRIVATE -O0)
ratecount_warnings(test_support)

ratecount_python_test(support.skipped_tests test_skipped_tests)
