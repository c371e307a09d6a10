ratecount_suite(present LABEL threaded
                LIBRARIES ratecount::bacnet ratecount::batching ratecount::captures ratecount::saved_state ratecount::service
                          ratecount::text Boost::json test_support)
