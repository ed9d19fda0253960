# This reads the sources alone, so it runs without a Fortran compiler too.
find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(Python3_FOUND OR EXTSTS_ENABLE_FORTRAN)
  set(headers integrator.h stepper.h coupling.h grid.h)
  list(TRANSFORM headers PREPEND ${PROJECT_SOURCE_DIR}/arkode_extsts/include/arkode_extsts/)
  add_test(NAME fortran_interfaces COMMAND ${Python3_EXECUTABLE}
           ${CMAKE_CURRENT_SOURCE_DIR}/check_interfaces.py ${extsts_fortran_source} ${headers})
endif()
if(NOT EXTSTS_ENABLE_FORTRAN)
  return()
endif()

add_executable(test_fortran calls_test.F90)
target_link_libraries(test_fortran PRIVATE farkode_extsts_mod)
target_compile_definitions(test_fortran PRIVATE $<$<VERSION_LESS:${SUNDIALS_VERSION},7>:SUNDIALS_6>)
target_compile_options(test_fortran PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-Wno-unused-dummy-argument>)
add_test(NAME fortran_calls COMMAND test_fortran)

if(EXTSTS_BUILD_EXAMPLES)
  add_test(NAME fortran_example COMMAND ${CMAKE_COMMAND} -DFIRST=$<TARGET_FILE:minimal>
           -DSECOND=$<TARGET_FILE:minimal_fortran> -P ${CMAKE_CURRENT_SOURCE_DIR}/same_output.cmake)
endif()
