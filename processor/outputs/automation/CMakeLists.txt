ratecount_library(automation PUBLIC ratecount::schemas PRIVATE ratecount::common ratecount::text)
