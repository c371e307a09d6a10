file(GLOB sources CONFIGURE_DEPENDS *.cpp)
ratecount_suite(service LABEL integration SOURCES ${sources}
  LIBRARIES ratecount::captures ratecount::storage test_support
  PROGRAMS ratecount ratecount-sniffer ratecount_mosquitto)

ratecount_add_subfolders()
