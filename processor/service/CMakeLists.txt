ratecount_library(service
  PUBLIC ratecount::alert_delivery ratecount::config ratecount::site_data ratecount::web
  PRIVATE ratecount::automation ratecount::text ratecount::influx ratecount::http ratecount::schemas_reader
          ratecount::bacnet_server ratecount::saved_state ratecount::web_server Boost::headers Threads::Threads)

ratecount_add_subfolders()
