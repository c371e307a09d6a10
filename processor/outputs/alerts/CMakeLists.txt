# What decides and words the alerts, free of I/O.
ratecount_library(alerts SOURCES alert_book.cpp alert_json.cpp diagnosis.cpp mail_text.cpp notice_text.cpp
                                 stored_alerts.cpp
                  PUBLIC ratecount::present ratecount::text ratecount::time_zone)

ratecount_library(alert_delivery SOURCES courier.cpp receivers.cpp PUBLIC ratecount::alerts ratecount::http)
