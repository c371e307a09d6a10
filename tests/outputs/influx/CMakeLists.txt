# One program with the tests of the HTTP client and the alerts: they share the scripted server and Asio's compile time.
file(GLOB sources CONFIGURE_DEPENDS *.cpp ../alerts/*.cpp ../http/*.cpp)
ratecount_suite(influx LABEL threaded SOURCES ${sources} LIBRARIES ratecount::alert_delivery ratecount::influx Boost::json test_support)
