# Configures the project in SOURCE against a mock SUNDIALS in SCRATCH, with and without
# MRIStepInnerStepper in its headers.
cmake_minimum_required(VERSION 3.21)
file(REMOVE_RECURSE ${SCRATCH})
file(WRITE ${SCRATCH}/lib/cmake/sundials/SUNDIALSConfig.cmake "
  set(SUNDIALS_VERSION 8.0.0)
  add_library(SUNDIALS::arkode_shared SHARED IMPORTED)
  set_target_properties(SUNDIALS::arkode_shared PROPERTIES
    IMPORTED_LOCATION \"${SCRATCH}/lib/libsundials_arkode.so\"
    INTERFACE_INCLUDE_DIRECTORIES \"${SCRATCH}/include\")
  add_library(SUNDIALS::arkode INTERFACE IMPORTED)
  target_link_libraries(SUNDIALS::arkode INTERFACE SUNDIALS::arkode_shared)")

# Sets status and complaint.
macro(configure_with header)
  file(WRITE ${SCRATCH}/include/arkode/arkode_mristep.h "${header}")
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${SOURCE} -B ${SCRATCH}/build -G ${GENERATOR}
                  -DCMAKE_C_COMPILER=${COMPILER} -DSUNDIALS_ROOT=${SCRATCH} -DBUILD_TESTING=OFF
                  -DEXTSTS_BUILD_EXAMPLES=OFF -DEXTSTS_INSTALL=OFF
                  -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON -DCMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON
                  RESULT_VARIABLE status ERROR_VARIABLE complaint OUTPUT_QUIET)
  string(REGEX REPLACE "[ \n]+" " " complaint "${complaint}")
endmacro()

configure_with("/* SUNStepper replaces MRIStepInnerStepper. */ void* MRIStepCreate(SUNStepper s);")
if(status EQUAL 0 OR NOT complaint MATCHES "has no MRIStepInnerStepper.*Set SUNDIALS_ROOT")
  message(FATAL_ERROR "Without the inner stepper, CMake gave ${status}: ${complaint}")
endif()

configure_with("int MRIStepInnerStepper_Create(SUNContext ctx, MRIStepInnerStepper* stepper);")
if(NOT status EQUAL 0)
  message(FATAL_ERROR "With the inner stepper, CMake gave ${status}: ${complaint}")
endif()
