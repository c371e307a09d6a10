ratecount_suite(bacnet LIBRARIES ratecount::bacnet ratecount::config test_support)
