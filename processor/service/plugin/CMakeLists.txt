file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ratecount_mosquitto MODULE ${sources})
set_target_properties(ratecount_mosquitto PROPERTIES PREFIX "")
target_link_libraries(ratecount_mosquitto PRIVATE ratecount::common ratecount::service)
# Only the three entry points are exported. The code stays mapped after unloading, since OpenSSL and
# Asio leave exit handlers behind.
target_link_options(ratecount_mosquitto PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,nodelete)
ratecount_warnings(ratecount_mosquitto)
