ratecount_suite(embedded LABEL threaded LIBRARIES ratecount::embedded_service test_support)
