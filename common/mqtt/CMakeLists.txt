find_package(OpenSSL REQUIRED GLOBAL)
find_package(PahoMqttCpp REQUIRED GLOBAL)

# Apart, so that the plugin can read a configuration without bringing Paho into the broker.
ratecount_library(mqtt_settings SOURCES broker_url.cpp diagnosis.cpp settings.cpp
                  PUBLIC ratecount::common Threads::Threads PRIVATE OpenSSL::SSL)

# Takes the place of two system functions for Paho's shared library; paho_writes.hpp says why.
ratecount_library(paho_writes SOURCES paho_writes.cpp
                  PRIVATE ratecount::common paho-mqtt3as OpenSSL::SSL ${CMAKE_DL_LIBS})
target_link_options(ratecount_paho_writes INTERFACE
                    LINKER:--export-dynamic-symbol=writev LINKER:--export-dynamic-symbol=SSL_write)

ratecount_library(mqtt SOURCES connection.cpp queued_publisher.cpp session.cpp
                  PUBLIC ratecount::mqtt_settings
                  PRIVATE ratecount::paho_writes PahoMqttCpp::paho-mqttpp3 paho-mqtt3as)
