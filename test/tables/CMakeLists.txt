extsts_add_test(test_tables SOURCES battery_test.cpp loading_test.cpp stability_test.cpp
                LIBRARIES extsts_objects)
