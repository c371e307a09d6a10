ratecount_suite(automation LIBRARIES ratecount::automation ratecount::text test_support Boost::json)
