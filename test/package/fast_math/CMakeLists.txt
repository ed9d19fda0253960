# A user's project that turns on fast arithmetic in each way that reaches a subdirectory.
cmake_minimum_required(VERSION 3.21)
project(FastMath LANGUAGES C)
enable_testing()

# Declared first, so the folder's options miss it.
add_executable(plain_program program.c)
target_compile_definitions(plain_program PRIVATE KEEPS_SMALL_NUMBERS)

set(BUILD_SHARED_LIBS ON)
set(CMAKE_C_FLAGS -Ofast)
set(CMAKE_SHARED_LINKER_FLAGS -ffast-math)
add_compile_options(-ffast-math)
add_link_options(-funsafe-math-optimizations)
add_library(house_options INTERFACE)
target_compile_options(house_options INTERFACE -ffinite-math-only)
link_libraries(house_options)
add_subdirectory(${LIBRARY_SOURCE} arkode_extsts)
set(CMAKE_C_FLAGS "")

add_executable(fast_program program.c)
foreach(program plain_program fast_program)
  target_link_libraries(${program} PRIVATE ARKodeExtSTS::arkode_extsts)
  add_test(NAME ${program} COMMAND ${program})
endforeach()
