extsts_add_test(test_events
  SOURCES bare_traps_test.cpp failures_test.cpp late_events_test.cpp property_test.cpp prospects_test.cpp
          restarts_test.cpp stops_test.cpp
  LIBRARIES arkode_extsts)
