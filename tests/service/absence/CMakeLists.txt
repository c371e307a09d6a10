ratecount_suite(absence LABEL integration LIBRARIES ratecount::captures test_support
                PROGRAMS ratecount ratecount-sniffer)
