ratecount_suite(head_count LABEL integration
  SOURCES first_room_test.cpp form_test.cpp mqtt_test.cpp programs_test.cpp
          ${PROJECT_SOURCE_DIR}/tests/outputs/web/browser.cpp
  LIBRARIES ratecount::broker_link ratecount::captures test_support Boost::json
  PROGRAMS ratecount ratecount-sniffer ratecount_mosquitto)
