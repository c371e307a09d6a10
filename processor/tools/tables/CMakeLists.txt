find_package(date REQUIRED)

ratecount_library(tables PUBLIC ratecount::common PRIVATE ratecount::decode date::date-tz)
