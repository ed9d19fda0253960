if(NOT TARGET extsts_examples_common)
  return()
endif()

extsts_add_test(test_example_parts SOURCES test_heart.cpp test_options.cpp test_problems.cpp
                LIBRARIES extsts_examples_common)
extsts_add_test(test_benchmark SOURCES test_benchmark.cpp test_catalogue.cpp
                LIBRARIES extsts_benchmark_parts)
extsts_add_test(test_programs SOURCES test_programs.cpp LIBRARIES extsts_problems)

foreach(program minimal brusselator_1d brusselator_2d brusselator_2d_mpi drop_in sparse_klu
                cardiac_tissue grid finite_elements extsts_applications extsts_benchmark)
  if(TARGET ${program})
    string(TOUPPER ${program} macro)
    target_compile_definitions(test_programs PRIVATE ${macro}="$<TARGET_FILE:${program}>")
    add_dependencies(test_programs ${program})
  endif()
endforeach()
target_compile_definitions(test_programs PRIVATE
  $<TARGET_PROPERTY:extsts_benchmark_parts,INTERFACE_COMPILE_DEFINITIONS>)
target_compile_definitions(test_programs PRIVATE MPIEXEC="${MPIEXEC_EXECUTABLE}"
                                                 MPIEXEC_RANKS="${MPIEXEC_NUMPROC_FLAG}")
