# The Python module's SUNDIALS: that of SUNDIALS_ROOT, else of sundials4py, else of the system.
if(NOT SUNDIALS_ROOT AND "$ENV{SUNDIALS_ROOT}" STREQUAL "")
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
            "from importlib.metadata import distribution as d; print(d('sundials4py').locate_file(''))"
    OUTPUT_VARIABLE packages OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(packages AND EXISTS "${packages}/include/arkode/arkode.h")
    set(SUNDIALS_ROOT "${packages}")
    set(extsts_carries_sundials ON)
    # The module runs serial vectors, and the wheel is to need no other library.
    set(CMAKE_DISABLE_FIND_PACKAGE_MPI ON)
    set(CMAKE_DISABLE_FIND_PACKAGE_OpenMP ON)
  else()
    find_file(system_header arkode/arkode.h NO_CACHE)
    if(NOT system_header)
      message(FATAL_ERROR
        "No SUNDIALS was found for Python ${Python_VERSION}. Build with Python 3.12 or later, where "
        "pip takes it from sundials4py; that wheel runs on 3.11 too. Or install SUNDIALS 6.4 or "
        "later (Debian: libsundials-dev), or set SUNDIALS_ROOT to its prefix.")
    endif()
  endif()
endif()

# For after the library has found SUNDIALS. A static one ends up inside the module.
function(extsts_install_sundials_licence destination)
  find_path(notices NOTICE PATHS "${SUNDIALS_DIR}/../../../include/sundials" NO_DEFAULT_PATH NO_CACHE)
  if(notices)
    install(FILES "${notices}/LICENSE" "${notices}/NOTICE" DESTINATION "${destination}")
  elseif(extsts_carries_sundials)
    message(FATAL_ERROR "The sundials4py in ${SUNDIALS_ROOT} has no include/sundials/NOTICE.")
  endif()
endfunction()
