ratecount_suite(config LIBRARIES ratecount::config ratecount::text test_support)
