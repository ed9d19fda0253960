# Needs a SUNDIALS with NVector_Petsc, and the PETSc that it was built with.
if(NOT (TARGET SUNDIALS::nvecpetsc AND TARGET SUNDIALS::PETSC AND TARGET MPI::MPI_C))
  return()
endif()
get_target_property(petsc_folders SUNDIALS::PETSC INTERFACE_INCLUDE_DIRECTORIES)
find_file(petsc_header petscdmda.h PATHS ${petsc_folders} NO_DEFAULT_PATH NO_CACHE)
if(NOT petsc_header)
  message(STATUS "PETSc's headers (Debian: petsc-dev) would add the example gray_scott_petsc")
  return()
endif()

add_executable(gray_scott_petsc main.c gray_scott.c vec_lender.c)
target_link_libraries(gray_scott_petsc PRIVATE extsts_examples_common SUNDIALS::nvecpetsc
                                               SUNDIALS::PETSC MPI::MPI_C)
