# No version in the call: SUNDIALS 7 does not answer to a request for 6.4. Debian's CMake does not
# look in lib64, which the sundials4py wheel uses. SUNDIALS_ROOT, when given, is the only place.
if(NOT SUNDIALS_ROOT)
  set(SUNDIALS_ROOT "$ENV{SUNDIALS_ROOT}")
endif()
if(SUNDIALS_ROOT)
  set(extsts_sundials_places PATHS "${SUNDIALS_ROOT}" NO_DEFAULT_PATH)
endif()
find_package(SUNDIALS CONFIG ${extsts_sundials_places} PATH_SUFFIXES lib64/cmake/sundials)
if(NOT SUNDIALS_FOUND OR NOT TARGET SUNDIALS::arkode)
  message(FATAL_ERROR "SUNDIALS with ARKODE was not found (SUNDIALS_ROOT is '${SUNDIALS_ROOT}'). "
                      "Install it (Debian: libsundials-dev) or set SUNDIALS_ROOT to its prefix.")
endif()
if(SUNDIALS_VERSION VERSION_LESS 6.4)
  message(FATAL_ERROR "SUNDIALS 6.4 or later is needed; ${SUNDIALS_DIR} has ${SUNDIALS_VERSION}.")
endif()
message(STATUS "Using SUNDIALS ${SUNDIALS_VERSION} from ${SUNDIALS_DIR}")
