# One program with the tests of the HTTP client: they share the scripted server and Asio's compile time.
file(GLOB sources CONFIGURE_DEPENDS *.cpp ../http/*.cpp)
ratecount_suite(influx LABEL threaded SOURCES ${sources} LIBRARIES ratecount::influx test_support)
