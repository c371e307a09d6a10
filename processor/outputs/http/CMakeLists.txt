find_package(Boost 1.81 REQUIRED COMPONENTS json url GLOBAL)
find_package(OpenSSL REQUIRED GLOBAL)

# Apart, so that checking a configuration does not need Beast.
ratecount_library(url SOURCES header_checks.cpp url.cpp PUBLIC ratecount::common PRIVATE Boost::url)

ratecount_library(http SOURCES connection.cpp http_client.cpp response_reader.cpp timer.cpp webhook_sender.cpp
                  PUBLIC ratecount::url Boost::headers Threads::Threads PRIVATE Boost::json OpenSSL::SSL)
