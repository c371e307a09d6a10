find_package(absl REQUIRED GLOBAL)
find_package(SQLite3 3.35 REQUIRED GLOBAL)

ratecount_library(time_zone SOURCES reports/time_zone.cpp PUBLIC ratecount::common
  PRIVATE absl::strings absl::time)

ratecount_library(opening_hours SOURCES reports/opening_hours.cpp reports/opening_rules.cpp
  PUBLIC ratecount::time_zone)

ratecount_library(place_names SOURCES names.cpp PUBLIC ratecount::counting PRIVATE ratecount::common)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(time_zone|opening_hours|opening_rules|names)\\.cpp$")
ratecount_library(history SOURCES ${sources}
  PUBLIC ratecount::place_names ratecount::opening_hours
  PRIVATE ratecount::storage SQLite::SQLite3 Threads::Threads)
