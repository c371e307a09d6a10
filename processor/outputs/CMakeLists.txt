ratecount_library(present PUBLIC ratecount::schemas)

ratecount_add_subfolders()
