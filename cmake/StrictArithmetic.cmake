# A failed step is noticed by its NaN, which -ffast-math and -Ofast let the compiler assume away.
# These flags undo a parent project's, so each is placed where it comes last on its command line.
if(NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM" OR MSVC)
  return()
endif()

# The options of the last library linked follow those of the flags, the folder and other libraries.
add_library(extsts_strict_arithmetic INTERFACE)
target_compile_options(extsts_strict_arithmetic INTERFACE
                       $<$<COMPILE_LANGUAGE:C,CXX>:-fno-fast-math>)
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 10)
  # What -fno-fast-math leaves of -Ofast.
  target_compile_options(extsts_strict_arithmetic INTERFACE
    "$<$<COMPILE_LANGUAGE:C>:-fno-allow-store-data-races;-fno-cx-limited-range>")
endif()
target_link_libraries(extsts_objects PRIVATE extsts_strict_arithmetic)

# Linked with such flags, a shared library has every program that loads it flush small numbers to
# zero. Only another level cancels -Ofast. A static library would pass these on to its users.
if(BUILD_SHARED_LIBS)
  target_link_libraries(arkode_extsts PRIVATE -fno-fast-math -fno-unsafe-math-optimizations -O3)
endif()
