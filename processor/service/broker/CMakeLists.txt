ratecount_library(broker_link PUBLIC ratecount::service 
                  PRIVATE ratecount::http ratecount::mqtt ratecount::saved_state ratecount::schemas_reader)
