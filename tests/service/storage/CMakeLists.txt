file(GLOB sources CONFIGURE_DEPENDS *.cpp ../../common/storage/*.cpp)
ratecount_suite(storage LABEL threaded SOURCES ${sources} LIBRARIES ratecount::saved_state ratecount::config test_support)
