find_library(SVM_LIBRARY svm REQUIRED)

ratecount_library(geofence PUBLIC ratecount::common ratecount::config PRIVATE ratecount::simulation ${SVM_LIBRARY})
