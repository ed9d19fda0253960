# A stand-in for CUDA's runtime, with the kernels of the library, the example and SUNDIALS
# translated into C. All three must be compiled with --no-compress.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(${PROJECT_SOURCE_DIR}/cmake/DescribeSundials.cmake)
extsts_sundials_library(nveccuda sundials_vector)
set(binaries $<TARGET_FILE:extsts_gpu_problem> $<TARGET_FILE:${sundials_vector}>
             "$<FILTER:$<TARGET_OBJECTS:extsts_objects>,INCLUDE,[.]cpp[.]o$>")
add_custom_command(OUTPUT kernels.c DEPENDS translate_ptx.py ${binaries} extsts_objects
                   COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/translate_ptx.py kernels.c ${binaries}
                   COMMAND_EXPAND_LISTS VERBATIM)
set_source_files_properties(kernels.c PROPERTIES
                            COMPILE_OPTIONS "-w;-O1;-fwrapv;-fno-strict-aliasing;-ffp-contract=off")

add_library(cuda_on_cpu SHARED grid.cpp memory.cpp runtime.cpp streams.cpp kernels.c)
target_include_directories(cuda_on_cpu PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(cuda_on_cpu SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_options(cuda_on_cpu PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O2> -fno-semantic-interposition)
target_link_libraries(cuda_on_cpu PRIVATE m)
