ratecount_suite(usage SOURCES time_zone_test.cpp usage_log_test.cpp usage_report_test.cpp usual_week_test.cpp
                LIBRARIES ratecount::usage)
