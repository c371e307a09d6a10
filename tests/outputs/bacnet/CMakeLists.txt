ratecount_suite(bacnet LIBRARIES ratecount::bacnet ratecount::config test_support)
ratecount_python_test(bacnet.client test_client PROGRAMS ratecount ratecount-sniffer ratecount_mosquitto)
