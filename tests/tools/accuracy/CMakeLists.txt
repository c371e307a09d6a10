ratecount_suite(accuracy
  SOURCES estimator_test.cpp people_test.cpp fit_test.cpp evaluation_test.cpp calibrate_test.cpp
          learner_test.cpp own_boundary_test.cpp misleading_test.cpp empty_room_test.cpp
          association_test.cpp
  LIBRARIES ratecount::calibration ratecount::config test_support)
ratecount_suite(accuracy_commands LABEL integration
  SOURCES commands_test.cpp score_test.cpp field_devices_test.cpp real_days_test.cpp
  LIBRARIES ratecount::calibration test_support PROGRAMS ratecount)
ratecount_python_test(accuracy.new_site test_new_site PROGRAMS ratecount)
