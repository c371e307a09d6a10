ratecount_library(inspection
  PUBLIC ratecount::common ratecount::captures
  PRIVATE ratecount::batching ratecount::schemas_reader Boost::headers Boost::json)
