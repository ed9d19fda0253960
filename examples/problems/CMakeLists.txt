# The test problems, shared by the examples, the benchmark and the tests.
add_library(extsts_problems STATIC
  problem.c jacobian.c reference.c catalogue.c box.c
  akzo.c brusselator_1d.c brusselator_2d.c fast_species.c fronts.c heart_cell.c ignitions.c l_mesh.c oregonator.c
  populations.c radiation.c smog.c tissue.c)
target_include_directories(extsts_problems PUBLIC ..
                           $<TARGET_PROPERTY:ARKodeExtSTS::arkode_extsts,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(extsts_problems PUBLIC SUNDIALS::arkode SUNDIALS::nvecserial m)
# The last two let loops with square roots and comparisons be vectorised; they change no result.
target_compile_options(extsts_problems PRIVATE
  "$<$<C_COMPILER_ID:GNU,Clang>:-funroll-loops;-fopenmp-simd;-fno-math-errno;-fno-trapping-math>")
# It has many divisions by constants, and all solvers share it.
set_source_files_properties(heart_cell.c PROPERTIES COMPILE_OPTIONS
                            "$<$<C_COMPILER_ID:GNU,Clang>:-freciprocal-math;-ffp-contract=fast>")
if(TARGET SUNDIALS::sunlinsolklu)
  target_link_libraries(extsts_problems PUBLIC SUNDIALS::sunlinsolklu)
  target_compile_definitions(extsts_problems PUBLIC EXAMPLES_HAVE_KLU)
endif()
if(TARGET OpenMP::OpenMP_C)
  target_link_libraries(extsts_problems PRIVATE OpenMP::OpenMP_C)
  if(TARGET SUNDIALS::nvecopenmp)
    target_link_libraries(extsts_problems PUBLIC SUNDIALS::nvecopenmp)
    target_compile_definitions(extsts_problems PUBLIC EXAMPLES_HAVE_OPENMP)
  endif()
endif()
