ratecount_suite(mqtt LABEL threaded LIBRARIES test_support paho-mqtt3as)
