find_package(ZLIB REQUIRED GLOBAL)

ratecount_library(decode PUBLIC ratecount::schemas PRIVATE ZLIB::ZLIB)
