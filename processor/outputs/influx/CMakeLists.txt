ratecount_library(line_protocol SOURCES line_protocol.cpp PUBLIC ratecount::common)

ratecount_library(influx_settings SOURCES settings.cpp PUBLIC ratecount::url)

ratecount_library(influx SOURCES delivery.cpp endpoint.cpp outbox.cpp rejected_file.cpp rejected_series.cpp writer.cpp
                  PUBLIC ratecount::influx_settings ratecount::line_protocol ratecount::http ratecount::storage
                  PRIVATE OpenSSL::Crypto)
