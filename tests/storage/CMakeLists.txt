ratecount_suite(storage LABEL threaded LIBRARIES ratecount::checkpoint test_support)
