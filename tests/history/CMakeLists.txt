ratecount_suite(history LABEL threaded LIBRARIES ratecount::history test_support)
