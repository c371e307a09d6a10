ratecount_suite(usage SOURCES time_zone_test.cpp usage_log_test.cpp usage_report_test.cpp
                usage_state_test.cpp usual_week_test.cpp
                LIBRARIES ratecount::saved_state ratecount::usage)
ratecount_suite(usage_routes SOURCES usage_routes_test.cpp LIBRARIES ratecount::web Boost::json)
ratecount_suite(usage_page LABEL integration SOURCES ../web/browser.cpp usage_page_test.cpp
                LIBRARIES ratecount::web_server test_support Boost::json)
