ratecount_library(captures
  PUBLIC ratecount::batching ratecount::counting ratecount::capture ratecount::pseudonym ratecount::tables
  PRIVATE ratecount::common Threads::Threads)
