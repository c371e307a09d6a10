ratecount_library(web_server PUBLIC ratecount::web PRIVATE Boost::headers Threads::Threads)
