if(NOT RATECOUNT_PROCESSOR)
  return()
endif()
find_package(ZLIB REQUIRED)

ratecount_library(storage PUBLIC ratecount::common PRIVATE ZLIB::ZLIB Threads::Threads)
