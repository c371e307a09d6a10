ratecount_suite(tables LIBRARIES ratecount::tables ratecount::capture test_support)
