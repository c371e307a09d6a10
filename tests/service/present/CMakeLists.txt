ratecount_suite(present LABEL threaded
                LIBRARIES ratecount::bacnet ratecount::batching ratecount::saved_state ratecount::service Boost::json test_support)
