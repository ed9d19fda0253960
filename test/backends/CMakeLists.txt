# Links those of these vector modules that SUNDIALS has, and defines HAVE_<MODULE> for each.
function(extsts_use_vectors target)
  foreach(module ${ARGN})
    if(TARGET SUNDIALS::${module})
      string(TOUPPER HAVE_${module} definition)
      target_link_libraries(${target} PRIVATE SUNDIALS::${module})
      target_compile_definitions(${target} PRIVATE ${definition})
    endif()
  endforeach()
endfunction()

extsts_add_test(test_backends SOURCES host_test.cpp LIBRARIES arkode_extsts)
extsts_use_vectors(test_backends nvecmanyvector nvecpthreads)
if(OpenMP_C_FOUND)
  extsts_use_vectors(test_backends nvecopenmp)
endif()
# Threads that spin would starve each other on a machine with fewer cores.
set_tests_properties(test_backends PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 300)

if(NOT (TARGET SUNDIALS::nvecparallel AND TARGET MPI::MPI_C AND MPIEXEC_EXECUTABLE))
  return()
endif()
add_executable(test_mpi mpi_test.cpp)
target_include_directories(test_mpi PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(test_mpi PRIVATE arkode_extsts GTest::gtest SUNDIALS::nvecserial
                                       SUNDIALS::nvecparallel MPI::MPI_C)
extsts_use_vectors(test_mpi nvecmpimanyvector nvecmpiplusx)

# Variables in place of --oversubscribe, which other launchers refuse. Open MPI itself leaks.
set(mpi_environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    LSAN_OPTIONS=detect_leaks=0)
foreach(ranks 1 2 4)
  add_test(NAME test_mpi_${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                   $<TARGET_FILE:test_mpi> ${MPIEXEC_POSTFLAGS})
  set_tests_properties(test_mpi_${ranks} PROPERTIES ENVIRONMENT "${mpi_environment}"
                                                    PROCESSORS ${ranks} TIMEOUT 300)
endforeach()
