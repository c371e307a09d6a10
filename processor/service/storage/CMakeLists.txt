ratecount_library(checkpoint PUBLIC ratecount::storage)
