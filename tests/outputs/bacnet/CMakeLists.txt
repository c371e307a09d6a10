ratecount_suite(bacnet LIBRARIES ratecount::bacnet_storage ratecount::config test_support)
ratecount_python_test(bacnet.client test_client PROGRAMS ratecount ratecount-sniffer ratecount_mosquitto)
ratecount_python_test(bacnet.late_address test_late_address PROGRAMS ratecount)
