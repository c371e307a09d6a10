find_package(rapidcheck REQUIRED)

ratecount_suite(counting LIBRARIES ratecount::counting ratecount::text rapidcheck)
