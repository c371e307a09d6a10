ratecount_library(evaluation PUBLIC ratecount::captures PRIVATE ratecount::common)
