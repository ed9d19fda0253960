# Variables in place of --oversubscribe, which other launchers refuse. Open MPI itself leaks.
set(extsts_mpi_environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    LSAN_OPTIONS=detect_leaks=0)

# extsts_add_mpi_test(name ranks target [argument...])
function(extsts_add_mpi_test name ranks target)
  add_test(NAME ${name}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                   $<TARGET_FILE:${target}> ${MPIEXEC_POSTFLAGS} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${extsts_mpi_environment}"
                                          PROCESSORS ${ranks} TIMEOUT 300)
endfunction()
