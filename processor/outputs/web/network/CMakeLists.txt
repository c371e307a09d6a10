# Apart, so that checking a configuration needs nothing else.
ratecount_library(ip_network PUBLIC ratecount::common PRIVATE Boost::headers)
