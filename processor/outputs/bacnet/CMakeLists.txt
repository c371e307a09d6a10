# Apart, so that checking a configuration needs nothing else.
ratecount_library(bacnet_settings SOURCES address.cpp numbering.cpp PUBLIC ratecount::common PRIVATE Boost::headers)

# The device, free of I/O and of the clock.
ratecount_library(bacnet
  SOURCES confirmed_services.cpp device.cpp discovery_services.cpp ede.cpp encoding.cpp framing.cpp objects.cpp
          point_list.cpp points.cpp properties.cpp registration.cpp subscriptions.cpp
  PUBLIC ratecount::bacnet_settings PRIVATE ratecount::automation ratecount::counting ratecount::text Boost::headers)

ratecount_library(bacnet_storage SOURCES subscription_file.cpp subscription_format.cpp
                  PUBLIC ratecount::bacnet ratecount::storage PRIVATE ratecount::counting Threads::Threads)

ratecount_library(bacnet_server SOURCES server.cpp subnet.cpp
                  PUBLIC ratecount::bacnet_storage PRIVATE Boost::headers Threads::Threads)
