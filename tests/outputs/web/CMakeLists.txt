ratecount_suite(web SOURCES head_count_routes_test.cpp latest_results_test.cpp public_test.cpp rights_test.cpp
                            routes_test.cpp server_test.cpp
                LIBRARIES ratecount::text ratecount::web_server test_support Boost::json)
ratecount_suite(page LABEL integration
                SOURCES alerts_page_test.cpp browser.cpp locked_page_test.cpp page_test.cpp metrics_test.cpp
                LIBRARIES ratecount::web_server test_support Boost::json)
