# The Debian packages ratecount-sniffer and ratecount: cpack -G DEB --config build/CPackConfig.cmake

# Makes a package of a component. Its configuration file goes into /etc, which is outside any prefix, so
# that file has a component of its own, which a plain `cmake --install` leaves out.
function(ratecount_debian_package package component)
  cmake_parse_arguments(ARG "" "CONFIG;DEPENDS;RECOMMENDS;SUGGESTS" "CONFIG_PERMISSIONS;DESCRIPTION" ${ARGN})
  install(FILES ${ARG_CONFIG} DESTINATION /etc/ratecount PERMISSIONS ${ARG_CONFIG_PERMISSIONS}
          COMPONENT ${component}_config EXCLUDE_FROM_ALL)
  set(CPACK_COMPONENTS_ALL ${CPACK_COMPONENTS_ALL} ${component} ${component}_config PARENT_SCOPE)

  set(control ${PROJECT_BINARY_DIR}/debian/${package})
  cmake_path(GET ARG_CONFIG FILENAME config_name)
  file(WRITE ${control}/conffiles "/etc/ratecount/${config_name}\n")
  foreach(script postinst prerm postrm)
    configure_file(deploy/debian/${script} ${control}/${script} @ONLY)
  endforeach()

  string(TOUPPER ${component} key)
  list(JOIN ARG_DESCRIPTION "\n" description)
  set(CPACK_COMPONENT_${key}_GROUP ${component} PARENT_SCOPE)
  set(CPACK_COMPONENT_${key}_CONFIG_GROUP ${component} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${package} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_DESCRIPTION "${description}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_DEPENDS "${ARG_DEPENDS}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_RECOMMENDS "${ARG_RECOMMENDS}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_SUGGESTS "${ARG_SUGGESTS}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_CONTROL_EXTRA
      ${control}/conffiles ${control}/postinst ${control}/prerm ${control}/postrm PARENT_SCOPE)
endfunction()

ratecount_debian_package(ratecount-sniffer sniffer
  DESCRIPTION "The sniffer hears probe requests, replaces each address with a pseudonym,"
              "and publishes the records over MQTT."
  DEPENDS "iproute2, iw"
  RECOMMENDS "ca-certificates"
  SUGGESTS "ratecount"
  CONFIG deploy/systemd/sniffer.env
  CONFIG_PERMISSIONS OWNER_READ OWNER_WRITE)

if(RATECOUNT_PROCESSOR)
  ratecount_debian_package(ratecount processor
    DESCRIPTION "The processor turns records or capture files into counts for MQTT, InfluxDB"
                "and a live page. It comes with a Mosquitto plugin and Grafana dashboards."
    DEPENDS "curl, passwd, tzdata"
    RECOMMENDS "ca-certificates, tzdata-legacy"
    SUGGESTS "influxdb, mosquitto (>= 2.0), ratecount-sniffer"
    CONFIG deploy/examples/ratecount.toml
    CONFIG_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
endif()

set(CPACK_PACKAGE_CONTACT "RateCount maintainers" CACHE STRING "The packages' Maintainer field")
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
