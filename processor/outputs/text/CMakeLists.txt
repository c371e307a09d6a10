ratecount_library(text PUBLIC ratecount::common ratecount::line_protocol Boost::json)
