file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
ratecount_library(counting SOURCES ${sources} PUBLIC ratecount::schemas $<BUILD_INTERFACE:Boost::headers>)
