# The benchmark's C side, which main.py builds on the SUNDIALS that the wheel carries.
cmake_minimum_required(VERSION 3.21)
project(ExtSTSPythonBenchmark LANGUAGES C)

get_filename_component(root ../../.. ABSOLUTE)
include(${root}/cmake/SundialsForPython.cmake)
add_subdirectory(${root} library EXCLUDE_FROM_ALL)

add_library(in_c MODULE solve.c terms.c)
target_include_directories(in_c PRIVATE ${root}/examples)
target_link_libraries(in_c PRIVATE ARKodeExtSTS::arkode_extsts)
