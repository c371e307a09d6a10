ratecount_suite(usage_routes SOURCES usage_routes_test.cpp LIBRARIES ratecount::web test_support Boost::json)
ratecount_suite(usage_page LABEL integration SOURCES ../web/browser.cpp usage_page_test.cpp
                LIBRARIES ratecount::web_server test_support Boost::json)
