if(NOT EXTSTS_GPU)
  return()
endif()

# Only these two files hold kernels; the rest is plain C++.
add_library(extsts_gpu_problem STATIC brusselator.cpp multigrid.cpp)
extsts_compile_for_gpu(extsts_gpu_problem brusselator.cpp multigrid.cpp)
target_compile_options(extsts_gpu_problem PRIVATE $<$<COMPILE_LANG_AND_ID:CUDA,NVIDIA>:--extended-lambda>)
target_compile_definitions(extsts_gpu_problem PUBLIC USE_${EXTSTS_GPU})
target_link_libraries(extsts_gpu_problem PUBLIC extsts_problems ${EXTSTS_GPU_VECTOR} ${EXTSTS_GPU_RUNTIME})

# Options are rows of a C table, which leave out most fields.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:-Wno-missing-field-initializers>)
add_executable(brusselator_gpu brusselator_gpu.cpp)
target_link_libraries(brusselator_gpu PRIVATE extsts_gpu_problem extsts_examples_common)

if(TARGET SUNDIALS::cvode)
  add_executable(extsts_gpu_benchmark benchmark.cpp solvers.cpp ../benchmark/curve.c ../benchmark/median.c)
  target_link_libraries(extsts_gpu_benchmark PRIVATE extsts_gpu_problem extsts_examples_common SUNDIALS::cvode)
endif()
