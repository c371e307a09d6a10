find_package(date REQUIRED)
pkg_check_modules(WORKBOOK REQUIRED IMPORTED_TARGET GLOBAL expat libzip)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
ratecount_library(tables SOURCES ${sources} PUBLIC ratecount::time_zone
                  PRIVATE ratecount::capture Boost::json date::date PkgConfig::WORKBOOK)
