find_package(date REQUIRED)

ratecount_library(time_zone SOURCES time_zone.cpp PUBLIC ratecount::common PRIVATE date::date-tz)
ratecount_library(usage SOURCES quarter.cpp usage_log.cpp usage_report.cpp usual_week.cpp
                  PUBLIC ratecount::time_zone)
