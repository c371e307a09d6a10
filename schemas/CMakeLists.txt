ratecount_library(schemas SOURCES batch_writer.cpp topics.cpp)

# Apart from the writer, so that a sniffer needs no JSON parser.
if(RATECOUNT_PROCESSOR OR RATECOUNT_TESTS)
  find_package(simdjson REQUIRED GLOBAL)
  ratecount_library(schemas_reader SOURCES payload_reader.cpp
                    PUBLIC ratecount::schemas PRIVATE simdjson::simdjson)
endif()
