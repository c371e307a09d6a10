find_library(SVM_LIBRARY svm REQUIRED)

ratecount_library(evaluation PUBLIC ratecount::captures
                  PRIVATE ratecount::common ratecount::simulation Boost::headers ${SVM_LIBRARY})
