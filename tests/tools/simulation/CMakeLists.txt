# The simulator, and the parts that are tested on its crowds.
ratecount_suite(simulation
  SOURCES ../geofence/geofence_test.cpp ../inspection/inspection_test.cpp paper_model_test.cpp simulator_test.cpp
  LIBRARIES ratecount::simulation ratecount::geofence ratecount::inspection ratecount::batching test_support)

ratecount_suite(survey_commands LABEL integration SOURCES commands_test.cpp LIBRARIES test_support PROGRAMS ratecount)
