cmake_minimum_required(VERSION 3.25)
project(RateCount VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Counts people from Wi-Fi probe requests without tracking anyone")

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # From CMake 3.30, Boost is found through its own files.
endif()

option(RATECOUNT_PROCESSOR "Build the processor and the broker plugin, not only the sniffer" ON)
option(RATECOUNT_TESTS "Build the test suites" OFF)

include(cmake/Targets.cmake)

add_subdirectory(schemas)
add_subdirectory(common)
add_subdirectory(sniffer)
if(RATECOUNT_PROCESSOR)
  add_subdirectory(processor)
endif()
if(RATECOUNT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
include(cmake/Packaging.cmake)
