ratecount_library(embedded_service SOURCES embedded_service.cpp PUBLIC ratecount::common ratecount::service)

add_library(ratecount_mosquitto MODULE plugin.cpp)
set_target_properties(ratecount_mosquitto PROPERTIES PREFIX "")
target_link_libraries(ratecount_mosquitto PRIVATE ratecount::embedded_service)
# Only the three entry points are exported. The code stays mapped after unloading, since OpenSSL and
# Asio leave exit handlers behind.
target_link_options(ratecount_mosquitto PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,nodelete)
ratecount_warnings(ratecount_mosquitto)
