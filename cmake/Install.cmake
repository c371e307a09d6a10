# What `cmake --install` puts under the prefix, in the components sniffer, processor and engine.

# Writes the program's man page from its --help, and installs it.
function(ratecount_install_manual program component)
  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    return()  # The program cannot run here.
  endif()
  set(script ${PROJECT_SOURCE_DIR}/cmake/manual.sh)
  add_custom_command(OUTPUT ${program}.1.gz DEPENDS ${program} ${script} VERBATIM
                     COMMAND ${script} $<TARGET_FILE:${program}> ${program}.1.gz ${CMAKE_CROSSCOMPILING_EMULATOR})
  add_custom_target(${program}-manual ALL DEPENDS ${program}.1.gz)
  install(FILES ${PROJECT_BINARY_DIR}/${program}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
          COMPONENT ${component})
endfunction()

set(data ${CMAKE_INSTALL_DATADIR}/ratecount)
set(docs ${CMAKE_INSTALL_DATAROOTDIR}/doc/ratecount)

install(TARGETS ratecount-sniffer COMPONENT sniffer)
ratecount_install_manual(ratecount-sniffer sniffer)
install(FILES deploy/systemd/ratecount-sniffer.service deploy/systemd/ratecount-monitor@.service
        DESTINATION lib/systemd/system COMPONENT sniffer)
install(FILES deploy/systemd/sniffer.env DESTINATION ${data}/examples COMPONENT sniffer)
install(PROGRAMS deploy/systemd/sniffer-setup.sh TYPE BIN RENAME ratecount-sniffer-setup COMPONENT sniffer)

if(NOT RATECOUNT_PROCESSOR)
  return()
endif()

install(TARGETS ratecount COMPONENT processor)
install(TARGETS ratecount_mosquitto LIBRARY DESTINATION lib/ratecount COMPONENT processor)
ratecount_install_manual(ratecount processor)
install(FILES deploy/systemd/ratecount.service deploy/systemd/ratecount-broker.service
        DESTINATION lib/systemd/system COMPONENT processor)
install(PROGRAMS deploy/systemd/server-setup.sh TYPE BIN RENAME ratecount-setup COMPONENT processor)
install(DIRECTORY deploy/systemd/setup DESTINATION ${data} COMPONENT processor)
install(DIRECTORY grafana deploy/apparmor deploy/examples deploy/home-assistant deploy/mosquitto deploy/node-red
        DESTINATION ${data} COMPONENT processor)
install(DIRECTORY schemas DESTINATION ${data} COMPONENT processor FILES_MATCHING PATTERN *.json)
install(DIRECTORY docs/ DESTINATION ${docs} COMPONENT processor)
install(FILES CHANGELOG.md DESTINATION ${docs} COMPONENT processor)
# Chart.js is inside the programs, and its licence asks for its notice to go along.
install(FILES /usr/share/doc/libjs-chart.js/copyright DESTINATION ${docs} RENAME copyright.chart.js
        COMPONENT processor OPTIONAL)

# The counting engine, for find_package(RateCount).
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/ratecount)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/RateCount)
set_target_properties(ratecount_counting PROPERTIES EXPORT_NAME counting)
set_target_properties(ratecount_schemas PROPERTIES EXPORT_NAME schemas)
install(TARGETS ratecount_counting ratecount_schemas EXPORT engine ARCHIVE COMPONENT engine
        INCLUDES DESTINATION ${headers})
install(EXPORT engine NAMESPACE ratecount:: FILE RateCountConfig.cmake DESTINATION ${package} COMPONENT engine)
install(FILES schemas/batch.hpp schemas/time.hpp DESTINATION ${headers}/schemas COMPONENT engine)
foreach(header burst grade health learning people result settings site)
  install(FILES processor/counting/${header}.hpp DESTINATION ${headers}/processor/counting COMPONENT engine)
endforeach()
install(FILES processor/counting/stored/stored.hpp DESTINATION ${headers}/processor/counting/stored
        COMPONENT engine)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(RateCountConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/RateCountConfigVersion.cmake DESTINATION ${package} COMPONENT engine)
