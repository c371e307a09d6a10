pkg_check_modules(TOML REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus)

ratecount_library(config
  PUBLIC ratecount::counting ratecount::pseudonym ratecount::opening_hours ratecount::ip_network
  PRIVATE PkgConfig::TOML ratecount::automation ratecount::common ratecount::influx_settings
          ratecount::mqtt_settings ratecount::bacnet_settings ratecount::place_names)
