ratecount_library(calibration PUBLIC ratecount::evaluation PRIVATE ratecount::common)
