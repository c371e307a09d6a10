find_package(date REQUIRED)
pkg_check_modules(WORKBOOK REQUIRED IMPORTED_TARGET GLOBAL expat libzip)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
ratecount_library(tables SOURCES ${sources} PUBLIC ratecount::time_zone
                  PRIVATE ratecount::capture Boost::json date::date PkgConfig::WORKBOOK)
# The names of months are English, whatever the locale.
target_compile_definitions(ratecount_tables PRIVATE ONLY_C_LOCALE=1)
