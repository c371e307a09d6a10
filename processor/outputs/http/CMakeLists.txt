find_package(Boost 1.81 REQUIRED COMPONENTS json url GLOBAL)
find_package(OpenSSL REQUIRED GLOBAL)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET GLOBAL libcurl>=7.87)

# Apart, so that checking a configuration does not need libcurl.
ratecount_library(url SOURCES header_checks.cpp url.cpp PUBLIC ratecount::common PRIVATE Boost::url)

ratecount_library(http
  SOURCES curl_handle.cpp curl_loop.cpp http_client.cpp smtp_client.cpp timer.cpp webhook_sender.cpp
  PUBLIC ratecount::url Boost::headers Threads::Threads PRIVATE Boost::json OpenSSL::SSL PkgConfig::CURL)
