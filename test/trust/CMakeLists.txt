extsts_add_test(test_trust SOURCES awkward_test.cpp callbacks_test.cpp misuse_test.cpp
                                   property_test.cpp LIBRARIES arkode_extsts)

find_package(Threads REQUIRED)
extsts_add_test(test_threads SOURCES threads_test.cpp LIBRARIES arkode_extsts Threads::Threads)

include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--wrap=unused EXTSTS_LINKER_WRAPS)
if(EXTSTS_LINKER_WRAPS)
  extsts_add_test(test_memory SOURCES memory_test.cpp LIBRARIES extsts_objects ${CMAKE_DL_LIBS})
  target_link_options(test_memory PRIVATE
                      LINKER:--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc,--wrap=free)
endif()
