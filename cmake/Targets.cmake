# How every target of the project is built.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
# The libraries also go into the plugin, and Mosquitto loads plugins with global symbols.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
# One translation unit per target: third-party headers dominate the time to compile and to lint.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

option(RATECOUNT_WERROR "Treat warnings in the product's source as errors" OFF)

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# Some 32-bit processors, as in routers and older Raspberry Pis, have no 64-bit atomic instructions.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <atomic>
  std::atomic<long long> count;
  int main() { return static_cast<int>(++count); }" RATECOUNT_ATOMICS_BUILT_IN)
if(NOT RATECOUNT_ATOMICS_BUILT_IN)
  string(APPEND CMAKE_CXX_STANDARD_LIBRARIES " -latomic")
endif()

function(ratecount_warnings target)
  # Designated initialisers leave fields at their defaults on purpose.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wno-missing-field-initializers
                         $<$<BOOL:${RATECOUNT_WERROR}>:-Werror>)
endfunction()

# ratecount_library(NAME [SOURCES ...] [PUBLIC ...] [PRIVATE ...]) makes ratecount::NAME.
# Without SOURCES it takes every .cpp file of the current folder.
function(ratecount_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  if(NOT ARG_SOURCES)
    file(GLOB ARG_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(ratecount_${name} STATIC ${ARG_SOURCES})
  add_library(ratecount::${name} ALIAS ratecount_${name})
  target_include_directories(ratecount_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(ratecount_${name} PUBLIC cxx_std_20)
  target_link_libraries(ratecount_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  ratecount_warnings(ratecount_${name})
endfunction()

# Adds each subfolder that has a CMakeLists.txt.
function(ratecount_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
