# The peer is CVODE, which the sundials4py wheel has as CVODES. The problems are in double precision.
if(TARGET SUNDIALS::cvode)
  set(peer cvode)
elseif(TARGET SUNDIALS::cvodes)
  set(peer cvodes)
endif()
if(NOT peer OR NOT EXTSTS_SUNDIALS_IS_DOUBLE)
  message(STATUS "The tests beside CVODE are left out")
  return()
endif()

add_library(extsts_promise STATIC contest.cpp generator.cpp medium.cpp)
target_include_directories(extsts_promise PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(extsts_promise PUBLIC arkode_extsts SUNDIALS::${peer} GTest::gtest)
target_compile_definitions(extsts_promise PRIVATE $<$<STREQUAL:${peer},cvodes>:HAVE_CVODES>)
set_source_files_properties(medium.cpp PROPERTIES COMPILE_OPTIONS -O2)

extsts_add_test(test_promise SOURCES hard_cases.cpp promise_test.cpp LIBRARIES extsts_promise)
