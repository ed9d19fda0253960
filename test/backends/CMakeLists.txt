# Links those of these vector modules that SUNDIALS has, and defines HAVE_<MODULE> for each.
function(extsts_use_vectors target)
  foreach(module ${ARGN})
    if(TARGET SUNDIALS::${module})
      string(TOUPPER HAVE_${module} definition)
      target_link_libraries(${target} PUBLIC SUNDIALS::${module})
      target_compile_definitions(${target} PUBLIC ${definition})
    endif()
  endforeach()
endfunction()

# The ring, the vectors and the lenders, which the tests of stages and of the GPU use too. Each
# names its build of the library after this.
add_library(extsts_battery STATIC backend.cpp battery.cpp custom_vector.cpp strict_lender.cpp)
target_include_directories(extsts_battery PUBLIC
                           $<TARGET_PROPERTY:extsts_objects,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(extsts_battery PUBLIC SUNDIALS::arkode GTest::gtest SUNDIALS::nvecserial)
extsts_use_precompiled_headers(extsts_battery)
extsts_use_vectors(extsts_battery nvecmanyvector nvecpthreads)
if(OpenMP_C_FOUND)
  extsts_use_vectors(extsts_battery nvecopenmp)
endif()

extsts_add_test(test_backends
  SOURCES custom_test.cpp host_test.cpp lender_test.cpp log_test.cpp overridden_test.cpp
          own_norm_test.cpp solver_hooks_test.cpp
  LIBRARIES extsts_battery arkode_extsts)
# Threads that spin would starve each other on a machine with fewer cores.
set_tests_properties(test_backends PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 300)

if(NOT (TARGET SUNDIALS::nvecparallel AND TARGET MPI::MPI_C AND MPIEXEC_EXECUTABLE))
  return()
endif()
add_library(extsts_mpi_battery STATIC mpi_backend.cpp mpi_main.cpp)
target_compile_definitions(extsts_mpi_battery PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(extsts_mpi_battery PUBLIC extsts_battery SUNDIALS::nvecparallel MPI::MPI_C)
extsts_use_precompiled_headers(extsts_mpi_battery)
extsts_use_vectors(extsts_mpi_battery nvecmpimanyvector nvecmpiplusx)
add_executable(test_mpi mpi_steps_test.cpp mpi_vectors_test.cpp)
target_link_libraries(test_mpi PRIVATE extsts_mpi_battery arkode_extsts)
extsts_use_precompiled_headers(test_mpi)

foreach(ranks 1 2 3)
  extsts_add_mpi_test(test_mpi_${ranks} ${ranks} test_mpi)
endforeach()

if(NOT TARGET gray_scott_petsc)
  return()
endif()
# Each run leaves its last state in a file, which test_petsc_example then reads.
function(extsts_run_petsc_example name ranks)
  extsts_add_mpi_test(petsc_${name} ${ranks} gray_scott_petsc --grid 10 --d 0.004 --end-time 5
                      --rtol 1e-6 --output petsc_${name}.dat ${ARGN})
  set_tests_properties(petsc_${name} PROPERTIES FIXTURES_SETUP petsc_states)
endfunction()
# With a table named, the reaction is implicit in every step.
set(implicit --table EXTSTS_GIRALDO)
extsts_run_petsc_example(one_rank 1 ${implicit})
extsts_run_petsc_example(two_ranks 2 ${implicit})
extsts_run_petsc_example(stage 2 ${implicit} --stage)
extsts_run_petsc_example(no_lending 2 ${implicit} --no-lending)
extsts_run_petsc_example(defaults 2)
extsts_run_petsc_example(explicit 2 --no-lending --stage --explicit)
extsts_add_test(test_petsc_example SOURCES petsc_example_test.cpp)
set_tests_properties(test_petsc_example PROPERTIES FIXTURES_REQUIRED petsc_states)
