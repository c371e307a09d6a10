find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ratecount ${sources})
target_link_libraries(ratecount PRIVATE
  CLI11::CLI11
  ratecount::alert_delivery
  ratecount::bacnet
  ratecount::calibration
  ratecount::broker_link
  ratecount::config
  ratecount::captures
  ratecount::text
  ratecount::geofence
  ratecount::inspection
  ratecount::simulation
)
ratecount_warnings(ratecount)
