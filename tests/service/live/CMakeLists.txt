ratecount_suite(live LABEL threaded LIBRARIES ratecount::batching ratecount::broker_link ratecount::storage test_support)
